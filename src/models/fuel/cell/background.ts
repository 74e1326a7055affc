import { finishInSlices, type Steps, timeSlice } from '../../../core/steps.js';
import { CallbackMonitor } from '../../../numerics/run/callbacks.js';
import type { Progress } from '../../../numerics/run/loop.js';
import { checkSupervision } from '../../../numerics/run/supervision.js';

/** How to watch and cancel a long calculation. */
export interface Watched {
  /** Called at the start, about twenty times a second, and at the end. */
  readonly onProgress?: (progress: Progress) => void;
  /** Cancels it: the promise rejects with an error of code `'aborted'`. */
  readonly signal?: AbortSignal;
}

/** Does work that yields how far it has come, and lets the event loop run meanwhile. */
export async function inBackground<Result>(
  label: string,
  work: Generator<Progress, Result>,
  { onProgress, signal }: Watched,
): Promise<Result> {
  checkSupervision(label, { onProgress, signal });
  const callbacks = new CallbackMonitor();
  function* reporting(): Steps<Result> {
    for (let due = 0, last: Progress | undefined; ;) {
      yield;
      callbacks.rethrow();
      const step = work.next();
      if (step.done) {
        if (last) callbacks.watch(onProgress?.(last));
        return step.value;
      }
      last = step.value;
      if (performance.now() < due) continue;
      callbacks.watch(onProgress?.(last));
      due = performance.now() + timeSlice;
      last = undefined;
    }
  }
  const result = await finishInSlices(label, reporting(), signal);
  await callbacks.settle(signal);
  return result;
}
