import { enthalpyPerUnit } from '../../core/enthalpy.js';
import { type Equations, localFormulas } from '../../core/equations.js';
import { constant, Formula, isZero, sum } from '../../core/formula.js';
import { componentsOf } from '../../core/tensor.js';
import type { Transport } from '../../core/transport.js';
import { type KernelDefinition, Load, type Variable } from '../kernel/stencil.js';
import type { Workspace } from '../kernel/workspace.js';
import type { ConvolutionArrays } from '../nonlocal/arrays.js';
import { advectionRate } from '../space/advection.js';
import { type Axis, componentAlong, varying } from '../space/axes.js';
import { Cell, type Discretisation } from '../space/cell.js';
import { conductionRate } from '../space/conduction.js';
import { neededBy, resultsOf, sourceIn } from '../space/convolutions.js';
import { timeStep, type Values } from '../space/inputs.js';
import { linearSystem, solveLinearSystem } from '../space/linearised.js';
import {
  type Convolve,
  localChange,
  newtonCorrection,
  positiveStep,
  readsGradients,
} from '../space/local.js';
import { semiLagrangianStep, traceBack } from '../space/semi-lagrangian.js';
import { switchValues } from '../space/switch.js';
import type { Part } from './integrator.js';
import { type Application, type TracedStage, stagesOf } from './trace.js';

/** An array that one pass writes. Arrays that hold the same quantity share a pool of buffers. */
export interface Result extends Variable {
  readonly pool: string;
}

/** One sweep of a kernel over the grid. */
export interface Pass extends KernelDefinition {
  readonly stores: readonly (readonly [Result, Formula])[];
  /** The share of the step at which time-dependent terms are evaluated. */
  readonly clock: number;
  /** The explicit terms that it evaluates, and the state at which it does. */
  readonly applies?: { readonly change: TracedStage; readonly state: Values };
  /** Whether to repeat it until its first maximum vanishes. */
  readonly iterated?: boolean;
  /** Ordinary code that then works on the stored arrays. It says whether it converged. */
  readonly after?: (workspace: Workspace) => boolean;
  /** Only if it stores the source of a convolution: the result that is then made from that, by a linear map. */
  readonly convolves?: { readonly arrays: ConvolutionArrays; readonly result: number };
}

/** The terms that move a quantity on a grid. */
export function partsMoving({ velocity, conductivity }: Transport, axes: readonly Axis[]): Part[] {
  const formulas = {
    advection: varying(axes).map((axis) => componentAlong(velocity, axis)),
    diffusion: componentsOf(conductivity),
  };
  return (['advection', 'diffusion'] as const).filter((part) => !formulas[part].every(isZero));
}

/** The formulas of the model that some of its terms read. */
function formulasOfParts(equations: Equations, parts: readonly Part[]): Formula[] {
  const moving = equations.transports.flatMap(({ velocity, conductivity, datum, boundary }) => [
    ...(parts.includes('advection') ? [...velocity, datum] : []),
    ...(parts.includes('diffusion') ? componentsOf(conductivity) : []),
    ...Object.values(boundary).filter((rule) => rule instanceof Formula),
  ]);
  return [equations.capacity, ...moving, ...(parts.includes('local') ? localFormulas(equations) : [])];
}

function transportRate(cell: Cell, transport: Transport, parts: readonly Part[]): Formula {
  return sum([
    parts.includes('advection') ? advectionRate(cell, transport) : 0,
    parts.includes('diffusion') ? conductionRate(cell, transport) : 0,
  ]);
}

/** What the enthalpy gains, so that the temperature does not, when a field on which it depends is moved. */
function enthalpyMoved(cell: Cell, { name, variable }: Transport, change: Formula): Formula {
  return name === variable ? cell.at(enthalpyPerUnit(cell.space.equations, name)).times(change) : constant(0);
}

/** Δt f(state), for each variable that it changes. */
export function changeOf(
  space: Discretisation,
  state: Values,
  { parts, share }: Pick<Application, 'parts' | 'share'>,
): Values {
  const cell = new Cell(space, state);
  const rates = parts.includes('local') ? { ...localChange(cell) } : {};
  for (const transport of space.equations.transports) {
    const rate = transportRate(cell, transport, parts);
    rates[transport.variable] = rate.plus(rates[transport.variable] ?? 0);
    rates.enthalpy = rates.enthalpy.plus(enthalpyMoved(cell, transport, rate));
  }
  return Object.fromEntries(
    Object.entries(rates).map(([name, rate]) => [name, rate.times(timeStep.times(share))]),
  );
}

/** Turns a traced integrator into passes, storing as little as it can. */
class Planner {
  readonly passes: Pass[] = [];
  /** Each stage that has been stored, as loads. A change leaves out the variables that it does not touch. */
  private readonly stored = new Map<TracedStage, Values>();
  /** The stages that something other than a sum reads. */
  private readonly needed: Set<TracedStage>;
  /** In how many stored sums each stage appears. */
  private readonly uses = new Map<TracedStage, number>();

  constructor(
    private readonly space: Discretisation,
    private readonly start: Values,
    result: TracedStage,
  ) {
    this.needed = new Set([
      result,
      ...stagesOf(result).flatMap(({ origin }) => ('input' in origin ? [origin.input, origin.frozen] : [])),
    ]);
    for (const stage of this.needed) {
      for (const term of this.termsOf(stage).keys()) this.uses.set(term, (this.uses.get(term) ?? 0) + 1);
    }
  }

  /** A sum, multiplied out as far as the stages that are stored anyway. */
  private termsOf(
    { origin }: TracedStage,
    scale = 1,
    terms = new Map<TracedStage, number>(),
  ): Map<TracedStage, number> {
    for (const [term, factor] of origin.kind === 'sum' ? origin.terms : []) {
      if (factor === 0) continue;
      if (term.origin.kind === 'sum' && !this.needed.has(term)) this.termsOf(term, scale * factor, terms);
      else terms.set(term, (terms.get(term) ?? 0) + scale * factor);
    }
    return terms;
  }

  valuesOf(stage: TracedStage): Values {
    if (!this.stored.has(stage)) this.stored.set(stage, this.compute(stage));
    return this.stored.get(stage) as Values;
  }

  private compute(stage: TracedStage): Values {
    const { origin } = stage;
    if (origin.kind === 'start') return this.start;
    if (origin.kind === 'sum') return this.combine(this.termsOf(stage));
    const state = this.valuesOf(origin.input);
    const clock = origin.input.clock(origin.parts[0]);
    if (origin.kind === 'traced') return this.traced(state, timeStep.times(origin.share), clock);
    if (origin.kind === 'change') {
      this.convolveFor(origin.parts, state, clock);
      return this.store(changeOf(this.space, state, origin), clock, 'change', { change: stage, state });
    }
    if (origin.kind === 'linearised') return this.linearised(state, origin);
    const step = timeStep.times(origin.share);
    const cell = new Cell(this.space, state);
    // Gradients from the start of the step would make it one of first order, and unstable with WENO.
    const halfway = readsGradients(cell)
      ? new Cell(this.space, this.positive(cell, step.times(0.5), clock))
      : cell;
    const guess = this.positive(cell, step, clock + origin.share / 2, halfway);
    return origin.kind === 'positive' ? guess : this.solve(state, guess, step, clock + origin.share);
  }

  private positive(cell: Cell, step: Formula, clock: number, halfway?: Cell): Values {
    const convolve: Convolve = (round, formulas, overrides) =>
      this.convolve(cell, clock, formulas, round, overrides);
    return { ...cell.state, ...this.store(positiveStep(cell, step, convolve, halfway), clock) };
  }

  /** Makes the convolutions that some formulas need from a cell's state, and returns their results. */
  private convolve(
    cell: Cell,
    clock: number,
    formulas: readonly Formula[],
    result = 0,
    overrides: Values = {},
  ): Values {
    const needed = neededBy(cell, formulas);
    const results = resultsOf(needed, result);
    for (const arrays of needed) {
      const source = sourceIn(cell, arrays, { ...overrides, ...results });
      this.passes.push({
        clock,
        stores: [[{ ...arrays.source, pool: '' }, source]],
        convolves: { arrays, result },
      });
    }
    return results;
  }

  /** Call just before the pass that applies some terms to a state. */
  private convolveFor(parts: readonly Part[], state: Values, clock: number): void {
    const { space } = this;
    if (space.convolutions.length > 0)
      this.convolve(new Cell(space, state), clock, formulasOfParts(space.equations, parts));
  }

  private combine(weights: Map<TracedStage, number>): Values {
    // A change that nothing else needs is computed on the way, and never stored.
    const fused = [...weights.keys()].findLast(
      (term) => term.origin.kind === 'change' && this.uses.get(term) === 1,
    );
    let clock = 0;
    const terms = [...weights].map(([term, weight]) => {
      if (term !== fused) return { weight, isState: term.weight > 0.5, values: this.valuesOf(term) };
      const origin = term.origin as Application;
      clock = origin.input.clock(origin.parts[0]);
      return { weight, isState: false, values: changeOf(this.space, this.valuesOf(origin.input), origin) };
    });
    const base = terms.find(({ isState }) => isState)?.values ?? this.start;
    const combined = Object.keys(base).map((name) => {
      // As departures from one state, so that a cell at rest stays exactly at rest.
      const departures = terms.map(({ weight, isState, values }) => {
        const value = values[name] ?? constant(0);
        return (isState ? (value === base[name] ? constant(0) : value.minus(base[name])) : value).times(
          weight,
        );
      });
      return [name, base[name].plus(sum(departures))] as const;
    });
    const applies = fused && { change: fused, state: this.valuesOf((fused.origin as Application).input) };
    if (applies) this.convolveFor((fused.origin as Application).parts, applies.state, clock);
    return this.store(Object.fromEntries(combined), clock, undefined, applies);
  }

  private solve(start: Values, guess: Values, step: Formula, clock: number): Values {
    const names = Object.keys(guess).filter((name) => guess[name] !== start[name]);
    const results = names.map((name) => newResult(name));
    this.passes.push({ clock, stores: names.map((name, index) => [results[index], guess[name]]) });
    const iterate = {
      ...start,
      ...Object.fromEntries(names.map((name, index) => [name, new Load(results[index])])),
    };
    const { space } = this;
    const iterateWith = (convolved: Values): void => {
      const correction = newtonCorrection(space, start, guess, iterate, step, convolved);
      const sizes = names.map((name) => correction[name].abs().over(iterate[name].abs().plus(1)));
      this.passes.push({
        clock,
        iterated: true,
        stores: names.map((name, index) => [results[index], iterate[name].plus(correction[name])]),
        maxima: [sum(sizes)],
      });
    };
    // Convolutions are held: first as the guess left them, and then as that solution gives them.
    const held = new Cell(space, guess);
    const formulas = localFormulas(space.equations);
    const needed = neededBy(held, formulas);
    iterateWith(resultsOf(needed, 2));
    if (needed.length > 0)
      iterateWith(this.convolve(new Cell(space, iterate), clock, formulas, 2, switchValues(held, start)));
    return iterate;
  }

  /** Takes the state after a step of transport, given how each quantity that these terms move ends up. */
  private transported(
    state: Values,
    parts: readonly Part[],
    clock: number,
    move: (transport: Transport) => Formula,
  ): Values {
    const { space } = this;
    const moved = { ...state };
    for (const transport of space.equations.transports) {
      if (!partsMoving(transport, space.axes).some((part) => parts.includes(part))) continue;
      const { variable } = transport;
      moved[variable] = move(transport);
      moved.enthalpy = moved.enthalpy.plus(
        enthalpyMoved(new Cell(space, state), transport, moved[variable].minus(state[variable])),
      );
    }
    return this.store(moved, clock);
  }

  private linearised(state: Values, { parts, share, ...origin }: Application): Values {
    const frozen = new Cell({ ...this.space, scheme: 'upwind' }, this.valuesOf(origin.frozen));
    const clock = origin.frozen.clock(parts[0]);
    this.convolveFor(parts, frozen.state, clock);
    return this.transported(state, parts, clock, (transport) => {
      const change = (cell: Cell): Formula =>
        transportRate(cell, transport, parts).times(timeStep.times(share));
      const base = frozen.state[transport.variable];
      const entries = linearSystem(
        frozen,
        transport,
        state[transport.variable].minus(base).plus(change(frozen)),
        change,
      );
      const results = entries.map(() => newResult('@linear'));
      this.passes.push({
        clock,
        stores: entries.map((entry, index) => [results[index], entry]),
        after: (workspace) => solveLinearSystem(workspace, results, !parts.includes('advection')),
      });
      return base.plus(new Load(results[0]));
    });
  }

  private traced(state: Values, step: Formula, clock: number): Values {
    this.convolveFor(['advection'], state, clock);
    return this.transported(state, ['advection'], clock, (transport) => {
      const { departures, arrive } = semiLagrangianStep(new Cell(this.space, state), transport, step);
      const results = departures.map(() => newResult('@traced'));
      this.passes.push({
        clock,
        stores: departures.map((formula, index) => [results[index], formula]),
        after: (workspace) => traceBack(workspace, this.space.axes, transport, results),
      });
      return arrive(new Load(results[0]));
    });
  }

  private store(formulas: Values, clock: number, pool?: string, applies?: Pass['applies']): Values {
    const stores: [Result, Formula][] = [];
    const values = Object.entries(formulas).map(([name, formula]) => {
      if (isZero(formula) || (formula instanceof Load && !pool)) return [name, formula] as const;
      const result = newResult(pool ? `@${pool}` : name);
      stores.push([result, formula]);
      return [name, new Load(result)] as const;
    });
    if (stores.length > 0) this.passes.push({ stores, clock, applies });
    return Object.fromEntries(values);
  }
}

function newResult(pool: string): Result {
  return { pool, buffer: { address: NaN } };
}

/** The passes of one step, and where they leave each variable. */
export function planPasses(
  space: Discretisation,
  start: Values,
  result: TracedStage,
): { passes: Pass[]; end: Values } {
  const planner = new Planner(space, start, result);
  return { end: planner.valuesOf(result), passes: planner.passes };
}
