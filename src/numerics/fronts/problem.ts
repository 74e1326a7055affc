import { brief, describe, type Warning, WildfireError } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import type { Patch } from './ignition.js';
import type { SpeedField } from './law.js';

/** The cells that a front has reached, and when. */
export class Arrivals {
  readonly times: Float64Array;
  count = 0;

  constructor({ cells }: Grid) {
    this.times = new Float64Array(cells[0] * cells[1]).fill(Infinity);
  }

  record(cell: number, time: number): void {
    if (this.times[cell] === Infinity) this.count++;
    this.times[cell] = Math.min(this.times[cell], time);
  }
}

/** What a solver starts from. */
export interface FrontProblem {
  readonly speedField: SpeedField;
  readonly patches: readonly Patch[];
  readonly arrivals: Arrivals;
  readonly until: number;
  readonly warnings: Warning[];
}

/** A way to move a front. */
export interface FrontMethod<Extra> {
  /** Takes a step from one time to at most another, and returns the time reached. */
  step(time: number, stop: number): number;
  /** What it adds to the state, each made on demand. */
  readonly extras: { readonly [Name in keyof Extra]: () => Extra[Name] };
}

/** The longest step that follows a law in time. */
export function defaultMaximumStep({ speedField, until }: FrontProblem): number {
  return (until || 1) / (speedField.steady ? 1 : 200);
}

/** Refuses a step so short that the run would never end. */
export function checkStepCount({ speedField, until }: FrontProblem, step: number): void {
  if (until / step <= 1e8) return;
  throw new WildfireError(
    'too-large',
    `${speedField.label} needs steps of ${brief(step)} s, over 100 million of them. Check that rates and winds are in m/s, or use coarser cells.`,
  );
}

export function misplacedIgnition({ speedField: { label, grid } }: FrontProblem): WildfireError {
  return new WildfireError(
    'invalid-value',
    `${label}: an ignition covers the centre of no cell. Place it on the grid, which starts at ${describe(grid.origin)}, ` +
      `and give it a radius of at least one cell, ${brief(Math.max(...grid.spacing))} m.`,
  );
}
