import type { BurntPatch } from '../core/burnt-patch.js';
import { isRecord } from '../core/checks.js';
import { describe, errorAbout, invalid, type WildfireError } from '../core/errors.js';
import { readOptions } from '../core/options.js';
import {
  checkLocated,
  type Georeferenced,
  isOnGrid,
  type Located,
  offTheMap,
} from './coordinates/lon-lat.js';
import { checkSystem } from './coordinates/system.js';
import { lineOfFault } from './json-fault.js';
import { badFile, type Bytes, decodeText, parseDecimal, toBytes } from './text.js';

/** Options of {@link readIgnition}. */
export interface ReadIgnitionOptions {
  /** Of the fire round a point, and half the width of a line, in m. One cell by default. */
  readonly radius?: number;
  /** The property of the features that says when each ignites, in s. By default all burn from the start. */
  readonly timeProperty?: string;
}

const label = 'readIgnition';
const maximumBytes = 50e6;

const refuse = (where: string, problem: string): WildfireError =>
  badFile(label, `${where || 'the GeoJSON'} ${problem}`);
const within = (where: string, key: string): string => (where ? `${where}.${key}` : key);

function parse(source: unknown): unknown {
  if (isRecord(source) && !(source instanceof ArrayBuffer)) return source;
  const contents = typeof source === 'string' ? source : toBytes(label, source);
  if (contents.length > maximumBytes)
    throw errorAbout(
      'too-large',
      `${label}: the file`,
      `is above the limit of ${maximumBytes / 1e6} MB. Simplify it, as ogr2ogr -simplify does.`,
    );
  const text = (typeof contents === 'string' ? contents : decodeText(contents)).trim();
  try {
    return JSON.parse(text);
  } catch (cause) {
    if (!text) throw badFile(label, 'the file is empty', cause);
    const detail = text.startsWith('{')
      ? ` in line ${lineOfFault(text)}`
      : '. Convert a shapefile or KML with ogr2ogr -f GeoJSON';
    throw badFile(label, `the file is not valid JSON${detail}`, cause);
  }
}

function checkPropertyName(option: string, name: unknown): string {
  if (typeof name !== 'string') throw invalid(option, 'the name of a property', name);
  return name;
}

function listAt<Item>(where: string, list: unknown, read: (where: string, item: unknown) => Item): Item[] {
  if (!Array.isArray(list)) throw refuse(where, `should be an array, but is ${describe(list)}`);
  return list.map((item, index) => read(`${where}[${index}]`, item));
}

/** Returns the reader of a position, which gives it in WGS 84. Files from before RFC 7946 may name another system. */
function positionReader(crs: unknown): (where: string, position: unknown) => number[] {
  const name = isRecord(crs) && isRecord(crs.properties) ? (crs.properties.name ?? crs.properties.code) : crs;
  const text = typeof name === 'string' ? name : JSON.stringify(name);
  const system =
    name === undefined || name === null ? undefined : checkSystem(`${label}: the member crs`, text);
  return (where, position) => {
    if (!Array.isArray(position) || !Number.isFinite(position[0]) || !Number.isFinite(position[1]))
      throw refuse(where, `should be [longitude, latitude], but is ${describe(position)}`);
    const point = position.slice(0, 2) as number[];
    if (system) return system.toLonLat(point.map((value) => value * system.unit));
    if (Math.abs(point[0]) <= 360 && Math.abs(point[1]) <= 180) return point;
    throw refuse(
      where,
      `is ${describe(point)}, which is no longitude and latitude. Convert the file with ogr2ogr -t_srs EPSG:4326`,
    );
  };
}

/** A strip along each segment of a line, and a disc at each of its corners. */
function alongLine(places: number[][], radius: number): BurntPatch[] {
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

function overlaps({ origin, size }: Located['grid'], places: number[][]): boolean {
  return origin.every(
    (low, axis) =>
      places.some((place) => place[axis] >= low) && places.some((place) => place[axis] <= low + size[axis]),
  );
}

/**
 * The ignitions in a GeoJSON file, on a raster's grid, for the option `ignition` of a front. A polygon is ground that has
 * burnt, without its holes. A point starts a small fire, and a line a narrow one.
 *
 * @param source The bytes or the text of the file, or the parsed object.
 */
export function readIgnition(
  source: Bytes | string | object,
  raster: Georeferenced,
  options: ReadIgnitionOptions = {},
): BurntPatch[] {
  const root = parse(source);
  const map = checkLocated(label, raster);
  const { radius, timeProperty } = readOptions(label, options, {
    radius: { default: Math.max(...map.grid.spacing), unit: 'm', positive: true },
    timeProperty: { optional: true, check: checkPropertyName },
  });
  const position = positionReader(isRecord(root) ? root.crs : undefined);

  /** All but a hole must lie at least partly on the map. */
  const placesOf = (where: string, positions: unknown, isHole = false): number[][] => {
    const points = listAt(where, positions, position);
    const places = points.map((point) => map.fromLonLat(point));
    const lost = places.findIndex(([x]) => Number.isNaN(x));
    if (points.length === 0 || (lost < 0 && (isHole || overlaps(map.grid, places)))) return places;
    throw offTheMap(`${label}: ${where}[${Math.max(0, lost)}]`, map, points[Math.max(0, lost)]);
  };
  const shapes: Record<string, (where: string, coordinates: unknown) => BurntPatch[]> = {
    Point(where, coordinates) {
      const point = position(where, coordinates);
      const center = map.fromLonLat(point);
      if (isOnGrid(map.grid, center)) return [{ center, radius }];
      throw offTheMap(`${label}: ${where}`, map, point);
    },
    LineString: (where, coordinates) => alongLine(placesOf(where, coordinates), radius),
    Polygon(where, coordinates) {
      const rings = listAt(where, coordinates, (at, ring) => {
        const places = placesOf(at, ring, !at.endsWith('[0]'));
        if (places.length >= 3) return places;
        throw refuse(at, 'has fewer than three corners');
      });
      const [polygon, ...holes] = rings;
      return polygon ? [{ polygon, ...(holes.length > 0 && { holes }) }] : [];
    },
  };
  const timed = (where: string, properties: unknown, patches: BurntPatch[]): BurntPatch[] => {
    if (timeProperty === undefined) return patches;
    const given = isRecord(properties) ? properties[timeProperty] : undefined;
    const time = typeof given === 'string' ? parseDecimal(given) : given;
    if (typeof time === 'number' && time >= 0) return patches.map((patch) => ({ ...patch, time }));
    throw refuse(
      within(where, `properties.${timeProperty}`),
      `should be a number of seconds from the start, but is ${describe(given)}`,
    );
  };
  const read = (where: string, item: unknown): BurntPatch[] => {
    if (item === null) return [];
    if (!isRecord(item) || typeof item.type !== 'string')
      throw refuse(where, 'has no type, such as Feature or Polygon');
    const { type } = item;
    const each = (key: string, reader = read): BurntPatch[] =>
      listAt(within(where, key), item[key], reader).flat();
    if (type === 'FeatureCollection') return each('features');
    if (type === 'GeometryCollection') return each('geometries');
    if (type === 'Feature')
      return timed(where, item.properties, read(within(where, 'geometry'), item.geometry));
    const single = type.replace(/^Multi/, '');
    if (!Object.hasOwn(shapes, single))
      throw refuse(where, `has the type ${describe(type)}, which GeoJSON does not have`);
    return single === type
      ? shapes[type](within(where, 'coordinates'), item.coordinates)
      : each('coordinates', shapes[single]);
  };
  const patches = read('', root);
  if (patches.length === 0) throw refuse('', 'holds no point, line or polygon');
  return patches;
}
