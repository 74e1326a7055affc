import { checkNumber } from './checks.js';
import { describe, invalid, WildfireError } from './errors.js';
import { cellCount, center, describeCell, type Grid } from './grid.js';
import { checkOverTime } from './series.js';
import type { Coefficient } from './shapes.js';
import { isAmbiguous } from './signature.js';
import {
  checkScalar,
  type Component,
  createScalarSampler,
  isSteady,
  remembering,
  sampleOverTime,
  type Sampler,
  type Scalar,
} from './varying.js';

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
 * - `[0.5, 0]`, or any two scalars, such as `[eastField, northField]` or two formulas.
 * - `{ times, values }`: interpolated in time.
 * - `{ atTime: (time) => [east, north] }`: any law in time.
 * - `(x, y) => [east, north]`: steady. With a third argument, `time`, it is called for every cell at every
 *   stage, which is slow.
 */
export type Vector =
  | number
  | readonly Scalar[]
  | VectorSeries
  | { readonly atTime: (time: number) => SteadyVector }
  | ((x: number, y: number, time: number) => readonly number[]);

export function checkVector(label: string, value: unknown): Vector {
  if (typeof value !== 'function') return checkOverTime(label, value, checkComponents) as Vector;
  if (!isAmbiguous(value as () => unknown)) return value as Vector;
  throw new WildfireError(
    'invalid-value',
    `${label} is a function of fewer than two arguments, which could be of time or of place. ` +
      'Write { atTime: (time) => [east, north] }, or (x, y) => [east, north].',
  );
}

function checkComponents(label: string, value: unknown): number | readonly Scalar[] {
  if (typeof value === 'number') return checkNumber(label, value);
  if (!Array.isArray(value) || value.length < 1 || value.length > 2) {
    throw invalid(label, '[east, north], a number in 1D, { times, values } or { atTime }', value);
  }
  return Object.freeze(Array.from(value, (part, axis) => checkScalar(`${label}[${axis}]`, part)));
}

/** East and north, if they suit the grid. */
export function componentsOn(label: string, vector: number | readonly Scalar[], grid: Grid): Scalar[] {
  if (vector === 0) return [0, 0];
  const parts = typeof vector === 'number' ? [vector] : vector;
  if (grid.cells.length === 2 ? parts.length === 2 : (parts[1] ?? 0) === 0) return [parts[0], parts[1] ?? 0];
  throw new WildfireError(
    'shape-mismatch',
    `${label} is ${describe(vector)}, but the grid is ${grid.cells.length}D. ` +
      (grid.cells.length === 2 ? 'Give [east, north].' : 'Give the one component along x.'),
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

/** A vector that went through {@link checkVector}, on a grid. */
export function createSampler(
  label: string,
  vector: Vector,
  grid: Grid,
  start: number,
): Sampler<Component[]> {
  if (typeof vector === 'function') {
    const at = (time: number): Component[] => sampleFunction(label, (x, y) => vector(x, y, time), grid);
    return { perCell: true, at: remembering(isSteady(vector), at) };
  }
  return sampleOverTime(label, vector, start, checkComponents, (name, value) => {
    const parts = componentsOn(name, value as readonly Scalar[], grid).map((part, axis) =>
      createScalarSampler(`${name}[${axis}]`, part, grid, {}, start),
    );
    return {
      perCell: parts.some(({ perCell }) => perCell),
      at: (time) => parts.map((part) => part.at(time)),
    };
  });
}
