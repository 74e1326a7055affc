import { checkNumber, checkOptions, isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';

/** Times in s: a list, or every multiple of an interval, zero included. Steps are cut to land on them exactly. */
export type Schedule = readonly number[] | { readonly every: number };

/** The times of a schedule that have not come yet. */
export class ScheduleCursor {
  /** `Infinity` after the last. */
  next = NaN;
  private index: number;

  constructor(
    private readonly timeAt: (index: number) => number,
    first: number,
    /** How many times there are in all. */
    readonly count: number,
  ) {
    this.index = first - 1;
    this.advance();
  }

  private advance(): void {
    this.next = this.timeAt(++this.index);
  }

  /** Whether it is due, in which case it moves on. */
  takeDue(time: number): boolean {
    if (this.next > time) return false;
    while (this.next <= time) this.advance();
    return true;
  }
}

export function createCursor(label: string, schedule: unknown, start: number, until: number): ScheduleCursor {
  if (Array.isArray(schedule) || schedule instanceof Float64Array) {
    const range = { minimum: start, maximum: until === Infinity ? undefined : until };
    const checked = Array.from(schedule, (time, index) =>
      checkNumber(`${label}[${index}] (in s)`, time, range),
    );
    const times = [...new Set(checked)].sort((a, b) => a - b);
    return new ScheduleCursor((index) => times[index] ?? Infinity, 0, times.length);
  }
  if (!isRecord(schedule)) throw invalid(label, 'an array of times or { every }', schedule);
  checkOptions(label, schedule, ['every']);
  const every = checkNumber(`${label}.every (in s)`, schedule.every, { positive: true });
  const first = Math.ceil(start / every - 1e-9);
  const count = Math.floor(until / every + 1e-9) - first + 1;
  if (until < Infinity && count > 1e9)
    throw invalid(`${label}.every (in s)`, `at least ${(until - start) / 1e9}`, every);
  // Rounded, so that three times 0.1 is 0.3.
  return new ScheduleCursor((index) => Number((index * every).toPrecision(15)), first, count);
}
