import { checkOptions } from '../../core/checks.js';
import { summarised } from '../../core/display.js';
import { WildfireError } from '../../core/errors.js';
import { center } from '../../core/grid.js';
import type { Arrivals } from '../../core/result.js';
import { isFront, type ResumableFront } from '../../numerics/run/front-result.js';
import { checkRun, type Run } from '../../numerics/run/result.js';
import { isSystemFire, type SystemFire } from '../../numerics/run/system-result.js';
import { checkDirection } from '../../numerics/waves/problem.js';
import { stillBurning } from './burnt-ground.js';

/** Options of {@link frontSpeed}. */
export interface FrontSpeedOptions {
  /** A vector. Towards +x by default. */
  readonly direction?: readonly number[];
}

/** The result of {@link frontSpeed}. */
export interface FrontSpeed {
  /** In m/s. 0 if the front has died. */
  readonly speed: number;
  /** In m/s: the scatter of the fit, and half the drift between its halves. The grid's error is not in it. */
  readonly uncertainty: number;
  /** Whether the front stopped before the run ended, short of the edge of the grid, or never started. */
  readonly died: boolean;
  /** The times between which the speed was fitted, in s; `null` if the front has died. */
  readonly fitted: readonly [number, number] | null;
  /** Each advance of the leading edge: when in s, and how far along the direction in m. */
  readonly track: { readonly time: readonly number[]; readonly position: readonly number[] };
}

interface Advance {
  readonly time: number;
  readonly position: number;
  readonly cell: number;
}

/** A front feels the edge of the grid from about this many cells away. */
const edgeCells = 8;
/** No speed is fitted to fewer. */
const fewestAdvances = 8;

/** The cells that ignited further along the direction than any before them. */
function advancesOf({ grid, arrivalTime: { data } }: Arrivals, [east, north]: number[]): Advance[] {
  const leaders = new Map<number, Advance>();
  const step = Math.max(...grid.spacing.map((spacing, axis) => spacing * Math.abs([east, north][axis])));
  data.forEach((time, cell) => {
    if (time === Infinity) return;
    const position =
      east * center(grid, 0, cell % grid.cells[0]) +
      north * center(grid, 1, Math.floor(cell / grid.cells[0]));
    // Quarter cells, offset so that no centre lies on the edge of a bin.
    const bin = Math.floor((4 * position) / step + Math.SQRT1_2);
    if (!((leaders.get(bin)?.time ?? Infinity) <= time)) leaders.set(bin, { time, position, cell });
  });
  const advances: Advance[] = [];
  for (const leader of [...leaders.values()].sort((a, b) => a.time - b.time || b.position - a.position)) {
    if (!(leader.position <= (advances.at(-1)?.position ?? -Infinity))) advances.push(leader);
  }
  return advances;
}

/** Whether a front in this cell feels an edge of the grid that lies ahead of it. */
function isNearEdge(cells: readonly number[], cell: number, direction: readonly number[]): boolean {
  const column = cell % cells[0];
  const row = Math.floor(cell / cells[0]);
  return [column, row].some((index, axis) => {
    if (direction[axis] === 0) return false;
    const cellsAhead = direction[axis] > 0 ? cells[axis] - 1 - index : index;
    return cellsAhead < edgeCells;
  });
}

/** The least-squares speed, and its standard error. */
function fit(advances: readonly Advance[]): { speed: number; error: number } {
  const mean = (of: (advance: Advance) => number): number =>
    advances.reduce((total, each) => total + of(each), 0) / advances.length;
  const meanTime = mean(({ time }) => time);
  const meanPosition = mean(({ position }) => position);
  const spread = mean(({ time }) => (time - meanTime) ** 2);
  const speed = mean(({ time, position }) => (time - meanTime) * (position - meanPosition)) / spread;
  const scatter = mean(({ time, position }) => (position - meanPosition - speed * (time - meanTime)) ** 2);
  return { speed, error: Math.sqrt(scatter / spread / (advances.length - 2)) };
}

/**
 * Measures how fast the fire's leading edge advanced in a direction, from the arrival times of a 1D or 2D run, of
 * the gas or of a front. The first half of the way is left out as start-up, and so is the approach to the edge of the grid.
 */
export function frontSpeed(
  run: Run | ResumableFront | SystemFire,
  options: FrontSpeedOptions = {},
): FrontSpeed {
  if (!isFront(run) && !isSystemFire(run)) checkRun('frontSpeed: the first argument', run);
  checkOptions('frontSpeed', options, ['direction']);
  const direction = checkDirection('frontSpeed', options.direction);
  const { cells } = run.grid;
  if (cells.length === 1 && direction[1] !== 0) {
    throw new WildfireError('shape-mismatch', 'frontSpeed: the run is 1D, so direction must be [1] or [-1].');
  }
  const all = advancesOf(run, direction);
  const atEdge = all.findIndex(({ cell }) => isNearEdge(cells, cell, direction));
  const free = atEdge < 0 ? all : all.slice(0, atEdge);
  const track = summarised(
    { time: all.map(({ time }) => time), position: all.map(({ position }) => position) },
    () => `${all.length} points of time, position`,
  );
  const last = free.at(-1);
  const steady = free.filter(({ position }) => 2 * position >= free[0].position + (last?.position ?? 0));

  if (atEdge < 0) {
    const cellTime =
      steady.length < fewestAdvances ? Infinity : Math.max(...run.grid.spacing) / fit(steady).speed;
    // Without a switch, a front may use up its fuel as it goes, so only its delay can tell.
    const alight = 'model' in run && run.model.equations.ignitionTemperature && stillBurning(run);
    // The leading cell alone may flicker.
    const died =
      !last ||
      run.time - last.time > 10 * cellTime ||
      (alight && !free.slice(-fewestAdvances).some(({ cell }) => alight[cell]));
    if (died) return { speed: 0, uncertainty: 0, died, fitted: null, track };
  }
  if (!last || steady.length < fewestAdvances) {
    const remedy = atEdge < 0 ? 'Run for longer, or use smaller cells' : 'Start it further from that edge';
    throw new WildfireError(
      'not-applicable',
      `frontSpeed: the front has advanced by ${Math.max(0, free.length - 1)} cells in the open, too few to measure. ${remedy}.`,
    );
  }
  const { speed, error } = fit(steady);
  const half = steady.length >> 1;
  const early = fit(steady.slice(0, half)).speed;
  const late = fit(steady.slice(half)).speed;
  return {
    speed,
    uncertainty: Math.hypot(error, (late - early) / 2),
    died: false,
    fitted: [steady[0].time, last.time],
    track,
  };
}
