/** Hourly weather with its sunshine, place and time zone, which may stand in columns or above the table. */
import { checkNumber, checkOptions, inRange, type Range } from '../../core/checks.js';
import { describe, type Warning } from '../../core/errors.js';
import { type Cancellable, mapInSteps, perform, type Steps } from '../../core/steps.js';
import {
  longestRowStep,
  offsetRange,
  radiationRanges,
  type SolarHour,
  type SolarWeather,
} from '../../models/fuel/diurnal/weather.js';
import { latitudeRange } from '../../models/weather/day.js';
import { timeOf, usualStep } from '../../models/weather/hour.js';
import { type Bytes, parseDecimal } from '../text.js';
import type { WeatherTable } from './header.js';
import { checkSteps } from './noon.js';
import {
  type DatedRow,
  inOrder,
  inOwnName,
  openWeather,
  type ReadWeatherOptions,
  selectEntries,
} from './records.js';
import { cellOf, type Column, refuse, refuseCell, type Row, simplify } from './table.js';
import { clockColumn, readClocks } from './times.js';
import { quantities, unitNamed } from './units.js';

/** Options of {@link readSolarWeather}. The five numbers are for a file that does not state them, and override one that does. */
export interface ReadSolarWeatherOptions extends Omit<ReadWeatherOptions, 'noonHour'> {
  /** In degrees north. */
  readonly latitude?: number;
  /** In degrees east. */
  readonly longitude?: number;
  /** How far the file's clock is ahead of UTC. */
  readonly utcOffsetHours?: number;
  /** In m. */
  readonly elevation?: number;
  /** Of the anemometer, in m. By default 2 for the NSRDB, and else 10. */
  readonly windHeight?: number;
  /** The headings of columns in W/m² that are not recognised. */
  readonly radiation?: Readonly<Partial<Record<'direct' | 'diffuse' | 'global' | 'longwave', string>>>;
}

const label = 'readSolarWeather';

type Radiation = keyof typeof radiationRanges;

/** Simplified headings, which a unit of W/m² may follow. */
const radiationHeadings: Record<Radiation, string> = {
  direct: 'dni|directnormal(irradiance)?',
  diffuse: 'dhi|diffuse(horizontal)?(irradiance|radiation)?',
  global: 'ghi|global(horizontal)?(irradiance|radiation)?|(solar|shortwave)(radiation|irradiance)?|solrad',
  longwave: '(downwelling|downward)?longwave(radiation)?|lwdown',
};
/** In W/m². A pyranometer reads a little below zero at night. */
const nightOffset = -20;

/** What stands above the table, by simplified name: as a row of names over a row of values, or as a name beside its value. */
function notesOf({ above = [] }: WeatherTable): Map<string, string> {
  const pairs = above.flatMap(({ cells }, index) => {
    const filled = cells.filter(Boolean);
    return filled.length === 2
      ? [filled]
      : cells.map((name, column) => [name, above[index + 1]?.cells[column]]);
  });
  return new Map(pairs.filter(([, value]) => value).map(([name, value]) => [simplify(name), value]));
}

const isNsrdb = (notes: Map<string, string>): boolean => simplify(notes.get('source') ?? '') === 'nsrdb';

function withNotedUnits(table: WeatherTable): WeatherTable {
  const notes = notesOf(table);
  const columns = { ...table.columns };
  for (const quantity of quantities) {
    const column = columns[quantity];
    if (!column || column.unit !== undefined) continue;
    const noted =
      notes.get(`${simplify(column.name)}units`) ??
      (quantity === 'wind' && isNsrdb(notes) ? 'm/s' : undefined);
    if (noted !== undefined) columns[quantity] = { ...column, unit: unitNamed(quantity, noted) ?? null };
  }
  return { ...table, columns };
}

function radiationColumns(
  { header }: WeatherTable,
  given: ReadSolarWeatherOptions['radiation'] = {},
): [Radiation, Column][] {
  checkOptions(`${label}: radiation`, given, Object.keys(radiationHeadings));
  const all = (header?.cells ?? []).map((name, index) => ({ name, index }));
  const found = (Object.keys(radiationHeadings) as Radiation[]).flatMap((kind): [Radiation, Column][] => {
    const pattern = new RegExp(`^(${radiationHeadings[kind]})(instant)?(wm2?)?$`);
    const wanted = given[kind];
    const [column, rival] = all.filter(({ name }) =>
      wanted === undefined ? pattern.test(simplify(name)) : simplify(name) === simplify(String(wanted)),
    );
    if (rival)
      throw refuse(
        `both ${column.name} and ${rival.name} could be the ${kind} radiation. Name one with { radiation: { ${kind}: '…' } }`,
      );
    if (!column && wanted !== undefined) throw refuse(`there is no column ${describe(wanted)}`);
    return column ? [[kind, column]] : [];
  });
  const has = (kind: Radiation): boolean => found.some(([each]) => each === kind);
  if (has('global') || (has('direct') && has('diffuse'))) return found;
  throw refuse(
    "there is no column of sunshine in W/m²: GHI, or DNI and DHI. Name yours with { radiation: { global: '…' } }",
  );
}

function radiationIn(row: Row, kind: Radiation, column: Column): number {
  const text = cellOf(row, column);
  const { minimum, maximum } = radiationRanges[kind];
  const value = parseDecimal(text);
  if (inRange(value, { minimum: minimum || nightOffset, maximum })) return Math.max(0, value);
  throw refuseCell(
    row,
    column,
    text === ''
      ? 'the value is missing'
      : `${describe(text)} is not a radiation from ${minimum} to ${maximum} W/m²`,
  );
}

function stationOf(
  table: WeatherTable,
  [{ row, offset }]: readonly DatedRow[],
  options: ReadSolarWeatherOptions,
): Omit<SolarWeather, 'hours'> {
  const notes = notesOf(table);
  const inColumn = (column?: Column): string | undefined => column && cellOf(row, column);
  const find = (
    name: 'latitude' | 'longitude' | 'utcOffsetHours' | 'elevation',
    range: Range,
    text?: string,
  ): number | undefined => {
    if (options[name] !== undefined) return checkNumber(`${label}: ${name}`, options[name], range);
    if (!text) return undefined;
    const value = parseDecimal(text);
    if (inRange(value, range)) return value;
    throw refuse(
      `the file gives ${describe(text)} for its ${name}, which is not a number from ${range.minimum} to ${range.maximum}. Pass { ${name}: … }`,
    );
  };
  const missing = (what: string, example: string): never => {
    throw refuse(
      `the file does not state its ${what}, which the sun's position needs. Pass it, as in { ${example} }`,
    );
  };
  const noted = (...names: string[]): string | undefined =>
    names.map((name) => notes.get(name)).find(Boolean);
  const zone = offset === undefined ? noted('timezone', 'utcoffset', 'utcoffsethours') : String(offset / 60);
  const { latitude, longitude } = table.columns;
  return {
    latitude:
      find('latitude', latitudeRange, inColumn(latitude) ?? noted('latitude', 'lat')) ??
      missing('latitude', 'latitude: 40.5'),
    longitude:
      find(
        'longitude',
        { minimum: -180, maximum: 180 },
        inColumn(longitude) ?? noted('longitude', 'lon', 'long'),
      ) ?? missing('longitude', 'longitude: -108.5'),
    utcOffsetHours: find('utcOffsetHours', offsetRange, zone) ?? missing('time zone', 'utcOffsetHours: -7'),
    elevation: find('elevation', { minimum: -500, maximum: 9000 }, noted('elevation', 'elevationm')),
    windHeight: checkNumber(`${label}: windHeight`, options.windHeight ?? (isNsrdb(notes) ? 2 : 10), {
      positive: true,
    }),
  };
}

function* read(bytes: Bytes, options: ReadSolarWeatherOptions): Steps<SolarWeather> {
  const shared = ['station', 'from', 'to', 'dateOrder', 'year', 'units', 'columns', 'encoding', 'signal'];
  checkOptions(label, options, [
    ...shared,
    'latitude',
    'longitude',
    'utcOffsetHours',
    'elevation',
    'windHeight',
    'radiation',
  ]);
  const common = Object.fromEntries(Object.entries(options).filter(([name]) => shared.includes(name)));
  const file = yield* openWeather(bytes, common, ['wind', 'temperature', 'humidity'], withNotedUnits);
  const { table, values } = file;
  const radiation = radiationColumns(table, options.radiation);
  const clock = clockColumn(table);
  if (!clock) throw refuse("the rows have no time of day. Name its column with { columns: { hour: '…' } }");
  const stations = yield* selectEntries(file, options, yield* readClocks(table, clock));
  const [[name, rows], other] = stations;
  if (other)
    throw refuse(
      `the file has several stations, such as ${describe(name)} and ${describe(other[0])}. Choose one with { station }`,
    );
  const station = stationOf(table, rows, options);
  const entries = inOrder(rows);
  checkSteps(
    entries,
    clock,
    name,
    Math.min(longestRowStep, 1.5 * usualStep(entries.map(({ time }) => time))),
  );
  const hours = yield* mapInSteps(entries, ({ row, time }): SolarHour => {
    const bearing = values.bearing(row);
    return {
      time: timeOf(time),
      temperatureC: values.required(row, 'temperature'),
      humidityPercent: values.required(row, 'humidity'),
      windKmh: values.required(row, 'wind'),
      ...(bearing === undefined ? {} : { windFromDegrees: bearing }),
      ...(table.columns.rain && { rainMm: values.required(row, 'rain') }),
      ...Object.fromEntries(radiation.map(([kind, column]) => [kind, radiationIn(row, kind, column)])),
    };
  });
  const dry: Warning = {
    code: 'assumed-value',
    message:
      'The file has no column of rain, so the fuel will get none. If it rained, add rainMm to the rows.',
  };
  return { ...station, hours, warnings: [...values.warnings(), ...(table.columns.rain ? [] : [dry])] };
}

/** With a signal, it returns a promise. */
export function readSolarWeather(
  bytes: Bytes,
  options: ReadSolarWeatherOptions & Cancellable,
): Promise<SolarWeather>;
/**
 * Reads one station's hourly weather and sunshine for `conditionFuel`: a file of the National Solar Radiation Database
 * (NSRDB), or any CSV file that {@link readHourlyWeather} reads and that has sunshine in W/m². It refuses gaps.
 */
export function readSolarWeather(bytes: Bytes, options?: ReadSolarWeatherOptions): SolarWeather;
export function readSolarWeather(
  bytes: Bytes,
  options: ReadSolarWeatherOptions & Partial<Cancellable> = {},
): SolarWeather | Promise<SolarWeather> {
  return perform(label, inOwnName(label, read(bytes, options)), options);
}
