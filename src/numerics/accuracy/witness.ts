/** Holds a run's own arrival times against the plane fronts that stand for its fire. */
import { center } from '../../core/grid.js';
import type { FireHistory } from './conditions.js';
import type { FrontError } from './front-error.js';

/** A way in which the fire ran steadily, at a speed that none of its plane fronts has. */
export interface Disagreement {
  /** The nearest of them in speed. */
  readonly front: FrontError;
  /** In m/s. */
  readonly speed: number;
}

/** The shares of its way at which a fire is timed. Before the first, it still feels its ignition. */
const marks = [0.4, 0.65, 0.9];
/** The way must be so long, in cells and in thicknesses of the front. */
const shortestWay = { cells: 40, thicknesses: 60 };
/** The speeds between the marks may differ by this share. */
const steady = 0.02;
/** By how much a fire may differ from its one plane front, or lie outside the range of several that were picked from many. */
const allowed = { one: 0.1, several: 0.35 };

/** The speed of the fire's foremost point in a direction, or NaN if it has not gone far or was not steady. */
function steadySpeed(
  { grid, arrivals }: FireHistory,
  [east, north]: readonly number[],
  thickness: number,
): number {
  const [columns, rows = 1] = grid.cells;
  const eachReached = (visit: (distance: number, time: number) => void): void => {
    for (let row = 0; row < rows; row++) {
      const along = north * center(grid, 1, row);
      for (let column = 0; column < columns; column++) {
        const time = arrivals[row * columns + column];
        if (time < Infinity) visit(along + east * center(grid, 0, column), time);
      }
    }
  };
  let earliest = Infinity;
  let from = -Infinity;
  let to = -Infinity;
  eachReached((distance, time) => {
    to = Math.max(to, distance);
    if (time <= earliest) from = time < earliest ? distance : Math.max(from, distance);
    earliest = Math.min(earliest, time);
  });
  const least = Math.max(shortestWay.cells * Math.max(...grid.spacing), shortestWay.thicknesses * thickness);
  if (!(to - from >= least)) return NaN;
  const passed = marks.map((share) => ({ mark: from + share * (to - from), distance: NaN, time: Infinity }));
  eachReached((distance, time) => {
    for (const each of passed)
      if (distance >= each.mark && time < each.time) Object.assign(each, { distance, time });
  });
  const [early, late] = [0, 1].map(
    (leg) => (passed[leg + 1].distance - passed[leg].distance) / (passed[leg + 1].time - passed[leg].time),
  );
  return Math.abs(late / early - 1) <= steady ? late : NaN;
}

export function disagreementOf(
  history: FireHistory,
  fronts: readonly FrontError[],
  /** Of the front, in m. */
  thickness: number,
): Disagreement | undefined {
  // A dying fire drifts with the wind at a steady speed, so its arrival times say nothing against dead fronts.
  if (fronts.every(({ speed }) => speed === 0)) return undefined;
  const isLine = history.grid.cells.slice(1).every((count) => count === 1);
  const fastest = Math.max(...fronts.map(({ speed }) => speed));
  // In 2D a curved front is slower than a plane one, and its flanks are drawn along. Only a head that is too fast tells.
  const told = isLine ? fronts : fronts.filter(({ speed }) => speed === fastest).slice(0, 1);
  for (const { direction } of told) {
    const speed = steadySpeed(history, direction, thickness);
    const alike = fronts
      .filter((front) => String(front.direction) === String(direction))
      .sort((a, b) => a.speed - b.speed);
    const margin = 1 + (alike.length === 1 ? allowed.one : allowed.several);
    const [slowest] = alike;
    const last = alike[alike.length - 1];
    if (speed > margin * last.speed) return { front: last, speed };
    if (isLine && margin * speed < slowest.speed) return { front: slowest, speed };
  }
  return undefined;
}
