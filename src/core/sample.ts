import { describeRange, inRange } from './checks.js';
import { checkCoefficient, type MapRange } from './coefficient.js';
import { describe, invalid, WildfireError } from './errors.js';
import { type Field, toField } from './field.js';
import { cellCount, center, checkGrid, describeCell, type Grid } from './grid.js';
import { checkPlace } from './place.js';
import { type Coefficient, isShape, membership, shapeDimensions } from './shapes.js';
import { readsTime } from './signature.js';

type PlaceReader = (x: number, y: number, index: number, time?: number) => number;
type Sampled = Coefficient | ((x: number, y: number, time: number) => number);

export function createReader(label: string, value: Sampled, grid: Grid): PlaceReader {
  if (typeof value === 'number') return () => value;
  if (typeof value === 'function') {
    const read = value as (x: number, y: number, time?: number) => number;
    if (!readsTime(read)) return (x, y) => read(x, y);
    // Where there is no time, a third argument keeps its default value, or else is the start.
    return (x, y, _, time = read.length > 2 ? 0 : undefined) =>
      time === undefined ? read(x, y) : read(x, y, time);
  }
  if (isShape(value)) {
    if (shapeDimensions(value) !== grid.cells.length) {
      throw new WildfireError(
        'shape-mismatch',
        `${label} is a ${shapeDimensions(value)}D ${value.shape}, but the grid is ${grid.cells.length}D. ` +
          'Give the shape one coordinate for each axis of the grid.',
      );
    }
    const contains = membership(value);
    const inside = createReader(label, value.inside, grid);
    const outside = createReader(label, value.outside, grid);
    return (x, y, index, time) => (contains(x, y) ? inside : outside)(x, y, index, time);
  }
  if (value.shape.join() !== grid.cells.join()) {
    const swapped = [...value.shape].reverse().join() === grid.cells.join();
    throw new WildfireError(
      'shape-mismatch',
      `${label} has shape ${describe(value.shape)}, but the grid has cells ${describe(grid.cells)}. ` +
        (swapped ? 'The first index runs along x: use .transpose(1, 0).' : 'Give one value for each cell.'),
    );
  }
  checkPlace(label, value, grid);
  const { data } = value as Field;
  return (_x, _y, index) => data[index];
}

/** The values at the cell centres of a coefficient that went through {@link checkCoefficient}. */
export function sample(
  label: string,
  value: Sampled,
  grid: Grid,
  range: MapRange = {},
  time?: number,
): Float64Array {
  const values = new Float64Array(cellCount(grid));
  if (typeof value === 'number') return values.fill(value);
  const read = createReader(label, value, grid);
  const [columns, rows = 1] = grid.cells;
  const eastings = new Float64Array(columns).map((_, column) => center(grid, 0, column));
  // A short function, which is optimised after a few rows.
  const fillRow = (y: number, start: number): void => {
    for (let column = 0; column < columns; column++) {
      const index = start + column;
      const cell = read(eastings[column], y, index, time);
      if (!inRange(cell, range) && !(range.nodata && typeof value !== 'function' && Number.isNaN(cell))) {
        throw invalid(
          `${label}${time && typeof value === 'function' ? ` at ${time} s` : ''} in ${describeCell(grid, index)},`,
          describeRange(range),
          cell,
        );
      }
      values[index] = cell;
    }
  };
  for (let row = 0; row < rows; row++) fillRow(center(grid, 1, row), row * columns);
  return values;
}

/** A new field that holds a coefficient's value at the centre of each cell. */
export function createField(grid: Grid, value: Coefficient): Field {
  const label = 'createField: value';
  const checked = checkGrid('createField: grid', grid);
  return toField(sample(label, checkCoefficient(label, value), checked), checked.cells);
}
