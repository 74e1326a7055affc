import { isRecord } from '../core/checks.js';
import { describe, invalid, WildfireError } from '../core/errors.js';
import { copyField, type Field, isNdArray } from '../core/field.js';
import { checkGrid, type Grid } from '../core/grid.js';
import type { Georeference } from './raster.js';

/** A field on its 2D grid. A raster is one, and so is `{ grid, values: run.arrivalTime }`. */
export interface GriddedValues {
  readonly grid: Grid;
  readonly values: Field;
  /** That of the raster from whose coordinates the grid was made. Without it, the coordinates are the grid's. */
  readonly georeference?: Georeference;
}

/** When a fire reached each cell. Every kind of run is one. */
export interface Arrivals {
  readonly grid: Grid;
  /** The end of the run, in s. */
  readonly time: number;
  /** In s, and `Infinity` where it did not. */
  readonly arrivalTime: Field;
}

/** A copy in the library's own layout, whatever the strides were. */
export function checkGridded(label: string, map: unknown, key = 'values'): GriddedValues {
  if (!isRecord(map) || !isNdArray(map[key])) throw invalid(label, `an object { grid, ${key} }`, map);
  const grid = checkGrid(`${label}.grid`, map.grid);
  const { shape } = map[key];
  if (grid.cells.length !== 2 || shape.join() !== grid.cells.join()) {
    throw new WildfireError(
      'shape-mismatch',
      `${label} has ${key} of shape ${describe(shape)} on a grid with cells ${describe(grid.cells)}. Both must be 2D and equal.`,
    );
  }
  return { grid, values: copyField(map[key]), georeference: checkGeoreference(label, map.georeference) };
}

export function checkGeoreference(label: string, value: unknown): Georeference | undefined {
  const isPair = (pair: unknown): boolean =>
    Array.isArray(pair) && pair.length === 2 && pair.every(Number.isFinite);
  if (
    value === undefined ||
    (isRecord(value) && [value.offset, value.scale].every(isPair) && isRecord(value.geoKeys))
  )
    return value as Georeference | undefined;
  throw invalid(`${label}: georeference`, "a raster's georeference", value, 'Pass raster.georeference.');
}

/** A place on the grid, in the file's own coordinates. */
export function toFileCoordinates(place: readonly number[], georeference?: Georeference): number[] {
  return place.map((value, axis) =>
    georeference ? georeference.offset[axis] + georeference.scale[axis] * value : value,
  );
}

export function fileSpacing({ grid, georeference }: GriddedValues): number[] {
  return grid.spacing.map((spacing, axis) => spacing * (georeference?.scale[axis] ?? 1));
}

/** Each row of cells, from north to south, as files have them. */
export function rowsFromNorth({ grid, values }: GriddedValues): Float64Array[] {
  const [columns, rows] = grid.cells;
  return Array.from({ length: rows }, (_, row) =>
    values.data.subarray((rows - 1 - row) * columns, (rows - row) * columns),
  );
}
