import { checkAxes, checkOptions } from '../core/checks.js';
import { describe, errorAbout, type Warning } from '../core/errors.js';
import { copyField, type Field } from '../core/field.js';
import { createGrid, type Grid } from '../core/grid.js';
import { describeExtent, type Extent, withPlace } from '../core/place.js';
import type { Georeference } from './coordinates/georeference.js';
import { placeAt } from './coordinates/locate.js';
import { checkGridded } from './map.js';
import type { Window } from './raster-source.js';

/** A map from a file. */
export interface Raster {
  /** In m, whatever the file's unit. */
  readonly grid: Grid;
  /** `values.get(i, j)` counts from the south-west corner, like every field. Nodata is `NaN`. */
  readonly values: Field;
  readonly georeference: Georeference;
  /** Coordinates that were converted, and signs of undeclared nodata, of heights in feet or of damage. */
  readonly warnings: readonly Warning[];
}

/** A rectangle, in the grid's coordinates. */
export interface Region {
  /** The south-west corner, in m. */
  readonly from: readonly number[];
  /** The north-east corner, in m. */
  readonly to: readonly number[];
}

/** Makes its grid and its values remember where they lie. */
export function createRaster(raster: Raster): Raster {
  const place = raster.georeference && placeAt(raster.grid, raster.georeference);
  return { ...raster, grid: withPlace(raster.grid, place), values: withPlace(raster.values, place) };
}

/** The whole cells that cover a region, which must lie within the extent. */
export function windowOver(label: string, extent: Extent, region: Region): Window {
  checkOptions(label, region, ['from', 'to']);
  const [from, to] = (['from', 'to'] as const).map((corner) =>
    checkAxes(`${label}.${corner}`, region[corner]),
  );
  const inCells = (corner: number[]): number[] =>
    extent.origin.map((low, axis) => (corner[axis] - low) / extent.spacing[axis]);
  const first = inCells(from).map((place) => Math.floor(place + 1e-6));
  const cells = inCells(to).map((place, axis) => Math.ceil(place - 1e-6) - first[axis]);
  if (!first.every((low, axis) => low >= 0 && cells[axis] > 0 && low + cells[axis] <= extent.cells[axis])) {
    throw errorAbout(
      'shape-mismatch',
      label,
      `runs from ${describe(from)} to ${describe(to)}, but must be a rectangle within the raster, which has ` +
        `${describeExtent(extent)}. Check the origin, and that both are in the same coordinate system.`,
    );
  }
  return { first, cells };
}

export function gridOf({ origin, spacing }: Extent, { first, cells }: Window): Grid {
  return createGrid({
    cells,
    size: cells.map((count, axis) => count * spacing[axis]),
    origin: origin.map((low, axis) => low + first[axis] * spacing[axis]),
  });
}

/** The part of a raster that covers a region, in whole cells. */
export function crop(raster: Raster, region: Region): Raster {
  checkGridded('crop: raster', raster);
  const window = windowOver('crop: region', raster.grid, region);
  const values = copyField(raster.values.lo(...window.first).hi(...window.cells));
  return createRaster({ ...raster, grid: gridOf(raster.grid, window), values });
}
