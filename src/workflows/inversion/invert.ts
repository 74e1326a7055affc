import type { FieldName } from '../../core/library-names.js';
import type { Model } from '../../core/model.js';
import type { SpreadLaw } from '../../numerics/fronts/law.js';
import type { SpeltInitial } from '../../numerics/pde/initial.js';
import { kindOf } from '../studies/kinds.js';
import { invertLaw, type LawFit, type LawFitOptions } from './law/invert-law.js';
import { invertModel, type ModelFitOptions } from './pde/invert-model.js';
import type { ModelFit } from './pde/report.js';

/**
 * Fits a few numbers of a spread law, or the place of its ignition, to observed perimeters and arrival times. Its fires
 * run on all cores.
 *
 * @example
 * ```ts
 * const fit = await invert(rothermelLaw({ fuelModel: 1, moisture: { dead1h: 0.06 }, wind: [1, 0] }), {
 *   grid, ignition, until: 3600,
 *   unknowns: ['wind', 'dead1h'],
 *   observations: { perimeters: [{ time: 3600, polygon, uncertainty: 20 }] },
 * });
 * ```
 */
export function invert<Law extends SpreadLaw>(law: Law, options: LawFitOptions): Promise<LawFit<Law>>;
/**
 * Fits numbers, maps and initial fields of a model to an observed fire, and says how well the observations determine them.
 *
 * @example
 * ```ts
 * const fit = await invert(reisch2024(), {
 *   grid,
 *   ignition: { center: [9, 11], radius: 2.5 },
 *   initial: { biomass: 0.8 },
 *   until: 70,
 *   unknowns: ['wind', 'biomass'],
 *   observations: { arrivals: [{ position: [15, 12], time: 21.4, uncertainty: 0.5 }, ...others] },
 * });
 * ```
 */
export function invert<Parameter extends string, Key extends string>(
  model: Model<Parameter>,
  options: ModelFitOptions & SpeltInitial<Key, FieldName, Parameter>,
): Promise<ModelFit<Parameter>>;
export function invert(source: Model | SpreadLaw, options: object): Promise<ModelFit | LawFit> {
  return kindOf(source).name === 'law'
    ? invertLaw(source as SpreadLaw, options as LawFitOptions)
    : invertModel(source as Model, options as ModelFitOptions);
}
