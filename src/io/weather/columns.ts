/** Recognises the columns of a weather file by their headings. */
import { describe, type Remedy } from '../../core/errors.js';
import { type Provider, providerOf } from './providers.js';
import { type Column, refuse, refuseCell, type Row, simplify } from './table.js';
import { type MeasuredColumn, quantities, type WeatherQuantity, unitNamed, unitOfHeading } from './units.js';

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

export type Columns = Partial<Record<Role, MeasuredColumn>> & { wind: MeasuredColumn };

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

/** How many roles the cells of a row could play as headings. */
export function countRoles(row: Row, given: WeatherColumns): number {
  const provider = providerOf(row.cells);
  return roles.filter((role) => candidates(row, role, given, provider).length > 0).length;
}

export function findColumns(header: Row, given: WeatherColumns, needed: readonly Role[]): Columns {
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
