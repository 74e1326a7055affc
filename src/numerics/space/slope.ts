import type { Grid } from '../../core/grid.js';

/** The derivative along an axis: central differences, one-sided at the edges, so that a plane has one slope. */
export function slope(values: Float64Array, { cells, spacing }: Grid, axis: number): Float64Array {
  const stride = axis === 0 ? 1 : cells[0];
  return values.map((_, cell) => {
    const index = Math.floor(cell / stride) % cells[axis];
    const back = index > 0 ? 1 : 0;
    const ahead = index < cells[axis] - 1 ? 1 : 0;
    return (
      (values[cell + ahead * stride] - values[cell - back * stride]) /
      (Math.max(1, back + ahead) * spacing[axis])
    );
  });
}
