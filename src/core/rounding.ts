/** A field that was averaged, resampled or stored in single precision may lie just outside its range. */
import type { Range } from './checks.js';
import { copyField, isNdArray } from './field.js';
import { isShape } from './shapes.js';
import { readsTime } from './signature.js';

/** Two units in the last place of single precision, relative to the bound or to 1. */
const slack = 2 ** -22;

function roundedInto(value: number, { minimum = -Infinity, maximum = Infinity }: Range): number {
  const bound = Math.min(Math.max(value, minimum), maximum);
  return Math.abs(value - bound) <= slack * Math.max(1, Math.abs(bound)) ? bound : value;
}

/**
 * A coefficient whose values are put on a bound that they miss only by rounding. Anything else is left for the checks.
 * A function that also takes the time is given `time`.
 */
export function withinRounding<Value>(value: Value, range: Range, time = 0): Value {
  if (typeof value === 'number') return roundedInto(value, range) as Value;
  if (isShape(value)) {
    const inside = withinRounding(value.inside, range, time);
    return { ...value, inside, outside: withinRounding(value.outside, range, time) };
  }
  if (typeof value === 'function') {
    const at = value as (x: number, y: number, time?: number) => unknown;
    const timed = readsTime(at) && (time !== 0 || at.length > 2);
    return ((x: number, y: number) => withinRounding(timed ? at(x, y, time) : at(x, y), range)) as Value;
  }
  const isBounded = (range.minimum ?? range.maximum) !== undefined;
  if (!isBounded || !isNdArray(value) || ![1, 2].includes(value.shape.length)) return value;
  const field = copyField(value);
  field.data.forEach((each, cell) => (field.data[cell] = roundedInto(each, range)));
  return field as Value;
}
