import { checkOptions } from '../../core/checks.js';
import type { Warning } from '../../core/errors.js';
import { type Cancellable, mapInSteps, perform, type Steps } from '../../core/steps.js';
import { timeOf, usualStep, type WeatherHour } from '../../models/weather/hour.js';
import type { Bytes } from '../text.js';
import { checkSteps } from './noon.js';
import {
  type DatedRow,
  inOrder,
  inOwnName,
  openWeather,
  readOptionNames,
  type ReadWeatherOptions,
  selectEntries,
  type WeatherRecords,
  withWarnings,
} from './records.js';
import { refuse } from './table.js';
import { clockColumn, readClocks } from './times.js';

/** In minutes. A line across a longer gap would miss the course of the day. */
const longestGap = 180;

/** Cell2Fire takes a row for an hour, and ignores its time. */
function hourByHour(entries: DatedRow[], warnings: Warning[]): DatedRow[] {
  const odd = entries.find(({ time }, index) => time <= entries[index - 1]?.time);
  if (!odd) return entries;
  const message = `The time in row ${odd.row.number} is not after that of the row before. As in Cell2Fire, each row was taken to last an hour.`;
  warnings.push({ code: 'suspicious-file', message });
  return entries.map((entry, index) => ({ ...entry, time: entries[0].time + 60 * index }));
}

function* readHours(bytes: Bytes, options: ReadWeatherOptions): Steps<WeatherRecords<WeatherHour>> {
  checkOptions('readHourlyWeather', options, readOptionNames);
  const file = yield* openWeather(bytes, options, ['wind']);
  const { table, values } = file;
  const column = clockColumn(table);
  if (!column)
    throw refuse('the rows have no time of day', {
      text: "Name its column with { columns: { hour: '…' } }, or read daily weather with readWeather.",
      option: 'columns',
      key: 'hour',
    });
  const { layout, columns } = table;
  const warnings: Warning[] = [];
  const series: WeatherHour[][] = [];
  for (const [station, rows] of yield* selectEntries(file, options, yield* readClocks(table, column))) {
    const entries = inOrder(layout?.startsWith('cell2fire') ? hourByHour(rows, warnings) : rows);
    const usual = 1.5 * usualStep(entries.map(({ time }) => time));
    checkSteps(entries, column, station, Math.max(usual, longestGap));
    const gaps = entries.filter(({ time }, index) => time - entries[index - 1]?.time > usual);
    if (gaps.length > 0) {
      const message = `Rows are missing before row ${gaps[0].row.number}${gaps.length > 1 ? ` and ${gaps.length - 1} others` : ''}. A run will bridge each gap by a straight line.`;
      warnings.push({ code: 'weather-gap', message });
    }
    const hours = yield* mapInSteps(entries, ({ row, time }) => {
      const hour: { -readonly [Name in keyof WeatherHour]: WeatherHour[Name] } = {
        time: timeOf(time),
        windKmh: values.required(row, 'wind'),
      };
      const put = (
        name: 'windFromDegrees' | 'temperatureC' | 'humidityPercent' | 'rainMm',
        value?: number,
      ): void => {
        if (value !== undefined) hour[name] = value;
      };
      put('windFromDegrees', values.bearing(row));
      put('temperatureC', values.optional(row, 'temperature'));
      put('humidityPercent', values.optional(row, 'humidity'));
      put('rainMm', values.optional(row, 'rain'));
      if (layout === 'farsite' && columns.wind.unit === 'mph') hour.windHeight = '20ft';
      if (station) hour.station = station;
      return hour;
    });
    series.push(hours);
    yield;
  }
  if (layout === 'cell2fireW') {
    const message =
      'WD was taken for where the wind comes from. Some versions of Cell2Fire take it for where the wind goes: if yours does, add 180 to each bearing.';
    warnings.push({ code: 'wind-convention', message });
  }
  return withWarnings(series.flat(), [...values.warnings(), ...warnings]);
}

/** With a signal, it returns a promise. */
export function readHourlyWeather(
  bytes: Bytes,
  options: ReadWeatherOptions & Cancellable,
): Promise<WeatherRecords<WeatherHour>>;
/**
 * Reads every row of an hourly CSV file, a FARSITE weather stream (.wxs) or Cell2Fire's Weather.csv, for
 * {@link weatherSeries}. The rows come station by station, each in order of time. Only the time and the wind's speed must be there.
 */
export function readHourlyWeather(bytes: Bytes, options?: ReadWeatherOptions): WeatherRecords<WeatherHour>;
export function readHourlyWeather(
  bytes: Bytes,
  options: ReadWeatherOptions & Partial<Cancellable> = {},
): WeatherRecords<WeatherHour> | Promise<WeatherRecords<WeatherHour>> {
  return perform('readHourlyWeather', inOwnName('readHourlyWeather', readHours(bytes, options)), options);
}
