/**
 * The two-phase model, in which the fire moves the air, and the stages that it is built from.
 *
 * @module wildfire-pde/gas
 */

export type { GasConstants } from '../models/gas/constants.js';
export { type Gas, gasFromJSON, type GasOptions, twoPhaseGas } from '../models/gas/two-phase.js';
export type { SystemJSON } from '../core/system-family.js';
export type { SystemFire, SystemRun } from '../numerics/run/system-result.js';
export { simulateSystem, type SystemOptions } from '../numerics/run/system-run.js';
export type { SystemState } from '../numerics/hyperbolic/solver.js';

// Systems of your own
export { conservationLaw, type ConservationLawOptions } from '../numerics/hyperbolic/conservation-law.js';
export {
  type DiffusionTerm,
  fieldDiffusion,
  type FieldDiffusionOptions,
} from '../numerics/hyperbolic/diffusion.js';
export {
  heatExchange,
  type HeatExchangeOptions,
  type HeatStore,
  quadraticRelaxation,
  type QuadraticRelaxationOptions,
  venting,
  type VentingOptions,
} from '../numerics/hyperbolic/local.js';
export {
  type Reaction,
  reactionNetwork,
  type ReactionNetworkOptions,
} from '../numerics/hyperbolic/reactions.js';
export type {
  BurningSystem,
  FieldFormulas,
  Quantity,
  SplitSystem,
  Stage,
  StageCell,
} from '../numerics/hyperbolic/system.js';
