/** Warns where a model is used beyond the measurements on which it rests. */
import { checkNumbers, checkOptions } from './checks.js';
import { brief, invalid, type Warning } from './errors.js';
import { isNdArray } from './field.js';
import { Formula } from './formula.js';
import { isSeries } from './series.js';
import { isShape } from './shapes.js';

/** The values of a parameter for which a model has been tested. Others draw the warning `'outside-range'`. */
export interface Validity {
  /** Each `[low, high]`. For a vector, of its length. Functions and formulas are not checked against them. */
  readonly ranges?: readonly (readonly number[])[];
  /** Whether anything but one number is untested, as with a terrain that is not level. */
  readonly uniform?: boolean;
  /** A sentence to add to the warning. */
  readonly note?: string;
}

export function checkValidity(label: string, validity: Validity | undefined): void {
  if (validity === undefined) return;
  checkOptions(`${label}: validity`, validity, ['ranges', 'uniform', 'note']);
  const { ranges = [], note = '' } = validity;
  if (typeof note !== 'string') throw invalid(`${label}: validity.note`, 'text', note);
  const isInterval = (range: unknown): boolean => {
    const ends = checkNumbers(`${label}: validity.ranges`, range);
    return ends.length === 2 && ends[0] <= ends[1];
  };
  if (!Array.isArray(ranges) || !ranges.every(isInterval))
    throw invalid(`${label}: validity.ranges`, 'an array of [low, high]', ranges);
}

/** The numbers in a value, as far as they are known without a grid. A map gives its extremes. */
function numbersIn(value: unknown): number[] {
  if (typeof value === 'number') return [value];
  if (isShape(value)) return [value.inside, value.outside].flatMap(numbersIn);
  if (isSeries(value)) return value.values.flatMap(numbersIn);
  if (Array.isArray(value))
    return [
      Math.hypot(
        ...value.map((part) => numbersIn(part).reduce((most, each) => Math.max(most, Math.abs(each)), 0)),
      ),
    ];
  if (!isNdArray(value)) return [];
  const data = value.data as Float64Array;
  return [data.reduce((a, b) => Math.min(a, b)), data.reduce((a, b) => Math.max(a, b))];
}

interface Parameter {
  readonly name: string;
  readonly value: unknown;
  readonly isVector: boolean;
  readonly unit?: string;
  readonly validity?: Validity;
}

function excess({ name, value, isVector, unit, validity }: Parameter): string[] {
  if (!validity) return [];
  const { ranges, uniform, note } = validity;
  const numbers = numbersIn(value).map((each) => (isVector ? Math.abs(each) : each));
  const stray = ranges && numbers.find((each) => !ranges.some(([low, high]) => each >= low && each <= high));
  const tested = ranges?.map(([low, high]) => `from ${low} to ${high}`).join(' and ');
  const problem =
    stray === undefined
      ? uniform &&
        new Set(numbers).size !== 1 &&
        `${name} varies, and the model was tested only where it does not.`
      : `${name} is ${brief(stray)}${unit ? ` ${unit}` : ''}, and the model was tested only ${tested}.`;
  return problem ? [note ? `${problem} ${note}` : problem] : [];
}

export function validityWarnings(parameters: Iterable<Parameter>): Warning[] {
  const all = [...parameters];
  // A parameter that only stands for another speaks for that one.
  const resolved = (each: Parameter): Parameter => {
    const { value, validity } = each;
    const original = value instanceof Formula && all.find(({ name }) => name === value.name);
    return original ? { ...original, validity } : each;
  };
  const message = all
    .filter(({ validity }) => validity)
    .map(resolved)
    .flatMap(excess)
    .join(' ');
  return message ? [{ code: 'outside-range', message }] : [];
}
