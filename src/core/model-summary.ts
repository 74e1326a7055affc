import type { ModelParts } from './declarations.js';
import { brief, type Warning } from './errors.js';
import { isNdArray } from './field.js';
import { Formula } from './formula.js';
import { isShape } from './shapes.js';

function describeValue(value: unknown): string {
  if (typeof value === 'number') return brief(value, 6);
  if (Array.isArray(value)) return `[${value.map(describeValue).join(', ')}]`;
  if (value instanceof Formula) return 'a formula';
  if (isNdArray(value)) return `${value.shape.join(' × ')} values`;
  return isShape(value) ? `a ${value.shape}` : typeof value === 'function' ? 'a function' : 'varying in time';
}

/** A model's operators and parameters, for a log. */
export function summariseModel(parts: ModelParts, warnings: readonly Warning[]): string {
  const lines = [...parts.declarations.values()].map(({ name, value, unit = '' }) => {
    const measured = !parts.dimensionless && (typeof value === 'number' || Array.isArray(value));
    return `  ${name}: ${describeValue(value)} ${measured ? unit : ''}`.trimEnd();
  });
  const heading = `Model of ${parts.operators.map(({ name }) => name).join(' + ') || 'no operators'}`;
  return [heading, ...lines, ...warnings.map(({ message }) => `  Warning: ${message}`)].join('\n');
}
