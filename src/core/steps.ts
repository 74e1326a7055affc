/** Long work, written once as a generator that yields wherever it may be interrupted. */
import { invalid, WildfireError } from './errors.js';

/** It yields a promise to have it awaited, which only work that is always asynchronous may do. */
export type Steps<Result> = Generator<Promise<unknown> | void, Result, void>;

/** With a signal, a call that is otherwise synchronous returns a promise, and lets other work run meanwhile. */
export interface Cancellable {
  /** Cancels the call: the promise rejects with an error of code `'aborted'`. */
  readonly signal: AbortSignal;
}

/** How long work may hold up the event loop, in ms. Below this a page still feels responsive. */
export const timeSlice = 50;

export function checkSignal(label: string, signal: AbortSignal | undefined): void {
  if (signal !== undefined && typeof signal?.aborted !== 'boolean') {
    throw invalid(`${label}: signal`, 'an AbortSignal', signal, 'Pass controller.signal.');
  }
}

/** Lets timers, input and painting happen. Browsers delay a timeout by 4 ms, and do not have setImmediate. */
export function yieldToEventLoop(): Promise<void> {
  return new Promise((resolve) =>
    typeof setImmediate === 'function' ? setImmediate(resolve) : setTimeout(resolve),
  );
}

/** Does all of the work at once. */
export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Does the work in slices, between which the event loop runs. If it is cancelled it gives nothing, and can go on later. */
export async function inSlices<Result>(
  steps: Iterator<unknown, Result>,
  signal?: AbortSignal,
  beforeSlice?: () => void,
): Promise<{ value: Result } | undefined> {
  beforeSlice?.();
  for (let deadline = performance.now() + timeSlice; !signal?.aborted;) {
    const step = steps.next();
    if (step.done) return step;
    if (step.value instanceof Promise) await step.value;
    if (performance.now() < deadline) continue;
    await yieldToEventLoop();
    beforeSlice?.();
    deadline = performance.now() + timeSlice;
  }
  return undefined;
}

/** The same, but it rejects if it is cancelled. */
export async function finishInSlices<Result>(
  label: string,
  steps: Steps<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  checkSignal(label, signal);
  const finished = await inSlices(steps, signal);
  if (finished) return finished.value;
  throw new WildfireError('aborted', `${label} was cancelled.`, { cause: signal?.reason });
}

/** At once, or in slices if the options have a signal. */
export function perform<Result>(
  label: string,
  steps: Steps<Result>,
  options?: Partial<Cancellable>,
): Result | Promise<Result> {
  return options?.signal === undefined ? finish(steps) : finishInSlices(label, steps, options.signal);
}

/** Calls `work` on consecutive ranges of the indices below `count`. */
export function* inRanges(
  count: number,
  work: (from: number, to: number) => void,
  size = 100_000,
): Steps<void> {
  for (let from = 0; from < count; from += size) yield work(from, Math.min(count, from + size));
}

/** As `map`, for items that take some microseconds each. */
export function* mapInSteps<Item, Result>(
  items: readonly Item[],
  convert: (item: Item, index: number) => Result,
): Steps<Result[]> {
  const results: Result[] = [];
  for (let index = 0; index < items.length; index++) {
    results.push(convert(items[index], index));
    if (index % 2048 === 2047) yield;
  }
  return results;
}

export function* awaited<Value>(promise: Promise<Value>): Steps<Value> {
  let value: Value | undefined;
  yield promise.then((result) => (value = result));
  return value as Value;
}
