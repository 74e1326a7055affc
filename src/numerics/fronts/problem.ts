import { brief, type Warning, WildfireError } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import type { Passage, SpeedField } from './law.js';
import type { IgnitionPatch } from './patch.js';
import type { TapeReader, TapeWriter } from './tape.js';

/** In place of the angle of a normal: no front passed there. */
export const withinIgnition = Infinity;

/** A few cells that stand for many. */
export function spreadOver(cells: readonly number[], most = 12): number[] {
  const length = Math.min(most, cells.length);
  return Array.from({ length }, (_, probe) => cells[Math.floor(((probe + 0.5) * cells.length) / length)]);
}

/** The cells that a front has reached, and when. */
export class ArrivalRecord {
  readonly times: Float64Array;
  /** The angle of the front's normal then, from east towards north; NaN where the method does not know it. */
  readonly normals: Float32Array;
  count = 0;
  /** What the cells that are partly burnt add to the count, where the method follows the fire within them. */
  partial = 0;
  /** Told of each cell when it is first recorded. */
  onReached?: (cell: number) => void;

  constructor({ cells }: Grid) {
    this.times = new Float64Array(cells[0] * cells[1]).fill(Infinity);
    this.normals = new Float32Array(this.times.length);
  }

  /** Keeps the earliest time. */
  record(cell: number, time: number, normal = NaN): void {
    if (this.times[cell] <= time) return;
    if (this.times[cell] === Infinity) {
      this.count++;
      this.onReached?.(cell);
    }
    this.times[cell] = time;
    this.normals[cell] = normal;
  }

  /** At most so many of the cells that a front has passed, evenly chosen. */
  sample(most: number): Passage[] {
    const { times, normals } = this;
    const cells: number[] = [];
    for (let cell = 0; cell < times.length; cell++)
      if (times[cell] < Infinity && normals[cell] !== withinIgnition) cells.push(cell);
    return spreadOver(cells, most).map((cell) => ({ cell, time: times[cell] }));
  }
}

/** What a method works on. */
export interface FrontProblem {
  readonly speedField: SpeedField;
  readonly arrivals: ArrivalRecord;
  readonly warnings: Warning[];
}

/** A way to move a front. It starts at time 0, with no fire. */
export interface FrontMethod<Extra> {
  /** Lights patches at the time that has been reached. */
  ignite(patches: readonly IgnitionPatch[], time: number): void;
  /** Takes a step from one time to at most another, and returns the time reached. */
  step(time: number, stop: number): number;
  /** Writes all that it needs to go on from the time that has been reached, but for the problem's arrivals. */
  save(tape: TapeWriter, time: number): void;
  /** Takes up what was saved. The law may be another. */
  restore(tape: TapeReader, time: number): void;
  /** What it adds to the state, each made on demand. */
  readonly extras: { readonly [Name in keyof Extra]: () => Extra[Name] };
}

/** A step for a front that stands still, in s. It is longer than any run, and unlike infinity it has multiples. */
export const endlessStep = 2 ** 60;

export function warnOnce({ warnings }: FrontProblem, warning: Warning): void {
  if (!warnings.some(({ code }) => code === warning.code)) warnings.push(warning);
}

/** Refuses a step so short that the run would never end. */
export function checkStepCount({ label, until }: SpeedField, step: number): void {
  if (until / step <= 1e8) return;
  throw new WildfireError(
    'too-large',
    `${label} needs steps of ${brief(step)} s, over 100 million of them. Check that rates and winds are in m/s, or use coarser cells.`,
  );
}
