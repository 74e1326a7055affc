/** What a fit of a law lowers: the squares of the residuals of its observations, and then of each number's prior. */
import { Matrix } from 'ml-matrix';
import { sumOfSquares } from '../../studies/calibration/least-squares.js';
import type { LawSlopes } from './differences.js';
import { withoutFlatDirections } from './directions.js';
import type { LawNumber } from './numbers.js';
import type { LawTrial } from './trials.js';

export function residualsOf(numbers: readonly LawNumber[], { residuals, values }: LawTrial): number[] {
  const priors = numbers.map(
    ({ start, unknown }, axis) => (values[axis] - start) / (unknown.spread ?? Infinity),
  );
  return [...residuals, ...priors];
}

export function costOf(numbers: readonly LawNumber[], trial: LawTrial): number {
  return sumOfSquares(residualsOf(numbers, trial));
}

export function lowestOf(numbers: readonly LawNumber[], trials: readonly LawTrial[]): LawTrial {
  return trials.reduce((best, other) => (costOf(numbers, other) < costOf(numbers, best) ? other : best));
}

/** A row for each of those residuals, with its change for a unit of each number. */
export function slopeRows(
  numbers: readonly LawNumber[],
  columns: LawSlopes['columns'],
  units: readonly number[],
): number[][] {
  const observed = new Matrix(withoutFlatDirections(columns)).transpose();
  const priors = Matrix.diag(numbers.map(({ unknown }) => 1 / (unknown.spread ?? Infinity)));
  return [...observed.to2DArray(), ...priors.to2DArray()].map((row) =>
    row.map((slope, axis) => slope * units[axis]),
  );
}
