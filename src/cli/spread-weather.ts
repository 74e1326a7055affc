/** The weather file of `wildfire-pde spread`, and the times that go by its clock. */
import { brief, describe, invalid, WildfireError } from '../core/errors.js';
import { loadFile, naming } from '../io/files.js';
import { dateOrders } from '../io/weather/dates.js';
import { type HourlyWeather, readHourlyWeather } from '../io/weather/read-hourly.js';
import { readWeather } from '../io/weather/read-weather.js';
import { offsetRange } from '../models/fuel/diurnal/weather.js';
import { foot } from '../models/spread/units.js';
import { anemometerRange, minuteNumber, minutesPerDay, timeOf } from '../models/weather/hour.js';
import { asksFor, listed, report, say } from './messages.js';
import { type Arguments, choiceIn, durationIn, misuse, numberIn, pairsIn } from './spread-options.js';
import { label } from './spread-rasters.js';

export interface RunWeather {
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly hours: HourlyWeather;
  /** Of the run, by the file's clock. */
  readonly start: string;
}

/** In m. */
export function windHeightIn({ 'wind-height': text }: Arguments): number | undefined {
  if (text === undefined) return undefined;
  const [, count, unit] = /^([\d.]+) ?(m|ft)$/.exec(text) ?? [];
  const metres = Number(count) * (unit === 'ft' ? foot : 1);
  if (metres >= anemometerRange.minimum && metres <= anemometerRange.maximum) return metres;
  throw invalid('--wind-height', 'a height of 0.5 to 200 m with its unit, such as 20ft or 10m', text);
}

export function utcOffsetIn(given: Arguments, weather?: RunWeather): number | undefined {
  return (
    numberIn('--utc-offset', given['utc-offset'], '-7', offsetRange) ?? weather?.hours.site?.utcOffsetHours
  );
}

function startIn(text: string): number {
  const minute = minuteNumber(text);
  if (minute === undefined) throw invalid('--start', 'a time such as 2024-07-29T13:00', text);
  return minute;
}

async function readHours(path: string, bytes: Uint8Array, given: Arguments): Promise<HourlyWeather> {
  const options = {
    station: given.station,
    units: pairsIn('--units', given.units),
    columns: pairsIn('--column', given.column),
    dateOrder: choiceIn('--date-order', given['date-order'], dateOrders),
    encoding: given.encoding,
    rain: choiceIn('--rain', given.rain, ['amount', 'total']),
    windHeight: given['wind-grid'] ? undefined : windHeightIn(given),
  };
  const daily =
    given['daily-weather'] === undefined ? undefined : await loadFile(label, given['daily-weather']);
  const read = (year?: number): HourlyWeather => {
    try {
      return readHourlyWeather(bytes, { ...options, year, daily });
    } catch (error) {
      if (asksFor(error, 'year') && year === undefined && given.start)
        return read(Number(timeOf(startIn(given.start)).slice(0, 4)));
      if (!asksFor(error, 'columns', 'hour')) throw error;
    }
    const days = readWeather(bytes, { ...options, year });
    const message =
      'The file has only noon weather, which will hold through the nights too. The fire will be too large.';
    const warnings = [...(days.warnings ?? []), { code: 'daily-weather', message }];
    return Object.assign(
      days.map((day) => ({ ...day, time: `${day.date}T12:00` })),
      { warnings },
    );
  };
  return naming(path, () => read());
}

export async function loadWeather(given: Arguments): Promise<RunWeather | undefined> {
  const { weather: path } = given;
  if (path === undefined) return undefined;
  const bytes = await loadFile(label, path);
  const hours = await readHours(path, bytes, given);
  const other = hours.find(({ station }) => station !== hours[0].station);
  if (other) {
    const examples = `${describe(hours[0].station)} and ${describe(other.station)}`;
    throw new WildfireError(
      'invalid-value',
      `${path} has several stations, such as ${examples}. Choose one with --station.`,
    );
  }
  report(
    path,
    hours.warnings?.filter(({ code }) => code !== 'no-rain' || !given['dead-moisture']),
  );
  const { start = hours.runPeriod?.start ?? hours[0].time } = given;
  await naming(path, () => startIn(start));
  const { used = {}, ignored = [] } = hours.columns ?? {};
  say('Weather', `${hours.length} rows of ${path}. The fire starts at ${start}.`);
  const headings = Object.entries(used).map(([role, heading]) =>
    heading === role ? role : `${role} (${heading as string})`,
  );
  if (headings.length > 0)
    say('Columns', `${headings.join(', ')}.`, ignored.length > 0 && `Ignored: ${listed(ignored)}.`);
  return { path, bytes, hours, start };
}

/** The periods of one `--burn-period`, in s. `start` is in minutes since 1970. */
function periodsIn(entry: string, until: number, start?: number): number[][] {
  const ends = entry.split(/\s*[-–]\s*/);
  const clocks = ends.map((end) => /^([01]?\d|2[0-3]|24(?=:00)):([0-5]\d)$/.exec(end));
  if (ends.length !== 2 || ends[0] === ends[1] || (entry.includes(':') && clocks.includes(null)))
    throw invalid('--burn-period', 'two times, such as 10:00-20:00 or 0h-6h', entry);
  if (!entry.includes(':')) {
    const [from, to] = ends.map((end) => durationIn('--burn-period', end));
    if (from < to) return [[from, to]];
    throw invalid('--burn-period', 'two durations with the shorter one first', entry);
  }
  if (start === undefined) throw misuse('A --burn-period by the clock needs --start.');
  const [from, to] = clocks.map((clock) => 60 * Number(clock![1]) + Number(clock![2]));
  const length = to > from ? to - from : to - from + minutesPerDay;
  const first = (Math.floor(start / minutesPerDay) - 1) * minutesPerDay + from - start;
  return Array.from({ length: Math.ceil(until / 60 / minutesPerDay) + 2 }, (_, day) =>
    [0, length].map((minutes) => 60 * (first + day * minutesPerDay + minutes)),
  );
}

/** Those within the run, in s, or `undefined` if the fire may always spread. */
export function burnPeriodsOf(given: Arguments, until: number, weather?: RunWeather): number[][] | undefined {
  const { 'burn-period': entries } = given;
  if (entries?.join() === 'none') return undefined;
  const clock = weather?.start ?? given.start;
  const start = clock === undefined ? undefined : startIn(clock);
  const all =
    entries?.flatMap((entry) => periodsIn(entry, until, start)) ??
    weather?.hours.burnPeriods?.map((period) =>
      [period.start, period.end].map((time) => 60 * (minuteNumber(time)! - start!)),
    );
  if (!all) return undefined;
  const periods = all
    .map(([from, to]) => [Math.max(0, from), Math.min(until, to)])
    .filter(([from, to]) => from < to)
    .sort((a, b) => a[0] - b[0]);
  const source = entries ? '--burn-period' : weather!.path;
  if (periods.length === 0)
    throw new WildfireError(
      'invalid-value',
      `No burn period of ${source} lies within the run. Change --start, or pass --burn-period none.`,
    );
  const spans = periods.map((period) => period.map((time) => brief(time / 3600, 3)).join(' to '));
  say('Burn periods', `by ${source}, the fire spreads only in the hours ${listed(spans, 6)} of the run.`);
  return periods;
}
