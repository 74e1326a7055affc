/**
 * Fire fronts at the scale of a landscape: spread laws, and the solvers that move a front by them.
 *
 * @module wildfire-pde/fronts
 */

// Laws
export { lawFromJSON } from '../workflows/landscape/law-from-json.js';
export type { LawJSON, ParametricLaw } from '../models/spread/parametric-law.js';
export { fuelBedLaw, type FuelBedLawOptions } from '../workflows/landscape/fuel-bed-law.js';
export { modelLaw, type ModelLawOptions } from '../workflows/landscape/model-law.js';
export { exponentialLaw, type ExponentialLawOptions } from '../models/spread/exponential-law.js';
export type { LocalSpread, NormalSpeed, SpreadLaw } from '../numerics/fronts/law.js';
export type { FireEllipse, FuelMoisture } from '../models/spread/rothermel.js';
export type { RothermelLawOptions } from '../models/spread/landscape.js';
export type { Canopy } from '../models/spread/canopy.js';
export type { FireLimits } from '../models/spread/fire-limits.js';
export type { LandscapeWindOptions, TerrainWind } from '../models/spread/landscape-wind.js';
export type { MoistureTable } from '../models/spread/moisture-table.js';
export type { SpotFireOptions } from '../models/spread/spotting.js';
export type { SurfaceParameter } from '../models/spread/surface-law.js';
export type {
  MixedBed,
  SurfaceBedProperties,
  SurfaceBedProperties as BedProperties,
  SurfaceFuel,
  UniformBed,
} from '../models/spread/own-fuel.js';
export { rothermelLaw } from '../models/spread/rothermel-law.js';
export {
  surfaceSpread,
  type SurfaceSpread,
  type SurfaceSpreadOptions,
  type WindOptions,
} from '../models/spread/surface-spread.js';

export {
  fireBehaviour,
  type FireBehaviour,
  type FireBehaviourOptions,
} from '../workflows/landscape/fire-behaviour.js';

// Solvers
export type { Perimeter } from '../numerics/fronts/curve/curves.js';
export { lagrangianFront, type LagrangianOptions } from '../numerics/run/lagrangian-front.js';
export type { CurveScheme } from '../numerics/fronts/curve/curve-step.js';
export type { BurntPatch } from '../core/burnt-patch.js';
export { levelSetFront, type LevelSetOptions } from '../numerics/run/level-set-front.js';
export {
  type Exposure,
  type Firebrands,
  randomisedFront,
  type RandomisedOptions,
} from '../workflows/landscape/random-front.js';
export type { Landing } from '../models/flames/spotting/landing.js';
export type { FrontObserver, FrontRunOptions, Resumed } from '../numerics/run/front-options.js';
export {
  type FrontRun,
  FrontRunError,
  type FrontState,
  type ResumableFront,
} from '../numerics/run/front-result.js';
