/**
 * Reading and writing files. Everything here works on bytes, and so also in a browser.
 *
 * @module wildfire-pde/io
 */

export { crop, type Georeference, type Raster, type Region } from './raster.js';
export type { CoordinateUnit } from './raster-source.js';
export { readRaster, type ReadRasterOptions } from './read-raster.js';
export { resample, type ResampleOptions } from './resample.js';
export type { Bytes } from './text.js';
