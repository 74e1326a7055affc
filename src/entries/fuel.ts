/**
 * What the weather does to a fuel before a fire, and what the fire's heat does to it.
 *
 * @module wildfire-pde/fuel
 */

export type { Watched } from '../numerics/run/calculation.js';
export type { Forcing } from '../models/fuel/forcing.js';
export {
  type ColumnDegradation,
  type ColumnState,
  degradeColumn,
  type DegradeColumnOptions,
} from '../workflows/heating/column.js';
export type { DegradationConstants } from '../models/fuel/degradation/constants.js';
export { type ParticleFlow, particleHeatTransfer } from '../models/fuel/degradation/heat-transfer.js';
export type { Released, Solids } from '../models/fuel/degradation/products.js';
export { degradation, type DegradationOptions } from '../models/fuel/degradation/operators.js';
export {
  type Degradation,
  degradeFuel,
  type DegradeFuelOptions,
  type ExposedFuel,
} from '../workflows/heating/particle.js';
export {
  burnSubgridCell,
  type SubgridBurn,
  type SubgridCellOptions,
  type SubgridState,
} from '../workflows/heating/subgrid-cell.js';
export type { SubgridConstants } from '../models/fuel/subgrid/constants.js';
export { subgridFuel, type SubgridFuelOptions } from '../models/fuel/subgrid/operators.js';
export type { Upwind } from '../models/fuel/subgrid/upwind.js';
export type { Conductor, SolidLayer } from '../models/fuel/diurnal/solids.js';
export type {
  Conditioned,
  ConditionedSoFar,
  ConditioningOptions,
  FuelCourse,
  FuelState,
} from '../workflows/conditioning/conditioning.js';
export type { ConvectionOptions } from '../models/fuel/diurnal/convection.js';
export type { Surface } from '../workflows/conditioning/cover.js';
export {
  type ConditionedLandscape,
  conditionLandscape,
  type ConditionLandscapeOptions,
} from '../workflows/conditioning/landscape.js';
export type { Litter } from '../models/fuel/diurnal/litter-properties.js';
export { conditionMesh, type ConditionMeshOptions } from '../workflows/conditioning/mesh.js';
export {
  litterMoisture,
  type LitterMoisture,
  type LitterMoistureOptions,
} from '../workflows/conditioning/open-litter.js';
export { heatSlab, type SlabHeating, type SlabOptions } from '../workflows/heating/slab.js';
export { type Site, sunPosition, type SunPosition } from '../models/fuel/diurnal/sun.js';
export {
  type ConditionedFuel,
  conditionFuel,
  type ConditionFuelOptions,
} from '../workflows/conditioning/terrain.js';
export { viewFactor } from '../models/fuel/diurnal/view-factor.js';
export type { SolarHour, SolarWeather } from '../models/fuel/diurnal/weather.js';
