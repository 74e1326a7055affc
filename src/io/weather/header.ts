import { describe } from '../../core/errors.js';
import { parseDecimal } from '../text.js';
import { cellOf, type Column, parseRows, refuse, refuseCell, type Row, simplify } from './table.js';
import { type Measured, quantities, type Quantity, unitNamed, unitOfHeading, units } from './units.js';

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
}

type Role = keyof WeatherColumns;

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
};

const roles = Object.keys(headings) as Role[];

/** Columns in which the BC Wildfire Service marks a value as invalid. */
const flagHeadings = ['tempvalid', 'rhvalid', 'wspeedvalid', 'precipvalid'];

export type Columns = Record<Quantity, Measured> & Partial<Record<Exclude<Role, Quantity>, Column>>;

export interface Table {
  readonly columns: Columns;
  readonly flags: readonly Column[];
  readonly bearingFlag?: Column;
  /** Whether the headings are those of cffdrs or of the BC Wildfire Service, which imply the units. */
  readonly knownLayout: boolean;
  readonly rows: readonly Row[];
}

const isQuantity = (role: Role): role is Quantity => (quantities as Role[]).includes(role);

const wordsOf = (heading: string): string[] => heading.toLowerCase().match(/[a-z]+/g) ?? [];

/** The unit that follows a usual name. */
function unitAfterStem(quantity: Quantity, heading: string): string | undefined {
  const key = simplify(heading);
  return headings[quantity]
    .map((stem) => (key.startsWith(stem) ? unitNamed(quantity, key.slice(stem.length)) : undefined))
    .find(Boolean);
}

function isUsualHeading(role: Role, heading: string): boolean {
  // Overlooked, a latitude would silently give way to Canada's.
  if (role === 'latitude') return wordsOf(heading).some((word) => headings.latitude.includes(word));
  const key = simplify(heading);
  if (isQuantity(role) && unitAfterStem(role, heading)) return true;
  return headings[role].includes(role === 'windDirection' ? key.replace(/deg(rees)?$/, '') : key);
}

/** The columns of a row of headings that could play a role. */
function candidates({ cells }: Row, role: Role, given: WeatherColumns): Measured[] {
  const found = cells.flatMap((name, index): Measured[] => {
    const assigned = roles.filter(
      (each) => given[each]?.trim().normalize().toLowerCase() === name.toLowerCase(),
    );
    const free = given[role] === undefined && assigned.length === 0;
    if (!(free ? isUsualHeading(role, name) : assigned.includes(role))) return [];
    const unit = isQuantity(role) ? (unitAfterStem(role, name) ?? unitOfHeading(role, name)) : undefined;
    return [{ index, name, unit }];
  });
  // A station often has a name and a code; either tells it from the others.
  const rank = ({ name }: Column): number => headings.station.indexOf(simplify(name));
  return role === 'station' ? found.sort((a, b) => rank(a) - rank(b)).slice(0, 1) : found;
}

const rowsToSearch = 200;

/** The delimiter and the row with which most headings are recognised. */
function findHeader(text: string, given: WeatherColumns): { delimiter: string; header: Row } {
  let best: { delimiter: string; header: Row; score: number } | undefined;
  for (const delimiter of [',', ';', '\t', '|']) {
    for (const header of parseRows(text.slice(0, 200_000), delimiter, rowsToSearch)) {
      const found = roles.filter((role) => candidates(header, role, given).length > 0).length;
      // A comment that lists the columns yields to the headings themselves.
      const score = header.cells[0].startsWith('#') ? found - 0.5 : found;
      if (score > (best?.score ?? 0)) best = { delimiter, header, score };
    }
  }
  if (best) return best;
  throw refuse(
    `none of the first ${rowsToSearch} rows has headings such as date, temp, rh, ws and prec, between commas, ` +
      'semicolons or tabs. Add them, or name yours with { columns: { date, temperature, humidity, wind, rain } }',
  );
}

function findColumns(header: Row, given: WeatherColumns): Columns {
  const columns: Partial<Record<Role, Measured>> = {};
  for (const role of roles) {
    const [column, rival] = candidates(header, role, given);
    const remedy = `Name the column with { columns: { ${role}: '…' } }`;
    if (rival) {
      throw refuse(
        `row ${header.number}: columns ${column.index + 1} (${column.name}) and ${rival.index + 1} (${rival.name}) ` +
          `could both be the ${role}. ${remedy}`,
      );
    }
    if (!column && (isQuantity(role) || given[role] !== undefined)) {
      const sought = given[role] === undefined ? `for the ${role}` : describe(given[role]);
      const present = header.cells.filter(Boolean).slice(0, 40).join(', ');
      throw refuse(`row ${header.number} has no column ${sought} among ${present}. ${remedy}`);
    }
    columns[role] = column;
  }
  const { latitude } = columns;
  if (latitude && wordsOf(latitude.name).some((word) => /^(s|south|rad|radians)$/.test(word)))
    throw refuseCell(header, latitude, 'give the latitude in degrees north, negative in the south');
  return columns as Columns;
}

/** Takes the units from a row of them under the headings, and tells whether it is one. */
function takeUnits(row: Row, columns: Columns): boolean {
  const texts = quantities.map((quantity) => cellOf(row, columns[quantity]));
  const stated = quantities.map((quantity, index) => unitNamed(quantity, texts[index]));
  if (!stated.some(Boolean)) return false;
  quantities.forEach((quantity, index) => {
    const [column, unit] = [columns[quantity], stated[index]];
    if (!unit && simplify(texts[index]) !== '')
      throw refuseCell(
        row,
        column,
        `${describe(texts[index])} is not one of the units ${Object.keys(units[quantity]).join(', ')}`,
      );
    columns[quantity] = { ...column, unit: unit ?? column.unit };
  });
  return true;
}

/** A row that starts with # is a comment, unless that is a spreadsheet's error or a station's number. */
function isComment(row: Row, { station, temperature }: Columns): boolean {
  const [first] = row.cells;
  if (!first.startsWith('#')) return false;
  if (/^#(#+|N\/A|[A-Z/0]+[!?])$/.test(first) && row.cells.slice(1).some(Boolean)) return false;
  return station?.index !== 0 || parseDecimal(cellOf(row, temperature)) === undefined;
}

/** Finds the table in a file's text, below any titles. */
export function readTable(contents: string, given: WeatherColumns): Table {
  // Old Windows programs end a file with a control character.
  const text = contents.replace(/\r\n?/g, '\n').replace('\x1a', '');
  const { delimiter, header } = findHeader(text, given);
  const columns = findColumns(header, given);
  const keys = header.cells.map(simplify);
  // Files that were joined repeat their headings.
  const rows = parseRows(text, delimiter).filter(
    (row) =>
      row.number > header.number &&
      !isComment(row, columns) &&
      !keys.every((key, index) => simplify(row.cells[index] ?? '') === key),
  );
  if (rows.length > 0 && takeUnits(rows[0], columns)) rows.shift();
  if (rows.length === 0) throw refuse(`there are no days below the headings in row ${header.number}`);

  const width = header.cells.findLastIndex(Boolean) + 1;
  const wide = rows.find(({ cells }) => cells.slice(width).some(Boolean));
  if (wide) {
    throw refuse(
      `row ${wide.number} has more cells than the ${width} headings. ` +
        'If it has decimal commas, put them in quotes or separate the cells with semicolons',
    );
  }
  const headed = (...names: string[]): Column[] =>
    header.cells.flatMap((name, index) => (names.includes(keys[index]) ? [{ index, name }] : []));
  const layouts: Record<string, string[]> = { ws: ['temp', 'rh'], windspeed: ['weatherdate'] };
  const wind = simplify(columns.wind.name);
  return {
    columns,
    flags: headed(...flagHeadings),
    bearingFlag: headed('wdirvalid')[0],
    knownLayout: Object.hasOwn(layouts, wind) && layouts[wind].every((key) => keys.includes(key)),
    rows,
  };
}
