import { CholeskyDecomposition, Matrix } from 'ml-matrix';

/** A smooth function through values at scattered points. */
export interface Interpolant {
  at(point: readonly number[]): number;
  /** For each value, how far off it would have been had it been left out (Rippa 1999). */
  readonly misfits: readonly number[];
}

export function distanceBetween(first: readonly number[], second: readonly number[]): number {
  return Math.sqrt(first.reduce((total, value, axis) => total + (value - second[axis]) ** 2, 0));
}

/** Keeps the matrix positive definite where points nearly coincide. */
const nugget = 1e-8;

/** A plane plus a Matérn kernel of order 3/2. */
function kernel(first: readonly number[], second: readonly number[]): number {
  const distance = distanceBetween(first, second);
  const plane = first.reduce((total, value, axis) => total + value * second[axis], 1);
  return 10 * plane + (1 + distance) * Math.exp(-distance);
}

/** For points in the unit cube, at most a few hundred. */
export function interpolate(points: readonly (readonly number[])[], values: readonly number[]): Interpolant {
  const gram = points.map((first, row) =>
    points.map((second, column) => kernel(first, second) + (row === column ? nugget : 0)),
  );
  const inverse = new CholeskyDecomposition(gram).solve(Matrix.eye(points.length));
  const weights = inverse.mmul(Matrix.columnVector([...values])).to1DArray();
  return {
    at: (point) => weights.reduce((total, weight, index) => total + weight * kernel(point, points[index]), 0),
    misfits: weights.map((weight, index) => weight / inverse.get(index, index)),
  };
}
