/** Steps a split system on the compiled kernels. */
import { checkOptions } from '../../core/checks.js';
import { checkCoefficient } from '../../core/coefficient.js';
import { brief, invalid, WildfireError } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { constant, type Formula, where } from '../../core/formula.js';
import { cellCount, createGrid, describeCell, type Grid } from '../../core/grid.js';
import { pointWeights } from '../../core/point-weights.js';
import { mapValues } from '../../core/records.js';
import { withinRounding } from '../../core/rounding.js';
import { sample } from '../../core/sample.js';
import type { Coefficient } from '../../core/shapes.js';
import type { Blocks } from '../kernel/blocks.js';
import { pointReader } from '../kernel/cell-value.js';
import { Engine, type EngineOptions, type Kernel } from '../kernel/engine.js';
import { type KernelDefinition, Load, type Variable } from '../kernel/stencil.js';
import { Workspace } from '../kernel/workspace.js';
import type { Solver } from '../time/solver.js';
import { checkStepCount } from '../time/step-count.js';
import { createBinder, fieldOf } from './formulas.js';
import { failuresOf, limitingRate } from './limits.js';
import { planStage, reserveEdges, type StagePass, type StagePlan, stepSymbol } from './plan.js';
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
  /** Whether it may end before `until`. */
  readonly openEnded?: boolean;
  readonly timeStep?: number;
}

interface CompiledStage {
  readonly name: string;
  readonly once: readonly Kernel[];
  readonly repeated: readonly Kernel[];
}

type FieldVariables = Readonly<Record<string, Variable>>;
type InitialRanges = NonNullable<SplitSystem['initial']>['ranges'];

/** Where the rate, and the first of the failures, lie among the maxima that an inspection finds. */
const inspected = { rate: 0, firstFailure: 1 } as const;

/** A stage that needs more has met a state that is about to fail. */
const mostRepeats = 10_000;

export class SystemSolver implements Solver<SystemState, SystemState> {
  time: number;
  readonly engine: Engine;
  private readonly start: number;
  readonly grid: Grid;
  private readonly timeStep = { value: 0 };
  private readonly longestStep: number;
  private readonly current: FieldVariables;
  /** Arrays that hold nothing between calls, so that stages, readers and ignitions all use the same ones. */
  private readonly spares: Variable[] = [];
  private readonly stages: readonly CompiledStage[];
  private readonly copies: Record<'save' | 'restore', Kernel>;
  /** The rate that limits the next step, then 1 for each requirement that fails somewhere. */
  private readonly inspect: Kernel;
  private readonly requirements: string[];
  /** The fields, and those that are derived from them. */
  private readonly formulas: FieldFormulas;
  private readonly readDerived: () => Record<string, Field>;
  private readonly readFailures: () => Record<string, Field>;
  private readonly bind: (formula: Formula) => Formula;
  /** Lights the cells in which {@link isLit} is 1. */
  private readonly light: Kernel;
  private readonly isLit: Variable;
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

    // Every array is reserved first, since the engine allocates the workspace.
    const workspace = new Workspace(grid, 0);
    const reserveFields = (): FieldVariables =>
      Object.fromEntries(system.fields.map((name) => [name, { buffer: workspace.reserve() }]));
    const spare = (index: number): Variable => (this.spares[index] ??= { buffer: workspace.reserve() });
    const current = reserveFields();
    const saved = reserveFields();
    this.current = current;
    const listEdges = reserveEdges(workspace);
    const plans = system.stages.map((stage) => planStage(stage, current, spare, setup.grid));

    const fields = mapValues(current, (variable) => new Load(variable));
    const rate = this.bind(limitingRate(system, fields, setup.grid?.spacing ?? []));
    if (rate.value === 0 && this.longestStep === Infinity)
      throw invalid(`${label}: timeStep (in s)`, 'given, since no stage limits the step', undefined);
    const failures = failuresOf(system, fields);
    const derived = system.derived?.(fields) ?? {};
    const ranges = system.initial?.ranges ?? mapValues(fields, () => ({}));
    for (const group of [failures, derived, ranges]) Object.keys(group).forEach((_, index) => spare(index));
    this.requirements = Object.keys(failures);
    this.isLit = spare(0);

    this.engine = this.createEngine(workspace);
    const edges = listEdges();
    this.stages = plans.map((plan, index) => this.compileStage(system.stages[index].name, plan, edges));
    this.copies = { save: this.compileCopy(current, saved), restore: this.compileCopy(saved, current) };
    this.inspect = this.compile(() => ({ maxima: [rate, ...Object.values(failures)] }));
    this.light = this.compileIgnition(system, fields);
    this.formulas = { ...derived, ...fields };
    this.readDerived = this.compileReader(derived);
    this.readFailures = this.compileReader(failures);

    try {
      if (resume)
        for (const name of system.fields) workspace.write(current[name].buffer, resume.fields[name].data);
      else this.writeInitial(system, ranges);
      this.checkState('at the start');
      const remedy = 1 / this.rate < this.longestStep ? 'use larger cells' : 'use a larger timeStep';
      if (!setup.openEnded)
        checkStepCount(this.time, setup.until, this.nextStep, `Check that until is in s, or ${remedy}`);
    } catch (error) {
      this.finish();
      throw error;
    }
  }

  /** The length of the step is all that changes in the kernels, since the parameters are bound. */
  private createEngine(workspace: Workspace): Engine {
    return new Engine(workspace, this.setup, {
      changing: new Map([[stepSymbol, this.timeStep]]),
      uniform: ({ name }: Formula) => (name === stepSymbol ? this.timeStep.value : NaN),
    });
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

  private compileStage(name: string, plan: StagePlan, edges: readonly Blocks[]): CompiledStage {
    const compilePass = (pass: StagePass): Kernel =>
      this.compile(() => pass, pass.edge === undefined ? undefined : edges[pass.edge]);
    return { name, once: plan.once.map(compilePass), repeated: plan.repeated.map(compilePass) };
  }

  private compileCopy(from: FieldVariables, to: FieldVariables): Kernel {
    return this.compile(() => ({
      stores: Object.keys(from).map((name) => [to[name], new Load(from[name])]),
    }));
  }

  private compileIgnition(system: SplitSystem, fields: FieldFormulas): Kernel {
    return this.compile(() => ({
      stores: Object.entries(system.ignite?.(fields) ?? {}).map(([name, value]) => [
        this.current[name],
        where(new Load(this.isLit), value, fieldOf('ignite', fields, name)),
      ]),
    }));
  }

  /** A function that computes some formulas in every cell. */
  private compileReader(values: FieldFormulas): () => Record<string, Field> {
    const { spares } = this;
    const compute = this.compile(() => ({
      stores: Object.values(values).map((value, at) => [spares[at], constant(value)]),
    }));
    return () => {
      compute();
      return Object.fromEntries(Object.keys(values).map((name, at) => [name, this.read(spares[at])]));
    };
  }

  private read({ buffer }: Variable): Field {
    return toField(this.engine.workspace.read(buffer), this.grid.cells);
  }

  private readFields(): Record<string, Field> {
    return { ...this.readDerived(), ...mapValues(this.current, (variable) => this.read(variable)) };
  }

  /** Lights some cells, in the way of the system's `ignite`. */
  ignite(cells: readonly number[]): void {
    const isLit = new Float64Array(cellCount(this.grid));
    for (const cell of cells) isLit[cell] = 1;
    this.engine.workspace.write(this.isLit.buffer, isLit);
    this.light();
    this.checkState('after an ignition');
  }

  /** Refuses a state that was set from outside, if something is wrong with it. */
  private checkState(when: string): void {
    const failure = this.failure();
    if (failure) throw new WildfireError('invalid-value', `${this.setup.label}: ${when}, ${failure}.`);
  }

  private writeInitial(system: SplitSystem, ranges: InitialRanges): void {
    const { spares } = this;
    const { label, initial = {} } = this.setup;
    checkOptions(`${label}: initial`, initial, Object.keys(ranges));
    const given: Record<string, Formula> = {};
    Object.entries(ranges).forEach(([name, range], at) => {
      if (initial[name] === undefined) return;
      const title = `${label}: initial.${name}`;
      this.engine.workspace.write(
        spares[at].buffer,
        sample(title, checkCoefficient(title, withinRounding(initial[name], range), range), this.grid, range),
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
    for (let index = 0; index < this.requirements.length; index++) {
      if (maxima[inspected.firstFailure + index] === 0) continue;
      const requirement = this.requirements[index];
      const cell = this.readFailures()[requirement].data.indexOf(1);
      return `${requirement} in ${describeCell(this.grid, cell)}`;
    }
    this.rate = maxima[inspected.rate];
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

  private get nextStep(): number {
    return Math.min(this.longestStep, 1 / this.rate);
  }

  step(stop: number): void {
    const { label, until } = this.setup;
    const longest = this.nextStep;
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
      if (fields || this.time === time) return (fields ??= this.readFields());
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

  readerAt(field: string, point: readonly number[]): () => number {
    const formula = this.bind(constant(this.formulas[field]));
    return pointReader(this.engine, formula, pointWeights('A sensor', this.grid, point));
  }

  finish(): void {
    this.engine.threadPool.shutDown();
  }
}
