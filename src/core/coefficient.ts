import type { NdArray } from 'ndarray';
import { checkNumber, describeRange, inRange, isRecord, type Range } from './checks.js';
import { describe, invalid, WildfireError } from './errors.js';
import { copyField, type Field, isNdArray, toField } from './field.js';
import { cellCount, center, checkGrid, describeCell, type Grid } from './grid.js';
import {
  box,
  type BoxOptions,
  disc,
  type DiscOptions,
  membership,
  type Shape,
  shapeDimensions,
} from './shapes.js';

/** A quantity over the domain: a number, one value for each cell, a shape, or a function of position in m. */
export type Coefficient = number | NdArray | Shape | ((x: number, y: number) => number);

export function isShape(value: unknown): value is Shape {
  return isRecord(value) && (value.shape === 'disc' || value.shape === 'box');
}

/** Checks what can be checked without a grid, and returns a value that later edits by the caller cannot reach. */
export function checkCoefficient(label: string, value: unknown, range: Range = {}): Coefficient {
  if (typeof value === 'function') return value as Coefficient;
  if (isShape(value)) {
    const { shape, ...options } = value;
    const checked = {
      ...options,
      inside: checkCoefficient(`${label} (inside the ${shape})`, value.inside, range),
      outside: checkCoefficient(`${label} (outside the ${shape})`, value.outside, range),
    };
    return shape === 'disc' ? disc(checked as DiscOptions) : box(checked as BoxOptions);
  }
  if (isNdArray(value)) return checkCells(label, value, range);
  if (typeof value === 'object' && value !== null) {
    const kinds = 'a number, an ndarray, a shape or a function (x, y) => number';
    throw invalid(label, kinds, value, containerRemedy(value));
  }
  return checkNumber(label, value, range);
}

function containerRemedy(value: object): string {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return 'Wrap values that run along x first with ndarray(values, [nx, ny], [1, nx]).';
  }
  return 'values' in value && 'grid' in value ? 'Put a raster on the grid with resample(raster, grid).' : '';
}

function checkCells(label: string, cells: NdArray, range: Range): Field {
  if (cells.shape.length < 1 || cells.shape.length > 2) {
    throw new WildfireError(
      'shape-mismatch',
      `${label} has shape ${describe(cells.shape)}. Give an ndarray of shape [nx] or [nx, ny].`,
    );
  }
  const field = copyField(cells);
  const index = field.data.findIndex((value) => !inRange(value, range));
  if (index >= 0) {
    const cell = [index % field.shape[0], Math.floor(index / field.shape[0])].slice(0, field.dimension);
    throw invalid(`${label} in cell (${cell.join(', ')})`, describeRange(range), field.data[index]);
  }
  return field;
}

type Reader = (x: number, y: number, index: number) => number;

function createReader(label: string, value: Coefficient, grid: Grid): Reader {
  if (typeof value === 'number') return () => value;
  if (typeof value === 'function') return (x, y) => value(x, y);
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
    return (x, y, index) => (contains(x, y) ? inside : outside)(x, y, index);
  }
  if (value.shape.join() !== grid.cells.join()) {
    const swapped = [...value.shape].reverse().join() === grid.cells.join();
    throw new WildfireError(
      'shape-mismatch',
      `${label} has shape ${describe(value.shape)}, but the grid has cells ${describe(grid.cells)}. ` +
        (swapped ? 'The first index runs along x: use .transpose(1, 0).' : 'Give one value for each cell.'),
    );
  }
  const { data } = value as Field;
  return (_x, _y, index) => data[index];
}

/** The values at the cell centres of a coefficient that went through {@link checkCoefficient}. */
export function sample(label: string, value: Coefficient, grid: Grid, range: Range = {}): Float64Array {
  const values = new Float64Array(cellCount(grid));
  if (typeof value === 'number') return values.fill(value);
  const read = createReader(label, value, grid);
  const [columns, rows = 1] = grid.cells;
  const eastings = new Float64Array(columns).map((_, column) => center(grid, 0, column));
  // A short function, which is optimised after a few rows.
  const fillRow = (y: number, start: number): void => {
    for (let column = 0; column < columns; column++) {
      const index = start + column;
      const cell = read(eastings[column], y, index);
      if (!inRange(cell, range)) {
        throw invalid(`${label} in ${describeCell(grid, index)},`, describeRange(range), cell);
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
