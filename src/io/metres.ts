import { brief, type Warning } from '../core/errors.js';
import type { Extent, Georeference } from './raster.js';
import type { CoordinateUnit, RasterSource } from './raster-source.js';
import { badFile } from './text.js';

/** WGS 84. */
const equatorialRadius = 6378137;
const squaredEccentricity = 6.69437999014e-3;
const radian = 180 / Math.PI;
const metresPer = { metre: 1, foot: 0.3048, usSurveyFoot: 1200 / 3937 };
const webMercator = [3857, 3785, 900913];
/** How much a degree of longitude may vary in length over a raster, either way from its middle. */
const greatestDistortion = 0.02;

/** The length of a degree east and of a degree north, in m. */
function degreeLengths(latitude: number): number[] {
  const flattening = 1 - squaredEccentricity * Math.sin(latitude / radian) ** 2;
  const normal = equatorialRadius / Math.sqrt(flattening) / radian;
  return [normal * Math.cos(latitude / radian), (normal * (1 - squaredEccentricity)) / flattening];
}

function guessUnit({ origin, spacing }: RasterSource): CoordinateUnit {
  if (spacing[0] >= 0.1 || Math.abs(origin[0]) > 360 || Math.abs(origin[1]) > 90) return 'metre';
  throw badFile(
    'readRaster',
    `the file names no unit, and a cell size of ${brief(spacing[0])} at (${origin.map((value) => brief(value, 7)).join(', ')}) ` +
      "looks like degrees. Pass { unit: 'degree' }, or { unit: 'metre' }",
  );
}

/** A file's extent in metres on the ground, and the way back to its own coordinates. */
export function inMetres(
  source: RasterSource,
  given?: CoordinateUnit,
): { extent: Extent; georeference: Georeference; warnings: Warning[] } {
  const { origin, spacing, cells, geoKeys } = source;
  if (given && source.unit && given !== source.unit) {
    throw badFile(
      'readRaster',
      `unit is '${given}', but the file says '${source.unit}'. Leave the option out`,
    );
  }
  const unit = source.unit ?? given ?? guessUnit(source);
  const convert = (
    lengths: number[],
    offset: readonly number[],
    message?: string,
  ): ReturnType<typeof inMetres> => ({
    extent: {
      cells,
      spacing: spacing.map((size, axis) => size * lengths[axis]),
      origin: origin.map((low, axis) => (low - offset[axis]) * lengths[axis]),
    },
    georeference: { offset, scale: lengths.map((length) => 1 / length), geoKeys },
    warnings: message ? [{ code: 'converted-coordinates', message }] : [],
  });

  const isMercator = webMercator.includes(geoKeys.ProjectedCSTypeGeoKey as number);
  if (unit !== 'degree' && !isMercator) {
    const message =
      'The coordinates were converted from feet to metres. The values were not: elevations may still be in feet.';
    return convert([metresPer[unit], metresPer[unit]], [0, 0], unit === 'metre' ? undefined : message);
  }
  const [south, middle, north] = [0, 0.5, 1].map((share) => {
    const y = origin[1] + share * cells[1] * spacing[1];
    return isMercator ? Math.atan(Math.sinh(y / equatorialRadius)) * radian : y;
  });
  const lengths = degreeLengths(middle);
  const distortion = Math.max(
    ...[south, north].map((edge) => Math.abs(degreeLengths(edge)[0] / lengths[0] - 1)),
  );
  const name = isMercator ? 'Web Mercator units' : 'degrees';
  if (!(distortion <= greatestDistortion) || north > 90 || south < -90) {
    throw badFile(
      'readRaster',
      `the file is in ${name}, and from latitude ${brief(south)}° to ${brief(north)}° its cells differ too much in width. ` +
        'Cut it smaller or reproject it to metres, as gdalwarp does',
    );
  }
  const degreesPerUnit = isMercator
    ? [1, Math.cos(middle / radian)].map((factor) => (factor * radian) / equatorialRadius)
    : [1, 1];
  return convert(
    lengths.map((length, axis) => length * degreesPerUnit[axis]),
    origin,
    `The coordinates were converted from ${name} to metres from the south-west corner, at latitude ${brief(middle)}°. ` +
      `Widths are within ${brief(100 * distortion, 1)}% of the truth.`,
  );
}
