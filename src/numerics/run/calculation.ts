import { brief, type WildfireError } from '../../core/errors.js';
import type { RunResult } from '../../core/result.js';
import { finish, type Steps } from '../../core/steps.js';
import type { Solver } from '../time/solver.js';
import { RunError } from './error.js';
import { type LoopOptions, type Progress, RunLoop } from './loop.js';
import type { SnapshotSize } from './snapshots.js';
import { checkSupervision, supervise, type Supervisor } from './supervision.js';

/** How to watch and cancel a long calculation. */
export interface Watched {
  /** Called at the start, about twenty times a second, and at the end. */
  readonly onProgress?: (progress: Progress) => void;
  /** Cancels it: the promise rejects with a `RunError` of code `'aborted'`. */
  readonly signal?: AbortSignal;
}

/** A run from time 0 whose schedule and observers are the library's own, and not a user's. */
export interface Calculation<State, Snapshot> extends LoopOptions<State> {
  readonly label: string;
  readonly until: number;
  readonly solver: Solver<State, Snapshot>;
  readonly snapshotSize?: SnapshotSize;
  /** What a `RunError` holds if it fails or is cancelled. Without anything, a solver's error is thrown as it is. */
  readonly lastGood?: (snapshots: Snapshot[]) => RunResult | undefined;
}

/** One that is done in the background. */
export interface LongCalculation<State, Snapshot> extends Calculation<State, Snapshot> {
  /** Work that comes before the first step. */
  readonly preparation?: Steps<void>;
  /** For a solver that knows better than the loop how far it has come. */
  readonly progress?: (ofLoop: Progress) => Progress;
}

interface Timed {
  readonly time: number;
}

function loopOf<State, Snapshot extends Timed>(
  calculation: Calculation<State, Snapshot>,
): RunLoop<State, Snapshot> {
  const { label, until, solver, snapshotSize = { fields: 0, cells: 0 }, lastGood } = calculation;
  const failure = (error: WildfireError): WildfireError => {
    const run = lastGood?.(loop.snapshots);
    return run ? new RunError(error.code, error.message, { run, cause: error }) : error;
  };
  const start = { label, start: 0, until, snapshotSize };
  const loop: RunLoop<State, Snapshot> = new RunLoop(start, calculation, () => solver, failure);
  return loop;
}

/** Runs to the end at once, and gives the snapshots. */
export function calculate<State, Snapshot extends Timed>(
  calculation: Calculation<State, Snapshot>,
): Snapshot[] {
  const loop = loopOf(calculation);
  finish(loop.run());
  return loop.snapshots;
}

/** The same in slices, between which it reports and may be cancelled. */
export async function calculateInSlices<State, Snapshot extends Timed>(
  calculation: LongCalculation<State, Snapshot>,
  supervisor: Supervisor,
): Promise<Snapshot[]> {
  const { label, preparation, progress, lastGood } = calculation;
  checkSupervision(label, supervisor);
  const loop = loopOf(calculation);
  function* work(): Steps<void> {
    if (preparation) yield* preparation;
    yield* loop.run();
  }
  const report = (): Progress => progress?.(loop.progress()) ?? loop.progress();
  if (await supervise({ work: work(), report, callbacks: loop.callbacks }, supervisor)) return loop.snapshots;
  throw new RunError('aborted', `${label} was cancelled at time ${brief(loop.time, 7)} s.`, {
    run: lastGood?.(loop.snapshots),
    cause: supervisor.signal?.reason,
  });
}
