import { evaluate } from './algebra.js';
import { zeroCelsius } from './constants.js';
import type { Equations } from './equations.js';
import { brief, type Warning } from './errors.js';
import { indexOfLargest, isNdArray } from './field.js';
import { Formula } from './formula.js';
import type { Declaration } from './parameter.js';
import { isSeries } from './series.js';
import { isShape } from './shapes.js';
import { startsWithTime } from './signature.js';
import { somePart } from './varying.js';

/** No air on Earth is this cold, in K; a lower temperature is probably in °C. */
export const coldestKelvin = 180;

/** The largest value of a coefficient, or NaN if only a grid can tell. */
function largest(value: unknown): number {
  if (typeof value === 'number') return value;
  if (isSeries(value))
    return value.values.reduce<number>((most, each) => Math.max(most, largest(each)), -Infinity);
  if (isShape(value)) return Math.max(largest(value.inside), largest(value.outside));
  return isNdArray(value) && value.data instanceof Float64Array
    ? value.data[indexOfLargest(value.data)]
    : NaN;
}

export function unitWarning(name: string, value: number, unit = ''): Warning {
  const advice =
    unit === 'K'
      ? `looks like °C. Temperatures are in kelvin: ${brief(value)} °C is ${brief(value + zeroCelsius, 6)} K`
      : /^[JW]/.test(unit)
        ? `looks like k${unit}. The unit is ${unit}: if so, give ${brief(value * 1000)}`
        : `is unusually small. The unit is ${unit || 'SI'}`;
  return { code: 'suspicious-units', message: `${name} is ${brief(value)}, which ${advice}.` };
}

/** Whether a preset's value was replaced by about a thousandth of it, on the same fuel, as if copied from a table in kW. */
function isThousandth({ value, firstValue }: Declaration, parameters: Equations['parameters']): boolean {
  const ratio = (1000 * largest(value)) / largest(firstValue);
  const sameFuel = ['density', 'specificHeat']
    .map((name) => parameters.get(name))
    .every((each) => each?.value === each?.firstValue);
  return sameFuel && ratio >= 1 / 1.5 && ratio <= 1.5;
}

/** Warnings for the parameters that lie below their `suspectBelow`, where a mistake is the likely reason. */
export function suspectParameters({ parameters, expand }: Equations): Warning[] {
  const small = [...parameters.values()].filter(({ value, suspectBelow }) => {
    if (suspectBelow === undefined) return false;
    const limit = evaluate(expand(suspectBelow), (symbol) => largest(parameters.get(symbol.name)?.value));
    return largest(value) > 0 && largest(value) < limit;
  });
  const inKilojoules = small.some(({ unit }) => unit?.startsWith('J'));
  const isLikely = (declaration: Declaration): boolean =>
    !(declaration.unit?.startsWith('W') && declaration.suspectBelow instanceof Formula) ||
    inKilojoules ||
    isThousandth(declaration, parameters);
  return small.filter(isLikely).map(({ name, value, unit }) => unitWarning(name, largest(value), unit));
}

/** Warnings for the functions that seem to expect the time where they are given x. */
export function suspectFunctions({ parameters }: Equations): Warning[] {
  return [...parameters.values()]
    .filter(({ value }) =>
      somePart(value, (part) => typeof part === 'function' && startsWithTime(part as () => number)),
    )
    .map(({ name }) => ({
      code: 'suspicious-function',
      message: `${name} is a function whose one argument is named like the time, but is given x. For a law in time, write { atTime: (time) => value }.`,
    }));
}
