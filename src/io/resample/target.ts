/** Finds how the target of `resample` lies on the raster, which depends on the coordinate systems of both. */
import { isRecord } from '../../core/checks.js';
import { errorAbout, invalid, type WildfireError } from '../../core/errors.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import { describeExtent } from '../../core/place.js';
import { checkGeoreference, type Georeference } from '../coordinates/georeference.js';
import { converterOf, georeferenceOf, systemName, systemOf } from '../coordinates/locate.js';
import { inZoneOf } from '../coordinates/zones.js';
import type { GriddedValues } from '../map.js';
import { windowOver } from '../raster.js';
import { alignedOverlay } from './aligned.js';
import type { Overlay } from './overlay.js';
import type { Interpolation } from './taps.js';
import { alignedExtent, warpedOverlay } from './warped.js';

export interface Target {
  readonly grid: Grid;
  readonly georeference?: Georeference;
  /** Whether it was given as a raster, and not as a grid. */
  readonly isRaster: boolean;
}

export function checkTarget(target: unknown): Target {
  const isRaster = isRecord(target) && 'grid' in target;
  const grid = checkGrid('resample: grid', isRaster ? target.grid : target);
  if (grid.cells.length !== 2) throw invalid("resample: the grid's cells", '[nx, ny]', grid.cells);
  const stated = isRaster ? checkGeoreference('resample: target', target.georeference) : undefined;
  return { grid, georeference: stated ?? georeferenceOf(grid), isRaster };
}

function describeMap({ grid, georeference }: Omit<GriddedValues, 'values'>): string {
  const name = georeference && systemName(georeference);
  return `${describeExtent(grid)}${name ? ` in ${name}` : ''}`;
}

export function noOverlap(raster: GriddedValues, target: Target): WildfireError {
  return errorAbout(
    'shape-mismatch',
    'resample: the raster',
    `has no data under the target. It covers ${describeMap(raster)}, and the target ${describeMap(target)}.`,
  );
}

function needsReprojection(raster: GriddedValues, target: Target): boolean {
  const from = raster.georeference && systemName(raster.georeference);
  const to = target.georeference && systemName(target.georeference);
  if (from && to) return from !== to || (!!systemOf(raster.georeference) && !!systemOf(target.georeference));
  // Where only one has a system, nothing shows that the other shares it, unless they have the same cells.
  return target.isRaster && from !== to && describeExtent(raster.grid) !== describeExtent(target.grid);
}

/** Also returns the georeference of the result. Only with `mayOverhang` may a bare grid reach beyond the raster. */
export function overlayOn(
  raster: GriddedValues,
  target: Target,
  method: Interpolation,
  mayOverhang: boolean,
): { overlay: Overlay; georeference?: Georeference } {
  const { grid } = target;
  const own = raster.georeference;
  if (needsReprojection(raster, target)) {
    const from = converterOf('resample: the raster', own);
    const to = converterOf('resample: the target', target.georeference);
    const mapping = (place: readonly number[]): number[] => from.fromLonLat(to.toLonLat(place));
    const extent = alignedExtent(raster.grid, grid, mapping);
    const overlay = extent
      ? alignedOverlay(extent, grid, method)
      : warpedOverlay(raster.grid, grid, mapping, method);
    return { overlay, georeference: target.georeference };
  }
  const unit = own?.projection === 'degrees' ? systemOf(own)?.unit : 1;
  const { extent, georeference } = inZoneOf(grid.origin[1], raster.grid, own, unit);
  if (!target.isRaster && !mayOverhang)
    windowOver('resample: the grid', extent, {
      from: grid.origin,
      to: grid.origin.map((low, axis) => low + grid.size[axis]),
    });
  return { overlay: alignedOverlay(extent, grid, method), georeference: target.georeference ?? georeference };
}
