/** Whether cells under a periodic forcing have come to repeat themselves. */
import type { Cells } from './cells.js';

/** The largest change in any cell, as a share of the value where that is above 1. */
export interface LargestChange {
  readonly size: number;
  /** Of the array in which it lies. */
  readonly name: string;
}

function largestChange(names: readonly string[], before: Cells, after: Cells): LargestChange {
  let largest = { size: 0, name: '' };
  for (const name of names) {
    after[name].forEach((value, cell) => {
      const size = Math.abs(value - before[name][cell]) / Math.max(1, value);
      if (size > largest.size) largest = { size, name };
    });
  }
  return largest;
}

export interface Recurrence {
  /** Over the last period. */
  readonly change: LargestChange;
  /** The earlier state that has come back, if one has, and after how many periods. */
  readonly repeat?: { readonly state: Cells; readonly periods: 1 | 2 };
}

/**
 * An oscillation that dies away comes back to itself after two periods first. It counts as lasting only if it changes
 * this many times more in one period than in two.
 */
const lastingRatio = 1000;

/** A function that takes the state after each period, and compares the arrays `names` with those of the last two. */
export function watchRecurrence(
  names: readonly string[],
  start: Cells,
  tolerance: number,
): (state: Cells) => Recurrence {
  let last = start;
  let beforeLast: Cells | undefined;
  const judge = (state: Cells): Recurrence => {
    const change = largestChange(names, last, state);
    if (change.size <= tolerance) return { change, repeat: { state: last, periods: 1 } };
    if (!beforeLast) return { change };
    const overTwo = largestChange(names, beforeLast, state).size;
    const alternates = overTwo <= tolerance && change.size > lastingRatio * overTwo;
    return alternates ? { change, repeat: { state: beforeLast, periods: 2 } } : { change };
  };
  return (state) => {
    const recurrence = judge(state);
    beforeLast = last;
    last = state;
    return recurrence;
  };
}
