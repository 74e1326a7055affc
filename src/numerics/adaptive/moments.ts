import { invalid } from '../../core/errors.js';
import type { Tree } from './tree.js';

/** Gauss's rule of three points on [0, 1], which serves in x, in y and in time. */
export const gauss = {
  points: [0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)],
  weights: [5 / 18, 8 / 18, 5 / 18],
};

/** A function over each cell: its mean, and the mean of the square of its departure from that. */
export interface Moments {
  readonly means: Float64Array;
  readonly variances: Float64Array;
}

export function momentsOf(label: string, tree: Tree, valueAt: (x: number, y: number) => number): Moments {
  const { points, weights } = gauss;
  const means = new Float64Array(tree.leaves.length);
  const variances = new Float64Array(tree.leaves.length);
  const shares =
    tree.dimensions === 1 ? weights : weights.flatMap((row) => weights.map((each) => row * each));
  const values = new Float64Array(shares.length);
  for (let cell = 0; cell < means.length; cell++) {
    const west = tree.place(cell, 0, 0);
    const south = tree.place(cell, 1, 0);
    const width = tree.width(cell, 0);
    const height = tree.place(cell, 1, 1) - south;
    for (let point = 0; point < shares.length; point++) {
      const x = west + width * points[point % 3];
      const y = south + height * points[(point / 3) | 0];
      const value = valueAt(x, y);
      if (!Number.isFinite(value)) throw invalid(`${label} at x = ${x}, y = ${y},`, 'a finite number', value);
      values[point] = value;
      means[cell] += shares[point] * value;
    }
    for (let point = 0; point < shares.length; point++)
      variances[cell] += shares[point] * (values[point] - means[cell]) ** 2;
  }
  return { means, variances };
}
