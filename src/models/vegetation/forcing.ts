/** Series that drive vegetation, with the conventions of the JULES manual. */
import {
  checkChoice,
  checkNumber,
  checkNumbers,
  checkOptions,
  isRecord,
  type Range,
} from '../../core/checks.js';
import { brief, invalid } from '../../core/errors.js';

/** Values at equal intervals. Times are in years when it drives a run. */
export interface ForcingSeries {
  readonly values: readonly number[];
  /** From one value to the next. */
  readonly interval: number;
  /**
   * What a value is: that of its instant, or the mean of the interval that ends at its time (`'backward'`), is centred
   * on it, or starts at it (`'forward'`).
   */
  readonly timing: 'instant' | 'backward' | 'centred' | 'forward';
  /** The time of the first value. 0 by default. */
  readonly start?: number;
  /** Whether it starts again after its last interval. False by default. */
  readonly repeat?: boolean;
}

export function isForcingSeries(value: unknown): value is ForcingSeries {
  return isRecord(value) && 'values' in value && !('grid' in value);
}

/** How far a period starts before the time of its value, in intervals. */
const leads = { instant: 0, forward: 0, centred: 0.5, backward: 1 };
/** In intervals. Times this close to the end of a period count as that. */
const slack = 1e-7;

/** A checked series as a function of time: constant within each period of a mean, and linear between instants. */
export class Periods {
  readonly values: number[];
  readonly interval: number;
  readonly repeat: boolean;
  /** When the first period starts, and the last one ends. */
  readonly from: number;
  readonly to: number;
  private readonly isLinear: boolean;

  constructor(
    private readonly label: string,
    series: ForcingSeries,
    range: Range = {},
  ) {
    checkOptions(label, series, ['values', 'interval', 'timing', 'start', 'repeat']);
    const timing = checkChoice(`${label}.timing`, series.timing, [
      'instant',
      'backward',
      'centred',
      'forward',
    ]);
    this.values = checkNumbers(`${label}.values`, series.values, range);
    this.interval = checkNumber(`${label}.interval`, series.interval, { positive: true });
    this.repeat = checkChoice(`${label}.repeat`, series.repeat ?? false, [true, false]);
    this.isLinear = timing === 'instant';
    const count = this.values.length - +(this.isLinear && !this.repeat);
    if (count < 1) throw invalid(`${label}.values`, 'enough for one interval', series.values);
    this.from = checkNumber(`${label}.start`, series.start ?? 0) - leads[timing] * this.interval;
    this.to = this.from + count * this.interval;
  }

  checkCovers(from: number, to: number): void {
    const margin = slack * this.interval;
    if (this.repeat || (from >= this.from - margin && to <= this.to + margin)) return;
    const span = `from ${brief(this.from, 7)} to ${brief(this.to, 7)}`;
    const remedy = `It reaches ${span}. Check its start and timing, or give it repeat: true.`;
    throw invalid(
      this.label,
      `a series that covers the times ${brief(from, 7)} to ${brief(to, 7)}`,
      this.values,
      remedy,
    );
  }

  /** The start and the end of the period that goes on from a time. */
  around(time: number): [from: number, to: number] {
    const index = Math.floor((time - this.from) / this.interval + slack);
    return [this.from + index * this.interval, this.from + (index + 1) * this.interval];
  }

  mean(from: number, to: number): number {
    const { values, interval, repeat } = this;
    const { length } = values;
    const at = (index: number): number =>
      values[repeat ? ((index % length) + length) % length : Math.min(length - 1, Math.max(0, index))];
    const first = (from - this.from) / interval;
    const last = (to - this.from) / interval;
    let integral = 0;
    let width = 0;
    for (let index = Math.floor(first + slack); width === 0 || index < last - slack; index++) {
      const low = Math.max(0, first - index);
      const high = Math.min(1, last - index);
      const rise = this.isLinear ? (at(index + 1) - at(index)) * (low + high) * 0.5 : 0;
      const part = Math.max(high - low, Number.EPSILON);
      integral += part * (at(index) + rise);
      width += part;
    }
    return integral / width;
  }
}

/**
 * The same series as forward means over another interval. The mean over every span that the two have in common is kept.
 * The interval must divide the span of the series.
 */
export function resampleForcing(series: ForcingSeries, interval: number): ForcingSeries {
  const label = 'resampleForcing';
  const periods = new Periods(`${label}: series`, series);
  const { from, to, repeat } = periods;
  checkNumber(`${label}: interval`, interval, { positive: true, minimum: (to - from) / 1e7 });
  const count = Math.round((to - from) / interval);
  if (Math.abs(count * interval - (to - from)) > slack * interval || count === 0)
    throw invalid(`${label}: interval`, `a whole part of the series' span, ${brief(to - from, 7)}`, interval);
  const values = Array.from({ length: count }, (_, index) =>
    periods.mean(from + index * interval, from + (index + 1) * interval),
  );
  return { values, interval, timing: 'forward', start: from, repeat };
}
