import type { NdArray } from 'ndarray';
import { checkAxes, checkNumber, checkOptions, describeRange, inRange, type Range } from './checks.js';
import { describe, invalid, WildfireError } from './errors.js';
import { copyField, type Field, isNdArray } from './field.js';
import { isSeries, isTimeLaw } from './series.js';
import { type BoxOptions, type Coefficient, type DiscOptions, isShape, type Shape } from './shapes.js';

/** A range, and whether the cells of an ndarray may be NaN, as a raster's nodata is. */
export interface MapRange extends Range {
  readonly nodata?: boolean;
}

/** A shape without its two values. */
export type Outline =
  | ({ readonly shape: 'disc' } & Pick<DiscOptions, 'center' | 'radius'>)
  | ({ readonly shape: 'box' } & Pick<BoxOptions, 'from' | 'to'>);

/** Checks what can be checked without a grid, and returns a value that later edits by the caller cannot reach. */
export function checkCoefficient(label: string, value: unknown, range: MapRange = {}): Coefficient {
  if (typeof value === 'function') return value as Coefficient;
  if (isShape(value)) {
    const { shape, ...options } = value;
    const inside = checkCoefficient(`${label} (inside the ${shape})`, value.inside, range);
    const outside = checkCoefficient(`${label} (outside the ${shape})`, value.outside, range);
    const outline =
      shape === 'disc' ? discOutline(options as DiscOptions) : boxOutline(options as BoxOptions);
    return Object.freeze({ ...outline, inside, outside });
  }
  if (isNdArray(value)) return checkCells(label, value, range);
  if (typeof value === 'object' && value !== null) {
    const kinds = 'a number, an ndarray, a shape or a function (x, y) => number';
    throw invalid(label, kinds, value, containerRemedy(value));
  }
  return checkNumber(label, value, range);
}

function containerRemedy(value: object): string {
  if (isSeries(value) || isTimeLaw(value)) return 'This value cannot vary in time.';
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return 'Wrap values that run along x first with ndarray(values, [nx, ny], [1, nx]).';
  }
  return 'values' in value && 'grid' in value ? 'Put a raster on the grid with resample(raster, grid).' : '';
}

function checkCells(label: string, cells: NdArray, range: MapRange): Field {
  if (cells.shape.length < 1 || cells.shape.length > 2) {
    throw new WildfireError(
      'shape-mismatch',
      `${label} has shape ${describe(cells.shape)}. Give an ndarray of shape [nx] or [nx, ny].`,
    );
  }
  const field = copyField(cells);
  const index = field.data.findIndex(
    (value) => !inRange(value, range) && !(range.nodata && Number.isNaN(value)),
  );
  if (index >= 0) {
    const cell = [index % field.shape[0], Math.floor(index / field.shape[0])].slice(0, field.dimension);
    throw invalid(`${label} in cell (${cell.join(', ')})`, describeRange(range), field.data[index]);
  }
  return field;
}

function discOutline(options: DiscOptions): Outline {
  checkOptions('disc', options, ['center', 'radius', 'inside', 'outside']);
  return {
    shape: 'disc',
    center: Object.freeze(checkAxes('disc: center', options.center)),
    radius: checkNumber('disc: radius', options.radius, { positive: true }),
  };
}

function boxOutline(options: BoxOptions): Outline {
  checkOptions('box', options, ['from', 'to', 'inside', 'outside']);
  const from = Object.freeze(checkAxes('box: from', options.from));
  const to = Object.freeze(checkAxes('box: to', options.to));
  if (from.length !== to.length || from.some((low, axis) => low > to[axis])) {
    throw new WildfireError(
      'invalid-value',
      `box: from is ${describe(from)} and to is ${describe(to)}. Give the south-west and the north-east corner.`,
    );
  }
  return { shape: 'box', from, to };
}

/** A round patch, such as an ignition. */
export function disc(options: DiscOptions): Shape {
  return Object.freeze({ ...discOutline(options), ...checkValues('disc', options) });
}

/** A rectangular patch, such as a firebreak or a line of fire. */
export function box(options: BoxOptions): Shape {
  return Object.freeze({ ...boxOutline(options), ...checkValues('box', options) });
}

function checkValues(label: string, options: DiscOptions | BoxOptions): Pick<Shape, 'inside' | 'outside'> {
  return {
    inside: checkCoefficient(`${label}: inside`, options.inside),
    outside: checkCoefficient(`${label}: outside`, options.outside),
  };
}
