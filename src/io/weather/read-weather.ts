import { checkChoice, checkInteger, checkOptions, defined, suggest } from '../../core/checks.js';
import { describe, invalid, WildfireError } from '../../core/errors.js';
import { dayNumber, describeBreak, type WeatherDay } from '../../models/weather/day.js';
import { type Bytes, decodeAs, decodeText, toBytes } from '../text.js';
import { type DateOrder, dateOrders, readDates } from './dates.js';
import { headings, readTable, type Table, type WeatherColumns } from './header.js';
import { readStations, stationKey } from './stations.js';
import { refuse, refuseCell, type Row } from './table.js';
import { quantities, units, type WeatherUnits } from './units.js';
import { createValueReader } from './values.js';

/** Options of {@link readWeather}. */
export interface ReadWeatherOptions {
  /** Reads only this station. All by default. */
  readonly station?: string;
  /** The first day to read, as `'2007-05-11'`. */
  readonly from?: string;
  /** The last day to read. */
  readonly to?: string;
  /** Needed only where the dates could be read in more than one way. */
  readonly dateOrder?: DateOrder;
  /** For a file that has months and days but no year. */
  readonly year?: number;
  /** Needed only where neither the headings nor the layout tell. */
  readonly units?: WeatherUnits;
  /** Needed only for headings that are not recognised. */
  readonly columns?: WeatherColumns;
  /** Such as `'windows-1251'` or `'shift_jis'`. UTF-8, UTF-16 and Windows-1252 are recognised. */
  readonly encoding?: string;
}

const maximumBytes = 50e6;

function checkReadOptions(options: ReadWeatherOptions): void {
  checkOptions('readWeather', options, [
    'station',
    'from',
    'to',
    'dateOrder',
    'year',
    'units',
    'columns',
    'encoding',
  ]);
  const { station, from, to, dateOrder, year, units: given = {}, columns = {} } = options;
  checkOptions('readWeather: units', given, quantities);
  checkOptions('readWeather: columns', columns, Object.keys(headings));
  for (const quantity of quantities) {
    if (given[quantity] !== undefined)
      checkChoice(`readWeather: units.${quantity}`, given[quantity], Object.keys(units[quantity]));
  }
  for (const [role, name] of Object.entries(defined(columns)))
    if (typeof name !== 'string') throw invalid(`readWeather: columns.${role}`, 'a heading', name);
  for (const [name, date] of Object.entries(defined({ from, to })))
    if (dayNumber(date) === undefined)
      throw invalid(`readWeather: ${name}`, "a date such as '2007-05-11'", date);
  if (station !== undefined && typeof station !== 'string')
    throw invalid('readWeather: station', 'a string', station);
  if (dateOrder !== undefined) checkChoice('readWeather: dateOrder', dateOrder, dateOrders);
  if (year !== undefined) checkInteger('readWeather: year', year, 1000, 9999);
}

function decodeAsTold(bytes: Uint8Array, encoding: string): string {
  try {
    return decodeAs(bytes, encoding);
  } catch {
    throw invalid('readWeather: encoding', "that of the file, such as 'windows-1251'", encoding);
  }
}

function readText(bytes: Uint8Array, encoding?: string): string {
  if (bytes.length > maximumBytes) {
    throw new WildfireError(
      'too-large',
      `readWeather: the file is above the limit of ${maximumBytes / 1e6} MB. Split it by station or by season.`,
    );
  }
  const text = encoding === undefined ? decodeText(bytes) : decodeAsTold(bytes, encoding);
  if (text.trim() === '') throw refuse('the file is empty');
  if (text.slice(0, 1000).includes('\0')) throw refuse('the file is not text. Save a workbook as CSV first');
  return text;
}

interface Entry {
  readonly row: Row;
  readonly date: string;
}

/** The rows asked for, by station. */
function selectSeries(table: Table, options: ReadWeatherOptions): Map<string, Entry[]> {
  const dates = readDates(table, options);
  const names = readStations(table, dates, options.encoding === undefined);
  const { station, from = '0', to = 'Z' } = options;
  const wanted =
    station === undefined ? undefined : names.find((name) => stationKey(name) === stationKey(station));
  if (station !== undefined && wanted === undefined) {
    const known = [...new Set(names)].filter(Boolean);
    const remedy =
      known.length > 20 ? `It has ${known.slice(0, 20).join(', ')} and more.` : suggest(station, known);
    throw invalid('readWeather: station', 'one of those in the file', station, remedy);
  }
  const series = new Map<string, Entry[]>();
  table.rows.forEach((row, index) => {
    const [name, date] = [names[index], dates[index]];
    if (name !== (wanted ?? name) || date < from || date > to) return;
    if (!series.has(name)) series.set(name, []);
    series.get(name)!.push({ row, date });
  });
  if (series.size === 0)
    throw refuse(`no day lies between ${options.from ?? 'the start'} and ${options.to ?? 'the end'}`);
  return series;
}

/**
 * Reads daily noon weather from a CSV file, for `fireWeatherIndex`. The days come station by station, each in
 * order of date. Missing days and impossible values are refused, with their row and column.
 *
 * @example
 * ```ts
 * const days = readWeather(await readFile('weather.csv'), { station: 'AFTON' });
 * ```
 */
export function readWeather(bytes: Bytes, options: ReadWeatherOptions = {}): WeatherDay[] {
  const contents = toBytes('readWeather', bytes);
  checkReadOptions(options);
  const table = readTable(readText(contents, options.encoding), options.columns ?? {});
  const readValues = createValueReader(table, options.units ?? {});
  return [...selectSeries(table, options)].flatMap(([station, entries]) => {
    entries.sort((a, b) => Number(a.date > b.date) - Number(a.date < b.date));
    const days = entries.map(({ row, date }, index): WeatherDay => {
      const previous = entries[index - 1] as Entry | undefined;
      const fault = previous && describeBreak(previous.date, date);
      if (fault) {
        const remedy =
          previous.date === date
            ? "Keep one row a day, at noon, and tell stations apart with { columns: { station: '…' } }"
            : 'Fill the gap, or read an unbroken stretch with { from, to }';
        throw refuseCell(
          row,
          table.columns.date ?? table.columns.day!,
          `${fault}${station && ` at station ${describe(station)}`}, after row ${previous.row.number}. ${remedy}`,
        );
      }
      return { date, ...readValues(row), ...(station && { station }) };
    });
    // A spreadsheet often gives the latitude in one row only.
    const latitude = days.find((day) => day.latitude !== undefined)?.latitude;
    return latitude === undefined
      ? days
      : days.map((day) => ({ ...day, latitude: day.latitude ?? latitude }));
  });
}
