import { checkFunction } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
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
  /** Cancels the run: the promise rejects with a {@link RunError} of code `'aborted'`. */
  readonly signal?: AbortSignal;
}

export const supervisionNames = ['onProgress', 'signal'];

/** How long a run may hold up the event loop, in ms. Below this a page still feels responsive. */
export const timeSlice = 50;

export function checkSignal(label: string, signal: AbortSignal | undefined): void {
  if (signal !== undefined && typeof signal?.aborted !== 'boolean') {
    throw invalid(`${label}: signal`, 'an AbortSignal', signal, 'Pass controller.signal.');
  }
}

export function checkSupervision(label: string, { onProgress, signal }: Partial<Supervision>): void {
  if (onProgress !== undefined) checkFunction(`${label}: onProgress`, onProgress);
  checkSignal(label, signal);
}

/** Lets timers, input and painting happen. Browsers delay a timeout by 4 ms, and do not have setImmediate. */
export function yieldToEventLoop(): Promise<void> {
  return new Promise((resolve) =>
    typeof setImmediate === 'function' ? setImmediate(resolve) : setTimeout(resolve),
  );
}

/** Does pieces of work in slices. It returns true at the end, and false if it was cancelled. */
export async function workThrough(pieces: Iterable<unknown>, signal?: AbortSignal): Promise<boolean> {
  const iterator = pieces[Symbol.iterator]();
  while (!signal?.aborted) {
    const deadline = performance.now() + timeSlice;
    while (performance.now() < deadline) if (iterator.next().done) return true;
    await yieldToEventLoop();
  }
  return false;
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
