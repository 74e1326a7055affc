import type { Warning } from '../core/errors.js';
import type { Extent } from '../core/place.js';
import type { Steps } from '../core/steps.js';
import type { CanopyUnit } from './canopy.js';
import type { Georeference } from './coordinates/georeference.js';

/** The unit of a file's coordinates. */
export type CoordinateUnit = 'metre' | 'foot' | 'usSurveyFoot' | 'degree';

/** The unit of a file's heights. */
export type HeightUnit = 'metre' | 'foot' | 'usSurveyFoot';

export const metresPer: Readonly<Record<HeightUnit, number>> = {
  metre: 1,
  foot: 0.3048,
  usSurveyFoot: 1200 / 3937,
};

/** A range of cells along each axis, counted from the south-west. */
export interface Window {
  readonly first: readonly number[];
  readonly cells: readonly number[];
}

/** A raster file whose header has been read. Its extent is in the file's own unit. */
export interface RasterSource extends Extent {
  /** If the file says. */
  readonly unit?: CoordinateUnit;
  readonly heightUnit?: HeightUnit;
  readonly canopyUnit?: CanopyUnit;
  readonly geoKeys: Georeference['geoKeys'];
  readonly nodata?: number;
  /** What reading has found suspicious. */
  readonly warnings?: readonly Warning[];
  /** The cells of a window, from the south-west, with `NaN` for those that equal `nodata`. */
  read(window: Window, nodata: readonly number[]): Steps<Float64Array>;
}

/** A file of one or more bands. */
export interface RasterFile {
  /** A band without a name has an empty one. */
  readonly names: readonly string[];
  /** By its number from 1 or its name; or the only one. */
  open(band?: number | string): RasterSource;
}

/** Writers print the largest floats, which mark nodata, with different numbers of digits. */
export function nodataTest(markers: readonly number[], tolerance = 0): (value: number) => boolean {
  const margins = markers.map((marker) => Math.abs(marker) * (Math.abs(marker) > 1e30 ? 1e-5 : tolerance));
  return (value) => {
    for (let index = 0; index < markers.length; index++)
      if (Math.abs(value - markers[index]) <= margins[index]) return true;
    return false;
  };
}
