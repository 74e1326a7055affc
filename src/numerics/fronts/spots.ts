import type { SpeedField, SpotSource } from './law.js';
import { type ArrivalRecord, withinIgnition } from './problem.js';

/** Spot fires start on whole multiples of this, in s, so that they do not depend on a run's steps or stops. */
const spotInterval = 60;
/** In s. Nothing that burnt longer ago than this has firebrands in the air. */
const longestFlight = 1800;

/** The firebrands that are in the air. They follow from the arrival times alone, so a checkpoint need not hold them. */
export class Spots {
  private reached: number[] = [];
  /** The cells that they land in, by the time at which they light them. */
  private readonly waiting = new Map<number, number[]>();

  constructor(
    private readonly speedField: SpeedField,
    private readonly arrivals: ArrivalRecord,
    private readonly source: SpotSource,
  ) {
    arrivals.onReached = (cell) => this.reached.push(cell);
  }

  /** The next time at which any may light. */
  after(time: number): number {
    return spotInterval * (Math.floor(time / spotInterval) + 1);
  }

  /** As the method found it, or else away from the neighbours that burnt earlier. */
  private normalIn(cell: number): number {
    const { times, normals } = this.arrivals;
    if (!Number.isNaN(normals[cell])) return normals[cell];
    const [south, east, north, west] = [0, 1, 2, 3].map((side) =>
      Math.max(0, times[cell] - (times[this.speedField.neighbour(cell, side)] ?? Infinity)),
    );
    const [width, height] = this.speedField.grid.spacing;
    return Math.atan2((south > north ? south : -north) / height, (west > east ? west : -east) / width);
  }

  /** Follows the firebrands of the cells that have burnt since the last call, but for any that lit by `settled`. */
  launch(settled: number): void {
    const { times, normals } = this.arrivals;
    for (const cell of this.reached) {
      if (normals[cell] === withinIgnition || times[cell] < settled - longestFlight - 2 * spotInterval)
        continue;
      for (const { x, y, flight } of this.source(cell, times[cell], this.normalIn(cell))) {
        const time = this.after(times[cell] + Math.min(flight, longestFlight) + spotInterval);
        if (time <= settled) continue;
        if (!this.waiting.has(time)) this.waiting.set(time, []);
        this.waiting.get(time)!.push(this.speedField.cellAt(x, y));
      }
    }
    this.reached = [];
  }

  /** The cells to light at a time: those that are still unburnt, and can burn then. */
  land(time: number): number[] {
    const { speedField, arrivals } = this;
    const cells = [...new Set(this.waiting.get(time))].sort((a, b) => a - b);
    this.waiting.delete(time);
    return cells.filter((cell) => {
      if (arrivals.times[cell] !== Infinity) return false;
      const speed = speedField.speedIn(cell, time);
      return speed(1, 0) + speed(-1, 0) + speed(0, 1) + speed(0, -1) > 0;
    });
  }
}
