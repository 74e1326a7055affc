import { isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';

/** Where a raster's coordinates lie on the Earth. */
export interface Georeference {
  /** The file's own coordinates are `offset + scale × (x, y)`, where x and y are the grid's, in m. */
  readonly offset: readonly number[];
  readonly scale: readonly number[];
  /** The GeoTIFF keys that name the coordinate system, such as `ProjectedCSTypeGeoKey`. ASCII grids have none. */
  readonly geoKeys: Readonly<Record<string, number | string | readonly number[]>>;
  /** The coordinate system as the option `crs` or a .prj file gave it. It overrules the keys. */
  readonly crs?: string;
  /** What the file's coordinates are, if they had to be laid flat. */
  readonly projection?: 'degrees' | 'webMercator';
  /** Whether the file's metres were not true to scale, and were stretched along each axis. */
  readonly isRescaled?: boolean;
}

export function checkGeoreference(label: string, value: unknown): Georeference | undefined {
  const isPair = (pair: unknown): boolean =>
    Array.isArray(pair) && pair.length === 2 && pair.every(Number.isFinite);
  if (
    value === undefined ||
    (isRecord(value) &&
      [value.offset, value.scale].every(isPair) &&
      isRecord(value.geoKeys) &&
      ['string', 'undefined'].includes(typeof value.crs))
  )
    return value as Georeference | undefined;
  throw invalid(`${label}: georeference`, "a raster's georeference", value, 'Pass raster.georeference.');
}

/** A place on the grid, in the file's own coordinates. */
export function toFileCoordinates(place: readonly number[], georeference?: Georeference): number[] {
  return place.map((value, axis) =>
    georeference ? georeference.offset[axis] + georeference.scale[axis] * value : value,
  );
}
