/** From a file's shapes to places on a raster's grid, and to the patches that light them. */
import type { BurntPatch } from '../../core/burnt-patch.js';
import { isRecord } from '../../core/checks.js';
import { brief, describe, errorAbout, invalid, type WildfireError } from '../../core/errors.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import { describeExtent } from '../../core/place.js';
import { checkGeoreference } from '../coordinates/georeference.js';
import { systemOf } from '../coordinates/locate.js';
import { checkLocated, offTheMap } from '../coordinates/lon-lat.js';
import { badFile, parseDecimal } from '../text.js';
import { attributeOf, type Layer, type MapShape } from './shape.js';

/** Puts the shapes of one file on one map. */
export interface Placer {
  readonly grid: Grid;
  /** The corners of each of its paths in m, or `undefined` if it lies off the map. */
  place(shape: MapShape): number[][][] | undefined;
  /** For a shape that must lie on the map, and does not. */
  refuse(shape: MapShape): WildfireError;
}

interface Conversion {
  toGrid(point: readonly number[]): number[];
  refuse(subject: string, point: readonly number[]): WildfireError;
}

function overlaps({ origin, size }: Grid, places: readonly number[][]): boolean {
  return origin.every(
    (low, axis) =>
      places.some((place) => place[axis] >= low) && places.some((place) => place[axis] <= low + size[axis]),
  );
}

function byLonLat(label: string, raster: unknown, system?: Exclude<Layer['system'], 'unstated'>): Conversion {
  const map = checkLocated(label, raster);
  const lonLat = (point: readonly number[]): readonly number[] =>
    system ? system.toLonLat(point.map((value) => value * system.unit)) : point.slice(0, 2);
  return {
    toGrid: (point) => map.fromLonLat(lonLat(point)),
    refuse(subject, point) {
      if (!system || system.kind === 'geographic') return offTheMap(subject, map, lonLat(point));
      const center = map.toLonLat(map.grid.origin.map((low, axis) => low + map.grid.size[axis] / 2));
      const [own, maps] = [lonLat(point), center].map((place) =>
        place.map((angle) => brief(angle, 7)).join(', '),
      );
      return errorAbout(
        'invalid-value',
        subject,
        `lies at longitude and latitude ${own}, which is off the map about ${maps}. ` +
          `Check that the two belong together, and that the file is in ${system.name}.`,
      );
    },
  };
}

/**
 * A shapefile without a system is in the map's coordinates, as FARSITE takes it, or else in degrees. So is one in a
 * projection, if the map names none.
 */
function conversionFor(label: string, raster: Record<string, unknown>, grid: Grid, layer: Layer): Conversion {
  const { system, shapes } = layer;
  const georeference = checkGeoreference(label, raster.georeference);
  const isLocated = georeference !== undefined && systemOf(georeference) !== undefined;
  if (system !== 'unstated' && (isLocated || !system || system.kind === 'geographic'))
    return byLonLat(label, raster, system);
  const { offset = [0, 0], scale = [1, 1] } = georeference ?? {};
  const own: Conversion = {
    toGrid: (point) => offset.map((low, axis) => (point[axis] - low) / scale[axis]),
    refuse: (subject, point) =>
      errorAbout(
        'invalid-value',
        subject,
        `is ${describe(point)}, which is off the map. That has ${describeExtent(grid)}. ` +
          (isLocated
            ? 'Keep the .prj file of a shapefile beside it.'
            : "Give it in the map's own coordinates."),
      ),
  };
  const outlines = shapes.map(({ paths }) => paths[0]?.points ?? []);
  const isOwn = outlines.some((points) =>
    overlaps(
      grid,
      points.map((point) => own.toGrid(point)),
    ),
  );
  const mayBeDegrees = outlines.every((points) =>
    points.every(([x, y]) => Math.abs(x) <= 360 && Math.abs(y) <= 90),
  );
  return !isOwn && isLocated && mayBeDegrees ? byLonLat(label, raster) : own;
}

export function createPlacer(label: string, raster: unknown, layer: Layer): Placer {
  if (!isRecord(raster)) throw invalid(`${label}: raster`, 'a raster, or { grid, georeference }', raster);
  const grid = checkGrid(`${label}: raster.grid`, raster.grid);
  const conversion = conversionFor(label, raster, grid, layer);
  const isLost = ([x, y]: number[]): boolean => !Number.isFinite(x + y);
  return {
    grid,
    place({ kind, paths }) {
      const short = kind === 'polygon' && paths.find(({ points }) => points.length < 3);
      if (short) throw badFile(label, `${short.where} has fewer than three corners`);
      const places = paths.map(({ points }) => points.map((point) => conversion.toGrid(point)));
      return overlaps(grid, places[0]) && !places.some((path) => path.some(isLost)) ? places : undefined;
    },
    refuse({ kind, paths }) {
      const isLostPoint = (point: readonly number[]): boolean => isLost(conversion.toGrid(point));
      const { where, points } = paths.find((path) => path.points.some(isLostPoint)) ?? paths[0];
      const index = Math.max(0, points.findIndex(isLostPoint));
      const corner = kind !== 'point' && where.includes('coordinates') ? `[${index}]` : '';
      return conversion.refuse(`${label}: ${where}${corner}`, points[index]);
    },
  };
}

/** Those that have a corner. It is an error if there are none. */
export function filledShapes(label: string, { shapes }: Layer): MapShape[] {
  const filled = shapes.filter(
    ({ kind, paths }) => paths[0] && (kind === 'polygon' || paths[0].points.length > 0),
  );
  if (filled.length === 0) throw badFile(label, 'the file holds no point, line or polygon');
  return filled;
}

/** A strip along each segment of a line, and a disc at each of its corners. */
export function alongLine(places: number[][], radius: number): BurntPatch[] {
  return places.flatMap((center, index): BurntPatch[] => {
    const from = places[index - 1] ?? center;
    const x = center[0] - from[0];
    const y = center[1] - from[1];
    const share = radius / Math.hypot(x, y);
    const beside = ([east, north]: number[], side: number): number[] => [
      east - side * share * y,
      north + side * share * x,
    ];
    const polygon = [beside(from, 1), beside(from, -1), beside(center, -1), beside(center, 1)];
    return [{ center, radius }, ...(Number.isFinite(share) ? [{ polygon }] : [])];
  });
}

export function polygonOf([polygon, ...holes]: number[][][]): { polygon: number[][]; holes?: number[][][] } {
  return holes.length > 0 ? { polygon, holes } : { polygon };
}

export function patchesOf(
  { kind }: MapShape,
  places: number[][][],
  radius: number,
  time?: number,
): BurntPatch[] {
  const patches = kind === 'polygon' ? [polygonOf(places)] : alongLine(places[0], radius);
  return time === undefined ? patches : patches.map((patch) => ({ ...patch, time }));
}

/** In s, from one of its properties. A bare geometry has none, and burns from the start. */
export function timeIn(label: string, shape: MapShape, property?: string): number | undefined {
  if (property === undefined || !shape.attributes) return undefined;
  const given = attributeOf(shape, property);
  const time = typeof given === 'string' ? parseDecimal(given) : given;
  if (typeof time === 'number' && time >= 0) return time;
  throw badFile(
    label,
    `${shape.attributes.where(property)} should be a number of seconds from the start, but is ${describe(given)}`,
  );
}
