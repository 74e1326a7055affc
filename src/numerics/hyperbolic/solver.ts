/** Steps a split system on the compiled kernels. */
import { checkOptions } from '../../core/checks.js';
import { checkCoefficient } from '../../core/coefficient.js';
import { brief, invalid, WildfireError } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { constant, type Formula, sum, where } from '../../core/formula.js';
import { cellCount, createGrid, describeCell, type Grid } from '../../core/grid.js';
import { mapValues } from '../../core/records.js';
import { sample } from '../../core/sample.js';
import type { Coefficient } from '../../core/shapes.js';
import type { Blocks } from '../kernel/blocks.js';
import { Engine, type EngineOptions, type Kernel } from '../kernel/engine.js';
import { type KernelDefinition, Load, type Variable } from '../kernel/stencil.js';
import { Workspace } from '../kernel/workspace.js';
import type { Solver } from '../time/solver.js';
import { createBinder, fieldOf } from './formulas.js';
import { planStage, reserveEdges, stepSymbol } from './plan.js';
import type { FieldFormulas, SplitSystem } from './system.js';

/** The fields of a system at one time, with the derived ones. They are copies. */
export interface SystemState {
  /** In s. */
  readonly time: number;
  /** A point is one cell, 1 m wide. */
  readonly grid: Grid;
  readonly fields: Readonly<Record<string, Field>>;
}

export interface SolverSetup extends EngineOptions {
  readonly label: string;
  readonly grid?: Grid;
  readonly initial?: Readonly<Record<string, Coefficient | undefined>>;
  readonly resume?: SystemState;
  readonly until: number;
  readonly timeStep?: number;
}

/** A stage that needs more has met a state that is about to fail. */
const mostRepeats = 10_000;

export class SystemSolver implements Solver<SystemState, SystemState> {
  time: number;
  readonly engine: Engine;
  private readonly start: number;
  readonly grid: Grid;
  private readonly timeStep = { value: 0 };
  private readonly longestStep: number;
  private readonly current: Record<string, Variable>;
  private readonly stages: { name: string; once: Kernel[]; repeated: Kernel[] }[];
  private readonly copies: Record<'save' | 'restore', Kernel>;
  /** The rate that limits the next step, then 1 for each requirement that fails somewhere. */
  private readonly inspect: Kernel;
  private readonly requirements: string[];
  private readonly readers: Record<'fields' | 'failures', () => Record<string, Field>>;
  private readonly bind: (formula: Formula) => Formula;
  /** The kernel lights the cells in which `isLit` is 1. */
  private readonly lighting: { readonly isLit: Variable; readonly kernel: Kernel };
  private rate = 0;

  constructor(
    system: SplitSystem,
    private readonly setup: SolverSetup,
  ) {
    const { label, resume } = setup;
    const grid = setup.grid ?? createGrid({ size: [1], cells: [1], boundary: 'periodic' });
    this.grid = grid;
    this.start = resume?.time ?? 0;
    this.time = this.start;
    this.bind = createBinder(label);
    this.longestStep = setup.timeStep ?? system.longestStep?.[setup.grid ? 'grid' : 'point'] ?? Infinity;
    const workspace = new Workspace(grid, 0);
    const [current, saved] = [0, 1].map(() =>
      Object.fromEntries(system.fields.map((name) => [name, { buffer: workspace.reserve() }])),
    );
    const spares: Variable[] = [];
    const spare = (index: number): Variable => (spares[index] ??= { buffer: workspace.reserve() });
    const fields = mapValues(current, (variable) => new Load(variable));
    this.current = current;
    const listEdges = reserveEdges(workspace);
    const plans = system.stages.map((stage) => planStage(stage, current, spare, setup.grid));
    const rates = system.stages.map((stage) =>
      constant(stage.rate?.(fields, setup.grid?.spacing ?? []) ?? 0),
    );
    const rate = this.bind(rates.reduce((a, b) => a.max(b), constant(0)));
    if (rate.value === 0 && this.longestStep === Infinity)
      throw invalid(`${label}: timeStep (in s)`, 'given, since no stage limits the step', undefined);

    const size = sum(Object.values(fields).map((field) => field.abs()));
    const positive = Object.entries(system.positive?.(fields) ?? {}).map(
      ([name, value]) => [`the ${name} is not above 0`, value] as const,
    );
    const failures = mapValues(
      { ...Object.fromEntries(positive), 'a field is not finite': constant(1e300).minus(size) },
      (value) => where(value.above(0), 0, 1),
    );
    this.requirements = Object.keys(failures);
    const derived = system.derived?.(fields) ?? {};
    const ranges = system.initial?.ranges ?? mapValues(fields, () => ({}));
    for (const group of [failures, derived, ranges]) Object.keys(group).forEach((_, index) => spare(index));

    const uniforms = {
      changing: new Map([[stepSymbol, this.timeStep]]),
      uniform: ({ name }: Formula) => (name === stepSymbol ? this.timeStep.value : NaN),
    };
    this.engine = new Engine(workspace, setup, uniforms);
    const edges = listEdges();
    this.stages = plans.map((plan, index) => {
      const [once, repeated] = [plan.once, plan.repeated].map((passes) =>
        passes.map((pass) => this.compile(() => pass, edges[pass.edge ?? -1])),
      );
      return { name: system.stages[index].name, once, repeated };
    });
    const copy = (from: typeof current, to: typeof current): Kernel =>
      this.compile(() => ({ stores: system.fields.map((name) => [to[name], new Load(from[name])]) }));
    this.copies = { save: copy(current, saved), restore: copy(saved, current) };
    this.inspect = this.compile(() => ({ maxima: [rate, ...Object.values(failures)] }));
    const [isLit] = spares;
    const light = (): KernelDefinition => ({
      stores: Object.entries(system.ignite?.(fields) ?? {}).map(([name, value]) => [
        current[name],
        where(new Load(isLit), value, fieldOf('ignite', fields, name)),
      ]),
    });
    this.lighting = { isLit, kernel: this.compile(light) };
    const read = ({ buffer }: Variable): Field => toField(workspace.read(buffer), grid.cells);
    const reader = (values: FieldFormulas): (() => Record<string, Field>) => {
      const compute = this.compile(() => ({
        stores: Object.values(values).map((value, at) => [spares[at], constant(value)]),
      }));
      return () => {
        compute();
        return Object.fromEntries(Object.keys(values).map((name, at) => [name, read(spares[at])]));
      };
    };
    const readDerived = reader(derived);
    this.readers = {
      fields: () => ({ ...readDerived(), ...mapValues(current, read) }),
      failures: reader(failures),
    };

    try {
      if (resume)
        for (const name of system.fields) workspace.write(current[name].buffer, resume.fields[name].data);
      else this.writeInitial(system, ranges, spares);
      const failure = this.failure();
      if (failure) throw new WildfireError('invalid-value', `${label}: at the start, ${failure}.`);
    } catch (error) {
      this.finish();
      throw error;
    }
  }

  private compile(define: () => KernelDefinition, blocks?: Blocks): Kernel {
    return this.engine.compile(() => {
      const { stores, maxima } = define();
      return {
        stores: stores?.map(([variable, value]) => [variable, this.bind(value)]),
        maxima: maxima?.map(this.bind),
      };
    }, blocks);
  }

  /** Lights some cells, in the way of the system's `ignite`. */
  ignite(cells: readonly number[]): void {
    const isLit = new Float64Array(cellCount(this.grid));
    for (const cell of cells) isLit[cell] = 1;
    this.engine.workspace.write(this.lighting.isLit.buffer, isLit);
    this.lighting.kernel();
    const failure = this.failure();
    if (failure)
      throw new WildfireError('invalid-value', `${this.setup.label}: after an ignition, ${failure}.`);
  }

  private writeInitial(
    system: SplitSystem,
    ranges: NonNullable<SplitSystem['initial']>['ranges'],
    spares: Variable[],
  ): void {
    const { label, initial = {} } = this.setup;
    checkOptions(`${label}: initial`, initial, Object.keys(ranges));
    const given: Record<string, Formula> = {};
    Object.entries(ranges).forEach(([name, range], at) => {
      if (initial[name] === undefined) return;
      const title = `${label}: initial.${name}`;
      this.engine.workspace.write(
        spares[at].buffer,
        sample(title, checkCoefficient(title, initial[name], range), this.grid, range),
      );
      given[name] = new Load(spares[at]);
    });
    const values = system.initial?.fields(given) ?? given;
    this.compile(() => ({
      stores: system.fields.map((name) => [this.current[name], constant(values[name] ?? 0)]),
    }))();
  }

  /** What is wrong with the state, and where. It also finds the limit of the next step. */
  private failure(): string | undefined {
    const maxima = this.inspect();
    for (let index = 1; index < maxima.length; index++) {
      if (maxima[index] === 0) continue;
      const requirement = this.requirements[index - 1];
      return `${requirement} in ${describeCell(this.grid, this.readers.failures()[requirement].data.indexOf(1))}`;
    }
    this.rate = maxima[0];
    return undefined;
  }

  /** Gives what went wrong, if anything did. */
  private takeStages(length: number): string | undefined {
    for (const { name, once, repeated } of this.stages) {
      this.timeStep.value = length;
      let rate = 0;
      for (let index = 0; index < once.length; index++) rate = once[index]()[0];
      if (repeated.length === 0) continue;
      const repeats = Math.max(1, Math.ceil(length * rate));
      if (repeats > mostRepeats) return `the stage '${name}' needs more than ${mostRepeats} steps of its own`;
      this.timeStep.value = length / repeats;
      for (let count = 0; count < repeats; count++)
        for (let index = 0; index < repeated.length; index++) repeated[index]();
    }
    return this.failure();
  }

  step(stop: number): void {
    const { label, until } = this.setup;
    const longest = Math.min(this.longestStep, 1 / this.rate);
    const isLast = stop - this.time <= longest * (1 + 1e-9);
    const length = isLast ? stop - this.time : longest;
    this.copies.save();
    const failure =
      this.time + length > this.time ? this.takeStages(length) : 'the step has become too short to count';
    if (failure) {
      this.copies.restore();
      throw new WildfireError(
        'non-finite',
        `${label}: after time ${brief(this.time, 7)} s, ${failure}. Try a shorter timeStep.`,
      );
    }
    this.time = isLast ? stop : this.time + length;
    this.engine.progress.done = (this.time - this.start) / (until - this.start);
  }

  state(): SystemState {
    const { time, grid } = this;
    let fields: SystemState['fields'] | undefined;
    const read = (): SystemState['fields'] => {
      if (fields || this.time === time) return (fields ??= this.readers.fields());
      throw new WildfireError(
        'not-applicable',
        'The run has moved on. Read the fields of a state during the call that gets it.',
      );
    };
    return Object.defineProperty({ time, grid }, 'fields', { get: read, enumerable: true }) as SystemState;
  }

  snapshot(): SystemState {
    return { ...this.state() };
  }

  finish(): void {
    this.engine.threadPool.shutDown();
  }
}
