/** Values that vary in time, one cell at a time, for methods that never need the whole grid at once. */
import { checkNumber, inRange } from './checks.js';
import type { MapRange } from './coefficient.js';
import { isNdArray } from './field.js';
import { Formula } from './formula.js';
import { center, describeCell, type Grid } from './grid.js';
import { checkPlace } from './place.js';
import { createReader } from './sample.js';
import { indexAfter, isSeries, isTimeLaw, type TimeSeries } from './series.js';
import { isShape } from './shapes.js';
import {
  asFunction,
  checkScalar,
  createScalarSampler,
  isSteady,
  remembering,
  type Sampler,
  type Scalar,
} from './varying.js';
import { componentsOn, createSampler, type Vector } from './vector.js';

/** The value in the cell `j * nx + i` at a time in s. */
export type CellReader = (cell: number, time: number) => number;

export function wholeGridReader(sampler: Sampler): CellReader {
  return (cell, time) => {
    const values = sampler.at(time);
    return typeof values === 'number' ? values : values[cell];
  };
}

function seriesReader({ times }: TimeSeries<unknown>, knots: readonly CellReader[]): CellReader {
  return (cell, time) => {
    const next = indexAfter(times, time);
    if (next === 0 || next === times.length) return knots[Math.max(0, next - 1)](cell, time);
    const before = knots[next - 1](cell, time);
    return (
      before +
      ((time - times[next - 1]) / (times[next] - times[next - 1])) * (knots[next](cell, time) - before)
    );
  };
}

/** Reads and checks just the cell that is asked for, since a law in time may return a new map at every call. */
function timeLawReader(
  label: string,
  atTime: (time: number) => unknown,
  grid: Grid,
  range: MapRange,
): CellReader {
  const [columns] = grid.cells;
  const readerAt = remembering(false, (time): CellReader => {
    const value = atTime(time);
    const when = `${label} at ${time} s`;
    const isMap = isNdArray(value) && value.shape.join() === grid.cells.join() && !('get' in value.data);
    if (isMap) checkPlace(when, value, grid);
    else if (typeof value !== 'function')
      return createCellReader(when, checkScalar(when, value, range), grid, range);
    return (cell) => {
      const column = cell % columns;
      const row = Math.floor(cell / columns);
      const result = isMap
        ? (value.data as ArrayLike<number>)[
            value.offset + column * value.stride[0] + row * (value.stride[1] ?? 0)
          ]
        : (value as (x: number, y: number, time: number) => number)(
            center(grid, 0, column),
            center(grid, 1, row),
            time,
          );
      if (inRange(result, range) || (range.nodata && isMap && Number.isNaN(result))) return result;
      return checkNumber(`${when} in ${describeCell(grid, cell)},`, result, range);
    };
  });
  return (cell, time) => readerAt(time)(cell, time);
}

/** For a value that went through {@link checkScalar}. Whatever is steady is sampled and checked at once. */
export function createCellReader(label: string, value: Scalar, grid: Grid, range: MapRange = {}): CellReader {
  if (isSeries(value))
    return seriesReader(
      value,
      value.values.map((each) => createCellReader(label, each, grid, range)),
    );
  if (isTimeLaw(value)) return timeLawReader(label, value.atTime, grid, range);
  const sampler = createScalarSampler(label, value, grid, range);
  if (isSteady(value)) sampler.at(0);
  if (isSteady(value) || !sampler.perCell) return wholeGridReader(sampler);
  const read = createReader(label, value instanceof Formula ? asFunction(value) : value, grid);
  const [columns] = grid.cells;
  return (cell, time) => {
    const result = read(
      center(grid, 0, cell % columns),
      center(grid, 1, Math.floor(cell / columns)),
      cell,
      time,
    );
    if (inRange(result, range) || (range.nodata && isShape(value) && Number.isNaN(result))) return result;
    return checkNumber(`${label} at ${time} s in ${describeCell(grid, cell)},`, result, range);
  };
}

/** The east and north components of a vector that went through {@link checkVector}. */
export function createVectorReaders(label: string, vector: Vector, grid: Grid): CellReader[] {
  if (isSeries(vector)) {
    const knots = vector.values.map((each) => createVectorReaders(label, each, grid));
    return [0, 1].map((axis) =>
      seriesReader(
        vector,
        knots.map((knot) => knot[axis]),
      ),
    );
  }
  if (typeof vector === 'function' && !isSteady(vector))
    return [0, 1].map((axis) =>
      createCellReader(`${label}[${axis}]`, (x, y, time) => vector(x, y, time)?.[axis], grid),
    );
  if (isTimeLaw(vector)) {
    const partsAt = remembering(false, (time) => {
      const value = vector.atTime(time);
      const when = `${label} at ${time} s`;
      const isList = value instanceof Array && [1, 2].includes(value.length);
      return componentsOn(when, isList ? value : checkNumber(when, value), grid);
    });
    return [0, 1].map((axis) => timeLawReader(`${label}[${axis}]`, (time) => partsAt(time)[axis], grid, {}));
  }
  if (typeof vector !== 'function')
    return componentsOn(label, vector, grid).map((part, axis) =>
      createCellReader(`${label}[${axis}]`, part, grid),
    );
  const { perCell, at } = createSampler(label, vector, grid, 0);
  at(0);
  return [0, 1].map((axis) => wholeGridReader({ perCell, at: (time) => at(time)[axis] }));
}
