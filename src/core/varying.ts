import type { NdArray } from 'ndarray';
import { evaluate, namesIn } from './algebra.js';
import { checkNumber } from './checks.js';
import { checkCoefficient, type MapRange } from './coefficient.js';
import { invalid, WildfireError } from './errors.js';
import { Formula } from './formula.js';
import type { Grid } from './grid.js';
import { sample } from './sample.js';
import { checkOverTime, indexAfter, isSeries, isTimeLaw, type TimeSeries } from './series.js';
import { type Coefficient, isShape, type Shape } from './shapes.js';
import { readsTime } from './signature.js';

/**
 * A quantity that may vary over the domain and in time.
 *
 * - A number, an ndarray, a shape or `(x, y) => value`: steady.
 * - `{ times, values }`: interpolated in time.
 * - `{ atTime: (time) => value }`: any law in time.
 * - A formula, such as one in `symbols.time`.
 * - `(x, y, time) => value`: called for every cell at every stage, which is slow.
 */
export type Scalar =
  | number
  | NdArray
  | Shape
  | TimeSeries<Coefficient>
  | { readonly atTime: (time: number) => Coefficient }
  | Formula
  | ((x: number, y: number, time: number) => number);

/** Values on a grid: the same everywhere, or one for each cell. */
export type Component = number | Float64Array;

/** A checked value on a grid. What `at` returns must not be changed. */
export interface Sampler<Sampled = Component> {
  /** Whether it differs from cell to cell at any time. */
  readonly perCell: boolean;
  readonly at: (time: number) => Sampled;
}

/** The values that a scalar or a vector is made of. */
function partsOf(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  if (isShape(value)) return [value.inside, value.outside];
  return isSeries(value) ? value.values : [];
}

/** Whether any part of a scalar or a vector, or the whole, passes a test. */
export function somePart(value: unknown, test: (part: unknown) => boolean): boolean {
  return test(value) || partsOf(value).some((part) => somePart(part, test));
}

/** Whether it changes in time by a formula or a function, so that nothing says when. */
export function hasTimeLaw(value: unknown): boolean {
  return somePart(value, (part) => {
    if (typeof part === 'function') return readsTime(part as () => unknown);
    return part instanceof Formula ? namesIn(part).has('time') : isTimeLaw(part);
  });
}

/** Whether a scalar or a vector is the same at all times. */
export function isSteady(value: unknown): boolean {
  return !somePart(value, isSeries) && !hasTimeLaw(value);
}

/** The times at which the series in some values turn, in order. No step may pass over one. */
export function knotsOf(...values: unknown[]): number[] {
  const collect = (value: unknown): number[] => [
    ...(isSeries(value) ? value.times : []),
    ...partsOf(value).flatMap(collect),
  ];
  return [...new Set(values.flatMap(collect))].sort((a, b) => a - b);
}

/** Checks what can be checked without a grid, and returns a value that later edits by the caller cannot reach. */
export function checkScalar(label: string, value: unknown, range: MapRange = {}): Scalar {
  if (value instanceof Formula) return value;
  return checkOverTime(label, value, (name, each) => checkCoefficient(name, each, range)) as Scalar;
}

function blend(before: Component, after: Component, share: number): Component {
  if (typeof before === 'number') {
    if (typeof after === 'number') return before + share * (after - before);
    return after.map((value) => before + share * (value - before));
  }
  return before.map(
    (value, cell) => value + share * ((typeof after === 'number' ? after : after[cell]) - value),
  );
}

/** Computes a steady value once, when it is first needed, and any other once for each new time. */
export function remembering<Sampled>(
  steady: boolean,
  at: (time: number) => Sampled,
): (time: number) => Sampled {
  let last: { time: number; value: Sampled } | undefined;
  return (time) => {
    if (!last || (!steady && last.time !== time)) last = { time, value: at(time) };
    return last.value;
  };
}

/** Puts a series, a law in time or a single value on a grid, given how to check and sample such a value. */
export function sampleOverTime(
  label: string,
  value: unknown,
  start: number,
  check: (label: string, value: unknown) => unknown,
  samplerOf: (label: string, value: unknown) => Sampler<Component[]>,
): Sampler<Component[]> {
  if (isTimeLaw(value)) {
    const samplerAt = remembering(false, (time) => {
      const when = `${label} at ${time} s`;
      return samplerOf(when, check(when, value.atTime(time)));
    });
    const { perCell } = samplerAt(start);
    const at = (time: number): Component[] => {
      if (perCell || !samplerAt(time).perCell) return samplerAt(time).at(time);
      throw new WildfireError(
        'shape-mismatch',
        `${label} was uniform at the start but varies in space at ${time} s. Return fields at all times.`,
      );
    };
    return { perCell, at };
  }
  if (!isSeries(value)) return samplerOf(label, value);
  const { times } = value;
  const knots = value.values.map((each) => samplerOf(label, each));
  // A map that does not fit the grid is reported now, and not when its time comes.
  knots.forEach((knot, index) => knot.at(times[index]));
  const at = (time: number): Component[] => {
    const next = indexAfter(times, time);
    if (next === 0 || next === times.length) return knots[Math.max(0, next - 1)].at(time);
    const share = (time - times[next - 1]) / (times[next] - times[next - 1]);
    const before = knots[next - 1].at(time);
    return knots[next].at(time).map((after, axis) => blend(before[axis], after, share));
  };
  return { perCell: knots.some(({ perCell }) => perCell), at: remembering(false, at) };
}

export function asFunction(formula: Formula): (x: number, y: number, time: number) => number {
  return (x, y, time) => evaluate(formula, ({ name }) => (name === 'time' ? time : name === 'x' ? x : y));
}

/** Outside a model's equations, a formula can only be a function of place and time. */
function formulaSampler(label: string, formula: Formula, grid: Grid, range: MapRange): Sampler {
  const names = namesIn(formula);
  const stray = [...names].find((name) => !['x', 'y', 'time'].includes(name));
  if (stray) throw invalid(label, 'a formula in symbols.x, symbols.y and symbols.time alone', stray);
  const valueAt = asFunction(formula);
  const perCell = names.has('x') || names.has('y');
  const at = (time: number): Component =>
    perCell
      ? sample(label, valueAt, grid, range, time)
      : checkNumber(`${label} at ${time} s`, valueAt(0, 0, time), range);
  return { perCell, at: remembering(!names.has('time'), at) };
}

/** A value that went through {@link checkScalar}, on a grid. */
export function createScalarSampler(
  label: string,
  value: Scalar,
  grid: Grid,
  range: MapRange = {},
  start = 0,
): Sampler {
  if (value instanceof Formula) return formulaSampler(label, value, grid, range);
  const samplerOf = (name: string, each: unknown): Sampler<Component[]> => ({
    perCell: typeof each !== 'number',
    at: remembering(isSteady(each), (time) => [
      typeof each === 'number' ? each : sample(name, each as Coefficient, grid, range, time),
    ]),
  });
  const check = (name: string, each: unknown): unknown => checkCoefficient(name, each, range);
  const sampler = sampleOverTime(label, value, start, check, samplerOf);
  return { perCell: sampler.perCell, at: (time) => sampler.at(time)[0] };
}
