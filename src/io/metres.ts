import { brief, type Warning } from '../core/errors.js';
import { cylindrical, heightsInFeet, webMercator } from './epsg.js';
import type { Georeference } from './georeference.js';
import type { Extent } from './raster.js';
import type { CoordinateUnit, RasterSource } from './raster-source.js';
import { badFile } from './text.js';
import { degreeLengths, inFrame, latitudeOf, type Projection, zoneAt } from './zones.js';

type GeoKeys = Georeference['geoKeys'];

/** A file's extent in metres on the ground, and the way back to its own coordinates. */
interface Converted {
  readonly extent: Extent;
  readonly georeference: Georeference;
  readonly warnings: Warning[];
}

const metresPer = { metre: 1, foot: 0.3048, usSurveyFoot: 1200 / 3937 };
/** How much a degree of longitude may differ in length from that of the frame. */
const greatestDistortion = 0.02;
/** In degrees. A taller raster would reach into the coordinates of the next band. */
const greatestHeight = 8;

const citations = (keys: GeoKeys): string => [keys.GTCitationGeoKey, keys.PCSCitationGeoKey].join();

function guessUnit({ origin, spacing, cells, geoKeys }: RasterSource): CoordinateUnit {
  if (geoKeys.ProjectedCSTypeGeoKey !== undefined) {
    throw badFile(
      'readRaster',
      `the file names no unit, and that of its system, ${String(geoKeys.ProjectedCSTypeGeoKey)}, is not known. ` +
        "Pass { unit: 'metre' }, 'foot' or 'usSurveyFoot', or reproject it to metres",
    );
  }
  const onGlobe = [360, 90].every((limit, axis) =>
    [0, cells[axis]].every(
      (count) => Math.abs(origin[axis] + count * spacing[axis]) <= limit + spacing[axis],
    ),
  );
  // A map that starts at (0, 0) is a model's or a laboratory's, not one of the Gulf of Guinea.
  const isLocal = origin.every((low, axis) => Math.abs(low) <= spacing[axis]);
  if (!onGlobe || spacing[0] >= (isLocal ? 0.01 : 1)) return 'metre';
  throw badFile(
    'readRaster',
    `the file names no unit, and a cell size of ${brief(spacing[0])} at (${origin.map((value) => brief(value, 7)).join(', ')}) ` +
      "looks like degrees. Pass { unit: 'degree' }, or { unit: 'metre' }",
  );
}

function projectionOf(keys: GeoKeys, unit: CoordinateUnit, insisted: boolean): Projection | undefined {
  const code = keys.ProjectedCSTypeGeoKey as number;
  if (unit === 'degree') return 'degrees';
  if (webMercator.includes(code) || /(web|pseudo).mercator/i.test(citations(keys))) return 'webMercator';
  // The methods Mercator and Equirectangular.
  if (insisted || !(cylindrical.includes(code) || [7, 17].includes(keys.ProjCoordTransGeoKey as number)))
    return undefined;
  throw badFile(
    'readRaster',
    'the file is in a cylindrical projection, whose lengths are not those on the ground. Reproject it, as gdalwarp does, ' +
      `or pass { unit: '${unit}' } if it is true to scale here`,
  );
}

function inZone(source: RasterSource, projection: Projection): Converted {
  const { origin, spacing, cells, geoKeys } = source;
  const [south, middle, north] = [0, 0.5, 1].map((share) =>
    latitudeOf(projection, origin[1] + share * cells[1] * spacing[1]),
  );
  const { frame, latitude } = zoneAt(projection, middle);
  const distortion = Math.max(
    ...[south, north].map((edge) => Math.abs(degreeLengths(edge)[0] / degreeLengths(latitude)[0] - 1)),
  );
  const name = projection === 'degrees' ? 'degrees' : 'Web Mercator units';
  if (!(distortion <= greatestDistortion) || north - south > greatestHeight || north > 90 || south < -90) {
    throw badFile(
      'readRaster',
      `the file is in ${name}, and from latitude ${brief(south)}° to ${brief(north)}° no flat map suits its cells. ` +
        'Cut it smaller or reproject it to metres, as gdalwarp does',
    );
  }
  const message =
    `The coordinates were converted from ${name} to metres that are true at latitude ${latitude}°. ` +
    `Widths are within ${brief(100 * distortion, 1)}% of the truth.`;
  return {
    extent: inFrame(source, frame),
    georeference: { ...frame, geoKeys, projection },
    warnings: [{ code: 'converted-coordinates', message }],
  };
}

function inUnit({ origin, spacing, cells, geoKeys }: RasterSource, length: number): Converted {
  const message =
    'The coordinates were converted from feet to metres. The values were not: elevations may still be in feet.';
  return {
    extent: {
      cells,
      spacing: spacing.map((size) => size * length),
      origin: origin.map((low) => low * length),
    },
    georeference: { offset: [0, 0], scale: [1 / length, 1 / length], geoKeys },
    warnings: length === 1 ? [] : [{ code: 'converted-coordinates', message }],
  };
}

export function inMetres(source: RasterSource, given?: CoordinateUnit): Converted {
  const { geoKeys } = source;
  if (given && source.unit && given !== source.unit) {
    throw badFile(
      'readRaster',
      `unit is '${given}', but the file says '${source.unit}'. Leave the option out`,
    );
  }
  const unit = source.unit ?? given ?? guessUnit(source);
  const projection = projectionOf(geoKeys, unit, given !== undefined);
  const converted = projection
    ? inZone(source, projection)
    : inUnit(source, metresPer[unit as keyof typeof metresPer]);
  if (
    heightsInFeet.includes(geoKeys.VerticalCSTypeGeoKey as number) ||
    [9002, 9003].includes(geoKeys.VerticalUnitsGeoKey as number)
  ) {
    const message =
      'The file gives its heights in feet. Multiply the values by 0.3048 before they serve as terrain.';
    converted.warnings.push({ code: 'heights-in-feet', message });
  }
  return converted;
}
