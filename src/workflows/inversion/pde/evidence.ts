/**
 * Learns how much each map varies on each of its scales: the variances under which the observations are most likely, by
 * the iteration of MacKay (1992) on the linearised fit.
 */
import { inverse, Matrix } from 'ml-matrix';
import type { Steps } from '../../../core/steps.js';
import { dots } from '../../../numerics/elliptic/basis/span.js';
import type { MapCoordinates, SearchSpace } from './coordinates.js';
import type { LowRankJacobian } from './jacobian.js';
import type { ModelTrial } from './trials.js';

/** The first guess of a variance counts as much as this many well-observed features of its scale. */
const guessWeight = 1;
const rounds = 5;
/** A number without a prior is given one this many times as wide, in variance, as the observations leave it. */
const flatFactor = 1e7;

export function hasLearntPrior({ prior }: MapCoordinates): boolean {
  return !prior.isSpreadGiven || prior.scales.length > 1;
}

/** The variances of each map's scales. */
export function* likeliestVariances(
  space: SearchSpace,
  jacobian: LowRankJacobian,
  { point, residuals }: ModelTrial,
): Steps<(readonly number[])[]> {
  let variances = space.maps.map((map) => map.variances);
  const count = jacobian.directions.length;
  if (count === 0) return variances;
  const square = (entry: (row: number, column: number) => number): Matrix =>
    new Matrix(
      Array.from({ length: count }, (_, row) =>
        Array.from({ length: count }, (_, column) => entry(row, column)),
      ),
    );
  // The covariance of a point's parts along the directions is the sum of these, each times its scale's variance.
  const lowered = jacobian.directions.map((direction) => jacobian.lowered(direction));
  const shapes = space.scaleRanges().map((ranges) =>
    ranges.map(([from, to]) => {
      const heights = lowered.map((row) => row.subarray(from, to));
      return new Matrix(heights.map((row) => Array.from(dots(row, heights))));
    }),
  );
  const ofNumbers = square((row, column) => {
    if (row !== column || row >= space.numbers.length) return 0;
    return space.numbers[row].spread === undefined ? flatFactor / (jacobian.felt(row) || 1) : 1;
  });
  const felt = square((row, column) => jacobian.felt(row, column));
  const data = residuals.map((residual) => -residual);
  jacobian.addChange(data, 1, point);
  const pull = Matrix.columnVector(Array.from(dots(data, jacobian.columns)));

  for (let round = 0; round < rounds; round++) {
    const covariance = ofNumbers.clone();
    shapes.forEach((scales, map) =>
      scales.forEach((shape, scale) => covariance.add(Matrix.mul(shape, variances[map][scale]))),
    );
    const gain = inverse(felt.mmul(covariance).add(Matrix.eye(count)));
    const weights = gain.mmul(pull);
    const precision = gain.mmul(felt);
    variances = space.maps.map(({ prior }, map) => {
      const next = shapes[map].map((shape, scale) => {
        const variance = variances[map][scale];
        const squares = variance ** 2 * weights.dot(shape.mmul(weights));
        const features = variance * precision.dot(shape);
        return (squares + guessWeight * prior.scales[scale].variance) / (features + guessWeight);
      });
      const total = prior.isSpreadGiven ? next.reduce((sum, variance) => sum + variance) : 1;
      return next.map((variance) => variance / total);
    });
    yield;
  }
  return variances;
}
