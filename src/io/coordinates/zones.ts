/**
 * Flat frames for rasters in degrees or Web Mercator. The Earth is cut into bands of latitude, each true to scale along
 * its middle. As in UTM, a coordinate carries the number of its zone. So a grid tells in which frame it lies, and a raster
 * from another band can be carried over to it.
 */
import type { Extent } from '../../core/place.js';
import type { Georeference } from './georeference.js';

export type Projection = NonNullable<Georeference['projection']>;

/** WGS 84. */
const equatorialRadius = 6378137;
const squaredEccentricity = 6.69437999014e-3;
const radian = 180 / Math.PI;
const bandsPerDegree = 4;
/** In m. A band's number is the millions of y. */
export const bandSpacing = 1e6;
/** In m. It keeps the frames of the two projections apart, which agree only near the middle of a band. */
const mercatorEasting = 5e7;

/** The length of a degree east and of a degree north, in m. */
export function degreeLengths(latitude: number): number[] {
  const flattening = 1 - squaredEccentricity * Math.sin(latitude / radian) ** 2;
  const normal = equatorialRadius / Math.sqrt(flattening) / radian;
  return [normal * Math.cos(latitude / radian), (normal * (1 - squaredEccentricity)) / flattening];
}

/** In m from the Earth's centre. */
export function cartesianOf([longitude, latitude]: readonly number[]): number[] {
  const sine = Math.sin(latitude / radian);
  const normal = equatorialRadius / Math.sqrt(1 - squaredEccentricity * sine ** 2);
  const fromAxis = normal * Math.cos(latitude / radian);
  const angle = longitude / radian;
  return [fromAxis * Math.cos(angle), fromAxis * Math.sin(angle), normal * (1 - squaredEccentricity) * sine];
}

export function latitudeOf(projection: Projection, y: number): number {
  return projection === 'degrees' ? y : Math.atan(Math.sinh(y / equatorialRadius)) * radian;
}

/** The way from metres to a file's coordinates. */
export type Frame = Pick<Georeference, 'offset' | 'scale'>;

/** The frame of the band that holds a latitude, and the latitude at which it is true. `unit` is the file's, in degrees. */
export function zoneAt(projection: Projection, near: number, unit = 1): { frame: Frame; latitude: number } {
  const band = Math.round(near * bandsPerDegree);
  const latitude = band / bandsPerDegree;
  const perDegree = equatorialRadius / radian;
  const [east, north, easting, y] =
    projection === 'degrees'
      ? [1 / unit, 1 / unit, 0, latitude / unit]
      : [
          perDegree,
          perDegree / Math.cos(latitude / radian),
          mercatorEasting,
          equatorialRadius * Math.asinh(Math.tan(latitude / radian)),
        ];
  const scale = degreeLengths(latitude).map((length, axis) => [east, north][axis] / length);
  return { frame: { scale, offset: [0 - easting * scale[0], y - band * bandSpacing * scale[1]] }, latitude };
}

/** From a file's coordinates to the metres of a frame. */
export function inFrame({ origin, spacing, cells }: Extent, { offset, scale }: Frame): Extent {
  return {
    cells,
    spacing: spacing.map((size, axis) => size / scale[axis]),
    origin: origin.map((low, axis) => (low - offset[axis]) / scale[axis]),
  };
}

/** A raster in the frame in which a northing lies, if it is in a zone and that band is near it. */
export function inZoneOf(
  northing: number,
  extent: Extent,
  georeference: Georeference | undefined,
  unit = 1,
): { extent: Extent; georeference?: Georeference } {
  if (!georeference?.projection) return { extent, georeference };
  const { projection, offset, scale } = georeference;
  const inFile = {
    cells: extent.cells,
    spacing: extent.spacing.map((size, axis) => size * scale[axis]),
    origin: extent.origin.map((low, axis) => offset[axis] + low * scale[axis]),
  };
  const { frame, latitude } = zoneAt(projection, Math.round(northing / bandSpacing) / bandsPerDegree, unit);
  const isNear = Math.abs(latitude - latitudeOf(projection, inFile.origin[1] * unit)) < 10;
  if (!isNear || frame.offset[1] === offset[1]) return { extent, georeference };
  return { extent: inFrame(inFile, frame), georeference: { ...georeference, ...frame } };
}
