import { describe } from '../../core/errors.js';
import { cellOf, type Column, parseRows, refuse, refuseCell, type Row, simplify } from './table.js';
import { type Measured, quantities, type Quantity, unitNamed, units } from './units.js';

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
  windDirection: ['wd', 'wdir', 'winddir', 'winddirection', 'winddirectiondeg', 'windfromdegrees'],
};

/** Columns in which the BC Wildfire Service marks a value as invalid. */
const flagHeadings = ['tempvalid', 'rhvalid', 'wspeedvalid', 'precipvalid'];

export type Columns = Record<Quantity, Measured> & Partial<Record<Exclude<Role, Quantity>, Column>>;

export interface Table {
  readonly columns: Columns;
  readonly flags: readonly Column[];
  /** Whether the headings are those of cffdrs or of the BC Wildfire Service, which imply the units. */
  readonly knownLayout: boolean;
  readonly rows: readonly Row[];
}

const isQuantity = (role: Role): role is Quantity => (quantities as Role[]).includes(role);

/** The columns of a row of headings that could play a role. */
function candidates({ cells }: Row, role: Role, given: WeatherColumns): Measured[] {
  const wanted = given[role];
  const found = cells.flatMap((name, index): Measured[] => {
    const key = simplify(name);
    const stems = headings[role].filter((stem) => key.startsWith(stem));
    const suffixes = [...stems.map((stem) => key.slice(stem.length)), /[([]([^([]*)$/.exec(name)?.[1] ?? ''];
    const stated = suffixes.map((suffix) => (isQuantity(role) ? unitNamed(role, suffix) : undefined));
    const matches =
      wanted === undefined
        ? stems.some((stem, place) => stem === key || stated[place])
        : name.toLowerCase() === wanted.trim().normalize().toLowerCase();
    return matches ? [{ index, name, unit: stated.find(Boolean) }] : [];
  });
  // A station often has a name and a code; either tells it from the others.
  const rank = ({ name }: Column): number => headings.station.indexOf(simplify(name));
  return role === 'station' ? found.sort((a, b) => rank(a) - rank(b)).slice(0, 1) : found;
}

const roles = Object.keys(headings) as Role[];
const rowsToSearch = 200;

/** The delimiter and the row with which most headings are recognised. */
function findHeader(text: string, given: WeatherColumns): { delimiter: string; header: Row } {
  let best: { delimiter: string; header: Row; score: number } | undefined;
  for (const delimiter of [',', ';', '\t', '|']) {
    for (const header of parseRows(text.slice(0, 200_000), delimiter, rowsToSearch)) {
      const score = roles.filter((role) => candidates(header, role, given).length > 0).length;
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

/** Finds the table in a file's text, below any titles. */
export function readTable(contents: string, given: WeatherColumns): Table {
  // Old Windows programs end a file with a control character.
  const text = contents.replace(/\r\n?/g, '\n').replace('\x1a', '');
  const { delimiter, header } = findHeader(text, given);
  const columns = findColumns(header, given);
  const keys = header.cells.map(simplify);
  // Files that were joined repeat their headings.
  const rows = parseRows(text, delimiter).filter(
    ({ number, cells }) =>
      number > header.number && !keys.every((key, index) => simplify(cells[index] ?? '') === key),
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
  return {
    columns,
    flags: header.cells.flatMap((name, index) =>
      flagHeadings.includes(keys[index]) ? [{ index, name }] : [],
    ),
    knownLayout: [
      ['temp', 'rh', 'ws'],
      ['weatherdate', 'windspeed'],
    ].some((layout) => layout.every((key) => keys.includes(key))),
    rows,
  };
}
