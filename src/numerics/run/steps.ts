/** Long work, written once as a generator that yields wherever it may be interrupted. */
import { WildfireError } from '../../core/errors.js';
import { checkSignal, timeSlice, yieldToEventLoop } from './supervision.js';

/** It yields a promise to have it awaited, which only work that is always asynchronous may do. */
export type Steps<Result> = Generator<Promise<unknown> | void, Result, void>;

/** With a signal, a call that is otherwise synchronous returns a promise, and lets other work run meanwhile. */
export interface Cancellable {
  /** Cancels the call: the promise rejects with an error of code `'aborted'`. */
  readonly signal: AbortSignal;
}

export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export async function finishInSlices<Result>(
  label: string,
  steps: Steps<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  checkSignal(label, signal);
  for (let deadline = performance.now() + timeSlice; !signal?.aborted;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (step.value) await step.value;
    if (performance.now() < deadline) continue;
    await yieldToEventLoop();
    deadline = performance.now() + timeSlice;
  }
  throw new WildfireError('aborted', `${label} was cancelled.`, { cause: signal.reason });
}

/** At once, or in slices if the options have a signal. */
export function perform<Result>(
  label: string,
  steps: Steps<Result>,
  options?: Partial<Cancellable>,
): Result | Promise<Result> {
  return options?.signal === undefined ? finish(steps) : finishInSlices(label, steps, options.signal);
}
