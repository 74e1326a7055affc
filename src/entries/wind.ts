/**
 * Steady wind fields from terrain and a few measurements, for `advection`.
 *
 * @module wildfire-pde/wind
 */

export { type Bearing, bearingOfWind, windFromBearing } from '../models/wind/bearing.js';
export type { Station } from '../models/wind/stations.js';
export type { WindMap, WindSiteOptions } from '../workflows/wind/basis/site.js';
export type { BasisProgress } from '../workflows/wind/basis/training.js';
export {
  type BasisReadings,
  type BasisWind,
  windBasis,
  type WindBasis,
  type WindBasisOptions,
} from '../workflows/wind/basis/wind-basis.js';
export type { HorizontalWind, WindField } from '../workflows/wind/field.js';
export type { LayerWindOptions } from '../workflows/wind/layer-options.js';
export { layerWind, type LayerWind } from '../workflows/wind/layer-wind.js';
export { meshfreeWind, type MeshfreeWind, type MeshfreeWindOptions } from '../workflows/wind/meshfree.js';
export { planWind, type PlanWind, type PlanWindOptions } from '../workflows/wind/plan.js';
export type { ProjectionOptions } from '../workflows/wind/projection-options.js';
export { sliceWind, type SliceWind, type SliceWindOptions } from '../workflows/wind/slice.js';
export type { StationFit } from '../workflows/wind/station.js';
export { terrainWind, type TerrainWindOptions } from '../workflows/wind/terrain-wind.js';
