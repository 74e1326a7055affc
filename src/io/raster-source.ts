import type { Warning } from '../core/errors.js';
import type { Georeference } from './georeference.js';
import type { Extent, Window } from './raster.js';

/** The unit of a file's coordinates. */
export type CoordinateUnit = 'metre' | 'foot' | 'usSurveyFoot' | 'degree';

/** A raster file whose header has been read. Its extent is in the file's own unit. */
export interface RasterSource extends Extent {
  /** If the file says. */
  readonly unit?: CoordinateUnit;
  readonly geoKeys: Georeference['geoKeys'];
  readonly nodata?: number;
  /** What reading has found suspicious. */
  readonly warnings?: readonly Warning[];
  /** The cells of a window, from the south-west, with `NaN` for those that equal `nodata`. */
  read(window: Window, nodata: readonly number[]): Promise<Float64Array>;
}
