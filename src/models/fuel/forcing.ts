/** What drives a piece of fuel that has no place: a value that may change in time. */
import { checkNumber, checkNumbers, type Range } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { checkOverTime, indexAfter, isSeries, isTimeLaw } from '../../core/series.js';
import { coldestKelvin } from '../../core/units.js';

/** A number; values at increasing times in s, joined by straight lines and held beyond their ends; or any law in time. */
export type Forcing =
  | number
  | { readonly times: readonly number[]; readonly values: readonly number[] }
  | { readonly atTime: (time: number) => number };

/** In K. No flame in air is hotter. */
export const kelvinRange = { minimum: coldestKelvin, maximum: 3000 };

/** Checks a forcing, and gives it as a function of the time. */
export function forcingAt(label: string, forcing: unknown, range: Range): (time: number) => number {
  if (typeof forcing === 'function')
    throw invalid(label, 'a number or { times, values }', forcing, 'Write { atTime: (time) => value }.');
  const value = checkOverTime(label, forcing, (name, each) => checkNumber(name, each, range));
  if (isTimeLaw(value)) return (time) => checkNumber(label, value.atTime(Math.max(0, time)), range);
  if (!isSeries(value)) return () => value as number;
  const times = value.times;
  const values = value.values as number[];
  return (time) => {
    const next = indexAfter(times, time);
    if (next === 0 || next === times.length) return values[Math.max(0, next - 1)];
    const share = (time - times[next - 1]) / (times[next] - times[next - 1]);
    return values[next - 1] + share * (values[next] - values[next - 1]);
  };
}

/** A law in time does not say when it turns, so a solver looks at it at least this often in a run. */
const looksAtLaw = 500;

/** The times after the start at which a step must end, so that it passes over no turn of a forcing. The last is `until`. */
export function stopsOf(forcings: readonly unknown[], until: number): number[] {
  const regular = forcings.some(isTimeLaw) ? looksAtLaw : 0;
  const times = [
    ...forcings.flatMap((each) => (isSeries(each) ? each.times : [])),
    ...Array.from({ length: regular }, (_, index) => (until * index) / regular),
  ];
  return [...new Set(times.filter((time) => time > 0 && time < until))].sort((a, b) => a - b).concat(until);
}

/** In s: about thirty years. */
const longestRun = 1e9;

export function checkTimes(
  label: string,
  { until, saveAt }: { readonly until: number; readonly saveAt?: readonly number[] },
): { until: number; saveAt?: number[] } {
  checkNumber(`${label}: until (in s)`, until, { positive: true, maximum: longestRun });
  return {
    until,
    saveAt:
      saveAt === undefined
        ? undefined
        : checkNumbers(`${label}: saveAt`, saveAt, { minimum: 0, maximum: until }),
  };
}
