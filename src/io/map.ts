import type { NdArray } from 'ndarray';
import { isRecord } from '../core/checks.js';
import { describe, invalid, WildfireError } from '../core/errors.js';
import { copyField, type Field, isNdArray, toField } from '../core/field.js';
import { checkGrid, type Grid } from '../core/grid.js';
import { checkPlace } from '../core/place.js';
import { checkGeoreference, type Georeference } from './coordinates/georeference.js';

/** A field on its 2D grid. A raster is one, and so is `{ grid, values: run.arrivalTime }`. */
export interface GriddedValues {
  readonly grid: Grid;
  readonly values: Field;
  /** That of the raster from whose coordinates the grid was made. Without it, the coordinates are the grid's. */
  readonly georeference?: Georeference;
}

/** The field itself if it has the library's own layout, since a large one takes a while to copy. */
function inOwnLayout(field: NdArray): Field {
  const { data, shape, stride, offset } = field;
  const isOwn = data instanceof Float64Array && offset === 0 && stride[0] === 1 && stride[1] === shape[0];
  return isOwn && data.length === shape[0] * shape[1] ? toField(data, shape) : copyField(field);
}

/** Its values are in the library's own layout, whatever the strides were. They may be the caller's, so only read them. */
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
  checkPlace(`${label}: ${key}`, map[key], grid);
  return { grid, values: inOwnLayout(map[key]), georeference: checkGeoreference(label, map.georeference) };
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

/** A cell's place as a GIS counts it: from 1, and from the north-west. */
export function describePixel({ shape: [columns, rows] }: Field, cell: number): string {
  return `column ${(cell % columns) + 1}, row ${rows - Math.floor(cell / columns)}`;
}
