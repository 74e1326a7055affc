import { isRecord } from './checks.js';
import { finiteRange, summarised } from './display.js';
import { brief } from './errors.js';
import { placeOf, withPlace } from './place.js';
import ndarray, { type NdArray } from 'ndarray';

/**
 * One number for each cell. `field.get(i, j)` is the cell i along x and j along y; a 1D field has one index.
 * In the fields that the library returns, `field.data[j * nx + i]` is the same cell.
 */
export type Field = NdArray<Float64Array>;

/** Wraps values that run along x first. */
export function toField(values: Float64Array, shape: readonly number[]): Field {
  return summarised(ndarray(values, [...shape], [1, shape[0]].slice(0, shape.length)), () => {
    const [low, high] = finiteRange(values);
    return `Field of ${shape.join(' × ')} cells, ${low <= high ? `from ${brief(low)} to ${brief(high)}` : 'none finite'}`;
  });
}

export function isNdArray(value: unknown): value is NdArray {
  return isRecord(value) && Array.isArray(value.shape) && Array.isArray(value.stride) && 'data' in value;
}

/** A copy of any 1D or 2D ndarray, whatever its type and strides, in the library's own layout. */
export function copyField(source: NdArray): Field {
  const { data, shape, stride, offset } = source;
  const [columns, rows = 1] = shape;
  const [across, along = 0] = stride;
  const values = new Float64Array(columns * rows);
  // By its layout alone, because an ndarray that crossed to a worker has lost its methods.
  const at = 'get' in data ? (index: number) => data.get(index) : (index: number) => data[index];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++)
      values[row * columns + column] = at(offset + row * along + column * across);
  }
  return withPlace(toField(values, shape), placeOf(source));
}

/** The index of the largest value. */
export function indexOfLargest(values: Float64Array): number {
  let best = 0;
  for (let index = 1; index < values.length; index++) if (values[index] > values[best]) best = index;
  return best;
}
