import { checkNumber, checkNumbers, checkOptions } from '../core/checks.js';
import { regionUpTo } from './contours.js';
import { checkGeoreference, type Georeference, toFileCoordinates } from './georeference.js';
import { type Arrivals, checkGridded } from './map.js';

/** Options of {@link encodeGeoJson}. */
export interface GeoJsonOptions {
  /** In s. The end of the run by default. */
  readonly times?: readonly number[];
  /** That of the raster from whose coordinates the grid was made. */
  readonly georeference?: Georeference;
}

const [wgs84, userDefined] = [4326, 32767];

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

/**
 * The fire's perimeter at each time, as a GeoJSON feature with its `time` in s and `area` in m². The coordinates are
 * those of the source raster. A `crs` member, which GDAL and QGIS follow, names its EPSG code if it has one.
 */
export function encodeGeoJson(fire: Arrivals, options: GeoJsonOptions = {}): string {
  const map = checkGridded('encodeGeoJson: the first argument', fire, 'arrivalTime');
  checkOptions('encodeGeoJson', options, ['times', 'georeference']);
  const georeference = checkGeoreference('encodeGeoJson', options.georeference);
  const end = checkNumber("encodeGeoJson: the run's time", fire.time);
  const features = checkNumbers('encodeGeoJson: times', options.times ?? [end], { maximum: end }).map(
    (time) => {
      const polygons = regionUpTo(map, time);
      const coordinates = polygons.map((rings) =>
        rings.map((ring) => ring.map((point) => toFileCoordinates(point, georeference))),
      );
      const area = polygons.flat().reduce((total, ring) => total + signedArea(ring), 0);
      return { type: 'Feature', properties: { time, area }, geometry: { type: 'MultiPolygon', coordinates } };
    },
  );
  const code = Number(
    georeference?.geoKeys.ProjectedCSTypeGeoKey ?? georeference?.geoKeys.GeographicTypeGeoKey ?? wgs84,
  );
  const crs = [wgs84, userDefined].includes(code)
    ? undefined
    : { type: 'name', properties: { name: `urn:ogc:def:crs:EPSG::${code}` } };
  return JSON.stringify({ type: 'FeatureCollection', crs, features });
}
