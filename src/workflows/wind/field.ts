import { checkNumber } from '../../core/checks.js';
import { checkCoefficient } from '../../core/coefficient.js';
import { brief, describe, invalid, type Warning, WildfireError } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { cellCount, checkGrid, type Grid } from '../../core/grid.js';
import { sample } from '../../core/sample.js';
import type { Coefficient } from '../../core/shapes.js';
import { checkComponents } from '../../models/wind/components.js';
import { type BilinearMap, surfaceOf } from '../../numerics/elliptic/bilinear.js';

/** In m/s, pointing where the air goes: `[east, north]`, each uniform or not, or a function of position. */
export type HorizontalWind = readonly Coefficient[] | ((x: number, y: number) => readonly number[]);

/** A horizontal wind over a map. */
export interface WindField {
  /** The grid that it was computed on. */
  readonly grid: Grid;
  /** `[east, north]` at the centres of that grid's cells, in m/s. */
  readonly wind: readonly [east: Field, north: Field];
  /** The wind on another grid within that one, such as a fire's: `advection({ wind: result.on(grid) })`. */
  readonly on: (grid: Grid) => [east: Field, north: Field];
  /** The wind at a point, in m/s. */
  readonly at: (x: number, y: number) => [east: number, north: number];
  readonly warnings: readonly Warning[];
}

/** A rectangle, a line or a box. */
export type WindDomain = Pick<Grid, 'origin' | 'size'>;

/** The most cells in a wind model; each takes some hundreds of bytes. */
const maximumWindCells = 4_200_000;

export function checkCellCount(label: string, cells: readonly number[]): void {
  if (cellCount({ cells }) <= maximumWindCells) return;
  throw new WildfireError(
    'too-large',
    `${label}: ${cells.join(' × ')} cells are more than the limit of ${maximumWindCells / 1e6} million. ` +
      "Compute the wind on a coarser grid, and carry it to the fire's with on(grid).",
  );
}

export function checkDimensions(label: string, value: unknown, dimensions: number): Grid {
  const grid = checkGrid(label, value);
  if (grid.cells.length === dimensions) return grid;
  throw new WildfireError(
    'shape-mismatch',
    `${label} must be ${dimensions}D, but has cells ${describe(grid.cells)}.`,
  );
}

/** Refuses a point that lies outside by more than rounding. */
export function checkInside(label: string, point: readonly number[], { origin, size }: WindDomain): void {
  const inside = (low: number, axis: number): boolean =>
    Math.abs(point[axis] - low - size[axis] / 2) <= size[axis] * (0.5 + 1e-9);
  if (origin.every(inside)) return;
  const spans = origin.map(
    (low, axis) => `${'xyz'[axis]} from ${brief(low, 9)} to ${brief(low + size[axis], 9)}`,
  );
  throw new WildfireError(
    'shape-mismatch',
    `${label} ${describe(point)} lies outside the wind's domain, which has ${spans.join(' and ')} m. ` +
      'Check that both are in the same coordinates.',
  );
}

/** A grid on which a wind is asked for. */
export function checkWindow(value: unknown, domain: Grid): Grid {
  const grid = checkDimensions('on: grid', value, domain.cells.length);
  for (const corner of [grid.origin, grid.origin.map((low, axis) => low + grid.size[axis])])
    checkInside("on: the grid's corner", corner, domain);
  return grid;
}

/** A user's coefficient, also between the cell centres and beyond the grid. */
export function checkSurface(label: string, value: unknown, grid: Grid): BilinearMap {
  const checked = checkCoefficient(label, value);
  if (typeof checked === 'number') return () => checked;
  if (typeof checked !== 'function') return surfaceOf(sample(label, checked, grid), grid);
  return (x, y) => {
    const result = checked(x, y);
    return Number.isFinite(result)
      ? result
      : checkNumber(`${label} at (${brief(x, 9)}, ${brief(y, 9)})`, result);
  };
}

/** The two components of a user's wind, anywhere. */
export function checkWind(
  label: string,
  wind: unknown,
  grid: Grid,
  names = ['east', 'north'],
): BilinearMap[] {
  if (Array.isArray(wind) && wind.length === 2)
    return wind.map((part, axis) => checkSurface(`${label}[${axis}]`, part, grid));
  if (typeof wind !== 'function')
    throw invalid(label, `[${names.join(', ')}] or a function that returns that`, wind);
  return names.map((_, axis) => (x, y) => {
    const vector = (wind as (x: number, y: number) => unknown)(x, y);
    if (Array.isArray(vector) && vector.length === 2 && Number.isFinite(vector[axis]))
      return vector[axis] as number;
    return checkComponents(`${label} at (${brief(x, 9)}, ${brief(y, 9)})`, vector, names)[axis];
  });
}

export function createWindField(
  grid: Grid,
  [east, north]: readonly BilinearMap[],
  warnings: Warning[],
  /** The wind in the grid's own cells, if that is at hand. */
  cells?: readonly Float64Array[],
): WindField {
  const on = (window: Grid): [Field, Field] => {
    const checked = checkWindow(window, grid);
    const place = (part: BilinearMap): Field => toField(sample('the wind', part, checked), checked.cells);
    return [place(east), place(north)];
  };
  const at = (x: number, y: number): [number, number] => {
    checkInside('at: the point', [x, y], grid);
    return [east(x, y), north(x, y)];
  };
  return {
    grid,
    wind: cells ? [toField(cells[0], grid.cells), toField(cells[1], grid.cells)] : on(grid),
    on,
    at,
    warnings,
  };
}
