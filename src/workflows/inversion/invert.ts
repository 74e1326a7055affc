import type { FieldName } from '../../core/library-names.js';
import type { Model } from '../../core/model.js';
import type { SpeltInitial } from '../../numerics/pde/initial.js';
import { invertModel, type ModelFitOptions } from './pde/invert-model.js';
import type { ModelFit } from './pde/report.js';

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
): Promise<ModelFit<Parameter>> {
  return invertModel(model, options);
}
