import { suggest } from '../../core/checks.js';
import { WildfireError } from '../../core/errors.js';
import { constant, type Formula } from '../../core/formula.js';
import type { FieldFormulas, Quantity } from './system.js';

/** Keeps a quotient finite where there is nothing to divide. */
export const tiny = 1e-100;

export function valueOf(quantity: Quantity, fields: FieldFormulas): Formula {
  return constant(typeof quantity === 'function' ? quantity(fields) : quantity);
}

export function fieldOf(stage: string, fields: FieldFormulas, name: string): Formula {
  if (Object.hasOwn(fields, name)) return fields[name];
  const remedy = suggest(String(name), Object.keys(fields));
  throw new WildfireError(
    'unknown-parameter',
    `The stage '${stage}' names the field '${name}', which the system lacks. ${remedy}`,
  );
}
