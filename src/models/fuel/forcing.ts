/** What drives a piece of fuel that has no place: a value that may change in time. */
import { checkNumber, type Range } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { checkOverTime, isSeries, isTimeLaw, type TimeSeries, valueAt } from '../../core/series.js';
import { coldestKelvin } from '../../core/units.js';

/** A number; values at increasing times in s, joined by straight lines and held beyond their ends; or any law in time. */
export type Forcing = number | TimeSeries<number> | { readonly atTime: (time: number) => number };

/** A checked forcing. */
export interface ForcingCourse {
  readonly at: (time: number) => number;
  /** The times at which it turns. A law does not tell them. */
  readonly knots?: readonly number[];
}

/** In K. No flame in air is hotter. */
export const kelvinRange = { minimum: coldestKelvin, maximum: 3000 };

export function checkForcing(label: string, forcing: unknown, range: Range): ForcingCourse {
  if (typeof forcing === 'function')
    throw invalid(label, 'a number or { times, values }', forcing, 'Write { atTime: (time) => value }.');
  const value = checkOverTime(label, forcing, (name, each) => checkNumber(name, each, range));
  if (isTimeLaw(value)) return { at: (time) => checkNumber(label, value.atTime(time), range) };
  if (!isSeries(value)) return { at: () => value as number, knots: [] };
  return { at: (time) => valueAt(value as TimeSeries<number>, time), knots: value.times };
}
