import { checkOptions } from '../../core/checks.js';
import { describe, type Warning } from '../../core/errors.js';
import { type Cancellable, mapInSteps, perform, type Steps } from '../../core/steps.js';
import { dateOf, dayNumber, describeBreak, type WeatherDay } from '../../models/weather/day.js';
import { minutesPerDay } from '../../models/weather/hour.js';
import type { Bytes } from '../text.js';
import type { WeatherTable } from './header.js';
import { type Noon, noonsOf } from './noon.js';
import {
  type DatedRow,
  inOrder,
  openWeather,
  readOptionNames,
  type ReadWeatherOptions,
  selectEntries,
  type WeatherFile,
  type WeatherRecords,
  withWarnings,
} from './records.js';
import { cellOf, fillTheGap, refuse, refuseCell } from './table.js';
import { clockColumn, readClocks } from './times.js';
import { quantities } from './units.js';

function checkConsecutive({ columns }: WeatherTable, entries: readonly DatedRow[], station: string): void {
  const index = entries.findIndex(({ time }, at) => at > 0 && time !== entries[at - 1].time + minutesPerDay);
  if (index < 0) return;
  const previous = entries[index - 1];
  const { row, date } = entries[index];
  const tellApart = {
    text: "Tell stations apart with { columns: { station: '…' } }, or name the times of hourly rows with { columns: { hour: '…' } }.",
    option: 'columns',
    key: 'station',
  };
  throw refuseCell(
    row,
    columns.date ?? columns.day!,
    `${describeBreak(previous.date, date)}${station && ` at station ${describe(station)}`}, after row ${previous.row.number}`,
    previous.date === date ? tellApart : fillTheGap,
  );
}

/** Each station's rows at noon. */
function* selectDays(file: WeatherFile, options: ReadWeatherOptions): Steps<Map<string, Noon[]>> {
  const { table } = file;
  const column = clockColumn(table);
  const daily = yield* selectEntries(file, options);
  const repeatsDay = (entries: DatedRow[]): boolean =>
    inOrder(entries).some(
      ({ date, row }, at) =>
        date === entries[at - 1]?.date && cellOf(row, column!) !== cellOf(entries[at - 1].row, column!),
    );
  if (!column || ![...daily.values()].some(repeatsDay)) {
    for (const [station, entries] of daily) yield checkConsecutive(table, inOrder(entries), station);
    return daily;
  }
  daily.clear();
  // The first day's rain began on the day before.
  const { from, to } = options;
  const hourly = yield* selectEntries(
    file,
    { ...options, from: from && dateOf(dayNumber(from)! - 1) },
    yield* readClocks(table, column),
  );
  const series = new Map<string, Noon[]>();
  for (const [station, entries] of hourly) {
    const noons = noonsOf(table, inOrder(entries), column, station, options.noonHour);
    const asked = noons.filter(({ date }) => date >= (from ?? date) && date <= (to ?? date));
    series.set(station, asked);
    yield;
  }
  if ([...series.values()].some((noons) => noons.length > 0)) return series;
  throw refuse(
    'the hourly rows cover no 24 hours that end at noon, as a day of fire weather needs. Read them with readHourlyWeather',
  );
}

function* readDays(bytes: Bytes, options: ReadWeatherOptions): Steps<WeatherRecords<WeatherDay>> {
  checkOptions('readWeather', options, readOptionNames);
  const file = yield* openWeather(bytes, options, quantities);
  const { table, values } = file;
  const series: WeatherDay[][] = [];
  for (const [station, noons] of yield* selectDays(file, options)) {
    // A spreadsheet often gives the latitude in one row only.
    const given =
      table.columns.latitude &&
      noons.flatMap((noon) => noon.rainRows ?? noon).find(({ row }) => values.latitude(row) !== undefined);
    const usual = given && values.latitude(given.row);
    const days = yield* mapInSteps(noons, (noon): WeatherDay => {
      const { row, date, rainRows = [noon] } = noon;
      const day: { -readonly [Name in keyof WeatherDay]: WeatherDay[Name] } = {
        date,
        temperatureC: values.required(row, 'temperature'),
        humidityPercent: values.required(row, 'humidity'),
        windKmh: values.required(row, 'wind'),
        rainMm: rainRows.reduce((total, each) => total + values.required(each.row, 'rain'), 0),
      };
      const latitude = values.latitude(row) ?? usual;
      const bearing = values.bearing(row);
      if (latitude !== undefined) day.latitude = latitude;
      if (bearing !== undefined) day.windFromDegrees = bearing;
      if (station) day.station = station;
      return day;
    });
    series.push(days);
    yield;
  }
  const warnings: Warning[] = values.warnings();
  if (table.layout === 'farsite' && table.columns.wind.unit === 'mph') {
    const message =
      'These winds were measured at 20 ft. The fire weather index expects those at 10 m, which are about 15% stronger.';
    warnings.push({ code: 'wind-height', message });
  }
  return withWarnings(series.flat(), warnings);
}

/** With a signal, it returns a promise. */
export function readWeather(
  bytes: Bytes,
  options: ReadWeatherOptions & Cancellable,
): Promise<WeatherRecords<WeatherDay>>;
/**
 * Reads daily noon weather from a CSV file, for `fireWeatherIndex`. The days come station by station, each in order of date.
 * Hourly rows become the values at noon and the rain of the 24 hours before. Missing days and impossible values are refused,
 * with their row and column.
 *
 * @example
 * ```ts
 * const days = readWeather(await readFile('weather.csv'), { station: 'AFTON' });
 * ```
 */
export function readWeather(bytes: Bytes, options?: ReadWeatherOptions): WeatherRecords<WeatherDay>;
export function readWeather(
  bytes: Bytes,
  options: ReadWeatherOptions & Partial<Cancellable> = {},
): WeatherRecords<WeatherDay> | Promise<WeatherRecords<WeatherDay>> {
  return perform('readWeather', readDays(bytes, options), options);
}
