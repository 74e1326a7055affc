import { checkOptions } from '../../core/checks.js';
import { brief, describe, type Warning } from '../../core/errors.js';
import { type Cancellable, mapInSteps, perform, type Steps } from '../../core/steps.js';
import { dateOf, dayNumber, describeBreak, type WeatherDay } from '../../models/weather/day.js';
import { minutesPerDay, twentyFeet, windAt20ft } from '../../models/weather/hour.js';
import type { Bytes } from '../text.js';
import type { WeatherTable } from './header.js';
import { type Noon, noonsOf } from './noon.js';
import { rainOf } from './rain.js';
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
import { windHeightOf } from './wind-height.js';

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

/** A station's rows at noon, and all its rows. */
interface StationDays {
  readonly noons: readonly Noon[];
  readonly entries: readonly DatedRow[];
}

function* selectDays(file: WeatherFile, options: ReadWeatherOptions): Steps<Map<string, StationDays>> {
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
    return new Map([...daily].map(([station, entries]) => [station, { noons: entries, entries }]));
  }
  daily.clear();
  // The first day's rain began on the day before.
  const { from, to } = options;
  const hourly = yield* selectEntries(
    file,
    { ...options, from: from && dateOf(dayNumber(from)! - 1) },
    yield* readClocks(table, column),
  );
  const series = new Map<string, StationDays>();
  for (const [station, entries] of hourly) {
    const noons = noonsOf(table, inOrder(entries), column, station, options.noonHour);
    const asked = noons.filter(({ date }) => date >= (from ?? date) && date <= (to ?? date));
    series.set(station, { noons: asked, entries });
    yield;
  }
  if ([...series.values()].some(({ noons }) => noons.length > 0)) return series;
  throw refuse(
    'the hourly rows cover no 24 hours that end at noon, as a day of fire weather needs. Read them with readHourlyWeather',
  );
}

function heightWarning(windHeightM: number): Warning {
  const wind = { time: '', windKmh: 1 };
  const change = Math.round(100 * (windAt20ft({ ...wind, windHeightM }) / windAt20ft(wind) - 1));
  const height = windHeightM === twentyFeet ? '20 ft' : `${brief(windHeightM)} m`;
  const message =
    `These winds were measured at ${height}. The fire weather index expects those at 10 m, ` +
    `which are about ${Math.abs(change)}% ${change < 0 ? 'weaker' : 'stronger'}.`;
  return { code: 'wind-height', message };
}

function* readDays(bytes: Bytes, options: ReadWeatherOptions): Steps<WeatherRecords<WeatherDay>> {
  checkOptions('readWeather', options, readOptionNames);
  const file = yield* openWeather(bytes, options, quantities);
  const { table, values } = file;
  const series: WeatherDay[][] = [];
  const warnings: Warning[] = [];
  const heights = new Set<number>();
  for (const [station, { noons, entries }] of yield* selectDays(file, options)) {
    const rain = yield* rainOf(file, entries, options.rain);
    if (warnings.length === 0) warnings.push(...rain.warnings);
    heights.add(windHeightOf(file, entries, options.windHeight).metres);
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
        rainMm: rainRows.reduce(
          (total, each) => total + rain.amountIn(each.row, values.required(each.row, 'rain')),
          0,
        ),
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
  heights.delete(10);
  return withWarnings(series.flat(), [...values.warnings(), ...warnings, ...[...heights].map(heightWarning)]);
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
