/** What a file says of its station: above the table, in columns of their own, or by its layout. */
import { inRange, type Range } from '../../core/checks.js';
import { describe } from '../../core/errors.js';
import { foot } from '../../models/spread/units.js';
import { latitudeRange } from '../../models/weather/day.js';
import { twentyFeet } from '../../models/weather/hour.js';
import { parseDecimal } from '../text.js';
import { heightInHeading } from './columns.js';
import type { WeatherTable } from './header.js';
import { cellOf, type Column, refuseCell, type Row, simplify } from './table.js';
import { parseOffset } from './times.js';
import { quantities, unitNamed } from './units.js';

/** Where a station is, as far as its file says. */
export interface WeatherSite {
  /** In degrees north. */
  readonly latitude?: number;
  /** In degrees east. */
  readonly longitude?: number;
  /** In m. */
  readonly elevation?: number;
  /** How far the rows' clock is ahead of UTC. */
  readonly utcOffsetHours?: number;
}

export type Notes = ReadonlyMap<string, string>;

/**
 * What stands above the table, by simplified name: as a row of names over a row of values, or as a name beside its value.
 * Open-Meteo has a row of values for each station.
 */
export function notesOf({ above = [] }: WeatherTable, station = ''): Notes {
  const pairs = above.flatMap(({ cells }, index) => {
    const filled = cells.filter(Boolean);
    if (filled.length === 1) return [filled[0].split(/:(.*)/).map((part) => part.trim())];
    if (filled.length === 2) return [filled];
    const own = simplify(cells[0]) === 'locationid' && above.find((row) => row.cells[0] === station);
    return cells.map((name, column) => [name, (own || above[index + 1])?.cells[column]]);
  });
  return new Map(pairs.filter(([, value]) => value).map(([name, value]) => [simplify(name), value]));
}

export const noted = (notes: Notes, ...names: string[]): string | undefined =>
  names.map((name) => notes.get(name)).find(Boolean);

const isNsrdb = (notes: Notes): boolean => simplify(notes.get('source') ?? '') === 'nsrdb';

export function columnHeaded({ header }: WeatherTable, pattern: RegExp): Column | undefined {
  const index = header?.cells.findIndex((name) => pattern.test(simplify(name))) ?? -1;
  return index < 0 ? undefined : { index, name: header!.cells[index] };
}

/** The text of a column that must be the same in all of some rows. */
function constantIn(rows: readonly Row[], column: Column): string {
  const text = cellOf(rows[0], column);
  const other = rows.find((row) => cellOf(row, column).toLowerCase() !== text.toLowerCase());
  if (!other) return text;
  const problem = `${describe(cellOf(other, column))} differs from ${describe(text)} above it. Read each part of the file by itself`;
  throw refuseCell(other, column, problem);
}

/** With the units that stand above the table, or in a column such as `Speed_Units`. */
export function withNotedUnits(table: WeatherTable): WeatherTable {
  const notes = notesOf(table);
  const columns = { ...table.columns };
  for (const quantity of quantities) {
    const column = columns[quantity];
    if (!column || column.unit !== undefined) continue;
    const name = `${simplify(column.name)}unit`;
    const beside = columnHeaded(table, new RegExp(`^${name}`));
    const stated =
      (beside && constantIn(table.rows, beside)) ??
      notes.get(`${name}s`) ??
      (quantity === 'wind' && isNsrdb(notes) ? 'm/s' : undefined);
    if (stated !== undefined) columns[quantity] = { ...column, unit: unitNamed(quantity, stated) ?? null };
  }
  return { ...table, columns };
}

/** Of the file's clock from UTC, in minutes. */
export function notedOffset(notes: Notes): number | undefined {
  const seconds = parseDecimal(notes.get('utcoffsetseconds') ?? '');
  if (seconds !== undefined) return seconds / 60;
  return parseOffset(noted(notes, 'timezone', 'utcoffset', 'utcoffsethours') ?? '');
}

const metresIn = (unit: string): number => (/^(ft|feet|foot)$/.test(simplify(unit)) ? foot : 1);

/** In m. FARSITE's is in feet if its wind is in mph. */
function elevationOf(table: WeatherTable, notes: Notes, row: Row, windUnit: string): number | undefined {
  if (table.inputs) {
    const stored = parseDecimal(table.inputs.entry('RAWS_ELEVATION') ?? '');
    return stored === undefined ? undefined : stored * (windUnit === 'mph' ? foot : 1);
  }
  const pattern = /^(?:station)?(?:elevation|elev|altitude)(m|meters|metres|ft|feet)?$/;
  const column = columnHeaded(table, pattern);
  const [name, text] = column
    ? [simplify(column.name), cellOf(row, column)]
    : ([...notes].find(([key]) => pattern.test(key)) ?? []);
  const [, number, suffix] = /^(-?[\d.]+) ?(m|ft|feet)?$/i.exec(text ?? '') ?? [];
  if (name === undefined || number === undefined) return undefined;
  const unit = suffix ?? pattern.exec(name)?.[1];
  // Beside miles, an elevation without a unit could be in either, except from these providers.
  const isMetric = ['openMeteo', 'iowa'].includes(table.provider ?? '') || windUnit !== 'mph';
  return unit === undefined && !isMetric ? undefined : Number(number) * metresIn(unit ?? 'm');
}

export function siteOf(
  table: WeatherTable,
  station: string,
  { row, offset }: { readonly row: Row; readonly offset?: number },
  windUnit: string,
): WeatherSite {
  const notes = notesOf(table, station);
  const find = (range: Range, column: Column | undefined, ...names: string[]): number | undefined => {
    const value = parseDecimal((column ? cellOf(row, column) : noted(notes, ...names)) ?? '');
    return inRange(value, range) ? value : undefined;
  };
  const elevation = elevationOf(table, notes, row, windUnit);
  return {
    latitude: find(latitudeRange, table.columns.latitude, 'latitude', 'lat'),
    longitude: find({ minimum: -180, maximum: 180 }, table.columns.longitude, 'longitude', 'lon', 'long'),
    elevation: inRange(elevation, elevationRange) ? elevation : undefined,
    utcOffsetHours: offset === undefined ? undefined : offset / 60,
  };
}

/** In m. */
export const elevationRange = { minimum: -500, maximum: 9000 };

/** Of the anemometer, in m, if the file or its layout tells. */
export function statedWindHeight(
  table: WeatherTable,
  rows: readonly Row[],
  windUnit: string,
): number | undefined {
  const { columns, provider, inputs } = table;
  const column = columnHeaded(
    table,
    provider === 'windNinja' ? /^height$/ : /^(wind|anemometer)(speed)?height(m|ft|feet)?$/,
  );
  if (column) {
    const text = constantIn(rows, column);
    const unitColumn = columnHeaded(table, /^heightunit/);
    const unit = unitColumn ? constantIn(rows, unitColumn) : /(ft|feet)$/.exec(simplify(column.name))?.[0];
    const height = parseDecimal(text);
    if (inRange(height, { positive: true })) return height * metresIn(unit ?? 'm');
    throw refuseCell(rows[0], column, `${describe(text)} is not a height above the ground`);
  }
  const notes = notesOf(table);
  const [, number, unit] =
    heightInHeading.exec(columns.wind.name) ??
    heightInHeading.exec(noted(notes, 'windheight', 'anemometerheight', 'windspeedheight') ?? '') ??
    [];
  if (Number(number) > 0) return Number(number) * metresIn(unit);
  // Both formats have miles an hour at 20 ft, and kilometres an hour at 10 m.
  if (inputs || provider === 'fems') return windUnit === 'mph' ? twentyFeet : 10;
  if (provider === 'iowa') return 10;
  return isNsrdb(notes) ? 2 : undefined;
}
