import { checkFunction } from '../../core/checks.js';
import { checkSignal, timeSlice, yieldToEventLoop } from '../../core/steps.js';
import type { RunLoop } from './loop.js';

/** How far a run has come. */
export interface Progress {
  /** In s. */
  readonly time: number;
  /** From 0 to 1. */
  readonly fraction: number;
  readonly steps: number;
}

/** What only a run in the background takes. */
export interface Supervision {
  /** When to end, in s. */
  readonly until: number;
  /** Called at the start, about twenty times a second, and at the end. */
  readonly onProgress?: (progress: Progress) => void;
  /** Cancels the run: the promise rejects with a `RunError` of code `'aborted'`. */
  readonly signal?: AbortSignal;
}

export const supervisionNames = ['onProgress', 'signal'];

export function checkSupervision(label: string, { onProgress, signal }: Partial<Supervision>): void {
  if (onProgress !== undefined) checkFunction(`${label}: onProgress`, onProgress);
  checkSignal(label, signal);
}

/** Steps a run in slices, and reports its progress. It returns true at the end, and false if it was cancelled. */
export async function runToEnd<State, Snapshot extends { readonly time: number }>(
  loop: RunLoop<State, Snapshot>,
  { onProgress, signal }: Partial<Supervision>,
): Promise<boolean> {
  const start = loop.time;
  for (;;) {
    const { time, steps, done } = loop;
    const fraction = done ? 1 : (time - start) / (loop.until - start);
    loop.callbacks.watch(onProgress?.({ time, steps, fraction }));
    if (done) break;
    const deadline = performance.now() + timeSlice;
    while (!loop.done && !signal?.aborted && performance.now() < deadline) loop.step();
    if (loop.done) continue;
    if (signal?.aborted) return false;
    await yieldToEventLoop();
  }
  await loop.callbacks.settle(signal);
  return true;
}
