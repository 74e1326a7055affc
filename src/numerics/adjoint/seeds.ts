/** What the backward sweep starts from: the slopes of an objective by the results of a run. */
import type { Formula } from '../../core/formula.js';

/** A field at one time, summed over some cells with weights. Between the ends of two steps it is linear in time. */
export interface ReadingSeed {
  /** In s. */
  readonly time: number;
  readonly field: string;
  /** As indices into a field's data. */
  readonly cells: readonly number[];
  readonly weights: readonly number[];
}

/** A formula of the model, summed over all cells at the start or the end of the run, times a weight. */
export interface TotalSeed {
  readonly at: 'start' | 'end';
  readonly formula: Formula;
  readonly weight: number;
  /** When its parameters are read, in s, if not at that same time. */
  readonly time?: number;
}

/** To first order, the objective is the sum of all these. */
export interface Seeds {
  /** The weight of each cell's arrival time. It counts for nothing where the fire arrived before the start, or never. */
  readonly arrivalTime?: Float64Array;
  readonly readings?: readonly ReadingSeed[];
  readonly totals?: readonly TotalSeed[];
}
