/** Warns where a model is used beyond the measurements on which it rests. */
import { derivative, evaluate } from './algebra.js';
import { checkNumber, checkNumbers, checkOptions, isRecord } from './checks.js';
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
  /** With `uniform`, a formula for a plane is accepted too, if its gradient is no longer than this. */
  readonly steepest?: number;
  /** The name of a parameter by which the model multiplies this one. The ranges are those of the product. */
  readonly factor?: string;
  /** A sentence to add to the warning. */
  readonly note?: string;
  /**
   * Limits that depend on other parameters. A case applies if the largest value of each one in `when` lies in its
   * `[low, high]`. The first that applies replaces these limits.
   */
  readonly cases?: readonly (Omit<Validity, 'cases'> & {
    readonly when: Readonly<Record<string, readonly number[]>>;
  })[];
}

type Limits = Omit<Validity, 'cases'>;

function checkIntervals(label: string, intervals: unknown, expected: string): void {
  const isInterval = (range: unknown): boolean => {
    const ends = checkNumbers(label, range);
    return ends.length === 2 && ends[0] <= ends[1];
  };
  if (!Array.isArray(intervals) || !intervals.every(isInterval)) throw invalid(label, expected, intervals);
}

function checkLimits(label: string, limits: Limits, other: string): void {
  checkOptions(label, limits, ['ranges', 'uniform', 'steepest', 'factor', 'note', other]);
  const { ranges = [], steepest = 0, factor = '', note = '' } = limits;
  if (typeof note !== 'string') throw invalid(`${label}.note`, 'text', note);
  if (typeof factor !== 'string') throw invalid(`${label}.factor`, "a parameter's name", factor);
  checkNumber(`${label}.steepest`, steepest, { minimum: 0 });
  checkIntervals(`${label}.ranges`, ranges, 'an array of [low, high]');
}

export function checkValidity(label: string, validity: Validity | undefined): void {
  if (validity === undefined) return;
  checkLimits(`${label}: validity`, validity, 'cases');
  const title = `${label}: validity.cases`;
  if (!Array.isArray(validity.cases ?? [])) throw invalid(title, 'an array', validity.cases);
  for (const each of validity.cases ?? []) {
    checkLimits(title, each, 'when');
    const { when } = each;
    checkIntervals(
      `${title}.when`,
      isRecord(when) ? Object.values(when) : undefined,
      '{ name: [low, high] }',
    );
  }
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

type Parameters = ReadonlyMap<string, Parameter>;

function sizesOf({ value, isVector }: Parameter): number[] {
  return numbersIn(value).map((each) => (isVector ? Math.abs(each) : each));
}

/** `NaN` unless it is a number, or a formula in parameters that are numbers. */
function numberOf(value: unknown, parameters: Parameters): number {
  const plain = (each: unknown): number => (typeof each === 'number' ? each : NaN);
  if (!(value instanceof Formula)) return plain(value);
  return evaluate(value, ({ name }) => plain(parameters.get(name)?.value));
}

function limitsOf(validity: Validity, parameters: Parameters): Limits {
  const holds = ([name, [low, high]]: [string, readonly number[]]): boolean => {
    const other = parameters.get(name);
    const largest = other ? sizesOf(other).reduce((a, b) => Math.max(a, b), -Infinity) : NaN;
    return largest >= low && largest <= high;
  };
  return validity.cases?.find(({ when }) => Object.entries(when).every(holds)) ?? validity;
}

function beyondRanges(parameter: Parameter, limits: Limits, parameters: Parameters): string | undefined {
  const { name, unit } = parameter;
  const factor = numberOf(parameters.get(limits.factor ?? '')?.value, parameters) || 1;
  const ranges = limits.ranges?.map((range) =>
    factor === 1 ? range : range.map((end) => Number((end / factor).toPrecision(3))),
  );
  const stray =
    ranges && sizesOf(parameter).find((each) => !ranges.some(([low, high]) => each >= low && each <= high));
  if (stray === undefined) return undefined;
  const tested = ranges?.map(([low, high]) => (low === high ? `at ${low}` : `from ${low} to ${high}`));
  return `${name} is ${brief(stray)}${unit ? ` ${unit}` : ''}, and the model was tested only ${tested?.join(' and ')}.`;
}

function tooUneven(parameter: Parameter, limits: Limits, parameters: Parameters): string | undefined {
  const { name, value } = parameter;
  const { uniform, steepest } = limits;
  if (!uniform || new Set(sizesOf(parameter)).size === 1) return undefined;
  if (steepest === undefined) return `${name} varies, and the model was tested only where it does not.`;
  const slope =
    value instanceof Formula
      ? Math.hypot(...['x', 'y'].map((axis) => numberOf(derivative(value, axis), parameters)))
      : NaN;
  if (slope <= steepest) return undefined;
  const problem = Number.isNaN(slope) ? 'varies' : `has a slope of ${brief(slope)}`;
  return `${name} ${problem}, and the model was tested only on slopes up to ${steepest}.`;
}

export function validityWarnings(declared: Iterable<Parameter>): Warning[] {
  const parameters = new Map([...declared].map((each) => [each.name, each]));
  const problems = [...parameters.values()].flatMap((each) => {
    const { value, validity } = each;
    if (!validity) return [];
    // A parameter that only stands for another speaks for that one.
    const parameter = (value instanceof Formula && parameters.get(value.name)) || each;
    const limits = limitsOf(validity, parameters);
    const problem = beyondRanges(parameter, limits, parameters) ?? tooUneven(parameter, limits, parameters);
    if (!problem) return [];
    return limits.note ? `${problem} ${limits.note}` : problem;
  });
  const message = [...new Set(problems)].join(' ');
  return message ? [{ code: 'outside-range', message }] : [];
}
