/**
 * Reading and writing files. All but `saveFile` works on bytes, and so also in a browser.
 *
 * @module wildfire-pde/io
 */

export { type CheckpointOptions, encodeCheckpoint, readCheckpoint } from './checkpoint.js';
export { encodeCsv, type Table } from './csv.js';
export { encodeGeoJson, type GeoJsonOptions } from './geojson.js';
export type { Arrivals, GriddedValues } from './map.js';
export { encodeNpy } from './npy.js';
export { crop, type Georeference, type Raster, type Region } from './raster.js';
export type { CoordinateUnit } from './raster-source.js';
export { readRaster, type ReadRasterOptions } from './read-raster.js';
export { resample, type ResampleOptions } from './resample.js';
export { saveFile } from './save-file.js';
export type { Bytes } from './text.js';
export { encodeAsciiGrid, encodeGeoTiff } from './write-raster.js';
export * from './weather/index.js';
