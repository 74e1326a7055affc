import type { Warning } from '../../core/errors.js';
import { cellCount } from '../../core/grid.js';
import type { FieldName } from '../../core/library-names.js';
import { checkModel, type Model } from '../../core/model.js';
import { burntAreaOf } from '../../core/result.js';
import { finish, type Steps } from '../../core/steps.js';
import type { MeasuredRun, Measurement } from '../accuracy/measure.js';
import { lostPatchWarnings } from '../fronts/lit-ground.js';
import type { IgnitionPatch } from '../fronts/patch.js';
import { ignitionWarnings } from '../pde/diagnosis.js';
import { checkStart, fieldNames, recordNames } from '../pde/initial.js';
import type { SpeltInitial } from '../pde/initial.js';
import { edgeWarnings } from '../pde/reached-edge.js';
import { type PdeSolver, startOf } from '../pde/solver.js';
import { createSnapshot, type FireState, type Snapshot } from '../pde/state.js';
import { withReported } from './edits.js';
import { RunError } from './error.js';
import { lightNow, litStart } from './lighting.js';
import { RunLoop } from './loop.js';
import { measureRun, withMeasurement } from './measured-run.js';
import { checkSimulationOptions, type SimulationOptions } from './options.js';
import { noteOrigin, type FirstStart, originOf } from './outcome.js';
import { type Plan, refinedPlan, type RunProblem, uniformPlan } from './refined-run.js';
import { type Run } from './result.js';
import { freshStart, resumedRun } from './start.js';

/** A run that is stepped by hand. Snapshots, sensors, observers and `stopWhen` work as in {@link simulate}. */
export interface Simulation {
  /** In s. */
  readonly time: number;
  /** Whether `until` has been reached or `stopWhen` has fired. After that, stepping does nothing. */
  readonly done: boolean;
  /** The present fields. Each is copied when it is first read, which must be before the next step. */
  readonly state: FireState;
  /** Takes one step. */
  step(): void;
  /** Steps until exactly this time, in s, or until the run is done. */
  advanceTo(time: number): void;
  /** The run so far, as a copy. Its error is measured when its `accuracy` or `warnings` is first read. */
  result(): Run;
}

/** Checks a model and the options of its run. */
export function problemOf(label: string, model: Model, options: SimulationOptions): RunProblem {
  checkModel(label, model);
  const { grid, start, until, settings, patches } = checkSimulationOptions(label, options);
  const { resume, initial: given = patches.length > 0 ? {} : undefined } = options;
  checkStart(label, model, grid, given, resume);
  const problem = { label, model, grid, settings, until, openEnded: options.stopWhen !== undefined };
  if (resume) return { ...problem, resume: resumedRun(label, model, resume), patches };
  const { initial, records } = freshStart(label, model, grid, given ?? {}, start);
  const first = patches.filter(({ time }) => time === start);
  return {
    ...problem,
    initial: first.length > 0 ? litStart(problem, initial, first, start) : initial,
    records,
    start,
    patches: patches.slice(first.length),
    firstPatches: first,
  };
}

export class PdeRun implements Simulation {
  readonly loop: RunLoop<FireState, Snapshot, ReturnType<Plan['createSolver']>>;
  private readonly model: Model;
  private readonly earlier?: Run;
  private readonly tolerance?: number;
  private readonly finestSpacing: number;
  private readonly startWarnings: readonly Warning[];
  /** What the measurement of the error needs of the start, unless it is turned off. */
  private readonly start?: Omit<MeasuredRun, 'end' | 'arrivals' | 'cellSteps'>;
  private readonly origin: FirstStart;
  private readonly plan: Pick<Plan, 'depth' | 'trials'>;

  constructor(problem: RunProblem, plan: Plan, options: SimulationOptions) {
    const { label, model, grid, settings, until, resume, patches = [], firstPatches = [] } = problem;
    const start = startOf(problem);
    const spacing = grid.spacing.map((width) => width / 2 ** plan.depth);
    this.model = model;
    this.tolerance = settings.tolerance;
    this.finestSpacing = Math.max(...spacing);
    if (options.accuracy !== false)
      this.start = {
        model,
        grid,
        settings,
        start,
        spacing,
        known: plan.known,
        initial: plan.initial,
      };
    this.earlier = resume;
    this.origin = originOf(problem, plan.initial);
    this.plan = { depth: plan.depth, trials: plan.trials };
    this.startWarnings = [
      ...lostPatchWarnings([...firstPatches, ...patches], grid, plan.depth),
      ...(plan.warnings ?? []),
    ];
    const snapshotSize = { fields: fieldNames(model).length, cells: cellCount(grid) };
    const sensing = { grid, fields: fieldNames(model), extras: recordNames };
    // A run with levels has been refused such patches.
    const light = (solver: ReturnType<Plan['createSolver']>, due: readonly IgnitionPatch[]): void =>
      lightNow(problem, solver as PdeSolver, due);
    this.loop = new RunLoop(
      { label, start, until, snapshotSize, sensing, earlier: resume, ignition: { patches, light } },
      options,
      () => plan.createSolver(),
      ({ code, message }) => new RunError(code, message, { run: this.result() }),
    );
  }

  get time(): number {
    return this.loop.time;
  }

  get done(): boolean {
    return this.loop.done;
  }

  get state(): FireState {
    return this.loop.state;
  }

  step(): void {
    this.loop.step();
  }

  advanceTo(time: number): void {
    this.loop.advanceTo(time);
  }

  result(): Run {
    return withMeasurement(...this.unmeasured());
  }

  /** The run so far, and the work of measuring its error. That work does not keep the solver's memory alive. */
  unmeasured(measure = measureRun): [Omit<Run, 'accuracy'>, Steps<Measurement>] {
    const { solver, snapshots, sensors, steps, endedBy, time, waiting } = this.loop;
    const state = solver.state();
    const { arrivalTime, peakTemperature } = state;
    const tolerance = this.tolerance;
    const stats = { ...solver.stats(steps), ...(tolerance && { finestSpacing: this.finestSpacing }) };
    const others = [
      ...this.model.warnings,
      ...solver.warnings,
      ...this.startWarnings,
      ...ignitionWarnings(solver.storage, state, tolerance !== undefined, waiting[0]?.time),
      ...edgeWarnings(state),
    ];
    const run = {
      ...createSnapshot(state),
      arrivalTime,
      peakTemperature,
      burntArea: burntAreaOf({ grid: state.grid, arrivalTime }),
      model: this.model,
      snapshots: [...snapshots],
      sensors,
      warnings: others,
      stats,
      endedBy,
      resumeState: {
        ...withReported(solver.resumeState(), state),
        ...(waiting.length > 0 && { ignitions: waiting }),
      },
    };
    const history = this.start && {
      ...this.start,
      arrivals: arrivalTime.data,
      end: time,
      cellSteps: stats.cellSteps,
    };
    noteOrigin(run, this.origin);
    const course = history && {
      ...history,
      ...this.plan,
      origin: this.origin,
      biomass: run.biomass.data.slice(),
    };
    return [run, measure(course, this.earlier)];
  }
}

/** The same run as {@link simulate} makes, but synchronous and stepped by hand. */
export function createSimulation<Parameter extends string, Key extends string>(
  model: Model<Parameter>,
  options: SimulationOptions & SpeltInitial<Key, FieldName, Parameter>,
): Simulation {
  const problem = problemOf('createSimulation', model, options);
  const { tolerance } = problem.settings;
  return new PdeRun(
    problem,
    tolerance ? finish(refinedPlan(problem, tolerance)) : uniformPlan(problem),
    options,
  );
}
