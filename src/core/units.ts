import { evaluate } from './algebra.js';
import type { Equations } from './equations.js';
import { brief, type Warning } from './errors.js';
import { indexOfLargest, isNdArray } from './field.js';
import { isShape } from './shapes.js';

/** No air on Earth is this cold, in K; a lower temperature is probably in °C. */
export const coldestKelvin = 180;

/** The largest value of a coefficient, or NaN if only a grid can tell. */
function largest(value: unknown): number {
  if (typeof value === 'number') return value;
  if (isShape(value)) return Math.max(largest(value.inside), largest(value.outside));
  return isNdArray(value) && value.data instanceof Float64Array
    ? value.data[indexOfLargest(value.data)]
    : NaN;
}

export function unitWarning(name: string, value: number, unit = ''): Warning {
  const advice =
    unit === 'K'
      ? `looks like °C. Temperatures are in kelvin: ${brief(value)} °C is ${brief(value + 273.15, 6)} K`
      : /^[JW]/.test(unit)
        ? `looks like k${unit}. The unit is ${unit}: if so, give ${brief(value * 1000)}`
        : `is unusually small. The unit is ${unit || 'SI'}`;
  return { code: 'suspicious-units', message: `${name} is ${brief(value)}, which ${advice}.` };
}

/** Warnings for the parameters that lie below their `suspectBelow`. */
export function suspectParameters({ parameters, expand }: Equations): Warning[] {
  return [...parameters.values()].flatMap(({ name, value, unit, suspectBelow }) => {
    if (suspectBelow === undefined) return [];
    const limit = evaluate(expand(suspectBelow), (symbol) => largest(parameters.get(symbol.name)?.value));
    const top = largest(value);
    return top > 0 && top < limit ? [unitWarning(name, top, unit)] : [];
  });
}
