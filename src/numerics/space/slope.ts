import type { Grid } from '../../core/grid.js';

/** The two cells whose difference is a cell's slope, and the distance between them in m. */
function stencilOf(cell: number, { cells, spacing }: Grid, axis: number): [number, number, number] {
  const stride = axis === 0 ? 1 : cells[0];
  const index = Math.floor(cell / stride) % cells[axis];
  const back = index > 0 ? 1 : 0;
  const ahead = index < cells[axis] - 1 ? 1 : 0;
  return [cell - back * stride, cell + ahead * stride, Math.max(1, back + ahead) * spacing[axis]];
}

/** The derivative along an axis: central differences, one-sided at the edges, so that a plane has one slope. */
export function slope(values: Float64Array, grid: Grid, axis: number): Float64Array {
  return values.map((_, cell) => {
    const [back, ahead, distance] = stencilOf(cell, grid, axis);
    return (values[ahead] - values[back]) / distance;
  });
}

/** The transpose of that linear map. */
export function transposedSlope(weights: Float64Array, grid: Grid, axis: number): Float64Array {
  const result = new Float64Array(weights.length);
  weights.forEach((weight, cell) => {
    const [back, ahead, distance] = stencilOf(cell, grid, axis);
    result[ahead] += weight / distance;
    result[back] -= weight / distance;
  });
  return result;
}
