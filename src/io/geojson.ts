import { checkNumber, checkNumbers, checkOptions } from '../core/checks.js';
import { checkPlace, withPlace } from '../core/place.js';
import type { Arrivals } from '../core/result.js';
import { type Cancellable, inRanges, perform, type Steps } from '../core/steps.js';
import { type RegionOutline, outlineUpTo } from './contours.js';
import { userDefined } from './coordinates/geo-keys.js';
import { checkGeoreference, type Georeference, toFileCoordinates } from './coordinates/georeference.js';
import { converterOf, georeferenceOf, placeAt, systemOf } from './coordinates/locate.js';
import { toLonLat } from './coordinates/lon-lat.js';
import { checkGridded, type GriddedValues } from './map.js';
import { TextBuilder } from './text-builder.js';

/** Options of {@link encodeGeoJson} and {@link encodePerimeters}. */
export interface GeoJsonOptions {
  /** In s. The end of the run by default. */
  readonly times?: readonly number[];
  /** That of the raster from whose coordinates the grid was made. */
  readonly georeference?: Georeference;
}

/** How a collection of perimeters is written. */
interface Form {
  readonly crs?: object;
  readonly convert: (place: number[]) => number[];
  /** Whether the front is placed between the last burnt cell and the next, and not on their common face. */
  readonly extrapolates?: boolean;
}

const wgs84 = 4326;

/** The shoelace formula, about the ring's first point, since coordinates may be large. */
function signedArea(ring: number[][]): number {
  const [[east, north]] = ring;
  return ring
    .slice(1)
    .reduce(
      (area, [x, y], index) =>
        area + ((ring[index][0] - east) * (y - north) - (x - east) * (ring[index][1] - north)) / 2,
      0,
    );
}

function* addFeature(
  text: TextBuilder,
  time: number,
  outline: RegionOutline,
  { convert }: Form,
): Steps<void> {
  let area = 0;
  const { polygons } = outline;
  for (const ring of polygons.flat()) {
    area += signedArea(outline.ring(ring));
    if (ring % 256 === 0) yield;
  }
  text.add(
    `{"type":"Feature","properties":${JSON.stringify({ time, area })},"geometry":{"type":"MultiPolygon","coordinates":[`,
  );
  for (const rings of polygons) {
    text.add(rings === polygons[0] ? '[' : ',[');
    for (const ring of rings) {
      const points = outline.ring(ring);
      text.add(ring === rings[0] ? '[' : ',[');
      const addPoints = (from: number, to: number): void =>
        text.add((from > 0 ? ',' : '') + JSON.stringify(points.slice(from, to).map(convert)).slice(1, -1));
      yield* inRanges(points.length, addPoints, 4096);
      text.add(']');
    }
    text.add(']');
  }
  text.add(']}}');
}

function* collection(
  label: string,
  fire: Arrivals,
  options: GeoJsonOptions & Partial<Cancellable>,
  formOf: (map: GriddedValues) => Form,
): Steps<string> {
  const map = checkGridded(`${label}: the first argument`, fire, 'arrivalTime');
  checkOptions(label, options, ['times', 'georeference', 'signal']);
  const form = formOf({ ...map, georeference: checkGeoreference(label, options.georeference) });
  const end = checkNumber(`${label}: the run's time`, fire.time);
  const times = checkNumbers(`${label}: times`, options.times ?? [end], { maximum: end });
  const text = new TextBuilder(label, 'Ask for fewer times.');
  text.add(JSON.stringify({ type: 'FeatureCollection', crs: form.crs, features: [] }).slice(0, -2));
  for (const [index, time] of times.entries()) {
    if (index > 0) text.add(',');
    yield* addFeature(
      text,
      time,
      yield* outlineUpTo(label, map, time, form.extrapolates ? end : undefined),
      form,
    );
  }
  text.add(']}');
  return text.finish();
}

function inFileCoordinates({ georeference }: GriddedValues): Form {
  const { ProjectedCSTypeGeoKey: projected, GeographicTypeGeoKey: geographic } = georeference?.geoKeys ?? {};
  const code = Number(
    (georeference?.crs === undefined ? (projected ?? geographic) : systemOf(georeference)?.code) ?? wgs84,
  );
  const crs = { type: 'name', properties: { name: `urn:ogc:def:crs:EPSG::${code}` } };
  return {
    crs: [wgs84, userDefined].includes(code) ? undefined : crs,
    convert: (place) => toFileCoordinates(place, georeference),
  };
}

function inWgs84({ grid, georeference = georeferenceOf(grid) }: GriddedValues): Form {
  const converter = converterOf('encodePerimeters: the georeference is missing, or its raster', georeference);
  checkPlace(
    'encodePerimeters: with this georeference, the fire',
    withPlace({}, placeAt(grid, georeference!)),
    grid,
  );
  const [middle] = toLonLat(
    { grid, georeference: georeference! },
    grid.origin.map((low, axis) => low + grid.size[axis] / 2),
  );
  // A ten-thousandth of a cell.
  const precision = 10 ** Math.ceil(9 - Math.log10(Math.min(...grid.spacing)));
  const convert = (place: number[]): number[] => {
    const [longitude, latitude] = converter.toLonLat(place);
    // A fire across the 180th meridian stays in one piece.
    const unwrapped = longitude + 360 * Math.round((middle - longitude) / 360);
    return [Math.round(unwrapped * precision) / precision, Math.round(latitude * precision) / precision];
  };
  return { convert, extrapolates: true };
}

/** With a signal, it returns a promise. */
export function encodeGeoJson(fire: Arrivals, options: GeoJsonOptions & Cancellable): Promise<string>;
/**
 * The fire's perimeter at each time, as a GeoJSON feature with its `time` in s and `area` in m². The coordinates are
 * those of the source raster. A `crs` member, which GDAL and QGIS follow, names its EPSG code if it has one.
 */
export function encodeGeoJson(fire: Arrivals, options?: GeoJsonOptions): string;
export function encodeGeoJson(
  fire: Arrivals,
  options: GeoJsonOptions & Partial<Cancellable> = {},
): string | Promise<string> {
  return perform('encodeGeoJson', collection('encodeGeoJson', fire, options, inFileCoordinates), options);
}

/** With a signal, it returns a promise. */
export function encodePerimeters(fire: Arrivals, options: GeoJsonOptions & Cancellable): Promise<string>;
/**
 * The fire's perimeter at each time, in the longitudes and latitudes of WGS 84: GeoJSON as RFC 7946 has it, which any web map
 * shows in the right place. Each feature has its `time` in s and its `area` in m². A run on a raster's own grid needs no
 * `georeference`.
 */
export function encodePerimeters(fire: Arrivals, options?: GeoJsonOptions): string;
export function encodePerimeters(
  fire: Arrivals,
  options: GeoJsonOptions & Partial<Cancellable> = {},
): string | Promise<string> {
  return perform('encodePerimeters', collection('encodePerimeters', fire, options, inWgs84), options);
}
