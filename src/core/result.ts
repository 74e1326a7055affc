/** What the results of all runs have in common. */
import type { Warning } from './errors.js';
import type { Field } from './field.js';
import type { Grid } from './grid.js';

/** The base of every result that was reached by steps in time. */
export interface RunResult {
  /** How far it came, in s. Vegetation counts in years. */
  readonly time: number;
  /** Reasons not to trust the result. */
  readonly warnings: readonly Warning[];
}

/** When a fire reached each cell. */
export interface Arrivals {
  readonly grid: Grid;
  /** The end of the run, in s. */
  readonly time: number;
  /** In s, and `Infinity` where it did not. */
  readonly arrivalTime: Field;
}

/** A fire on a grid, be it a PDE's, a gas's or a front's. Whatever plots, writes or scores one takes them all. */
export interface FireResult extends RunResult, Arrivals {
  /** The area of the cells that it has reached, in m². In 1D it is their length. */
  readonly burntArea: number;
}

export function burntAreaOf({ grid, arrivalTime }: Omit<Arrivals, 'time'>): number {
  const times = arrivalTime.data;
  let reached = 0;
  for (let cell = 0; cell < times.length; cell++) if (times[cell] < Infinity) reached++;
  return grid.spacing.reduce((area, width) => area * width, reached);
}
