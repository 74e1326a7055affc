import { checkNumber, isRecord } from '../../core/checks.js';
import { describe, invalid, WildfireError } from '../../core/errors.js';
import { copyField, type Field, isNdArray } from '../../core/field.js';
import { checkGrid, describeCell, type Grid } from '../../core/grid.js';
import { readOptions } from '../../core/options.js';

/** When a fire reached each cell. The results of `simulate` and of the front solvers are such. */
export interface Burn {
  readonly grid: Grid;
  /** Up to when it is known, in s. */
  readonly time: number;
  /** In s: `Infinity` where it did not, and `NaN` where nobody knows. */
  readonly arrivalTime: Field;
}

/** A map of a burn, such as a raster: 1 where it burnt, 0 where not, `NaN` where nobody knows. From 0.5 counts as burnt. */
export interface BurnMask {
  readonly grid: Grid;
  readonly values: Field;
}

/** Options of {@link burnScores} and {@link burnProbability}. */
export interface BurnOptions {
  /** A cell counts as burnt if the fire had reached it by this time, in s. */
  readonly time?: number;
}

export function checkBurnOptions(label: string, options: BurnOptions): number | undefined {
  return readOptions(label, options, { time: { optional: true, unit: 's' } }).time;
}

/** 1, 0 or `NaN` for each cell, at a time or else at the fire's end. */
export function burntCells(label: string, fire: unknown, time?: number): { grid: Grid; burnt: Float64Array } {
  const isTimed = isRecord(fire) && 'arrivalTime' in fire;
  const field = isRecord(fire) && fire[isTimed ? 'arrivalTime' : 'values'];
  if (!isRecord(fire) || !isNdArray(field))
    throw invalid(label, 'a run { grid, time, arrivalTime } or a mask { grid, values }', fire);
  const grid = checkGrid(`${label}.grid`, fire.grid);
  if (field.shape.join() !== grid.cells.join()) {
    const message = `${label} has shape ${describe(field.shape)}, but its grid has cells ${describe(grid.cells)}.`;
    throw new WildfireError('shape-mismatch', message);
  }
  const { data } = copyField(field);
  // Left out as unknown, the unburnt ground would make any simulation that covers the burn a perfect match.
  if (data.some(Number.isNaN) && !data.some((value) => (isTimed ? value === Infinity : value < 0.5))) {
    throw new WildfireError(
      'invalid-value',
      `${label} has unknown cells (NaN) but no unburnt one, as a raster does whose unburnt ground is nodata. ` +
        `Set the unburnt cells to ${isTimed ? 'Infinity' : 0}.`,
    );
  }
  const mark = (isBurnt: (value: number) => boolean): Float64Array =>
    data.map((value) => (Number.isNaN(value) ? NaN : Number(isBurnt(value))));
  if (!isTimed) {
    const odd = data.findIndex((value) => value < 0 || value > 1);
    if (odd < 0) return { grid, burnt: mark((value) => value >= 0.5) };
    throw invalid(
      `${label} in ${describeCell(grid, odd)},`,
      'from 0 (unburnt) to 1 (burnt), or NaN',
      data[odd],
    );
  }
  const end = fire.time === Infinity ? Infinity : checkNumber(`${label}.time (in s)`, fire.time);
  if (time !== undefined && time > end) {
    const message = `${label} ends at ${end} s, so what had burnt by ${time} s is not known. Run it for longer.`;
    throw new WildfireError('invalid-value', message);
  }
  return { grid, burnt: mark((arrival) => arrival < Infinity && arrival <= (time ?? end)) };
}

/** Boundaries may differ. */
export function checkSameCells(label: string, grid: Grid, expected: Grid): void {
  const near = (key: 'origin' | 'size'): boolean =>
    grid[key].every((value, axis) => Math.abs(value - expected[key][axis]) <= 1e-6 * grid.spacing[axis]);
  if (grid.cells.join() === expected.cells.join() && near('origin') && near('size')) return;
  const cellsOf = ({ cells, size, origin }: Grid): string =>
    `${cells.join(' × ')} cells over ${describe(size)} from ${describe(origin)}`;
  throw new WildfireError(
    'shape-mismatch',
    `${label} has ${cellsOf(grid)}, not ${cellsOf(expected)}. Put both on one grid, with resample of wildfire-pde/io.`,
  );
}
