import { checkOptions } from '../../core/checks.js';
import type { Warning } from '../../core/errors.js';
import { type Cancellable, mapInSteps, perform, type Steps } from '../../core/steps.js';
import { timeOf, twentyFeet, usualStep, type WeatherHour } from '../../models/weather/hour.js';
import { type Bytes, decodeText, parseDecimal, toBytes } from '../text.js';
import type { WeatherColumns } from './columns.js';
import type { WeatherTable } from './header.js';
import { checkSteps } from './noon.js';
import { noRainWarnings, type Rain, rainOf } from './rain.js';
import {
  type DatedRow,
  inOrder,
  inOwnName,
  openWeather,
  readOptionNames,
  type ReadWeatherOptions,
  selectEntries,
  type WeatherFile,
  type WeatherRecords,
} from './records.js';
import { burnPeriodsIn, runPeriodIn, type WeatherPeriod } from './schedule.js';
import { siteOf, type WeatherSite } from './site.js';
import { cloudIn, radiationIn, skyColumns } from './sky.js';
import { type Column, refuse } from './table.js';
import { clockColumn, readClocks } from './times.js';
import { assumedHeightWarnings, type WindHeight, windHeightOf } from './wind-height.js';
import { everyHour, withDailyWeather } from './wnd.js';

/** Options of {@link readHourlyWeather}. */
export interface ReadHourlyWeatherOptions extends ReadWeatherOptions {
  /** FARSITE's daily weather (.wtr), which gives the air and the rain to the winds of a .wnd file. */
  readonly daily?: Bytes;
}

/** What a file of hourly weather says beside its rows. Where it has several stations, this is of the first. */
export interface WeatherDetails {
  readonly site?: WeatherSite;
  readonly windHeight?: WindHeight;
  /** The headings that were read, by what they hold, and those that were not. */
  readonly columns?: {
    readonly used: WeatherColumns & { readonly cloud?: string; readonly sunshine?: string };
    readonly ignored: readonly string[];
  };
  /** When the fire may burn, from FARSITE's inputs file. */
  readonly burnPeriods?: readonly WeatherPeriod[];
  /** The start and the end of the run, from the same. */
  readonly runPeriod?: WeatherPeriod;
  /** Of the crowns, as a fraction of their dry mass, from the same. */
  readonly foliarMoisture?: number;
}

/** The rows of a file. Their warnings and details are not among the array's keys. */
export type HourlyWeather = WeatherRecords<WeatherHour> & WeatherDetails;

const label = 'readHourlyWeather';

/** In minutes. A line across a longer gap would miss the course of the day. */
const longestGap = 180;
/** In minutes. A .wnd file may keep one wind for days, but after a month a date is more likely wrong. */
const longestHold = 31 * 24 * 60;

/** Cell2Fire takes a row for an hour, and ignores its time. */
function hourByHour(entries: DatedRow[], warnings: Warning[]): DatedRow[] {
  const odd = entries.find(({ time }, index) => time <= entries[index - 1]?.time);
  if (!odd) return entries;
  const message = `The time in row ${odd.row.number} is not after that of the row before. As in Cell2Fire, each row was taken to last an hour.`;
  warnings.push({ code: 'suspicious-file', message });
  return entries.map((entry, index) => ({ ...entry, time: entries[0].time + 60 * index }));
}

function gapWarnings(entries: readonly DatedRow[], column: Column, station: string): Warning[] {
  const usual = 1.5 * usualStep(entries.map(({ time }) => time));
  checkSteps(entries, column, station, Math.max(usual, longestGap));
  const gaps = entries.filter(({ time }, index) => time - entries[index - 1]?.time > usual);
  if (gaps.length === 0) return [];
  const message = `Rows are missing before row ${gaps[0].row.number}${gaps.length > 1 ? ` and ${gaps.length - 1} others` : ''}. A run will bridge each gap by a straight line.`;
  return [{ code: 'weather-gap', message }];
}

function hourReader(
  { table, values }: WeatherFile,
  station: string,
  rain: Rain,
  { metres }: WindHeight,
): (entry: DatedRow) => WeatherHour {
  const { global, cloud } = skyColumns(table);
  return ({ row, time }) => {
    const hour: { -readonly [Name in keyof WeatherHour]: WeatherHour[Name] } = {
      time: timeOf(time),
      windKmh: values.required(row, 'wind'),
    };
    const put = (
      name: Exclude<keyof WeatherHour, 'time' | 'windHeight' | 'station'>,
      value?: number,
    ): void => {
      if (value !== undefined) hour[name] = value;
    };
    const rainMm = values.optional(row, 'rain');
    put('windFromDegrees', values.bearing(row));
    put('temperatureC', values.optional(row, 'temperature'));
    put('humidityPercent', values.optional(row, 'humidity'));
    put('rainMm', rainMm === undefined ? undefined : rain.amountIn(row, rainMm));
    put('cloudPercent', cloud && cloudIn(row, cloud));
    put('global', global && radiationIn(row, 'global', global));
    if (metres === twentyFeet) hour.windHeight = '20ft';
    else if (metres !== 10) hour.windHeightM = metres;
    if (station) hour.station = station;
    return hour;
  };
}

function columnsOf(table: WeatherTable): WeatherDetails['columns'] {
  const { global, cloud } = skyColumns(table);
  // The years of a .wnd file are not its own.
  const year = table.layout === 'wnd' ? undefined : table.columns.year;
  const read = Object.entries({ ...table.columns, year, cloud, sunshine: global }).filter(
    ([, column]) => column,
  );
  const isRead = (index: number): boolean => read.some(([, column]) => column!.index === index);
  // The columns of units and heights say how to read the others.
  const describes = (name: string): boolean =>
    /units?(\W|$)|^((wind|anemometer)\W?)?height|^elev/i.test(name);
  return {
    used: Object.fromEntries(read.map(([role, column]) => [role, column!.name])),
    ignored: table.header?.cells.filter((name, index) => name && !isRead(index) && !describes(name)) ?? [],
  };
}

function detailsOf(
  file: WeatherFile,
  station: string,
  entries: DatedRow[],
  windHeight: WindHeight,
): WeatherDetails {
  const { table, values } = file;
  const details = {
    site: siteOf(table, station, entries[0], values.units.wind),
    windHeight,
    columns: columnsOf(table),
  };
  if (!table.inputs) return details;
  const middle = entries[entries.length >> 1].time;
  const foliarPercent = parseDecimal(table.inputs.entry('FOLIAR_MOISTURE_CONTENT') ?? '');
  return {
    ...details,
    burnPeriods: burnPeriodsIn(table.inputs, middle),
    runPeriod: runPeriodIn(table.inputs, middle),
    foliarMoisture: foliarPercent === undefined ? undefined : foliarPercent / 100,
  };
}

function layoutWarnings({ layout, provider }: WeatherTable, { site }: WeatherDetails): Warning[] {
  if (provider === 'iowa' && site?.utcOffsetHours === undefined) {
    const message =
      'The file does not state its time zone. This archive gives UTC unless it is asked for another: if so, head the column valid(UTC).';
    return [{ code: 'suspicious-file', message }];
  }
  if (layout !== 'cell2fireW') return [];
  const message =
    'WD was taken for where the wind comes from. Some versions of Cell2Fire take it for where the wind goes: if yours does, add 180 to each bearing.';
  return [{ code: 'wind-convention', message }];
}

/** The text that holds the days of a .wnd file. An inputs file may have both. */
function dailyText({ text, table }: WeatherFile, daily?: Bytes): string | undefined {
  if (daily === undefined)
    return table.layout === 'wnd' && table.inputs?.entry('WEATHER_DATA') ? text : undefined;
  if (table.layout === 'wnd') return decodeText(toBytes(`${label}: daily`, daily)).replace(/\r\n?/g, '\n');
  throw refuse("the file is not FARSITE's wind file (.wnd), so no daily weather goes with it", {
    text: 'Leave out the option daily.',
    option: 'daily',
  });
}

function* readHours(bytes: Bytes, all: ReadHourlyWeatherOptions): Steps<HourlyWeather> {
  checkOptions(label, all, [...readOptionNames, 'daily']);
  const { daily, ...options } = all;
  const file = yield* openWeather(bytes, options, ['wind']);
  const { table, values } = file;
  const column = clockColumn(table);
  if (!column)
    throw refuse('the rows have no time of day', {
      text: "Name its column with { columns: { hour: '…' } }, or read daily weather with readWeather.",
      option: 'columns',
      key: 'hour',
    });
  const { layout } = table;
  const warnings: Warning[] = [];
  const series: WeatherHour[][] = [];
  let details: WeatherDetails = {};
  for (const [station, rows] of yield* selectEntries(file, options, yield* readClocks(table, column))) {
    const entries = inOrder(layout?.startsWith('cell2fire') ? hourByHour(rows, warnings) : rows);
    if (layout === 'wnd') checkSteps(entries, column, station, longestHold);
    else warnings.push(...gapWarnings(entries, column, station));
    const rain = yield* rainOf(file, entries, options.rain);
    if (!warnings.some(({ code }) => code === 'rain-total')) warnings.push(...rain.warnings);
    const windHeight = windHeightOf(file, entries, options.windHeight);
    if (series.length === 0) {
      details = detailsOf(file, station, entries, windHeight);
      warnings.push(...assumedHeightWarnings(file, windHeight));
    }
    series.push(yield* mapInSteps(entries, hourReader(file, station, rain, windHeight)));
    yield;
  }
  let hours = layout === 'wnd' ? everyHour(series[0]) : series.flat();
  const days = dailyText(file, daily);
  if (days !== undefined) {
    const joined = withDailyWeather(hours, days, values.units.wind);
    hours = joined.hours;
    details = { ...details, site: { ...details.site, elevation: joined.elevation } };
  }
  if (hours.every(({ rainMm }) => rainMm === undefined)) warnings.push(...noRainWarnings(table));
  const hidden = {
    ...details,
    warnings: [...values.warnings(), ...warnings, ...layoutWarnings(table, details)],
  };
  for (const [name, value] of Object.entries(hidden)) Object.defineProperty(hours, name, { value });
  return hours;
}

/** With a signal, it returns a promise. */
export function readHourlyWeather(
  bytes: Bytes,
  options: ReadHourlyWeatherOptions & Cancellable,
): Promise<HourlyWeather>;
/**
 * Reads every row of an hourly CSV file, of FARSITE's weather (.wxs, .wnd or an inputs file) or of Cell2Fire's Weather.csv, for
 * {@link weatherSeries}. The rows come station by station, each in order of time. Only the time and the wind's speed must be there.
 */
export function readHourlyWeather(bytes: Bytes, options?: ReadHourlyWeatherOptions): HourlyWeather;
export function readHourlyWeather(
  bytes: Bytes,
  options: ReadHourlyWeatherOptions & Partial<Cancellable> = {},
): HourlyWeather | Promise<HourlyWeather> {
  return perform(label, inOwnName(label, readHours(bytes, options)), options);
}
