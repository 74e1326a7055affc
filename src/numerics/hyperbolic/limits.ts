/** What a split system asks of its state: how short the next step must be, and what must never happen. */
import { constant, type Formula, sum, where } from '../../core/formula.js';
import { mapValues } from '../../core/records.js';
import type { FieldFormulas, SplitSystem } from './system.js';

/** The reciprocal of the longest step that every stage allows, in 1/s. */
export function limitingRate(
  system: SplitSystem,
  fields: FieldFormulas,
  spacing: readonly number[],
): Formula {
  const rates = system.stages.map((stage) => constant(stage.rate?.(fields, spacing) ?? 0));
  return rates.reduce((fastest, rate) => fastest.max(rate), constant(0));
}

/** For each way in which a state can fail, by its description: 1 in the cells where it does, and 0 elsewhere. */
export function failuresOf(system: SplitSystem, fields: FieldFormulas): FieldFormulas {
  const mustBePositive: Record<string, Formula> = {};
  for (const [name, value] of Object.entries(system.positive?.(fields) ?? {}))
    mustBePositive[`the ${name} is not above 0`] = value;
  const size = sum(Object.values(fields).map((field) => field.abs()));
  mustBePositive['a field is not finite'] = constant(1e300).minus(size);
  return mapValues(mustBePositive, (value) => where(value.above(0), 0, 1));
}
