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
import { rainOf } from './rain.js';
import {
  type DatedRow,
  inOrder,
  inOwnName,
  openWeather,
  type ReadWeatherOptions,
  selectEntries,
  type WeatherFile,
} from './records.js';
import { elevationRange, noted, notesOf, siteOf } from './site.js';
import { type Radiation, radiationHeading, radiationIn, radiationKinds } from './sky.js';
import { cellOf, type Column, refuse, refuseCell, type Row, simplify } from './table.js';
import { clockColumn, readClocks } from './times.js';
import { windHeightOf } from './wind-height.js';

/** Options of {@link readSolarWeather}. The five numbers are for a file that does not state them, and override one that does. */
export interface ReadSolarWeatherOptions extends Omit<ReadWeatherOptions, 'noonHour' | 'windHeight'> {
  /** In degrees north. */
  readonly latitude?: number;
  /** In degrees east. */
  readonly longitude?: number;
  /** How far the file's clock is ahead of UTC. */
  readonly utcOffsetHours?: number;
  /** In m. */
  readonly elevation?: number;
  /** Of the anemometer, in m. By default what the file or its format says, and else 10. */
  readonly windHeight?: number;
  /** The headings of columns in W/m² that are not recognised. */
  readonly radiation?: Readonly<Partial<Record<'direct' | 'diffuse' | 'global' | 'longwave', string>>>;
}

const label = 'readSolarWeather';

function radiationColumns(
  { header }: WeatherTable,
  given: ReadSolarWeatherOptions['radiation'] = {},
): [Radiation, Column][] {
  checkOptions(`${label}: radiation`, given, radiationKinds);
  const all = (header?.cells ?? []).map((name, index) => ({ name, index }));
  const found = radiationKinds.flatMap((kind): [Radiation, Column][] => {
    const pattern = radiationHeading(kind);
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

function requiredRadiation(row: Row, kind: Radiation, column: Column): number {
  const value = radiationIn(row, kind, column);
  if (value !== undefined) return value;
  const text = cellOf(row, column);
  const { minimum, maximum } = radiationRanges[kind];
  throw refuseCell(
    row,
    column,
    text === ''
      ? 'the value is missing'
      : `${describe(text)} is not a radiation from ${minimum} to ${maximum} W/m²`,
  );
}

function stationOf(
  file: WeatherFile,
  name: string,
  entries: readonly DatedRow[],
  options: ReadSolarWeatherOptions,
): Omit<SolarWeather, 'hours'> {
  const { table, values } = file;
  const [{ row, offset }] = entries;
  const notes = notesOf(table, name);
  const inColumn = (column?: Column): string | undefined => column && cellOf(row, column);
  const find = (
    option: 'latitude' | 'longitude' | 'utcOffsetHours' | 'elevation',
    range: Range,
    text?: string,
  ): number | undefined => {
    if (options[option] !== undefined) return checkNumber(`${label}: ${option}`, options[option], range);
    if (!text) return undefined;
    const value = parseDecimal(text);
    if (inRange(value, range)) return value;
    throw refuse(
      `the file gives ${describe(text)} for its ${option}, which is not a number from ${range.minimum} to ${range.maximum}. Pass { ${option}: … }`,
    );
  };
  const missing = (what: string, example: string): never => {
    throw refuse(
      `the file does not state its ${what}, which the sun's position needs. Pass it, as in { ${example} }`,
    );
  };
  const zone =
    offset === undefined ? noted(notes, 'timezone', 'utcoffset', 'utcoffsethours') : String(offset / 60);
  const { latitude, longitude } = table.columns;
  return {
    latitude:
      find('latitude', latitudeRange, inColumn(latitude) ?? noted(notes, 'latitude', 'lat')) ??
      missing('latitude', 'latitude: 40.5'),
    longitude:
      find(
        'longitude',
        { minimum: -180, maximum: 180 },
        inColumn(longitude) ?? noted(notes, 'longitude', 'lon', 'long'),
      ) ?? missing('longitude', 'longitude: -108.5'),
    utcOffsetHours: find('utcOffsetHours', offsetRange, zone) ?? missing('time zone', 'utcOffsetHours: -7'),
    elevation:
      find('elevation', elevationRange) ??
      siteOf(table, name, entries[0], values.units.wind).elevation ??
      find('elevation', elevationRange, noted(notes, 'elevation', 'elevationm')),
    windHeight: checkNumber(
      `${label}: windHeight`,
      options.windHeight ?? windHeightOf(file, entries).metres,
      {
        positive: true,
      },
    ),
  };
}

function* read(bytes: Bytes, options: ReadSolarWeatherOptions): Steps<SolarWeather> {
  const shared = [
    'station',
    'from',
    'to',
    'dateOrder',
    'year',
    'units',
    'columns',
    'encoding',
    'rain',
    'signal',
  ];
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
  const file = yield* openWeather(bytes, common, ['wind', 'temperature', 'humidity']);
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
  const station = stationOf(file, name, rows, options);
  const entries = inOrder(rows);
  checkSteps(
    entries,
    clock,
    name,
    Math.min(longestRowStep, 1.5 * usualStep(entries.map(({ time }) => time))),
  );
  const rain = yield* rainOf(file, entries, options.rain);
  const hours = yield* mapInSteps(entries, ({ row, time }): SolarHour => {
    const bearing = values.bearing(row);
    return {
      time: timeOf(time),
      temperatureC: values.required(row, 'temperature'),
      humidityPercent: values.required(row, 'humidity'),
      windKmh: values.required(row, 'wind'),
      ...(bearing === undefined ? {} : { windFromDegrees: bearing }),
      ...(table.columns.rain && { rainMm: rain.amountIn(row, values.required(row, 'rain')) }),
      ...Object.fromEntries(radiation.map(([kind, column]) => [kind, requiredRadiation(row, kind, column)])),
    };
  });
  const dry: Warning = {
    code: 'assumed-value',
    message:
      'The file has no column of rain, so the fuel will get none. If it rained, add rainMm to the rows.',
  };
  return {
    ...station,
    hours,
    warnings: [...values.warnings(), ...(table.columns.rain ? rain.warnings : [dry])],
  };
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
