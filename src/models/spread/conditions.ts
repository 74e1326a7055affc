import type { Range } from '../../core/checks.js';
import { checkCoefficient } from '../../core/coefficient.js';
import { copyField, isNdArray } from '../../core/field.js';
import type { Grid } from '../../core/grid.js';
import { sample } from '../../core/sample.js';
import type { Coefficient } from '../../core/shapes.js';
import { type Component, createSampler, isSteady, type Vector } from '../../core/vector.js';
import { slope } from '../../numerics/space/slope.js';

/** Checks a coefficient whose cells may be NaN, as a raster's nodata is, and returns its sampler. */
export function checkMap(label: string, value: unknown, range: Range = {}): (grid: Grid) => Float64Array {
  let checked: Coefficient;
  let gaps: Float64Array | undefined;
  if (isNdArray(value) && value.shape.length === 2) {
    const filled = copyField(value);
    gaps = filled.data.slice();
    gaps.forEach((cell, index) => (filled.data[index] = Number.isNaN(cell) ? (range.minimum ?? 0) : cell));
    checked = checkCoefficient(label, filled, range);
  } else checked = checkCoefficient(label, value, range);
  return (grid) => {
    const values = sample(label, checked, grid, range);
    return gaps ?? values;
  };
}

/** ∇z, east and north. Beside nodata it is one-sided, and in nodata it is NaN. */
export function gradientOf(heights: Float64Array, grid: Grid): Float64Array[] {
  const [columns] = grid.cells;
  return [1, columns].map((stride, axis) =>
    slope(heights, grid, axis).map((central, cell) => {
      if (Number.isNaN(heights[cell])) return NaN;
      if (!Number.isNaN(central)) return central;
      const place = Math.floor(cell / stride) % grid.cells[axis];
      const ahead = place + 1 < grid.cells[axis] ? heights[cell + stride] - heights[cell] : NaN;
      const behind = place > 0 ? heights[cell] - heights[cell - stride] : NaN;
      return (ahead || behind || 0) / grid.spacing[axis];
    }),
  );
}

function valueIn(component: Component, cell: number): number {
  return typeof component === 'number' ? component : component[cell];
}

/** A component of a checked vector: 0 for east and 1 for north. */
export type VectorReader = (axis: number, cell: number, time: number) => number;

export function readVector(label: string, vector: Vector, grid: Grid): VectorReader {
  const sampler = createSampler(label, vector, grid, 0);
  let [sampled, parts] = [0, sampler.at(0)];
  const steady = isSteady(vector);
  return (axis, cell, time) => {
    if (time !== sampled && !steady) [sampled, parts] = [time, sampler.at(time)];
    return valueIn(parts[axis], cell);
  };
}
