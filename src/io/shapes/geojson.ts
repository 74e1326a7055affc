/** The shapes in GeoJSON. */
import { isRecord } from '../../core/checks.js';
import { describe, type WildfireError } from '../../core/errors.js';
import { checkSystem } from '../coordinates/system.js';
import { lineOfFault } from '../json-fault.js';
import { badFile } from '../text.js';
import type { Attributes, Layer, Path, MapShape } from './shape.js';

const within = (where: string, key: string): string => (where ? `${where}.${key}` : key);

export function parseGeoJson(label: string, contents: string): unknown {
  const text = contents.trim();
  try {
    return JSON.parse(text);
  } catch (cause) {
    if (!text) throw badFile(label, 'the file is empty', cause);
    const detail = text.startsWith('{')
      ? ` in line ${lineOfFault(text)}`
      : '. Read a shapefile, KML or CSV with loadIgnition, or convert it with ogr2ogr -f GeoJSON';
    throw badFile(label, `the file is not valid JSON${detail}`, cause);
  }
}

/** Files from before RFC 7946 may name a system. */
function systemNamed(label: string, crs: unknown): Layer['system'] {
  const name = isRecord(crs) && isRecord(crs.properties) ? (crs.properties.name ?? crs.properties.code) : crs;
  if (name === undefined || name === null) return undefined;
  return checkSystem(`${label}: the member crs`, typeof name === 'string' ? name : JSON.stringify(name));
}

export function layerOfGeoJson(label: string, root: unknown): Layer {
  const refuse = (where: string, problem: string): WildfireError =>
    badFile(label, `${where || 'the GeoJSON'} ${problem}`);
  const system = systemNamed(label, isRecord(root) ? root.crs : undefined);

  function listAt<Item>(where: string, list: unknown, read: (where: string, item: unknown) => Item): Item[] {
    if (!Array.isArray(list)) throw refuse(where, `should be an array, but is ${describe(list)}`);
    return list.map((item, index) => read(`${where}[${index}]`, item));
  }

  function position(where: string, given: unknown): number[] {
    if (!Array.isArray(given) || !Number.isFinite(given[0]) || !Number.isFinite(given[1]))
      throw refuse(where, `should be [longitude, latitude], but is ${describe(given)}`);
    const point = given.slice(0, 2) as number[];
    if (system || (Math.abs(point[0]) <= 360 && Math.abs(point[1]) <= 180)) return point;
    throw refuse(
      where,
      `is ${describe(point)}, which is no longitude and latitude. Convert the file with ogr2ogr -t_srs EPSG:4326`,
    );
  }

  const path = (where: string, positions: unknown): Path => ({
    where,
    points: listAt(where, positions, position),
  });
  const geometries: Record<string, (where: string, coordinates: unknown) => MapShape> = {
    Point: (where, coordinates) => ({
      kind: 'point',
      paths: [{ where, points: [position(where, coordinates)] }],
    }),
    LineString: (where, coordinates) => ({ kind: 'line', paths: [path(where, coordinates)] }),
    Polygon: (where, coordinates) => ({ kind: 'polygon', paths: listAt(where, coordinates, path) }),
  };

  function read(where: string, item: unknown): MapShape[] {
    if (item === null) return [];
    if (!isRecord(item) || typeof item.type !== 'string')
      throw refuse(where, 'has no type, such as Feature or Polygon');
    const { type } = item;
    const each = (key: string): MapShape[] => listAt(within(where, key), item[key], read).flat();
    if (type === 'FeatureCollection') return each('features');
    if (type === 'GeometryCollection') return each('geometries');
    if (type === 'Feature') {
      const attributes: Attributes = {
        values: isRecord(item.properties) ? item.properties : {},
        where: (name) => within(where, `properties.${name}`),
      };
      return read(within(where, 'geometry'), item.geometry).map((shape) => ({ ...shape, attributes }));
    }
    const single = type.replace(/^Multi/, '');
    if (!Object.hasOwn(geometries, single))
      throw refuse(where, `has the type ${describe(type)}, which GeoJSON does not have`);
    const at = within(where, 'coordinates');
    return single === type
      ? [geometries[type](at, item.coordinates)]
      : listAt(at, item.coordinates, geometries[single]);
  }

  return { shapes: read('', root), system };
}

/** The shapes of one feature that a library has read from another format. `where` is its place in that file. */
export function shapesOfFeature(
  where: string,
  geometry: unknown,
  values: Attributes['values'] = {},
): MapShape[] {
  if (!isRecord(geometry)) return [];
  const type = String(geometry.type);
  if (type === 'GeometryCollection')
    return (geometry.geometries as unknown[]).flatMap((part) => shapesOfFeature(where, part, values));
  const attributes: Attributes = { values, where: (name) => `the field ${name} of ${where}` };
  const parts = (type.startsWith('Multi') ? geometry.coordinates : [geometry.coordinates]) as unknown[];
  const path = (points: unknown): Path => ({ where, points: points as number[][] });
  return parts.map((part): MapShape => {
    if (type.endsWith('Point')) return { kind: 'point', paths: [path([part])], attributes };
    if (type.endsWith('LineString')) return { kind: 'line', paths: [path(part)], attributes };
    return { kind: 'polygon', paths: (part as unknown[]).map(path), attributes };
  });
}
