/** Parameters that are the same everywhere, but change in time. */
import { derivative } from '../../core/algebra.js';
import { checkNumber } from '../../core/checks.js';
import { Call, type Formula } from '../../core/formula.js';
import { labelOf, symbols } from '../../core/parameter.js';
import type { Reference } from '../../core/resolve.js';
import { isSeries, isTimeLaw, slopeAfter, type TimeSeries, valueAt } from '../../core/series.js';

/** A number that changes in time. */
export interface Course {
  readonly at: (time: number) => number;
  /** The same, and its rate of change, as formulas in the time. */
  readonly value: Formula;
  readonly slope: Formula;
  /** The times at which a series turns. A law does not tell them. */
  readonly knots?: readonly number[];
}

function courseOfSeries(series: TimeSeries<number>): Course {
  const at = (time: number): number => valueAt(series, time);
  return {
    at,
    value: new Call(at, [symbols.time]),
    slope: new Call((time) => slopeAfter(series, time), [symbols.time]),
    knots: series.times,
  };
}

function courseOfLaw(at: (time: number) => number): Course {
  const value = new Call(at, [symbols.time]);
  return { at, value, slope: derivative(value, 'time') };
}

/** A vector's component along an axis. A number is a vector along x. */
function componentOf(vector: unknown, axis: number): unknown {
  if (Array.isArray(vector)) return vector[axis] ?? 0;
  return typeof vector === 'number' && axis > 0 ? 0 : vector;
}

const isMap = (value: unknown): boolean => Object(value) === value;

/** The course of what a symbol refers to. There is none if that is steady, or varies in space. */
export function courseOf(label: string, reference: Reference | undefined): Course | undefined {
  if (!reference) return undefined;
  const { declaration, axis, isSlope } = reference;
  // A vector is a series of pairs, or a pair of series.
  const whole: unknown = declaration.value;
  const value = Array.isArray(whole) ? componentOf(whole, axis) : whole;
  const holdsVectors = declaration.isVector && value === whole;
  const partOf = (each: unknown): unknown => (holdsVectors ? componentOf(each, axis) : each);
  if (isSeries(value)) {
    const values = value.values.map(partOf);
    if (values.some(isMap)) return undefined;
    return courseOfSeries({ times: value.times, values: values.map((each) => (isSlope ? 0 : Number(each))) });
  }
  if (!isTimeLaw(value) || isMap(partOf(value.atTime(0)))) return undefined;
  const name = `${label}: ${labelOf(declaration)}`;
  const { minimum, maximum, positive } = declaration;
  const range = { minimum, maximum, positive };
  return courseOfLaw((time) => {
    // A difference for the slope reaches back before the start.
    const present = checkNumber(name, partOf(value.atTime(Math.max(0, time))), range);
    return isSlope ? 0 : present;
  });
}
