/** Fits the numbers, maps and initial fields of a PDE model to an observed fire. */
import { misfitOf } from '../../../analysis/gradients/misfit.js';
import { checkNumber, checkOptions } from '../../../core/checks.js';
import { errorAbout, invalid } from '../../../core/errors.js';
import { canStartThreads, prepareThreads } from '../../../core/host.js';
import { checkModel, type Model } from '../../../core/model.js';
import { createRandom } from '../../../core/random.js';
import type { Steps } from '../../../core/steps.js';
import { fieldNames } from '../../../numerics/pde/initial.js';
import { joined } from '../../../numerics/run/measured-run.js';
import { simulationOptionNames, type SimulationOptions } from '../../../numerics/run/options.js';
import { uniformPlan } from '../../../numerics/run/refined-run.js';
import { createRun } from '../../../numerics/run/result.js';
import { PdeRun, problemOf } from '../../../numerics/run/simulation.js';
import { supervise } from '../../../numerics/run/supervision.js';
import {
  type CheckedUnknown,
  checkFitOptions,
  fitOptionNames,
  type FitOptions,
  type InversionProgress,
} from '../options.js';
import { cancelledFit, misfitReport } from '../result.js';
import { firstTrial, hasSpread } from './first-trial.js';
import { modelFit, type ModelFit } from './report.js';
import { QuasiNewtonSearch } from './search.js';
import { label, plainRun, TrialRunner } from './trials.js';
import { deviationsOf } from './uncertainty.js';
import { searchSpaceOf } from './unknowns.js';

/** Options of {@link invert} for a PDE model. Observers, snapshots and sensors are those of the fitted run alone. */
export type ModelFitOptions = SimulationOptions &
  FitOptions & {
    /** When each trial ends, in s. */
    readonly until: number;
  };

/** The most directions of the maps in which the uncertainty is measured. Each costs a run. */
const mostDirections = 150;

function checkRunOptions(
  model: Model,
  options: SimulationOptions,
  unknowns: readonly CheckedUnknown[],
): void {
  checkNumber(`${label}: until (in s)`, options.until, { minimum: 0 });
  if (options.stopWhen !== undefined)
    throw invalid(`${label}: stopWhen`, 'left out, since every trial must last as long', options.stopWhen);
  const isLit = options.ignition !== undefined && typeof options.ignition !== 'string';
  for (const unknown of unknowns.filter(({ name }) => fieldNames(model).includes(name))) {
    if (options.resume)
      throw errorAbout(
        'not-applicable',
        unknown.label,
        "is an initial field, which resume fixes. Pass the run's grid, its fields as initial, and startTime.",
      );
    if (isLit && unknown.name === 'temperature')
      throw errorAbout(
        'not-applicable',
        unknown.label,
        'is set by ignition. Give the first hot spot as initial: { temperature }.',
      );
  }
}

class ModelInversion {
  private stage: InversionProgress['stage'] = 'fit';
  private search?: QuasiNewtonSearch;
  private readonly start: number;
  private readonly maxIterations: number;
  private readonly runOptions: SimulationOptions;
  readonly runner: TrialRunner;

  constructor(model: Model, options: ModelFitOptions) {
    const names = [...Object.keys(model.parameters), ...fieldNames(model)];
    const { unknowns, maxIterations } = checkFitOptions(label, options, names);
    const entries = Object.entries(options).filter(([name]) => !fitOptionNames.some((own) => own === name));
    this.runOptions = Object.fromEntries(entries) as unknown as SimulationOptions;
    checkRunOptions(model, this.runOptions, unknowns);
    const problem = problemOf(label, model, this.runOptions);
    const { grid } = problem;
    const misfit = misfitOf(label, options.observations, grid);
    const unwatched = { ...this.runOptions, observers: undefined, sensors: undefined };
    // This checks the user's schedules too, before the fit and not after it.
    const { state } = new PdeRun(problem, uniformPlan(problem), { ...this.runOptions, observers: undefined });
    misfit.checkSpan(state.time, options.until);
    misfit.checkFields(fieldNames(model));
    const space = searchSpaceOf(model, state, unknowns, misfit.observations);
    const trialOptions = { ...unwatched, saveAt: undefined, sensors: misfit.sensors, accuracy: false };
    this.runner = new TrialRunner(model, trialOptions, grid, misfit, space);
    this.start = state.time;
    this.maxIterations = maxIterations;
  }

  *work(): Steps<ModelFit> {
    const { runner, start } = this;
    const random = createRandom(1);
    const first = yield* firstTrial(runner, start, random);
    const mustSpread = hasSpread(first, start) && runner.misfit.observations.sensors.length === 0;
    const search = new QuasiNewtonSearch(
      runner,
      first,
      random,
      (trial) => !mustSpread || hasSpread(trial, start),
    );
    this.search = search;
    const failure = yield* search.run(this.maxIterations);
    this.stage = 'uncertainty';
    const deviations = yield* deviationsOf(runner.space, yield* search.probes(mostDirections));
    const { best, iterations } = search;
    const { model, initial } = runner.inputsOf(runner.valuesAt(best.point));
    const sensors = [...(this.runOptions.sensors ?? []), ...runner.misfit.sensors];
    const simulation = yield* plainRun(model, { ...this.runOptions, initial, sensors } as SimulationOptions);
    const [unmeasured, measuring] = simulation.unmeasured();
    const run = createRun(joined(unmeasured, yield* measuring));
    return modelFit(runner, { best, run, iterations, failure, deviations });
  }

  progress(): InversionProgress {
    const { runner, search, stage } = this;
    return {
      stage,
      iterations: search?.iterations ?? 0,
      trials: runner.count,
      misfit: search ? misfitReport(runner.misfit.observations, search.best.residuals).rms : NaN,
      values: runner.valuesAt(search?.best.point ?? new Float64Array(runner.space.size)),
    };
  }

  bestSoFar(): ModelFit | undefined {
    if (!this.search) return undefined;
    const { best, iterations } = this.search;
    return modelFit(this.runner, { best, run: best.run, iterations, failure: 'it was cancelled.' });
  }
}

export async function invertModel(model: Model, options: ModelFitOptions): Promise<ModelFit> {
  checkModel(label, model);
  checkOptions(label, options, [...simulationOptionNames, ...fitOptionNames]);
  if (!canStartThreads()) await prepareThreads();
  const inversion = new ModelInversion(model, options);
  try {
    const finished = await supervise({ work: inversion.work(), report: () => inversion.progress() }, options);
    if (finished) return finished.value;
    throw cancelledFit(inversion.bestSoFar(), options.signal);
  } finally {
    inversion.runner.close();
  }
}
