import { evaluate, rewriter } from '../../../core/algebra.js';
import { localRates } from '../../../core/enthalpy.js';
import { invalid } from '../../../core/errors.js';
import { Call, constant, type Formula, type Operand } from '../../../core/formula.js';
import type { Model } from '../../../core/model.js';
import { labelOf, symbols } from '../../../core/parameter.js';
import { uniformValue } from '../../../core/resolve.js';
import { isSeries, isTimeLaw } from '../../../core/series.js';
import { compileFormulas, compileSystem, type Scope } from '../../../numerics/kernel/pointwise.js';
import type { Piece } from '../../../numerics/solvers/collocation.js';
import { integrate } from '../../../numerics/solvers/ode.js';
import type { Compiled, OdeSystem } from '../../../numerics/solvers/system.js';
import { forcingAt, stopsOf } from '../forcing.js';

/** Relative. Results are then good to about seven digits. */
const tolerance = 1e-6;

/** One cell of a model that has no latent heat, whose parameters may change in time: its local terms, compiled. */
export class FuelCell {
  /** The temperature, the fields and the time. */
  readonly variables: readonly string[];
  /** The rate of each. */
  readonly rates: readonly Formula[];
  private readonly scope: Scope;
  private readonly withForcings: (formula: Formula) => Formula;

  constructor(
    label: string,
    readonly model: Model,
    /** Values that the owner changes between calls. They stand in for the parameters of these names. */
    inputs?: Scope['inputs'],
  ) {
    const { equations } = model;
    const { enthalpy, ...fields } = localRates(equations);
    this.variables = ['temperature', ...Object.keys(fields), 'time'];
    this.rates = [enthalpy, ...Object.values(fields), constant(1)];
    this.scope = { valueOf: ({ name }) => uniformValue(equations, name) ?? NaN, inputs };
    const forcings = new Map<string, Formula>();
    for (const [name, declaration] of equations.parameters) {
      const { value, isVector } = declaration;
      const own = `${label}: ${labelOf(declaration)}`;
      if (typeof value === 'number' || isVector) continue;
      if (!isSeries(value) && !isTimeLaw(value))
        throw invalid(own, 'a number, { times, values } or { atTime: (time) => value }', value);
      forcings.set(name, new Call(forcingAt(own, value, declaration), [symbols.time]));
    }
    this.withForcings = rewriter((node) => forcings.get(node.name));
  }

  private prepare(formula: Operand): Formula {
    return this.withForcings(this.model.equations.expand(formula));
  }

  /** A function that writes the values of some formulas at a state. */
  compile(formulas: readonly Operand[]): Compiled {
    const prepared = formulas.map((formula) => this.prepare(formula));
    return compileFormulas(prepared, this.variables, this.scope);
  }

  /** The value of a formula in the parameters, at the start. */
  valueOf(formula: Operand): number {
    const fixed: Record<string, number> = { time: 0, biomass: 1 };
    return evaluate(this.prepare(formula), (symbol) => fixed[symbol.name] ?? this.scope.valueOf(symbol));
  }

  /** The state at the start. */
  start(temperature: number): Float64Array {
    return Float64Array.of(
      temperature,
      ...this.model.equations.fields.map(({ initial }) => this.valueOf(initial)),
      0,
    );
  }

  system(): OdeSystem {
    const rates = this.variables.map((name, index) => [name, this.prepare(this.rates[index])] as const);
    return compileSystem(Object.fromEntries(rates), this.scope);
  }

  /** The sizes below which errors count as absolute, for fields that are shares of the fuel's mass. */
  get scales(): number[] {
    return this.variables.map((name) => (name === 'temperature' ? 1 : name === 'time' ? Infinity : 1e-4));
  }

  /** The whole course from a temperature, by the library's stiff solver. */
  follow(temperature: number, until: number): Piece[] {
    const system = this.system();
    const pieces = [] as Piece[];
    const { scales } = this;
    let from = 0;
    let state = this.start(temperature);
    for (const to of stopsOf(Object.values(this.model.parameters), until)) {
      for (const piece of integrate(system, state, { from, to, tolerance, scales })) pieces.push(piece);
      from = to;
      state = pieces[pieces.length - 1].at(1);
    }
    return pieces;
  }
}

/** When a function of the state first falls below zero; `Infinity` if it never does. */
export function firstFall(pieces: readonly Piece[], level: (state: Float64Array) => number): number {
  for (const piece of pieces) {
    const share = piece.firstFall(level);
    if (share !== undefined) return piece.start + share * piece.width;
  }
  return Infinity;
}

/** Enough times to draw a solution smoothly. */
export function drawingTimes(pieces: readonly Piece[]): number[] {
  return [
    0,
    ...pieces.flatMap(({ start, width }) => [0.25, 0.5, 0.75, 1].map((share) => start + share * width)),
  ];
}
