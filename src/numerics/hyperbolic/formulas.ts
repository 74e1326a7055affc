import { rewriter } from '../../core/algebra.js';
import { suggest } from '../../core/checks.js';
import { invalid, WildfireError } from '../../core/errors.js';
import { constant, type Formula } from '../../core/formula.js';
import { Declared, Optional } from '../../core/parameter.js';
import { carriedValue } from '../../core/system-family.js';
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

/** A function that puts the value of each parameter in its place, so that terms which are zero drop out of the kernels. */
export function createBinder(label: string): (formula: Formula) => Formula {
  return rewriter((node) => {
    if (node instanceof Optional) return node.fallback;
    if (!(node instanceof Declared)) {
      // The solver's own symbols begin with an @.
      if (node.operation !== 'symbol' || node.name.startsWith('@')) return undefined;
      throw new WildfireError(
        'unknown-parameter',
        `${label}: a formula uses '${node.name}', which has no value in a system. Take a field from those that the stage ` +
          'is given, and declare a number with parameter(). For the time or the place, add a field that holds it.',
      );
    }
    const value = carriedValue(node);
    if (value !== undefined) return value;
    const remedy = 'What varies in space is a field of the system.';
    throw invalid(`${label}: the parameter ${node.name}`, 'a number', node.declaration.value, remedy);
  });
}
