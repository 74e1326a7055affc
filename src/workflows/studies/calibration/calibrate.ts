import { checkChoice, checkFunction, checkInteger, checkNumber, isRecord } from '../../../core/checks.js';
import { brief, type ErrorCode, invalid, type Warning, WildfireError } from '../../../core/errors.js';
import { checkModel, type Model } from '../../../core/model.js';
import type { ByName, Listed, SpeltKeys } from '../../../core/names.js';
import { checkedLater, readOptions } from '../../../core/options.js';
import type { ParameterValue } from '../../../core/parameter.js';
import type { WarningList } from '../../../core/warning-list.js';
import type { Executor } from '../../../execution/executor.js';
import { CallbackMonitor } from '../../../numerics/run/callbacks.js';
import type { UnlessDerived } from '../member-names.js';
import { withParameters } from '../members.js';
import { checkRunning } from '../running.js';
import {
  compare,
  type FailedObservation,
  type SpeedRow,
  type SpreadComparison,
  type SpreadScores,
  type SetScores,
} from './comparison.js';
import { sumOfSquares } from './least-squares.js';
import {
  checkObservations,
  comparisonWarnings,
  type Observation,
  type PredictionOutcome,
  sampleOf,
  unpredicted,
} from './observations.js';
import { fewestForThreads, Predictor } from './predictor.js';
import { type Fit, ParameterSearch } from './search.js';
import { countedRows, isComplete } from './sets.js';
import {
  checkConditions,
  createUnknowns,
  ofModel,
  parametersAt,
  type Problem,
  speedsAt,
  unknownsAt,
} from './speeds.js';

/** Options of {@link calibrate}. */
export interface CalibrateOptions {
  /** What to fit, each with its `[low, high]`: parameters of the model or, with `derive`, constants of your own. */
  readonly bounds: Readonly<Record<string, readonly number[]>>;
  readonly observations: readonly Observation[];
  /** Where the search may begin. By default at the model's own value, or else in the middle of the bounds. */
  readonly start?: Readonly<Record<string, number>>;
  /**
   * Gives parameters of the model from the fitted values and an observation's conditions, which may then have names of
   * your own. Those that are parameters still hold, unless it sets them.
   */
  readonly derive?: (values: Readonly<Record<string, number>>) => Readonly<Record<string, ParameterValue>>;
  /** A residual is predicted − observed if `'linear'`, the default. With `'log'` it is ln(predicted/observed), so that slow fires count as much as fast ones. */
  readonly loss?: 'linear' | 'log';
  /** Residuals beyond this count by their size and not by its square, so that a few odd burns cannot pull the fit. None by default. */
  readonly outlierScale?: number;
  /** Cross-validates: the observations are dealt into this many folds, and each fold is predicted from a fit to the others. */
  readonly folds?: number;
  /** A set, or several, to keep out of the fit and of `scores`. They are predicted all the same, and scored in `sets`. */
  readonly leaveOut?: string | readonly string[];
  /** The speed of a model that has the observation's conditions, in m/s. That of {@link travellingWave} by default. */
  readonly predict?: (model: Model, observation: Observation) => number;
  /** Where the waves are solved. By default on all cores from 40 observations on, and else on this thread. */
  readonly executor?: Executor;
  /** Called after each set of values has been tried on the observations. */
  readonly onProgress?: (progress: CalibrationProgress) => void;
  /** Cancels the fit: the promise rejects with the code `'aborted'`. */
  readonly signal?: AbortSignal;
}

/** The values that a fit has just tried. */
export interface CalibrationProgress {
  /** How many have been tried. */
  readonly trials: number;
  /** 0 during the fit to all observations, and from 1 on during cross-validation. */
  readonly fold: number;
  readonly parameters: Readonly<Record<string, number>>;
  /** The mean square of the residuals, which the fit lowers. */
  readonly cost: number;
}

/** How well observations are predicted by fits that did not see them. */
export interface CrossValidation extends SpreadComparison {
  /** The values that each fold's fit found. */
  readonly parameters: readonly Readonly<Record<string, number>>[];
}

/** The result of {@link calibrate}. */
export interface Calibration<Parameter extends string = string, Fitted extends string = string> {
  /** With those of the fitted values that are its parameters. */
  readonly model: Model<Parameter>;
  readonly parameters: Readonly<ByName<number, Record<Listed<Fitted>, number>>>;
  /** Linearised. `Infinity` where other values fit equally well; `NaN` if no observation is left to show the scatter. */
  readonly standardErrors: Readonly<ByName<number, Record<Listed<Fitted>, number>>>;
  /** The root mean square of predicted − observed, in m/s, whatever the loss. */
  readonly misfit: number;
  /** A row for each observation, in m/s. */
  readonly table: readonly SpeedRow[];
  /** On the observations that were fitted, which flatters the model. */
  readonly scores: SpreadScores;
  /** Present if the observations are in sets. It has those that were left out too. */
  readonly sets?: Readonly<Record<string, SetScores>>;
  /** Present with `folds`. */
  readonly crossValidation?: CrossValidation;
  /** Observations that could not be solved with the fitted values. The fit left them out. */
  readonly failures: readonly FailedObservation[];
  /** Parameters that the data cannot tell apart, or do not feel. Their fitted values mean little. */
  readonly undetermined: readonly string[];
  /** `'undetermined'`, `'at-bound'`, `'no-convergence'`, `'no-spread'`, `'failed-observations'`, `'incomplete-observations'`, and those of the fitted model. */
  readonly warnings: WarningList;
}

const label = 'calibrate';
const optionTable = {
  bounds: checkedLater,
  observations: checkedLater,
  start: checkedLater,
  derive: { optional: true, check: checkFunction },
  loss: checkedLater,
  outlierScale: checkedLater,
  folds: checkedLater,
  leaveOut: checkedLater,
  predict: { optional: true, check: checkFunction },
  executor: checkedLater,
  onProgress: checkedLater,
  signal: checkedLater,
} as const;

/** The problem holds only the observations that are fitted. `counted` has their indices among all. */
function checkProblem(model: Model, options: CalibrateOptions): { problem: Problem; counted: number[] } {
  checkModel(label, model);
  readOptions(label, options, optionTable);
  const { start = {}, derive, predict, executor, folds } = options;
  checkRunning(label, options);
  if (predict && executor?.open) {
    const message = `${label}: predict is code, which cannot be sent to a worker. Leave out executor, or use derive.`;
    throw new WildfireError('not-serialisable', message);
  }
  if (!isRecord(start)) throw invalid(`${label}: start`, 'an object { name: value }', start);
  const unknowns = createUnknowns(model, options.bounds, start, derive !== undefined);
  checkObservations(label, options.observations);
  const counted = countedRows(label, options.observations, options.leaveOut);
  const observations = counted.map((row) => options.observations[row]);
  if (folds !== undefined)
    checkInteger(`${label}: folds (at most one for each observation)`, folds, 2, observations.length);
  // A small fit does without, and so is the same to the last bit on every executor.
  const slots =
    observations.length < fewestForThreads
      ? undefined
      : new Map(observations.map((each, index) => [each, index]));
  return { problem: { model, unknowns, observations, slots, derive, predict }, counted };
}

/** The outcomes with the warnings of each observation's model, and of a sample of the waves, which are slow to check. */
async function withWarnings(
  problem: Problem,
  predictor: Predictor,
  { point, speeds }: Fit,
): Promise<PredictionOutcome[]> {
  const { model, observations, predict } = problem;
  // The model may then be no more than a carrier of values.
  if (predict) return [...speeds.outcomes];
  const sample = sampleOf(observations);
  const checked = (await speedsAt(problem, predictor, point, sample, 'warnings')).outcomes;
  return predictor.each([...speeds.outcomes.entries()], ([row, outcome]) => {
    if ('error' in outcome) return outcome;
    const wave = checked[sample.indexOf(observations[row])];
    const { warnings } = withParameters(model, parametersAt(problem, point, observations[row]));
    return { ...outcome, warnings: [...warnings, ...((wave && 'speed' in wave && wave.warnings) || [])] };
  });
}

/** Some outcomes, with others in the place of those at the given indices. */
function replaced(
  outcomes: readonly PredictionOutcome[],
  rows: readonly number[],
  others: readonly PredictionOutcome[],
): PredictionOutcome[] {
  const result = [...outcomes];
  rows.forEach((row, index) => (result[row] = others[index]));
  return result;
}

/** An outcome for each observation: the fit's own, and predictions for those that it did not see. */
async function allOutcomes(
  problem: Problem,
  predictor: Predictor,
  fit: Fit,
  observations: readonly Observation[],
  counted: readonly number[],
): Promise<PredictionOutcome[]> {
  const fitted = new Set(counted);
  const unseen = [...observations.keys()].filter((row) => !fitted.has(row) && isComplete(observations[row]));
  const others = unseen.map((row) => observations[row]);
  const { outcomes } = await speedsAt(problem, predictor, fit.point, others, 'speeds');
  const blank = observations.map(() => unpredicted);
  return replaced(replaced(blank, unseen, outcomes), counted, await withWarnings(problem, predictor, fit));
}

function fitWarnings(
  undetermined: string[],
  pinned: string[],
  converged: boolean,
  misfit: number,
): Warning[] {
  const problem =
    undetermined.length > 1 ? `tell ${undetermined.join(', ')} apart` : `fix ${undetermined[0]}`;
  const messages = {
    undetermined:
      undetermined.length > 0 &&
      `The data cannot ${problem}: other values within the bounds fit about as well. ` +
        'Fit fewer parameters, or add observations under other conditions.',
    'at-bound':
      pinned.length > 0 && `The fit ended on a bound of ${pinned.join(', ')}. Wider bounds may fit better.`,
    'no-convergence':
      !converged &&
      `The fit was still moving when it stopped, at a misfit of ${brief(misfit)} m/s. Fit again with its parameters as the start, or fit fewer.`,
  };
  return Object.entries(messages).flatMap(([code, message]) => (message ? [{ code, message }] : []));
}

/**
 * Fits parameters, within bounds, to observed spread rates by least squares.
 *
 * @example
 * ```ts
 * const { parameters, misfit } = await calibrate(reisch2024(), {
 *   bounds: { cooling: [1000, 10_000] },
 *   observations: [{ speed: 0.15 }, { speed: 0.24, conditions: { wind: 0.1 } }],
 * });
 * ```
 */
export function calibrate<Parameter extends string, Fitted extends string, Condition extends string>(
  model: Model<Parameter>,
  options: CalibrateOptions &
    UnlessDerived<{
      readonly bounds: SpeltKeys<Fitted, unknown, Parameter>;
      readonly observations: readonly (Observation & {
        readonly conditions?: SpeltKeys<Condition, unknown, Parameter>;
      })[];
    }>,
): Promise<Calibration<Parameter, Fitted>>;
export async function calibrate(model: Model, options: CalibrateOptions): Promise<Calibration> {
  const { problem, counted } = checkProblem(model, options);
  const { unknowns } = problem;
  const { observations, folds, onProgress, signal } = options;
  const loss = checkChoice(`${label}: loss`, options.loss ?? 'linear', ['linear', 'log']);
  const outlierScale =
    options.outlierScale === undefined
      ? Infinity
      : checkNumber(`${label}: outlierScale`, options.outlierScale, { positive: true });
  const callbacks = new CallbackMonitor();
  let trials = 0;
  const report = ({ point, residuals }: Fit, fold: number): void => {
    const cost = sumOfSquares(residuals) / residuals.filter(Number.isFinite).length;
    callbacks.rethrow();
    callbacks.watch(onProgress?.({ trials: ++trials, fold, parameters: unknownsAt(problem, point), cost }));
  };

  return Predictor.use(label, observations.length, options, async (predictor) => {
    const complete = [...observations.keys()].filter((row) => isComplete(observations[row]));
    const refusals = await predictor.each(complete, (row) => checkConditions(problem, observations, row));
    const refusal = refusals.find((each) => each !== undefined);
    if (refusal) throw new WildfireError(refusal.error.code as ErrorCode, refusal.error.message);
    const search = new ParameterSearch(problem, predictor, loss, outlierScale, report);
    const { best, converged } = await search.fitAll();
    const { point } = best;
    const certainty = await search.certaintiesAt(best);
    const heldOut = folds === undefined ? undefined : await search.crossValidate(best, folds);
    const outcomes = await allOutcomes(problem, predictor, best, observations, counted);
    await callbacks.settle(signal);

    const comparison = compare(observations, outcomes, counted);
    const residuals = counted.map((row) => comparison.table[row].residual).filter(Number.isFinite);
    const misfit = Math.sqrt(sumOfSquares(residuals) / residuals.length);
    const names = unknowns.map(({ name }) => name);
    const undetermined = names.filter((_, axis) => certainty[axis].undetermined);
    const pinned = names.filter((_, axis) => point[axis] === 0 || point[axis] === 1);
    const parameters = unknownsAt(problem, point);
    return {
      model: withParameters(model, ofModel(model, parameters)),
      parameters,
      standardErrors: Object.fromEntries(
        unknowns.map((each, axis) => [each.name, certainty[axis].standardError * each.slopeAt(point[axis])]),
      ),
      misfit,
      ...comparison,
      ...(heldOut && {
        crossValidation: {
          ...compare(observations, replaced(outcomes, counted, heldOut.outcomes), counted),
          parameters: heldOut.points.map((each) => unknownsAt(problem, each)),
        },
      }),
      undetermined,
      warnings: [
        ...fitWarnings(undetermined, pinned, converged && heldOut?.converged !== false, misfit),
        ...comparisonWarnings(observations, outcomes),
      ],
    };
  });
}
