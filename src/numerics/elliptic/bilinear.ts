import type { Grid } from '../../core/grid.js';

export type BilinearMap = (x: number, y: number) => number;

/**
 * Bilinear interpolation between values that run along x first, at a fractional column and row. It continues as a
 * straight line for half a step beyond the outermost values, and as a constant after that.
 */
export function interpolate(values: Float64Array, columns: number, column: number, row: number): number {
  const rows = values.length / columns;
  const left = Math.max(0, Math.min(columns - 2, Math.floor(column)));
  const below = Math.max(0, Math.min(rows - 2, Math.floor(row)));
  const across = Math.max(-0.5, Math.min(1.5, column - left));
  const along = Math.max(-0.5, Math.min(1.5, row - below));
  const first = below * columns + left;
  const right = columns > 1 ? 1 : 0;
  const up = rows > 1 ? columns : 0;
  const low = values[first] + across * (values[first + right] - values[first]);
  const high = values[first + up] + across * (values[first + up + right] - values[first + up]);
  return low + along * (high - low);
}

/** Values at the cell centres of a 1D or 2D grid, as a function of position. */
export function surfaceOf(values: Float64Array, { cells, origin, spacing }: Grid): BilinearMap {
  const [west, south = 0] = origin;
  const [width, height = 1] = spacing;
  return (x, y) => interpolate(values, cells[0], (x - west) / width - 0.5, (y - south) / height - 0.5);
}
