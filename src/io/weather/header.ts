import { describe, type Remedy } from '../../core/errors.js';
import { mapInSteps, type Steps } from '../../core/steps.js';
import type { FarsiteInputs } from '../farsite-inputs.js';
import { parseDecimal } from '../text.js';
import { closeHeadings, type Provider, providerOf } from './providers.js';
import {
  cellOf,
  type Column,
  firstRows,
  isSheetError,
  parseRows,
  refuse,
  refuseCell,
  remembering,
  type Row,
  simplify,
} from './table.js';
import {
  type MeasuredColumn,
  quantities,
  type WeatherQuantity,
  unitNamed,
  unitOfHeading,
  units,
} from './units.js';

/** The headings of columns that are not recognised by themselves. */
export interface WeatherColumns {
  readonly date?: string;
  readonly year?: string;
  readonly month?: string;
  readonly day?: string;
  readonly temperature?: string;
  readonly humidity?: string;
  readonly wind?: string;
  readonly rain?: string;
  readonly station?: string;
  readonly latitude?: string;
  readonly windDirection?: string;
  /** The time of day, where the date does not include it. */
  readonly hour?: string;
  readonly minute?: string;
  /** The clock's offset from UTC, in hours. With the longitude, it tells when noon is. */
  readonly timezone?: string;
  readonly longitude?: string;
}

export type Role = keyof WeatherColumns;

/** Simplified headings. Those of measurements may be followed by a unit. */
export const headings: Record<Role, string[]> = {
  date: ['date', 'weatherdate', 'datetime', 'timestamp'],
  year: ['yr', 'year'],
  month: ['mon', 'month'],
  day: ['day'],
  temperature: ['temp', 'temperature', 'airtemp', 'airtemperature'],
  humidity: ['rh', 'humidity', 'relativehumidity', 'relhum'],
  wind: ['ws', 'wind', 'windspeed', 'windspd', 'wspd'],
  rain: ['prec', 'precip', 'precipitation', 'prcp', 'rain', 'rainfall'],
  station: ['displayname', 'station', 'stationname', 'stationid', 'stationcode', 'site', 'id'],
  latitude: ['lat', 'latitude'],
  windDirection: ['wd', 'wdir', 'winddir', 'winddirection', 'windfrom'],
  hour: ['hr', 'hour', 'hhmm', 'time'],
  minute: ['minute', 'minutes'],
  timezone: ['timezone', 'tz', 'utcoffset'],
  longitude: ['long', 'lon', 'lng', 'longitude', 'longitudex', 'longitudedeg', 'lonxcoord'],
};

/** Those of Cell2Fire, FARSITE, Environment Canada and Open-Meteo. They count only where no usual heading is found. */
const rarerHeadings: Partial<Record<Role, string[]>> = {
  month: ['mth'],
  temperature: ['tmp', 'temperature2m'],
  humidity: ['relativehumidity2m'],
  wind: ['windspeed10m'],
  rain: [
    'apcp',
    'hrlypcp',
    'precipamount',
    ...['precip', 'precipitation', 'rain', 'rainfall'].flatMap((word) =>
      ['total', 'hourly', 'accum', 'accumulated', 'cumulative'].flatMap((kind) => [kind + word, word + kind]),
    ),
  ],
  windDirection: ['winddirection10m'],
};

/** A height within a heading, as in `wind_speed_80m` and `20-ft wind`, but not the unit of `Wind 10 m/s`. */
export const heightInHeading = /(?:(?<![a-z])at[\s_])?(\d+(?:\.\d+)?)[\s_-]?(m|ft|feet|foot)(?![a-z/])/i;

/** Where a file has several of these, the first in the list of headings serves. */
const interchangeable: Role[] = ['station', 'hour', 'minute', 'timezone', 'longitude'];

/** The end of a simplified heading for bearings in tens of degrees. */
export const tensOfDegrees = /(10s|tens)(of)?(deg(rees?)?)?$|x?10deg(rees?)?$/;

const roles = Object.keys(headings) as Role[];

/** Columns in which the BC Wildfire Service marks a value as invalid. */
const flagHeadings = ['tempvalid', 'rhvalid', 'wspeedvalid', 'precipvalid'];

export type Columns = Partial<Record<Role, MeasuredColumn>> & { wind: MeasuredColumn };

export interface WeatherTable {
  readonly columns: Columns;
  readonly flags: readonly Column[];
  readonly bearingFlag?: Column;
  /** A layout that is recognised implies the units. `'canadian'` is that of cffdrs or of the BC Wildfire Service. */
  readonly layout?: 'canadian' | 'cell2fire' | 'cell2fireW' | 'farsite' | 'wnd';
  readonly provider?: Provider['name'];
  /** The entries of a file of FARSITE's, and its column of cloud. */
  readonly inputs?: FarsiteInputs;
  readonly cloud?: Column;
  readonly rows: readonly Row[];
  /** The headings, and the rows above them. */
  readonly header?: Row;
  readonly above?: readonly Row[];
  readonly unitRow?: Row;
}

const isQuantity = (role: Role): role is WeatherQuantity => (quantities as Role[]).includes(role);

const wordsOf = (heading: string): string[] => heading.toLowerCase().match(/[a-z]+/g) ?? [];

/** The unit that follows one of some names. */
function unitAfterStem(
  quantity: WeatherQuantity,
  heading: string,
  stems: readonly string[],
): string | undefined {
  const key = simplify(heading);
  return stems
    .map((stem) => (key.startsWith(stem) ? unitNamed(quantity, key.slice(stem.length)) : undefined))
    .find(Boolean);
}

/** A simplified heading without the unit of a bearing or the name of a clock. */
function stemOf(role: Role, heading: string): string {
  const key = simplify(heading);
  if (role === 'windDirection') return key.replace(tensOfDegrees, '').replace(/deg(rees)?$/, '');
  return role === 'hour' ? key.replace(/(lst|ldt|local|utc|gmt)$/, '') : key;
}

function isHeading(role: Role, heading: string, names: readonly string[]): boolean {
  // Overlooked, a latitude would silently give way to Canada's.
  if (role === 'latitude') return wordsOf(heading).some((word) => names.includes(word));
  return names.includes(stemOf(role, heading)) || (isQuantity(role) && !!unitAfterStem(role, heading, names));
}

/** The column that a provider has for a role, unless another was named. */
function providersColumn(
  cells: readonly string[],
  role: Role,
  given: WeatherColumns,
  provider?: Provider,
): MeasuredColumn[] {
  for (const [pattern, implied] of provider?.headings[role] ?? []) {
    const index = cells.findIndex((name) => pattern.test(simplify(name)));
    const name = cells[index];
    if (index < 0 || simplify(given[role] ?? name) !== simplify(name)) continue;
    return [{ index, name, unit: implied ?? (isQuantity(role) ? unitOfHeading(role, name) : undefined) }];
  }
  return [];
}

/** The columns of a row of headings that could play a role. */
function candidates(
  { cells }: Row,
  role: Role,
  given: WeatherColumns,
  provider?: Provider,
): MeasuredColumn[] {
  const among = (names: readonly string[], plain = (name: string) => name): MeasuredColumn[] =>
    cells.flatMap((name, index): MeasuredColumn[] => {
      const assigned = roles.filter(
        (each) => given[each]?.trim().normalize().toLowerCase() === name.toLowerCase(),
      );
      const free = given[role] === undefined && assigned.length === 0;
      if (!(free ? isHeading(role, plain(name), names) : assigned.includes(role))) return [];
      const unit = isQuantity(role)
        ? (unitAfterStem(role, plain(name), names) ?? unitOfHeading(role, name))
        : undefined;
      return [{ index, name, unit }];
    });
  let found = providersColumn(cells, role, given, provider);
  if (found.length === 0) found = among(headings[role]);
  if (found.length === 0 && rarerHeadings[role]) found = among(rarerHeadings[role]);
  if (found.length === 0 && role.startsWith('wind'))
    found = among(headings[role], (name) => name.replace(heightInHeading, ''));
  const rank = ({ name }: Column): number => headings[role].indexOf(stemOf(role, name));
  return interchangeable.includes(role) ? found.sort((a, b) => rank(a) - rank(b)).slice(0, 1) : found;
}

const rowsToSearch = 200;

/** The delimiter and the row with which most headings are recognised. */
function* findHeader(text: string, given: WeatherColumns): Steps<{ delimiter: string; header: Row }> {
  let best: { delimiter: string; header: Row; score: number } | undefined;
  for (const delimiter of [',', ';', '\t', '|']) {
    for (const header of firstRows(text.slice(0, 200_000), delimiter, rowsToSearch)) {
      // Numbers are no headings, and passing over them saves most of the search.
      if (Object.keys(given).length === 0 && !header.cells.some((cell) => /\p{L}{2}/u.test(cell))) continue;
      yield;
      const provider = providerOf(header.cells);
      const found = roles.filter((role) => candidates(header, role, given, provider).length > 0).length;
      // A comment that lists the columns yields to the headings themselves.
      const score = header.cells[0].startsWith('#') ? found - 0.5 : found;
      if (score > (best?.score ?? 0)) best = { delimiter, header, score };
    }
  }
  if (best) return best;
  throw refuse(
    `none of the first ${rowsToSearch} rows has headings such as date, temp, rh, ws and prec, between commas, semicolons or tabs`,
    {
      text: 'Add them, or name yours with { columns: { date, temperature, humidity, wind, rain } }.',
      option: 'columns',
    },
  );
}

function findColumns(header: Row, given: WeatherColumns, needed: readonly Role[]): Columns {
  const columns: Partial<Record<Role, MeasuredColumn>> = {};
  const provider = providerOf(header.cells);
  for (const role of roles) {
    const [column, rival] = candidates(header, role, given, provider);
    const remedy = (other = ''): Remedy => ({
      text: `Name the column with { columns: { ${role}: '…' } }${other}.`,
      option: 'columns',
      key: role,
    });
    if (rival) {
      throw refuse(
        `row ${header.number}: columns ${column.index + 1} (${column.name}) and ${rival.index + 1} (${rival.name}) ` +
          `could both be the ${role}`,
        remedy(),
      );
    }
    if (!column && (needed.includes(role) || given[role] !== undefined)) {
      const sought = given[role] === undefined ? `for the ${role}` : describe(given[role]);
      const present = header.cells.filter(Boolean).slice(0, 40).join(', ');
      const other =
        role !== 'wind' && candidates(header, 'windDirection', given, provider).length > 0
          ? ', or read winds alone with readHourlyWeather'
          : '';
      throw refuse(`row ${header.number} has no column ${sought} among ${present}`, remedy(other));
    }
    columns[role] = column;
  }
  // A column headed Time, or Date/Time (LST), may hold the date too.
  const stamp = header.cells.findIndex(
    (name) => /^(date)?(time)?(lst|ldt|local|utc|gmt)?$/.test(simplify(name)) && /date|time/i.test(name),
  );
  if (!columns.date && !columns.month && stamp >= 0)
    columns.date = { index: stamp, name: header.cells[stamp] };
  const { latitude } = columns;
  if (latitude && wordsOf(latitude.name).some((word) => /^(s|south|rad|radians)$/.test(word)))
    throw refuseCell(header, latitude, 'give the latitude in degrees north, negative in the south');
  return columns as Columns;
}

/** Takes the units from a row of them under the headings, and tells whether it is one. */
function takeUnits(row: Row, columns: Columns): boolean {
  const present = quantities.filter((quantity) => columns[quantity]);
  const texts = present.map((quantity) => cellOf(row, columns[quantity]!));
  const stated = present.map((quantity, index) => unitNamed(quantity, texts[index]));
  if (!stated.some(Boolean)) return false;
  present.forEach((quantity, index) => {
    const column = columns[quantity]!;
    const unit = stated[index];
    if (!unit && simplify(texts[index]) !== '')
      throw refuseCell(
        row,
        column,
        `${describe(texts[index])} is not one of the units ${Object.keys(units[quantity]).join(', ')}`,
      );
    columns[quantity] = { ...column, unit: unit ?? column.unit };
  });
  const { windDirection } = columns;
  if (windDirection && tensOfDegrees.test(simplify(cellOf(row, windDirection))))
    columns.windDirection = {
      ...windDirection,
      name: `${windDirection.name} (${cellOf(row, windDirection)})`,
    };
  return true;
}

/** A row that starts with # is a comment, unless that is a spreadsheet's error or a station's number. */
function isComment(row: Row, { station, wind }: Columns): boolean {
  const [first] = row.cells;
  if (!first.startsWith('#')) return false;
  if (isSheetError(first) && row.cells.slice(1).some(Boolean)) return false;
  return station?.index !== 0 || parseDecimal(cellOf(row, wind)) === undefined;
}

/** The sums that a spreadsheet puts below its table, or the fence round a table that was pasted from Markdown. */
function isFooter({ cells }: Row, { station }: Columns, before?: Row): boolean {
  const text = cells.find(Boolean) ?? '';
  const isStation = station !== undefined && before?.cells[station.index] === text;
  return text.startsWith('```') || (/^(totals?|sum|mean|average):?$/i.test(text) && !isStation);
}

function layoutOf(keys: readonly string[], wind: string): WeatherTable['layout'] {
  const has = (...names: string[]): boolean => names.every((name) => keys.includes(name));
  if (wind === 'ws' && has('datetime', 'wd')) {
    if (has('apcp', 'tmp')) return 'cell2fire';
    if (!has('temp') && (has('scenario') || has('instance'))) return 'cell2fireW';
  }
  return (wind === 'ws' && has('temp', 'rh')) || (wind === 'windspeed' && has('weatherdate'))
    ? 'canadian'
    : undefined;
}

/** Finds the table in a file's text, below any titles. */
export function* readTable(
  contents: string,
  given: WeatherColumns,
  needed: readonly Role[],
): Steps<WeatherTable> {
  const text = closeHeadings(contents);
  const { delimiter, header } = yield* findHeader(text, given);
  const columns = findColumns(header, given, needed);
  const keys = header.cells.map(simplify);
  const width = header.cells.findLastIndex(Boolean) + 1;
  const simplified = remembering(simplify);
  // Files that were joined repeat their headings.
  const isHeader = ({ cells }: Row): boolean =>
    simplified(cells[columns.wind.index] ?? '') === keys[columns.wind.index] &&
    keys.every((key, index) => simplify(cells[index] ?? '') === key);
  const all = yield* parseRows(text, delimiter);
  const kept = yield* mapInSteps(all, (row) => {
    if (row.number <= header.number || isComment(row, columns) || isHeader(row)) return undefined;
    if (row.cells.length <= width || !row.cells.slice(width).some(Boolean)) return row;
    throw refuse(
      `row ${row.number} has more cells than the ${width} headings. ` +
        'If it has decimal commas, put them in quotes or separate the cells with semicolons',
    );
  });
  const rows = kept.filter((row) => row !== undefined);
  while (rows.length > 0 && isFooter(rows[rows.length - 1], columns, rows.at(-2))) rows.pop();
  const unitRow = rows.length > 0 && takeUnits(rows[0], columns) ? rows.shift() : undefined;
  // A Campbell logger then says how it formed each value.
  if (unitRow && /^(smp|avg|wvc)$/i.test(rows[0]?.cells[columns.wind.index] ?? '')) rows.shift();
  if (rows.length === 0) throw refuse(`there are no days below the headings in row ${header.number}`);

  const headed = (...names: string[]): Column[] =>
    header.cells.flatMap((name, index) => (names.includes(keys[index]) ? [{ index, name }] : []));
  return {
    columns,
    flags: headed(...flagHeadings),
    bearingFlag: headed('wdirvalid')[0],
    layout: layoutOf(keys, simplify(columns.wind.name)),
    provider: providerOf(header.cells)?.name,
    rows,
    header,
    unitRow,
    above: all.slice(0, rowsToSearch).filter(({ number }) => number < header.number),
  };
}
