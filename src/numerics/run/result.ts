import { isRecord } from '../../core/checks.js';
import { summarised } from '../../core/display.js';
import { type ErrorCode, invalid, type Warning, WildfireError } from '../../core/errors.js';
import type { Model } from '../../core/model.js';
import {
  describeState,
  type FireState,
  type ResumeState,
  type RunStats,
  type Snapshot,
} from '../pde/state.js';

/** The result of a simulation. Pass it as `resume` to go on from there. */
export interface Run extends FireState {
  readonly model: Model;
  /** One for each time of `saveAt` that was reached, in order. */
  readonly snapshots: readonly Snapshot[];
  /** Reasons not to trust the result. */
  readonly warnings: readonly Warning[];
  readonly stats: RunStats;
  /** What ended the run; `null` if it had not ended. */
  readonly endedBy: 'until' | 'stopWhen' | null;
  /** @internal */
  readonly resumeState: ResumeState;
}

export function createRun(parts: Run): Run {
  return summarised(
    Object.defineProperty({ ...parts }, 'resumeState', { enumerable: false }),
    ({ stats, snapshots, warnings }) =>
      [
        `Run ${describeState(parts)}`,
        `  ${stats.steps} steps (${stats.backend}), ${snapshots.length} snapshots`,
        ...warnings.map(({ message }) => `  Warning: ${message}`),
      ].join('\n'),
  );
}

export function checkRun(label: string, run: unknown): asserts run is Run {
  if (!isRecord(run) || !isRecord(run.resumeState) || !('model' in run))
    throw invalid(label, 'the result of simulate', run);
}

/** A run that could not go on. Nothing is lost: `run` is its last good state, which can be resumed. */
export class RunError extends WildfireError {
  declare readonly run: Run;

  /** @internal */
  constructor(code: ErrorCode, message: string, run: Run, cause?: unknown) {
    super(code, message, cause === undefined ? undefined : { cause });
    // Not enumerable, or logging the error would print every field.
    Object.defineProperty(this, 'run', { value: run });
  }
}
