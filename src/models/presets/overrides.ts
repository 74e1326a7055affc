import { checkOptions, defined } from '../../core/checks.js';
import type { Model } from '../../core/model.js';
import type { ParameterValue } from '../../core/parameter.js';

/** A preset with its user's values. `choices` are the options that shaped it, and are not parameters. */
export function overridden(
  label: string,
  model: Model,
  overrides: object,
  choices: readonly string[] = [],
): Model {
  checkOptions(label, overrides, [...choices, ...Object.keys(model.parameters)]);
  const values = Object.entries(defined(overrides)).filter(([name]) => !choices.includes(name));
  return model.set(Object.fromEntries<ParameterValue>(values));
}
