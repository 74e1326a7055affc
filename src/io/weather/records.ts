/** What daily and hourly files have in common: from bytes to each station's rows, in order of time. */
import { checkChoice, defined, describeRange, inRange, isRecord, suggest } from '../../core/checks.js';
import { errorAbout, invalid, partsOf, reworded, type Warning, WildfireError } from '../../core/errors.js';
import { checkedLater, type OptionTable, readValues } from '../../core/options.js';
import { inRanges, type Steps } from '../../core/steps.js';
import { dayNumber } from '../../models/weather/day.js';
import { anemometerRange, minutesPerDay } from '../../models/weather/hour.js';
import { type Bytes, decodeAs, decodePieces, toBytes } from '../text.js';
import { type DateOrder, dateOrders, readDates } from './dates.js';
import { headings, type Role, type WeatherColumns } from './columns.js';
import { readTable, type WeatherTable } from './header.js';
import { notedOffset, notesOf, withNotedUnits } from './site.js';
import { readStations, stationKey } from './stations.js';
import { refuse, remembering, type Row } from './table.js';
import type { Clock } from './times.js';
import { quantities, units, type WeatherUnits } from './units.js';
import { createValueReader, type ValueReader } from './values.js';
import { legacyKind, readWindFile, refuseDailyAlone } from './wnd.js';
import { isWeatherStream, readWeatherStream } from './wxs.js';

/** What a column of rain holds: what fell since the row before, or a running total. */
export type RainKind = 'amount' | 'total';

/** Options of {@link readWeather} and {@link readHourlyWeather}. */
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
  /**
   * What the clock of an hourly file shows at noon, standard time: 13 if it keeps daylight time. By default it follows from
   * the file's time zone and longitude, and without them it is 12.
   */
  readonly noonHour?: number;
  /** Of the anemometer: in m, or `'20ft'`. By default what the file or its format says, and else 10 m. */
  readonly windHeight?: number | '20ft' | '10m';
  /** Whether the rain is the `'amount'` since the row before, or a gauge's running `'total'`. By default the file tells. */
  readonly rain?: RainKind;
}

const maximumBytes = 50e6;

function checkDate(label: string, date: string): void {
  if (dayNumber(date) === undefined) throw invalid(label, "a date such as '2007-05-11'", date);
}

function checkStation(label: string, station: unknown): void {
  if (typeof station !== 'string') throw invalid(label, 'a string', station);
}

/** As `checkOptions`, with an error that another reader can put its name to. */
function checkEntries(label: string, entries: unknown, known: readonly string[]): void {
  if (!isRecord(entries)) throw invalid(label, `an object { ${known.join(', ')} }`, entries);
  const stray = Object.keys(entries).find((name) => !known.includes(name));
  if (stray !== undefined)
    throw errorAbout('unknown-option', label, `has no option '${stray}'. ${suggest(stray, known)}`);
}

function checkUnits(label: string, given: WeatherUnits): void {
  checkEntries(label, given, quantities);
  for (const quantity of quantities) {
    if (given[quantity] !== undefined)
      checkChoice(`${label}.${quantity}`, given[quantity], Object.keys(units[quantity]));
  }
}

function checkColumns(label: string, columns: WeatherColumns): void {
  checkEntries(label, columns, Object.keys(headings));
  for (const [role, name] of Object.entries(defined(columns)))
    if (typeof name !== 'string') throw invalid(`${label}.${role}`, 'a heading', name);
}

function checkWindHeight(label: string, height: unknown): void {
  if (height === '20ft' || height === '10m' || inRange(height, anemometerRange)) return;
  throw invalid(label, `'20ft', or a height in m that is ${describeRange(anemometerRange)}`, height);
}

const optionTable = {
  station: { optional: true, check: checkStation },
  from: { optional: true, check: checkDate },
  to: { optional: true, check: checkDate },
  dateOrder: { optional: true, choices: dateOrders },
  year: { optional: true, integer: true, minimum: 1000, maximum: 9999 },
  units: { optional: true, check: checkUnits },
  columns: { optional: true, check: checkColumns },
  encoding: checkedLater,
  noonHour: { optional: true, minimum: 0, maximum: 24 },
  windHeight: { optional: true, check: checkWindHeight },
  rain: { optional: true, choices: ['amount', 'total'] },
} as const satisfies OptionTable<ReadWeatherOptions>;

export const readOptionNames = [...Object.keys(optionTable), 'signal'];

function decodeAsTold(bytes: Uint8Array, encoding: string): string {
  try {
    return decodeAs(bytes, encoding);
  } catch {
    throw invalid('readWeather: encoding', "that of the file, such as 'windows-1251'", encoding);
  }
}

function* readText(bytes: Uint8Array, encoding?: string): Steps<string> {
  if (bytes.length > maximumBytes) {
    throw errorAbout(
      'too-large',
      'readWeather: the file',
      `is above the limit of ${maximumBytes / 1e6} MB. Split it by station or by season.`,
    );
  }
  const pieces = encoding === undefined ? yield* decodePieces(bytes) : [decodeAsTold(bytes, encoding)];
  const unified: string[] = [];
  for (const [index, piece] of pieces.entries()) {
    const rest = piece[0] === '\n' && pieces[index - 1]?.endsWith('\r') ? piece.slice(1) : piece;
    // Old Windows programs end a file with a control character.
    unified.push(rest.replace(/\r\n?/g, '\n').replace('\x1a', ''));
    yield;
  }
  const text = unified.join('');
  if (text.trim() === '') throw refuse('the file is empty');
  if (text.slice(0, 1000).includes('\0')) throw refuse('the file is not text. Save a workbook as CSV first');
  return text;
}

/** The rows that were read, with what was suspicious about them. The warnings are not among its keys. */
export type WeatherRecords<Item> = Item[] & { readonly warnings?: readonly Warning[] };

export function withWarnings<Item>(items: Item[], warnings: readonly Warning[]): WeatherRecords<Item> {
  return Object.defineProperty(items, 'warnings', { value: warnings });
}

export interface WeatherFile {
  readonly text: string;
  readonly table: WeatherTable;
  readonly values: ValueReader;
  readonly dates: readonly string[];
}

function* tableIn(text: string, options: ReadWeatherOptions, needed: readonly Role[]): Steps<WeatherTable> {
  if (isWeatherStream(text)) return yield* readWeatherStream(text);
  const kind = legacyKind(text);
  if (kind === 'wtr') throw refuseDailyAlone();
  if (kind === 'wnd' && needed.some((role) => role !== 'wind'))
    throw refuse(
      "the file is FARSITE's wind file (.wnd), which has only winds. Read it with readHourlyWeather",
    );
  if (kind === 'wnd') return readWindFile(text, options.year);
  const other = /^[ \t]*RAWS_FILE\s*:(.*)/im.exec(text.slice(0, 100_000))?.[1].trim();
  if (other)
    throw refuse(
      `the inputs file keeps its weather in ${other}. Read that file, or paste it in place of RAWS_FILE`,
    );
  if (/^W(13|98)\d{14}/.test(text))
    throw refuse(
      'the file is in the fixed columns of FW13 or FW9. Export it as FW21, or as a weather stream (.wxs)',
    );
  return withNotedUnits(yield* readTable(text, options.columns ?? {}, needed));
}

export function* openWeather(
  bytes: Bytes,
  options: ReadWeatherOptions,
  needed: readonly Role[],
): Steps<WeatherFile> {
  const contents = toBytes('readWeather', bytes);
  readValues('readWeather', options, optionTable);
  const text = yield* readText(contents, options.encoding);
  yield;
  const table = yield* tableIn(text, options, needed);
  return {
    text,
    table,
    values: createValueReader(table, options.units ?? {}),
    dates: yield* readDates(table, options),
  };
}

export interface DatedRow {
  readonly row: Row;
  readonly date: string;
  /** Minutes since 1970 by the clock of the station's first row, so that a change to daylight time leaves no gap. */
  readonly time: number;
  /** That clock's offset from UTC, in minutes, if the file says. */
  readonly offset?: number;
}

/** The rows from one date to another, by station, in the file's order. */
export function* selectEntries(
  { table, dates }: WeatherFile,
  options: ReadWeatherOptions,
  clocks?: readonly Clock[],
): Steps<Map<string, DatedRow[]>> {
  const names = yield* readStations(table, dates, options.encoding === undefined, clocks !== undefined);
  const { station, from = '0', to = 'Z' } = options;
  const wanted =
    station === undefined
      ? undefined
      : [...new Set(names)].find((name) => stationKey(name) === stationKey(station));
  if (station !== undefined && wanted === undefined) {
    const known = [...new Set(names)].filter(Boolean);
    const remedy =
      known.length > 20 ? `It has ${known.slice(0, 20).join(', ')} and more.` : suggest(station, known);
    throw invalid('readWeather: station', 'one of those in the file', station, remedy);
  }
  const series = new Map<string, DatedRow[]>();
  const dayOf = remembering((date) => dayNumber(date)!);
  const offsetAt = (name: string): number | undefined => notedOffset(notesOf(table, name));
  const add = (index: number): void => {
    const name = names[index];
    const date = dates[index];
    const clock = clocks?.[index];
    if (name !== (wanted ?? name) || date < from || date > to) return;
    if (!series.has(name)) series.set(name, []);
    const entries = series.get(name)!;
    const offset = entries.length > 0 ? entries[0].offset : clock && (clock.offset ?? offsetAt(name));
    const shift = offset === undefined ? 0 : offset - (clock?.offset ?? offset);
    entries.push({
      row: table.rows[index],
      date,
      time: minutesPerDay * dayOf(date) + (clock?.minutes ?? 0) + shift,
      offset,
    });
  };
  yield* inRanges(
    names.length,
    (first, last) => {
      for (let index = first; index < last; index++) add(index);
    },
    10_000,
  );
  if (series.size === 0) throw noDays(options);
  return series;
}

export function noDays({ from = 'the start', to = 'the end' }: ReadWeatherOptions): WildfireError {
  return refuse(`no day lies between ${from} and ${to}`);
}

export const inOrder = (entries: DatedRow[]): DatedRow[] =>
  entries.sort((first, second) => first.time - second.time);

/** Puts a reader's name into the errors of the parts that it shares with `readWeather`. */
export function* inOwnName<Result>(label: string, steps: Steps<Result>): Steps<Result> {
  try {
    return yield* steps;
  } catch (error) {
    const isShared = error instanceof WildfireError && partsOf(error).caller === 'readWeather';
    throw isShared ? reworded(error, { caller: label }) : error;
  }
}
