/** The result of a PDE model's fit. */
import type { Warning } from '../../../core/errors.js';
import type { Model } from '../../../core/model.js';
import type { Initial } from '../../../numerics/pde/initial.js';
import type { Run } from '../../../numerics/run/result.js';
import {
  boundWarning,
  convergenceWarning,
  type FireFit,
  type FittedValue,
  misfitReport,
  misfitWarnings,
  scatterWarnings,
  summarisedFit,
  undeterminedWarnings,
} from '../result.js';
import type { MapCoordinates, NumberCoordinate, UnknownPart } from './coordinates.js';
import { byUnknown, type ModelTrial, type TrialRunner } from './trials.js';
import type { Deviations } from './uncertainty.js';

/** The result of {@link invert} for a PDE model. */
export interface ModelFit<Parameter extends string = string> extends FireFit<Run<Parameter>> {
  /** The model with the fitted parameters. */
  readonly model: Model<Parameter>;
  /** The option `initial` with the fitted fields. */
  readonly initial: Initial | undefined;
  /**
   * For each map, the share of its prior's variance that the observations have removed in each cell. Where it is near 0
   * they say nothing, and the map only shares the shift of its mean.
   */
  readonly informed: Readonly<Record<string, FittedValue>>;
}

/** How a search ended. Without deviations it was cancelled. */
export interface SearchOutcome {
  readonly best: ModelTrial;
  readonly run: Run;
  readonly iterations: number;
  /** Why it has not converged, if so. */
  readonly failure?: string;
  readonly deviations?: Deviations;
}

/** An unknown that keeps this share of its prior's standard deviation has learnt next to nothing. */
const unlearnt = 0.9;

function titleOf({ name, axis }: UnknownPart): string {
  return axis === undefined ? name : `${name}[${axis}]`;
}

/** Whether a number could as well be anywhere within its prior or its bounds, or be of another size altogether. */
function isUndetermined(number: NumberCoordinate, value: number, deviation: number): boolean {
  const [low, high] = number.part.bounds;
  if (number.spread !== undefined) return deviation > unlearnt * number.spread;
  if (deviation >= (high - low) / 2) return true;
  return number.isLogarithmic && deviation > Math.max(value, number.valueAt(0) / 2);
}

/** What is learnt of a map's mean holds everywhere, and says nothing of one place. */
function informedShares({ prior, variances }: MapCoordinates, deviations: Float64Array): Float64Array {
  const local = variances.reduce(
    (total, variance, scale) => total + (prior.scales[scale].length < Infinity ? variance : 0),
    0,
  );
  return deviations.map((deviation) => Math.max(0, 1 - deviation ** 2 / local));
}

export function modelFit(runner: TrialRunner, outcome: SearchOutcome): ModelFit {
  const { best, run, iterations, failure, deviations } = outcome;
  const { space } = runner;
  const { grid } = run;
  const { point } = best;
  const values = space.numbers.map((number, index) => number.valueAt(point[index]));
  const ofNumbers = space.numbers.map(
    (number, index) => (deviations?.numbers[index] ?? NaN) * number.slopeAt(point[index]),
  );
  const shares = deviations?.maps ?? space.mapsAlong(point).map((map) => map.fill(NaN));
  const undetermined = [
    ...space.numbers.filter((number, index) => isUndetermined(number, values[index], ofNumbers[index])),
    ...space.maps.filter((_, index) =>
      shares[index].every((share) => share > unlearnt * Math.sqrt(space.maps[index].variance)),
    ),
  ].map(({ part }) => part);
  const misfit = misfitReport(runner.misfit.observations, best.residuals);
  const warnings: Warning[] = [
    ...(failure === undefined ? [] : [convergenceWarning(failure)]),
    ...misfitWarnings(misfit),
    ...(deviations ? scatterWarnings(misfit, deviations.directions) : []),
    ...space.numbers.flatMap(({ part }, index) =>
      part.bounds.includes(values[index]) ? boundWarning(titleOf(part), values[index]) : [],
    ),
    ...undeterminedWarnings(undetermined.map(titleOf)),
    ...runner.warnings.values(),
    // Reading those of a cancelled fit would start the measurement of its run's error.
    ...(deviations ? run.warnings : []),
  ];
  if (deviations?.isSettled === false) {
    const message =
      'The uncertainties of the numbers were still growing when their search ended, so they are too small. Give the maps a longer correlationLength.';
    warnings.push({ code: 'no-convergence', message });
  }
  const ofMaps = shares.map((map, index) => map.map((share) => share * space.maps[index].spread));
  const informed = shares.map((map, index) => informedShares(space.maps[index], map));
  const fitted = runner.valuesAt(point);
  return summarisedFit({
    ...runner.inputsOf(fitted),
    values: fitted,
    uncertainties: byUnknown(space, grid, ofNumbers, ofMaps),
    informed: byUnknown(space, grid, [], informed),
    undetermined: [...new Set(undetermined.map(({ name }) => name))],
    run,
    time: run.time,
    misfit,
    converged: failure === undefined,
    iterations,
    trials: runner.count,
    warnings,
  });
}
