/** The means of a series of numbers over spans of time. */
import { indexAfter, type TimeSeries } from './series.js';

export interface TimeSpan {
  readonly from: number;
  readonly to: number;
}

/** Where the periods of a series lie. Each goes from one value to the next, and period 0 starts at the first. */
interface Periods {
  /** A time as a number of periods, whole and in part. */
  placeOf(time: number): number;
  spanOf(period: number): TimeSpan;
  /** Its length, in any unit. */
  weightOf(period: number): number;
  /** A place this little before the end of a period counts as that. */
  readonly slack: number;
}

/** Beyond the ends nothing changes, so places there simply count time. */
function listedPeriods(times: readonly number[]): Periods {
  const last = times.length - 1;
  const weightOf = (period: number): number =>
    period >= 0 && period < last ? times[period + 1] - times[period] : 1;
  return {
    placeOf(time) {
      if (time < times[0]) return time - times[0];
      const period = indexAfter(times, time) - 1;
      return period + (time - times[period]) / weightOf(period);
    },
    spanOf(period) {
      if (period < 0) return { from: -Infinity, to: times[0] };
      return period < last
        ? { from: times[period], to: times[period + 1] }
        : { from: times[last], to: Infinity };
    },
    weightOf,
    slack: 0,
  };
}

/** In intervals. It is far above the rounding of a sum of intervals, and far below any span that matters. */
export const intervalSlack = 1e-7;

function equalPeriods(start: number, interval: number): Periods {
  return {
    placeOf: (time) => (time - start) / interval,
    spanOf: (period) => ({ from: start + period * interval, to: start + (period + 1) * interval }),
    weightOf: () => 1,
    slack: intervalSlack,
  };
}

/** A series whose times are at equal intervals, which can do two things more. */
export interface EvenSeries {
  readonly values: readonly number[];
  readonly start: number;
  readonly interval: number;
  /** Whether each value holds for its interval. If not, it goes linearly to the next. */
  readonly isStepped: boolean;
  /** Whether the first value follows the last. */
  readonly repeats: boolean;
}

/** A checked series as a function of time. Its own span is `from` to `to`. Beyond that it repeats, or is constant. */
export class SeriesMeans implements TimeSpan {
  readonly values: readonly number[];
  readonly from: number;
  readonly to: number;
  readonly repeats: boolean;
  private readonly isStepped: boolean;
  private readonly periods: Periods;

  constructor(series: TimeSeries<number> | EvenSeries) {
    const isListed = 'times' in series;
    this.values = series.values;
    this.repeats = !isListed && series.repeats;
    this.isStepped = !isListed && series.isStepped;
    this.periods = isListed ? listedPeriods(series.times) : equalPeriods(series.start, series.interval);
    const count = this.values.length - (this.repeats || this.isStepped ? 0 : 1);
    this.from = this.periods.spanOf(0).from;
    this.to = this.periods.spanOf(count).from;
  }

  private valueAt(index: number): number {
    const { length } = this.values;
    return this.values[
      this.repeats ? ((index % length) + length) % length : Math.min(length - 1, Math.max(0, index))
    ];
  }

  /** The span of the period that goes on from a time. */
  around(time: number): TimeSpan {
    const { periods } = this;
    return periods.spanOf(Math.floor(periods.placeOf(time) + periods.slack));
  }

  mean({ from, to }: TimeSpan): number {
    const { periods } = this;
    const first = periods.placeOf(from);
    const last = periods.placeOf(to);
    let integral = 0;
    let length = 0;
    for (
      let period = Math.floor(first + periods.slack);
      length === 0 || period < last - periods.slack;
      period++
    ) {
      const low = Math.max(0, first - period);
      const high = Math.min(1, last - period);
      const value = this.valueAt(period);
      const rise = this.isStepped ? 0 : (this.valueAt(period + 1) - value) * (low + high) * 0.5;
      // A span of no length has the value of its instant.
      const weight = Math.max(high - low, Number.EPSILON) * periods.weightOf(period);
      integral += weight * (value + rise);
      length += weight;
    }
    return integral / length;
  }
}
