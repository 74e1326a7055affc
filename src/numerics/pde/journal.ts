/** What a solver has done to its state, in enough detail to do it again to the bit. */
import type { Storage } from '../mesh/storage.js';
import type { Inputs } from '../space/inputs.js';

export interface TakenStep {
  /** In s. */
  readonly start: number;
  readonly length: number;
  /** An index into the storage's methods. */
  readonly method: number;
  readonly stretch: Inputs['stretch'];
}

/** Cells that were brought to at least a temperature, in K. */
export interface Heating {
  readonly cells: readonly number[];
  readonly temperature: number;
}

/** A step, a heating or neither, and then the bookkeeping at a time. */
export interface JournalEntry {
  /** In s. */
  readonly time: number;
  readonly step?: TakenStep;
  readonly heating?: Heating;
  /** Those of the bookkeeping, from which the skipped ground follows. */
  readonly maxima: readonly number[];
}

/** It is not told what events do to the fields. */
export interface Journal {
  /** The share of all the work on the solver's kernels that the run itself is. */
  readonly share: number;
  /** Called once the initial fields are written. */
  begin(storage: Storage): void;
  /** Called while the entry's end is the current state. */
  add(entry: JournalEntry): void;
}
