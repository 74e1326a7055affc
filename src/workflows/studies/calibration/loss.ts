/** How far a predicted speed is from an observed one, for the purpose of a fit. */
import type { Observation } from './observations.js';

/** A function's value, and its slope. */
type Tangent = readonly [value: number, slope: number];

/** The logarithm cannot tell how wrong no spread is. It counts as this share of the slowest fire that was observed. */
const noSpread = 0.1;

/** The residual of an observation, as a function of the predicted speed. */
export function createResidual(
  observations: readonly Observation[],
  loss: 'linear' | 'log',
): (observation: Observation, predicted: number) => Tangent {
  if (loss === 'linear')
    return ({ speed, uncertainty = 1 }, predicted) => [(predicted - speed) / uncertainty, 1 / uncertainty];
  const slowest = observations.reduce((least, { speed }) => Math.min(least, speed || Infinity), Infinity);
  const floor = noSpread * (slowest < Infinity ? slowest : 1e-3);
  return ({ speed, uncertainty }, predicted) => {
    const observed = Math.max(speed, floor);
    const weight = uncertainty === undefined ? 1 : observed / uncertainty;
    return [
      weight * Math.log(Math.max(predicted, floor) / observed),
      predicted > floor ? weight / predicted : 0,
    ];
  };
}

/** A residual whose square is 2s²(√(1 + r²/s²) − 1): r² for small r, and growing only as |r| beyond the scale s. */
export function softened(residual: number, scale: number): Tangent {
  const stretch = Math.hypot(1, residual / scale);
  const shrink = Math.sqrt(2 / (1 + stretch));
  return [residual * shrink, 1 / (stretch * shrink)];
}

/** The standard deviation that a residual has in effect, by Huber's formula. Without a scale it is the usual estimate. */
export function scatterOf(residuals: readonly number[], unknowns: number, scale: number): number {
  const known = residuals.filter((residual) => !Number.isNaN(residual));
  if (known.length <= unknowns) return NaN;
  let squares = 0;
  let curvature = 0;
  for (const residual of known) {
    const stretch = Math.hypot(1, residual / scale);
    squares += (residual / stretch) ** 2;
    curvature += stretch ** -3 / known.length;
  }
  return Math.sqrt(squares / (known.length - unknowns)) / curvature;
}
