/**
 * From an observed fire back to its fuel, its wind and its state.
 *
 * @module wildfire-pde/inverse
 */

export type {
  FireObservations,
  ObservedArrival,
  ObservedPerimeter,
  ObservedSensor,
} from '../analysis/gradients/observations.js';
export type { FitOptions, InversionProgress, UnknownOptions } from '../workflows/inversion/options.js';
export type { FireFit, FittedValue, MisfitReport } from '../workflows/inversion/result.js';
export { assimilate } from '../workflows/inversion/filter/assimilate.js';
export type {
  AssimilateOptions,
  EnsembleMember,
  EnsemblePerturbation,
} from '../workflows/inversion/filter/options.js';
export type {
  Assimilation,
  EnsembleEstimate,
  FilterAnalysis,
  FilterSettings,
} from '../workflows/inversion/filter/result.js';
export { invert } from '../workflows/inversion/invert.js';
export type { LawFit, LawFitOptions } from '../workflows/inversion/law/invert-law.js';
export type { ModelFitOptions } from '../workflows/inversion/pde/invert-model.js';
export type { ModelFit } from '../workflows/inversion/pde/report.js';
