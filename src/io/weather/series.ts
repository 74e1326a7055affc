import { checkNumber, checkOptions, defined, isRecord } from '../../core/checks.js';
import { describe, errorFrom, invalid } from '../../core/errors.js';
import type { TimeSeries } from '../../core/series.js';
import { deadFuelSeries } from '../../models/weather/dead-fuel.js';
import {
  checkHours,
  minuteNumber,
  timeOf,
  usualStep,
  type WeatherHour,
  windAt20ft,
} from '../../models/weather/hour.js';
import { windFromBearing } from '../../models/wind/bearing.js';
import { checkLocated, type Georeferenced, rotationAt } from '../coordinates/lon-lat.js';
import type { HourlyWeather } from './read-hourly.js';

/** Options of {@link weatherSeries}. */
export interface WeatherSeriesOptions {
  /** The raster on whose grid the fire burns, which tells where true north is; or `'grid'`, to take the y axis for north. */
  readonly north: Georeferenced | 'grid';
  /** When the run starts, by the weather's clock, as `'2020-07-29T13:00'`. The first row by default. */
  readonly start?: string;
  /** The length of the run, in s. The weather must last as long. */
  readonly until: number;
  /** The bearing for rows that have a wind but no direction. By default they are refused. */
  readonly windFromDegrees?: number;
  /** Moistures that stay as given, as fractions. The weather says nothing of the two live classes. */
  readonly moisture?: {
    readonly dead1h?: number;
    readonly dead10h?: number;
    readonly dead100h?: number;
    readonly herbaceous?: number;
    readonly woody?: number;
  };
}

/** The result of {@link weatherSeries}: options of `rothermelLaw`. */
export interface WeatherSeries {
  /** In m/s at 20 ft, along the grid's axes. */
  readonly wind: TimeSeries<readonly number[]>;
  readonly windHeight: '20ft';
  /** Each `[from, to]` in s, if the weather's file has burn periods. */
  readonly burnPeriods?: readonly (readonly number[])[];
  /** As fractions of the dry mass. */
  readonly moisture: {
    readonly dead1h: number | TimeSeries<number>;
    readonly dead10h: number | TimeSeries<number>;
    readonly dead100h: number | TimeSeries<number>;
    readonly herbaceous?: number;
    readonly woody?: number;
  };
}

const label = 'weatherSeries';
const deadClasses = { dead1h: 1, dead10h: 10, dead100h: 100 };

function windOf(hour: WeatherHour, otherwise?: number): number[] {
  const { time, windKmh, windFromDegrees = windKmh === 0 ? 0 : otherwise } = hour;
  if (windFromDegrees === undefined)
    throw errorFrom('invalid-value', {
      caller: label,
      problem: `the wind at ${time} has no direction.`,
      remedy: { text: 'Give one for such rows with { windFromDegrees }.', option: 'windFromDegrees' },
    });
  return windFromBearing({ speed: windAt20ft(hour), fromDegrees: windFromDegrees });
}

/** The rows from the last one up to the start to the first one from the end on. The last row of all lasts for a step. */
function span(minutes: readonly number[], start: number, until: number): [first: number, last: number] {
  const end = start + until / 60;
  const covered = minutes.at(-1)! + usualStep(minutes);
  if (start < minutes[0] || end > covered) {
    const lastTime = timeOf(Math.ceil(Math.min(end, start + 1e8)));
    throw errorFrom('invalid-value', {
      caller: label,
      problem: `the run lasts from ${timeOf(start)} to ${lastTime}, but the weather only from ${timeOf(minutes[0])} to ${timeOf(covered)}.`,
      remedy: { text: 'Change start, or shorten the run.', option: 'start' },
    });
  }
  const last = minutes.findIndex((minute) => minute >= end);
  return [minutes.findLastIndex((minute) => minute <= start), last < 0 ? minutes.length - 1 : last];
}

/**
 * The wind and the dead fuel's moisture through a run, from hourly weather. The rows before the start dry or wet the fuel.
 *
 * @example
 * ```ts
 * const weather = weatherSeries(hours, { north: fuel, start: '2020-07-29T13:00', until, moisture: { herbaceous: 0.6, woody: 0.9 } });
 * const law = rothermelLaw({ fuelModel: fuel.values, ...weather });
 * ```
 */
export function weatherSeries(hours: readonly WeatherHour[], options: WeatherSeriesOptions): WeatherSeries {
  const series = labelledSeries(hours, options, {
    start: `${label}: start`,
    moistureOf: (name) => `${label}: moisture.${name}`,
  });
  const { burnPeriods } = hours as HourlyWeather;
  if (!burnPeriods) return series;
  const start = minuteNumber(options.start ?? hours[0].time)!;
  const periods = burnPeriods
    .map((period) =>
      [period.start, period.end].map((time) => Math.max(0, 60 * (minuteNumber(time)! - start))),
    )
    .filter(([from, to]) => from < to && from <= options.until);
  if (periods.length > 0) return { ...series, burnPeriods: periods };
  throw errorFrom('invalid-value', {
    caller: label,
    problem: `none of the file's burn periods lies within the run. The first starts at ${burnPeriods[0].start}.`,
    remedy: { text: 'Change start, or pass [...hours] to leave them out.', option: 'start' },
  });
}

/** What errors call two of the options. */
interface SeriesLabels {
  readonly start: string;
  moistureOf(deadClass: string): string;
}

export function labelledSeries(
  hours: readonly WeatherHour[],
  options: WeatherSeriesOptions,
  labels: SeriesLabels,
): WeatherSeries {
  const minutes = checkHours(`${label}: hours`, hours);
  checkOptions(label, options, ['north', 'start', 'until', 'windFromDegrees', 'moisture']);
  const { north, windFromDegrees, moisture = {} } = options;
  checkOptions(`${label}: moisture`, moisture, [...Object.keys(deadClasses), 'herbaceous', 'woody']);
  if (north !== 'grid' && !isRecord(north))
    throw invalid(`${label}: north`, "the raster on which the fire burns, or 'grid'", north);
  if (windFromDegrees !== undefined)
    checkNumber(`${label}: windFromDegrees`, windFromDegrees, { minimum: 0, maximum: 360 });
  const start = options.start === undefined ? minutes[0] : minuteNumber(options.start);
  if (start === undefined)
    throw invalid(labels.start, `a time such as ${describe(hours[0].time)}`, options.start);
  const [first, last] = span(
    minutes,
    start,
    checkNumber(`${label}: until (in s)`, options.until, { minimum: 0 }),
  );
  const times = minutes.slice(first, last + 1).map((minute) => 60 * (minute - start));
  const turn =
    north === 'grid'
      ? (wind: number[]) => wind
      : rotationAt(`${label}: the raster's centre`, checkLocated(label, north));
  const dead = (name: keyof typeof deadClasses): number | TimeSeries<number> =>
    moisture[name] ?? {
      times,
      values: deadFuelSeries(
        labels.moistureOf(name),
        hours.slice(0, last + 1),
        minutes,
        deadClasses[name],
        first,
      ),
    };
  return {
    wind: { times, values: hours.slice(first, last + 1).map((hour) => turn(windOf(hour, windFromDegrees))) },
    windHeight: '20ft',
    moisture: {
      ...defined(moisture),
      dead1h: dead('dead1h'),
      dead10h: dead('dead10h'),
      dead100h: dead('dead100h'),
    },
  };
}
