/** Series that drive vegetation, with the conventions of the JULES manual. */
import { checkNumber, checkNumbers, isRecord, type Range } from '../../core/checks.js';
import { brief, invalid } from '../../core/errors.js';
import { flag, readOptions } from '../../core/options.js';
import { checkOverTime, isSeries, type TimeSeries } from '../../core/series.js';
import { intervalSlack, SeriesMeans, type TimeSpan } from '../../core/series-means.js';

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

/** Of either kind. */
export function isForcingSeries(value: unknown): value is ForcingSeries | TimeSeries<number> {
  return isSeries(value) || (isRecord(value) && 'values' in value && !('grid' in value));
}

/** How far a period starts before the time of its value, in intervals. */
const leads = { instant: 0, forward: 0, centred: 0.5, backward: 1 };

function readEven(label: string, series: ForcingSeries, range: Range): SeriesMeans {
  const { timing, values, interval, repeat, start } = readOptions(label, series, {
    timing: { choices: ['instant', 'backward', 'centred', 'forward'] },
    values: { check: (name: string, given: unknown) => checkNumbers(name, given, range) },
    interval: { positive: true },
    repeat: flag(false),
    start: { default: 0 },
  });
  const means = new SeriesMeans({
    values,
    start: start - leads[timing] * interval,
    interval,
    isStepped: timing !== 'instant',
    repeats: repeat,
  });
  if (values.length > 0 && means.to > means.from) return means;
  throw invalid(`${label}: values`, 'enough for one interval', series.values);
}

/** Checks a series of either kind. */
export function readForcing(
  label: string,
  series: ForcingSeries | TimeSeries<number>,
  range: Range = {},
): SeriesMeans {
  if (!isSeries(series)) return readEven(label, series, range);
  const checked = checkOverTime(label, series, (name, value) => checkNumber(name, value, range));
  return new SeriesMeans(checked as TimeSeries<number>);
}

/** A {@link ForcingSeries} that does not repeat says nothing of the times beyond its ends. */
export function checkCovers(
  label: string,
  series: ForcingSeries,
  means: SeriesMeans,
  { from, to }: TimeSpan,
): void {
  const margin = intervalSlack * series.interval;
  if (means.repeats || (from >= means.from - margin && to <= means.to + margin)) return;
  const span = `from ${brief(means.from, 7)} to ${brief(means.to, 7)}`;
  throw invalid(
    label,
    `a series that covers the times ${brief(from, 7)} to ${brief(to, 7)}`,
    series.values,
    `It reaches ${span}. Check its start and timing, or give it repeat: true.`,
  );
}

/**
 * The same series as forward means over another interval. The mean over every span that the two have in common is kept.
 * The interval must divide the span of the series, which for `{ times, values }` is from its first time to its last.
 */
export function resampleForcing(series: ForcingSeries | TimeSeries<number>, interval: number): ForcingSeries {
  const label = 'resampleForcing';
  const means = readForcing(`${label}: series`, series);
  const { from, to, repeats } = means;
  checkNumber(`${label}: interval`, interval, { positive: true, minimum: (to - from) / 1e7 });
  const count = Math.round((to - from) / interval);
  if (Math.abs(count * interval - (to - from)) > intervalSlack * interval || count === 0)
    throw invalid(`${label}: interval`, `a whole part of the series' span, ${brief(to - from, 7)}`, interval);
  const values = Array.from({ length: count }, (_, index) =>
    means.mean({ from: from + index * interval, to: from + (index + 1) * interval }),
  );
  return { values, interval, timing: 'forward', start: from, repeat: repeats };
}
