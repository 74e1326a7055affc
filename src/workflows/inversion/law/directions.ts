/** The combinations of a fit's numbers, by how much they change its residuals. */
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { sumOfSquares } from '../../studies/calibration/least-squares.js';

export interface SlopeDirections {
  /** Of each column of slopes. */
  readonly lengths: readonly number[];
  /** The columns over their lengths. Rows of zeros make the matrix tall. */
  readonly units: Matrix;
  /** Its singular values, and its right singular vectors. */
  readonly directions: readonly { readonly steepness: number; readonly shares: number[] }[];
}

/** Effects that cancel to within this share are lost in the error of a front's slopes, which is 0.5% on smooth ground. */
const flatness = 0.02;

export function directionsOf(columns: readonly (readonly number[])[]): SlopeDirections {
  const lengths = columns.map((column) => Math.sqrt(sumOfSquares(column)));
  const units = new Matrix(
    columns.map((column, axis) => [
      ...column.map((slope) => slope / lengths[axis] || 0),
      ...lengths.map(() => 0),
    ]),
  ).transpose();
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(units);
  const directions = diagonal.map((steepness, index) => ({
    steepness,
    shares: rightSingularVectors.getColumn(index),
  }));
  return { lengths, units, directions };
}

/**
 * The same columns, without the combinations of numbers whose effects all but cancel, such as a wind and a factor on it.
 * What is left of those is the differences' error, which would pass for information.
 */
export function withoutFlatDirections(columns: readonly (readonly number[])[]): number[][] {
  const { lengths, units, directions } = directionsOf(columns);
  const kept = new Matrix(
    directions.map(({ steepness, shares }) => shares.map((share) => (steepness > flatness ? share : 0))),
  );
  const projected = units.mmul(kept.transpose().mmul(kept));
  return columns.map((column, axis) => column.map((_, row) => projected.get(row, axis) * lengths[axis]));
}
