/**
 * Steady wind fields from terrain and a few measurements, for `advection`.
 *
 * @module wildfire-pde/wind
 */

export type { BasisProgress } from '../models/wind/basis/greedy.js';
export type { WindMap, WindSiteOptions } from '../models/wind/basis/site.js';
export {
  type BasisReadings,
  type BasisWind,
  windBasis,
  type WindBasis,
  type WindBasisOptions,
} from '../models/wind/basis/wind-basis.js';
export { type Bearing, bearingOfWind, windFromBearing } from '../models/wind/bearing.js';
export type { HorizontalWind, WindField } from '../models/wind/field.js';
export type { LayerWindOptions } from '../models/wind/layer-options.js';
export { layerWind, type LayerWind, type StationFit } from '../models/wind/layer-wind.js';
export { meshfreeWind, type MeshfreeWind, type MeshfreeWindOptions } from '../models/wind/meshfree.js';
export { planWind, type PlanWind, type PlanWindOptions } from '../models/wind/plan.js';
export type { ProjectionOptions } from '../models/wind/projection.js';
export { sliceWind, type SliceWind, type SliceWindOptions } from '../models/wind/slice.js';
export type { Station } from '../models/wind/station.js';
