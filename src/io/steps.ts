/** Loops that can be interrupted. */
import type { Steps } from '../numerics/run/steps.js';

export { type Cancellable, finish, finishInSlices, perform, type Steps } from '../numerics/run/steps.js';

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
