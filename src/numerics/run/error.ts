import { hide } from '../../core/display.js';
import { type ErrorCode, WildfireError } from '../../core/errors.js';
import type { RunResult } from '../../core/result.js';
import type { Run } from './result.js';

/**
 * A run of any kind that failed or was cancelled. Nothing is lost: `run` is its last good state, which can be resumed.
 * After `instanceof`, `run` has the type of a run of `simulate`; for another, write `error as RunError<SystemRun>`.
 */
export interface RunError<Result extends RunResult = Run> extends WildfireError {
  readonly run: Result;
  /** The message without its mention of `run`, for where the run stays behind. @internal */
  readonly reason: string;
}

/** What a {@link RunError} holds beside its reason. */
export interface RunErrorOptions<Result> {
  readonly run?: Result;
  readonly cause?: unknown;
  /** The sentence that tells the reader of `error.run`. @internal */
  readonly mention?: string;
}

/** The class of {@link RunError}. It is spelt out because `instanceof` would make the `run` of a generic class `any`. */
export interface RunErrorConstructor {
  readonly prototype: RunError;
  new <Result extends RunResult = Run>(
    code: ErrorCode,
    reason: string,
    options?: RunErrorOptions<Result>,
  ): RunError<Result>;
}

/** The error of a run of any kind that failed or was cancelled. */
export const RunError = class RunError extends WildfireError {
  constructor(code: ErrorCode, reason: string, { run, cause, mention }: RunErrorOptions<RunResult> = {}) {
    const usual = `${code === 'aborted' ? 'Its state' : 'The last good state'} is in error.run.`;
    super(code, run ? `${reason} ${mention ?? usual}` : reason, cause === undefined ? undefined : { cause });
    // Or logging the error would print every field.
    hide(this, 'run', run);
    hide(this, 'reason', reason);
  }
} as unknown as RunErrorConstructor;

/** The same class, for a subclass whose `run` is of another kind. */
export const RunErrorBase: new <Result extends RunResult>(
  code: ErrorCode,
  reason: string,
  options?: RunErrorOptions<Result>,
) => RunError<Result> = RunError;

/** What went wrong, in words that hold without the run. */
export function reasonOf(error: WildfireError): string {
  return error instanceof RunError ? error.reason : error.message;
}
