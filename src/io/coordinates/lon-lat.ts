/** Places and winds as people give them, on a raster's grid. */
import { checkNumber, checkPair, isRecord } from '../../core/checks.js';
import { brief, describe, errorAbout, invalid, type WildfireError } from '../../core/errors.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import { describeExtent } from '../../core/place.js';
import { type Bearing, windFromBearing } from '../../models/wind/bearing.js';
import { checkGeoreference, type Georeference } from './georeference.js';
import { type Converter, converterOf } from './locate.js';

/** A grid that has a place on the Earth. A raster is one. */
export interface Georeferenced {
  readonly grid: Grid;
  readonly georeference: Georeference;
}

export interface Located extends Converter {
  readonly grid: Grid;
}

export function checkLocated(label: string, raster: unknown): Located {
  if (!isRecord(raster)) throw invalid(`${label}: raster`, 'a raster, or { grid, georeference }', raster);
  const grid = checkGrid(`${label}: raster.grid`, raster.grid);
  return { ...converterOf(`${label}: the raster`, checkGeoreference(label, raster.georeference)), grid };
}

export function isOnGrid({ origin, size }: Grid, place: readonly number[]): boolean {
  return origin.every((low, axis) => place[axis] >= low && place[axis] <= low + size[axis]);
}

const centerOf = ({ origin, size }: Grid): number[] => origin.map((low, axis) => low + size[axis] / 2);

/** For a point that is not on the map, with what is most likely wrong. */
export function offTheMap(label: string, map: Located, point: readonly number[]): WildfireError {
  const [longitude, latitude] = map.toLonLat(centerOf(map.grid)).map((angle) => brief(angle, 7));
  const remedy = isOnGrid(map.grid, map.fromLonLat([point[1], point[0]]))
    ? 'Give the longitude first'
    : 'Give longitude and latitude, with west and south negative';
  return errorAbout(
    'invalid-value',
    label,
    `is ${describe(point)}, which is off the map. That is centred on [${longitude}, ${latitude}] and has ` +
      `${describeExtent(map.grid)}. ${remedy}.`,
  );
}

/** The place `[x, y]` on a raster's grid, in m, of `[longitude, latitude]` in WGS 84. It must lie on the raster. */
export function fromLonLat(raster: Georeferenced, point: readonly number[]): [x: number, y: number] {
  const map = checkLocated('fromLonLat', raster);
  const [x, y] = map.fromLonLat(checkPair('fromLonLat: the point', point));
  if (isOnGrid(map.grid, [x, y])) return [x, y];
  throw offTheMap('fromLonLat: the point', map, point);
}

function lonLatAt(label: string, map: Located, place: readonly number[]): [number, number] {
  const [longitude, latitude] = map.toLonLat(checkPair(label, place));
  if (Math.abs(latitude) <= 90) return [longitude, latitude];
  throw invalid(label, 'a place on the Earth', place, `The raster has ${describeExtent(map.grid)}.`);
}

/** `[longitude, latitude]` in WGS 84 of a place `[x, y]` on a raster's grid. */
export function toLonLat(
  raster: Georeferenced,
  place: readonly number[],
): [longitude: number, latitude: number] {
  return lonLatAt('toLonLat: the place', checkLocated('toLonLat', raster), place);
}

/** In degrees of latitude: about 10 m. */
const stepNorth = 1e-4;

/** Returns what turns a vector from east and north to the grid's axes, at a place or else at the centre. */
export function rotationAt(
  label: string,
  map: Located,
  place = centerOf(map.grid),
): (vector: readonly number[]) => [number, number] {
  const [longitude, latitude] = lonLatAt(label, map, place);
  const [south, north] = [-1, 1].map((side) => map.fromLonLat([longitude, latitude + side * stepNorth]));
  const x = north[0] - south[0];
  const y = north[1] - south[1];
  const length = checkNumber(`${label}: the distance to the pole`, Math.hypot(x, y), { positive: true });
  return ([east, up]) => [(east * y + up * x) / length, (up * y - east * x) / length];
}

/**
 * A wind whose bearing counts from true north, as a vector in m/s along the axes of a raster's grid. On most maps the two
 * norths differ: by up to 3° in UTM, and by up to 17° in the Albers projection of the United States.
 *
 * @param place Where north is taken, `[x, y]` in m. The raster's centre by default.
 */
export function windOnGrid(
  raster: Georeferenced,
  bearing: Bearing,
  place?: readonly number[],
): [x: number, y: number] {
  return rotationAt(
    'windOnGrid: the place',
    checkLocated('windOnGrid', raster),
    place && [...place],
  )(windFromBearing(bearing));
}
