import type { Declarations } from './declarations.js';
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

/** A system's parameters and warnings under a heading, for a log. */
export function summariseSystem(
  heading: string,
  declarations: Declarations,
  warnings: readonly Warning[],
  hasUnits = true,
): string {
  const lines = [...declarations.values()].map(({ name, value, unit = '' }) => {
    const measured = hasUnits && (typeof value === 'number' || Array.isArray(value));
    return `  ${name}: ${describeValue(value)} ${measured ? unit : ''}`.trimEnd();
  });
  return [heading, ...lines, ...warnings.map(({ message }) => `  Warning: ${message}`)].join('\n');
}
