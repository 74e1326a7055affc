/** How well the observations fix the numbers of a law, from the slopes at a fit and from fires around it. */
import { Matrix, pseudoInverse } from 'ml-matrix';
import { certainties, sumOfSquares } from '../../studies/calibration/least-squares.js';
import { costOf, lowestOf, residualsOf, slopeRows } from './cost.js';
import type { LawDifferences, LawSlopes } from './differences.js';
import { isUndetermined } from './doubts.js';
import { within } from './numbers.js';
import { isTrial, type LawTrial, type LawTrials } from './trials.js';

export interface FitSurvey {
  /** The standard deviation of each number. */
  readonly uncertainties: readonly number[];
  /** The factor by which the roughness of the misfit has widened them. */
  readonly widening: number;
  /** A fire that fits better, if the search has ended in a hollow of a rough misfit. */
  readonly better?: LawTrial;
  /** How far each number would move from the fit, by its slopes, if the residuals were those of `trial`. */
  shiftsFor(trial: LawTrial): number[];
}

/** In uncertainties. The nearer ones look for a lower hollow, and the further ones test the uncertainty. */
const probedDistances = [-4, -2, 2, 4];
/** The rise in the sum of squares that marks two uncertainties. */
const twoUncertainties = 4;
/** A direction that is flat keeps at most this share of the slopes. */
const rounding = 1e-10;

function inverseOf(slopes: Matrix): Matrix {
  return pseudoInverse(slopes, rounding * slopes.norm());
}

/** For each number, fires some uncertainties to each side, in which the others make up for it as well as they can. */
async function probesAround(
  trials: LawTrials,
  { values }: LawTrial,
  uncertainties: readonly number[],
  covariance: Matrix,
): Promise<LawTrial[][]> {
  const { numbers } = trials;
  const points = numbers.map((number, axis) => {
    const uncertainty = uncertainties[axis];
    const variance = covariance.get(axis, axis);
    if (!(variance > 0) || isUndetermined({ ...number, value: values[axis], uncertainty })) return [];
    return probedDistances.map((distance) =>
      values.map((value, other) =>
        within(numbers[other], value + (distance * uncertainty * covariance.get(axis, other)) / variance),
      ),
    );
  });
  const probes = await trials.run(points.flat());
  return points.map(({ length }) => probes.splice(0, length).filter(isTrial));
}

/** The least sum of squares that all numbers but one could make of some residuals, by their slopes. */
function profileAlong(slopes: Matrix, axis: number): (residuals: number[]) => number {
  const others = slopes.clone().mulColumn(axis, 0);
  const inverse = inverseOf(others);
  return (residuals) => {
    const given = Matrix.columnVector(residuals);
    return sumOfSquares(Matrix.sub(given, others.mmul(inverse.mmul(given))).getColumn(0));
  };
}

/**
 * The uncertainties come from the slopes. They are widened where the misfit rises more slowly than those say, and by
 * its roughness, since the search may have ended in any hollow that is about as deep.
 */
export async function surveyFit(
  trials: LawTrials,
  differences: LawDifferences,
  best: LawTrial,
  { columns, roughness }: LawSlopes,
): Promise<FitSurvey> {
  const { numbers } = trials;
  const units = differences.units();
  // The second round starts from better directions.
  const sharp = await differences.sharpened(best, await differences.sharpened(best, columns));
  const rows = slopeRows(numbers, sharp, units);
  const linear = certainties(
    rows,
    rows.map(() => 1),
  ).map(({ standardError }, axis) => standardError * units[axis]);

  const isFree = numbers.map(({ low, high }, axis) =>
    Number(best.values[axis] > low && best.values[axis] < high),
  );
  const slopes = new Matrix(rows).mulRowVector(isFree);
  const gains = inverseOf(slopes).mulColumnVector(units);
  const probes = await probesAround(trials, best, linear, gains.mmul(gains.transpose()));
  const widening = Math.sqrt(1 + (2 * roughness) / twoUncertainties);
  const uncertainties = probes.map((around, axis) => {
    const profile = profileAlong(slopes, axis);
    const least = profile(residualsOf(numbers, best));
    const implied = around.map((probe) => {
      const rise = Math.max(twoUncertainties, profile(residualsOf(numbers, probe)) - least);
      return Math.abs(probe.values[axis] - best.values[axis]) / Math.sqrt(rise);
    });
    return Math.min(Math.max(widening * linear[axis], ...implied), numbers[axis].unknown.spread ?? Infinity);
  });

  const cost = costOf(numbers, best);
  const lowest = lowestOf(numbers, [best, ...probes.flat()]);
  const isBetter = cost - costOf(numbers, lowest) > Math.max(1, cost / best.residuals.length);
  return {
    uncertainties,
    widening,
    better: isBetter ? lowest : undefined,
    shiftsFor: (trial) =>
      gains
        .mmul(Matrix.columnVector(residualsOf(numbers, trial)))
        .neg()
        .getColumn(0),
  };
}
