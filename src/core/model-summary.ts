import { isShape } from './coefficient.js';
import { brief } from './errors.js';
import { isNdArray } from './field.js';
import { Formula } from './formula.js';
import type { Model } from './model.js';

function describeValue(value: unknown): string {
  if (typeof value === 'number') return brief(value, 6);
  if (Array.isArray(value)) return `[${value.map(describeValue).join(', ')}]`;
  if (value instanceof Formula) return 'a formula';
  if (isNdArray(value)) return `${value.shape.join(' × ')} values`;
  return isShape(value) ? `a ${value.shape}` : typeof value === 'function' ? 'a function' : 'varying in time';
}

/** A model's operators and parameters, for a log. */
export function summariseModel({ operators, parts, warnings }: Model): string {
  const lines = [...parts.declarations.values()].map(({ name, value, unit = '' }) => {
    const measured = !parts.dimensionless && (typeof value === 'number' || Array.isArray(value));
    return `  ${name}: ${describeValue(value)} ${measured ? unit : ''}`.trimEnd();
  });
  const heading = `Model of ${operators.map(({ name }) => name).join(' + ') || 'no operators'}`;
  return [heading, ...lines, ...warnings.map(({ message }) => `  Warning: ${message}`)].join('\n');
}
