/**
 * Fire fronts at the scale of a landscape: spread laws, and the solvers that move a front by them.
 *
 * @module wildfire-pde/fronts
 */

// Laws
export { modelLaw, type ModelLawOptions } from '../analysis/front-law.js';
export { exponentialLaw, type ExponentialLawOptions } from '../models/fronts/exponential-law.js';
export type { LocalSpread, NormalSpeed, SpreadLaw } from '../models/fronts/law.js';
export type { FireEllipse, FuelMoisture } from '../models/fronts/rothermel.js';
export { rothermelLaw, type RothermelLawOptions } from '../models/fronts/rothermel-law.js';
export {
  surfaceSpread,
  type SurfaceSpread,
  type SurfaceSpreadOptions,
  type WindOptions,
} from '../models/fronts/surface-spread.js';

// Solvers
export { lagrangianFront, type LagrangianOptions, type Perimeter } from '../models/fronts/curve.js';
export type { CurveScheme } from '../models/fronts/curve-step.js';
export type { BurntPatch } from '../models/fronts/ignition.js';
export { levelSetFront, type LevelSetOptions } from '../models/fronts/level-set.js';
export {
  type Exposure,
  type Firebrands,
  randomisedFront,
  type RandomisedOptions,
} from '../models/fronts/random-front.js';
export type { Landing } from '../models/spotting/landing.js';
export type { FrontObserver, FrontRun, FrontRunOptions, FrontState } from '../models/fronts/run.js';
