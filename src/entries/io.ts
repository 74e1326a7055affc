/**
 * Reading and writing files. All but `loadRaster` and `saveFile` works on bytes, and so also in a browser.
 *
 * @module wildfire-pde/io
 */

export { type CheckpointOptions, encodeCheckpoint, readCheckpoint } from '../io/checkpoint.js';
export { encodeCsv, type Table } from '../io/csv.js';
export { encodeGeoJson, encodePerimeters, type GeoJsonOptions } from '../io/geojson.js';
export type { Arrivals } from '../core/result.js';
export type { GriddedValues } from '../io/map.js';
export { encodeNpy } from '../io/npy.js';
export type { Georeference } from '../io/coordinates/georeference.js';
export { fromLonLat, type Georeferenced, toLonLat, windOnGrid } from '../io/coordinates/lon-lat.js';
export type { BandRole } from '../io/bands.js';
export type { CanopyUnits } from '../io/canopy.js';
export {
  type LandscapeBand,
  type LandscapeMaps,
  loadLandscape,
  type LoadLandscapeOptions,
} from '../io/load-landscape.js';
export { loadFuels, type LoadFuelsOptions, type MapFuels } from '../io/fuels/load.js';
export { loadRaster } from '../io/load-raster.js';
export { readIgnition, type ReadIgnitionOptions } from '../io/read-ignition.js';
export { loadIgnition, type LoadIgnitionOptions, loadShapes, type MapShapes } from '../io/shapes/load.js';
export { crop, type Raster, type Region } from '../io/raster.js';
export type { CoordinateUnit, HeightUnit } from '../io/raster-source.js';
export { readRaster, type ReadRasterOptions } from '../io/read-raster.js';
export { resample, type ResampleOptions } from '../io/resample/resample.js';
export { saveFile } from '../io/files.js';
export type { Cancellable } from '../core/steps.js';
export type { Bytes } from '../io/text.js';
export { encodeGeoTiff } from '../io/tiff/write.js';
export { encodeWindBasis, readWindBasis } from '../io/wind-basis.js';
export { encodeAsciiGrid, encodePrj } from '../io/write-ascii-grid.js';
export * from '../io/weather/index.js';
export { readBurns, type ReadBurnsOptions } from '../io/burns/read-burns.js';
