import { checkFunction, checkNumber, checkOptions, isRecord } from './checks.js';
import { checkCoefficient } from './coefficient.js';
import { describe, invalid, WildfireError } from './errors.js';
import { cellCount, center, describeCell, type Grid } from './grid.js';
import { sample } from './sample.js';
import type { Coefficient } from './shapes.js';

/** `[east, north]`, each uniform or varying in space. In 1D, `[east]` or just a number. */
export type SteadyVector = number | readonly Coefficient[];

/** Vectors at increasing times in s. Linear in between, and constant before the first and after the last. */
export interface VectorSeries {
  readonly times: readonly number[];
  readonly values: readonly SteadyVector[];
}

/**
 * A vector over the domain, such as a wind. It points where the air goes.
 *
 * - `[0.5, 0]`, or `[eastField, northField]`: steady.
 * - `{ times, values }`: interpolated in time.
 * - `{ atTime: (time) => [east, north] }`: any law in time.
 * - `(x, y) => [east, north]`: steady. With a third argument, `time`, it is called for every cell at every
 *   stage, which is slow.
 */
export type Vector =
  | SteadyVector
  | VectorSeries
  | { readonly atTime: (time: number) => SteadyVector }
  | ((x: number, y: number, time: number) => readonly number[]);

/** One component on a grid: the same everywhere, or a value for each cell. */
export type Component = number | Float64Array;

export function isSteady(vector: Vector): boolean {
  return typeof vector === 'function' ? vector.length === 2 : !isRecord(vector);
}

export function checkVector(label: string, value: unknown): Vector {
  if (typeof value === 'function') {
    if (value.length >= 2) return value as Vector;
    throw new WildfireError(
      'invalid-value',
      `${label} is a function of fewer than two arguments, which could be of time or of place. ` +
        'Write { atTime: (time) => [east, north] }, or (x, y) => [east, north].',
    );
  }
  if (isRecord(value) && 'atTime' in value) {
    checkOptions(label, value, ['atTime']);
    checkFunction(`${label}.atTime`, value.atTime);
    return Object.freeze({ ...value }) as Vector;
  }
  return isRecord(value) && 'times' in value ? checkSeries(label, value) : checkSteady(label, value);
}

function checkSteady(label: string, value: unknown): SteadyVector {
  if (typeof value === 'number') return checkNumber(label, value);
  if (!Array.isArray(value) || value.length < 1 || value.length > 2) {
    throw invalid(label, '[east, north], a number in 1D, { times, values } or { atTime }', value);
  }
  return Object.freeze(Array.from(value, (part, axis) => checkCoefficient(`${label}[${axis}]`, part)));
}

function checkSeries(label: string, series: Record<string, unknown>): VectorSeries {
  checkOptions(label, series, ['times', 'values']);
  const { times, values } = series;
  if (!Array.isArray(times) || times.length === 0)
    throw invalid(`${label}.times`, 'an array of times', times);
  if (!Array.isArray(values) || values.length !== times.length) {
    throw invalid(`${label}.values`, `an array of ${times.length} vectors, one for each time`, values);
  }
  times.forEach((time: unknown, index) => {
    if (checkNumber(`${label}.times[${index}]`, time) <= times[index - 1]) {
      throw invalid(`${label}.times[${index}]`, `later than ${times[index - 1]}`, time);
    }
  });
  return Object.freeze({
    times: Object.freeze([...(times as number[])]),
    values: Object.freeze(values.map((value, index) => checkSteady(`${label}.values[${index}]`, value))),
  });
}

function sampleSteady(label: string, vector: SteadyVector, grid: Grid): Component[] {
  if (vector === 0) return [0, 0];
  const parts = typeof vector === 'number' ? [vector] : vector;
  const fits = grid.cells.length === 2 ? parts.length === 2 : (parts[1] ?? 0) === 0;
  if (!fits) {
    throw new WildfireError(
      'shape-mismatch',
      `${label} is ${describe(vector)}, but the grid is ${grid.cells.length}D. ` +
        (grid.cells.length === 2 ? 'Give [east, north].' : 'Give the one component along x.'),
    );
  }
  return [parts[0], parts[1] ?? 0].map((part, axis) =>
    typeof part === 'number' ? part : sample(`${label}[${axis}]`, part, grid),
  );
}

function sampleFunction(label: string, at: (x: number, y: number) => unknown, grid: Grid): Component[] {
  const parts = grid.cells.map(() => new Float64Array(cellCount(grid)));
  const columns = grid.cells[0];
  for (let index = 0; index < parts[0].length; index++) {
    const vector = at(center(grid, 0, index % columns), center(grid, 1, Math.floor(index / columns)));
    for (let axis = 0; axis < parts.length; axis++) {
      if (!Array.isArray(vector) || !Number.isFinite(vector[axis])) {
        throw invalid(`${label} in ${describeCell(grid, index)},`, 'an array of finite components', vector);
      }
      parts[axis][index] = vector[axis] as number;
    }
  }
  return [parts[0], parts[1] ?? 0];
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

/** A checked vector on a grid. */
export interface VectorSampler {
  /** Whether any component differs from cell to cell at any time. */
  readonly perCell: boolean;
  at(time: number): Component[];
}

export function createSampler(label: string, vector: Vector, grid: Grid, start: number): VectorSampler {
  const hasCells = (parts: Component[]): boolean => parts.some((part) => typeof part !== 'number');
  if (typeof vector === 'function') {
    return { perCell: true, at: (time) => sampleFunction(label, (x, y) => vector(x, y, time), grid) };
  }
  if (typeof vector === 'object' && 'atTime' in vector) {
    const read = (time: number): Component[] => {
      const when = `${label} at ${time} s`;
      return sampleSteady(when, checkSteady(when, vector.atTime(time)), grid);
    };
    const perCell = hasCells(read(start));
    const at = (time: number): Component[] => {
      const parts = read(time);
      if (perCell || !hasCells(parts)) return parts;
      throw new WildfireError(
        'shape-mismatch',
        `${label} was uniform at the start but varies in space at ${time} s. Return fields at all times.`,
      );
    };
    return { perCell, at };
  }
  const { times, values } =
    typeof vector === 'object' && 'times' in vector ? vector : { times: [0], values: [vector] };
  const knots = values.map((value) => sampleSteady(label, value, grid));
  const at = (time: number): Component[] => {
    const next = times.findIndex((knot) => knot > time);
    if (next <= 0) return knots[next === 0 ? 0 : knots.length - 1];
    const share = (time - times[next - 1]) / (times[next] - times[next - 1]);
    return knots[next].map((after, axis) => blend(knots[next - 1][axis], after, share));
  };
  return { perCell: knots.some(hasCells), at };
}
