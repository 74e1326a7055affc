/** Fits a few numbers of a spread law to an observed fire, by differences between fronts. */
import { type Misfit, misfitOf } from '../../../analysis/gradients/misfit.js';
import { checkChoice, checkOptions, isRecord } from '../../../core/checks.js';
import { type Warning, WildfireError } from '../../../core/errors.js';
import { cellCount, createGrid, maximumCells } from '../../../core/grid.js';
import type { FireResult } from '../../../core/result.js';
import { Dispatcher } from '../../../execution/dispatch.js';
import { ParametricLaw } from '../../../models/spread/parametric-law.js';
import { checkIgnition } from '../../../numerics/fronts/ignition.js';
import type { SpreadLaw } from '../../../numerics/fronts/law.js';
import { CallbackMonitor } from '../../../numerics/run/callbacks.js';
import type { FrontRun } from '../../../numerics/run/front-result.js';
import { levelSetFront } from '../../../numerics/run/level-set-front.js';
import { frontStudies, type FrontStudySetup } from '../../studies/front-subject.js';
import { movedPatches } from '../../studies/patches.js';
import { checkRunning, type Running } from '../../studies/running.js';
import { pick } from '../../studies/subject.js';
import { checkFitOptions, fitOptionNames, type FitOptions } from '../options.js';
import {
  cancelledFit,
  convergenceWarning,
  type FireFit,
  misfitReport,
  misfitWarnings,
  summarisedFit,
  undeterminedWarnings,
} from '../result.js';
import { boundWarnings, gridWarnings, isUndetermined, roughnessWarnings, stallWarnings } from './doubts.js';
import { byUnknown, fittableNames, type LawNumber, numbersOf } from './numbers.js';
import { LawSearch } from './search.js';
import { isTrial, type LawTrial, LawTrials, memberOf, type TrialGround } from './trials.js';

/** Options of {@link invert} for a spread law. Its fires run with `levelSetFront`. */
export interface LawFitOptions
  extends FitOptions, Omit<FrontStudySetup, 'ignition'>, Pick<Running, 'executor' | 'stateFolder'> {
  /** The unknowns `x` and `y` move its middle. */
  readonly ignition: NonNullable<FrontStudySetup['ignition']>;
  /** Whether to run the fitted fire on cells of half the size too, and warn if the fit would differ there. True by default. */
  readonly accuracy?: boolean;
}

/** The result of {@link invert} for a spread law. The `run` of a cancelled fit has its arrival times, and cannot be resumed. */
export interface LawFit<
  Law extends SpreadLaw = SpreadLaw,
  Fire extends FireResult = FrontRun,
> extends FireFit<Fire> {
  /** The law with the fitted values. */
  readonly law: Law;
  /**
   * The standard deviation of each value, in the same shape, with all other unknowns free. It comes from the slopes, and
   * is widened where the misfit is rough or rises more slowly than they say. `Infinity` where other values fit equally well.
   */
  readonly uncertainties: FireFit['uncertainties'];
}

const label = 'invert';
const optionNames = [...fitOptionNames, ...frontStudies.setupNames, 'executor', 'stateFolder', 'accuracy'];
const request = { keepFields: true };

function checkMisfit({ observations, grid, until }: LawFitOptions): Misfit {
  if (isRecord(observations) && Array.isArray(observations.sensors) && observations.sensors.length > 0)
    throw new WildfireError(
      'not-applicable',
      `${label}: a spread law has no fields for sensors to record. Give the time at which the fire reached each sensor ` +
        'in observations.arrivals, or fit a PDE model.',
    );
  const misfit = misfitOf(label, observations, grid);
  misfit.checkSpan(0, until);
  return misfit;
}

class LawInversion {
  private readonly trials: LawTrials;
  private readonly search: LawSearch;
  private readonly callbacks = new CallbackMonitor();

  constructor(
    private readonly law: SpreadLaw,
    private readonly options: LawFitOptions,
    private readonly numbers: readonly LawNumber[],
    private readonly ground: TrialGround,
    private readonly dispatcher: Dispatcher,
  ) {
    this.trials = new LawTrials(numbers, ground, dispatcher, () => this.report());
    this.search = new LawSearch(this.trials);
  }

  private report(): void {
    const { numbers, callbacks } = this;
    const { best, iterations, stage } = this.search;
    const progress = {
      stage,
      iterations,
      trials: this.trials.count,
      misfit: best ? misfitReport(this.ground.misfit.observations, best.residuals).rms : NaN,
      values: byUnknown(numbers, best?.values ?? numbers.map(({ start }) => start)),
    };
    callbacks.rethrow();
    callbacks.watch(this.options.onProgress?.(progress));
  }

  private lawAt({ values }: LawTrial): SpreadLaw {
    const { law, numbers } = this;
    return law instanceof ParametricLaw ? law.set(pick(memberOf(numbers, values), law.parameterNames)) : law;
  }

  /** What is known without the uncertainties. */
  private fitOf(best: LawTrial): LawFit<SpreadLaw, FireResult> {
    const { numbers } = this;
    return {
      time: best.fire.time,
      law: this.lawAt(best),
      values: byUnknown(numbers, best.values),
      uncertainties: byUnknown(
        numbers,
        numbers.map(() => NaN),
      ),
      undetermined: [],
      run: best.fire,
      misfit: misfitReport(this.ground.misfit.observations, best.residuals),
      converged: false,
      iterations: this.search.iterations,
      trials: this.trials.count,
      warnings: [convergenceWarning('it was cancelled.')],
    };
  }

  bestSoFar(): LawFit<SpreadLaw, FireResult> | undefined {
    const { best } = this.search;
    return best && summarisedFit(this.fitOf(best));
  }

  /** The same fire and the same observed points on cells of half the size. A law with maps of cells fails there. */
  private async finerTrial({ values }: LawTrial): Promise<LawTrial | undefined> {
    const { options } = this;
    const { size, origin, cells } = options.grid;
    if (4 * cellCount({ cells }) > maximumCells) return undefined;
    const grid = createGrid({ size, origin, cells: cells.map((count) => 2 * count) });
    const perimeters = this.ground.misfit.observations.perimeters.map(({ time, uncertainty, position }) => ({
      time,
      uncertainty,
      points: [position],
    }));
    const [trial] = await this.trials.run([values], {
      subject: frontStudies.subjectOf(label, this.law, { ...options, grid }, request),
      misfit: misfitOf(label, { ...options.observations, perimeters }, grid),
    });
    return isTrial(trial) ? trial : undefined;
  }

  /** A worker sends back only arrival times, and the user should have a whole run. */
  private runOf(best: LawTrial): Promise<FrontRun> {
    const { grid, until, maximumStep, signal } = this.options;
    const ignition = movedPatches(this.options.ignition, memberOf(this.numbers, best.values));
    return levelSetFront(this.lawAt(best), { grid, ignition, until, maximumStep, signal });
  }

  async run(maxIterations: number, accuracy: boolean): Promise<LawFit> {
    const { numbers, search } = this;
    this.report();
    const { survey, hasEnded } = await search.run(maxIterations);
    const { uncertainties } = survey;
    const best = search.best!;
    const fitted = numbers.map((number, axis) => ({
      ...number,
      value: best.values[axis],
      uncertainty: uncertainties[axis],
    }));
    const remaining = survey.shiftsFor(best);
    const finer = accuracy ? await this.finerTrial(best) : undefined;
    const shifts = finer && survey.shiftsFor(finer).map((shift, axis) => shift - remaining[axis]);
    const run = await this.runOf(best);
    const fit = this.fitOf(best);
    const unfinished: Warning[] = hasEnded
      ? stallWarnings(fitted, remaining, fit.misfit.rms)
      : [
          convergenceWarning(
            `it was still moving after ${search.iterations} iterations. Fit its law again to go on.`,
          ),
        ];
    const poor = misfitWarnings(fit.misfit);
    // Large residuals make any misfit look rough.
    const rough = poor.length > 0 ? [] : roughnessWarnings(survey.widening);
    const coarse = [...(shifts ? gridWarnings(fitted, shifts) : []), ...rough];
    const undetermined = fitted.filter(isUndetermined);
    this.report();
    await this.callbacks.settle(this.options.signal);
    return summarisedFit({
      ...fit,
      uncertainties: byUnknown(numbers, uncertainties),
      undetermined: [...new Set(undetermined.map(({ unknown }) => unknown.name))],
      run,
      converged: unfinished.length === 0,
      warnings: [
        ...poor,
        ...unfinished,
        ...boundWarnings(fitted),
        ...undeterminedWarnings(undetermined.map(({ name }) => name)),
        ...coarse.slice(0, 1),
        ...run.warnings,
        ...this.dispatcher.warnings,
      ],
    });
  }
}

export async function invertLaw(law: SpreadLaw, options: LawFitOptions): Promise<LawFit> {
  frontStudies.checkSource(label, law);
  checkOptions(label, options, optionNames);
  checkRunning(label, options);
  const accuracy = checkChoice(`${label}: accuracy`, options.accuracy ?? true, [true, false]);
  const subject = frontStudies.subjectOf(label, law, options, request);
  checkIgnition(`${label}: ignition`, options.ignition);
  const { unknowns, maxIterations } = checkFitOptions(label, options, fittableNames(law));
  const numbers = numbersOf(law, unknowns, subject.grid, options.ignition);
  const ground = { subject, misfit: checkMisfit(options) };
  const dispatcher = await Dispatcher.open(label, 2 * numbers.length, options);
  const inversion = new LawInversion(law, options, numbers, ground, dispatcher);
  try {
    return await inversion.run(maxIterations, accuracy);
  } catch (error) {
    const isCancelled = options.signal?.aborted && error instanceof WildfireError && error.code === 'aborted';
    throw isCancelled ? cancelledFit(inversion.bestSoFar(), options.signal) : error;
  } finally {
    await dispatcher.close();
  }
}
