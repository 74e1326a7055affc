import { checkFunction, checkNumber, checkOptions, isRecord } from './checks.js';
import { invalid } from './errors.js';

/** Values at increasing times in s. Linear in between, and constant before the first and after the last. */
export interface TimeSeries<Value> {
  readonly times: readonly number[];
  readonly values: readonly Value[];
}

export function isSeries(value: unknown): value is TimeSeries<unknown> {
  // A formula has a method of that name.
  return isRecord(value) && 'times' in value && typeof value.times !== 'function';
}

export function isTimeLaw(value: unknown): value is { readonly atTime: (time: number) => unknown } {
  return isRecord(value) && 'atTime' in value;
}

/** The index of the first of some rising times that is later than `time`, or their number if none is. */
export function indexAfter(times: readonly number[], time: number): number {
  let low = 0;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The value of a series of numbers at a time. */
export function valueAt({ times, values }: TimeSeries<number>, time: number): number {
  const next = indexAfter(times, time);
  if (next === 0 || next === times.length) return values[Math.max(0, next - 1)];
  const share = (time - times[next - 1]) / (times[next] - times[next - 1]);
  return values[next - 1] + share * (values[next] - values[next - 1]);
}

/** Its rate of change just after a time. */
export function slopeAfter({ times, values }: TimeSeries<number>, time: number): number {
  const next = indexAfter(times, time);
  if (next === 0 || next === times.length) return 0;
  return (values[next] - values[next - 1]) / (times[next] - times[next - 1]);
}

/** Checks a series, a law in time or a single value, given how to check such a value. */
export function checkOverTime(
  label: string,
  value: unknown,
  check: (label: string, value: unknown) => unknown,
): unknown {
  if (isTimeLaw(value)) {
    checkOptions(label, value, ['atTime']);
    checkFunction(`${label}.atTime`, value.atTime);
    return Object.freeze({ ...value });
  }
  if (!isSeries(value)) return check(label, value);
  checkOptions(label, value, ['times', 'values']);
  const { times, values } = value;
  if (!(times instanceof Array || (times as unknown) instanceof Float64Array) || times.length === 0)
    throw invalid(`${label}.times`, 'an array of times', times);
  if (
    !(values instanceof Array || (values as unknown) instanceof Float64Array) ||
    values.length !== times.length
  )
    throw invalid(`${label}.values`, `an array of ${times.length} values, one for each time`, values);
  for (const [index, time] of times.entries()) {
    if (checkNumber(`${label}.times[${index}]`, time) <= times[index - 1])
      throw invalid(`${label}.times[${index}]`, `later than ${times[index - 1]}`, time);
  }
  return Object.freeze({
    times: Object.freeze([...times]),
    values: Object.freeze(Array.from(values, (each, index) => check(`${label}.values[${index}]`, each))),
  });
}
