/**
 * Reading and writing files. All but `saveFile` works on bytes, and so also in a browser.
 *
 * @module wildfire-pde/io
 */

export { type CheckpointOptions, encodeCheckpoint, readCheckpoint } from '../io/checkpoint.js';
export { encodeCsv, type Table } from '../io/csv.js';
export { encodeGeoJson, type GeoJsonOptions } from '../io/geojson.js';
export type { Arrivals, GriddedValues } from '../io/map.js';
export { encodeNpy } from '../io/npy.js';
export type { Georeference } from '../io/georeference.js';
export { crop, type Raster, type Region } from '../io/raster.js';
export type { CoordinateUnit } from '../io/raster-source.js';
export { readRaster, type ReadRasterOptions } from '../io/read-raster.js';
export { resample, type ResampleOptions } from '../io/resample.js';
export { saveFile } from '../io/save-file.js';
export type { Bytes } from '../io/text.js';
export { encodeAsciiGrid, encodeGeoTiff } from '../io/write-raster.js';
export * from '../io/weather/index.js';
