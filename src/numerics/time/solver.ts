import type { Steps } from '../../core/steps.js';

/** What the run loop needs of a method that advances anything in time: a PDE, a gas, a front, a fuel or a forest. */
export interface Solver<State, Snapshot> {
  /** In s, or in the run's own unit. */
  readonly time: number;
  /**
   * Takes one step, which ends at `stop` at the latest. If it throws, the state is still that before the step.
   * A step that takes long is a generator, so that it can be cancelled on the way.
   */
  step(stop: number): void | Steps<void>;
  /** The present state, whose fields are copied when they are read. */
  state(): State;
  /** A copy of what `saveAt` keeps. */
  snapshot(): Snapshot;
  /** For sensors: a function that reads a field at a point, given the present time. It copies no field. */
  readerAt?(field: string, point: readonly number[]): (time: number) => number;
  /** Releases what the solver holds, once the run has ended. */
  finish?(): void;
}
