/** Finds the table in a weather file, among titles, comments, rows of units and footers. */
import { describe } from '../../core/errors.js';
import { mapInSteps, type Steps } from '../../core/steps.js';
import type { FarsiteInputs } from '../farsite-inputs.js';
import { parseDecimal } from '../text.js';
import {
  type Columns,
  countRoles,
  findColumns,
  type Role,
  tensOfDegrees,
  type WeatherColumns,
} from './columns.js';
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
import { quantities, unitNamed, units } from './units.js';

/** Columns in which the BC Wildfire Service marks a value as invalid. */
const flagHeadings = ['tempvalid', 'rhvalid', 'wspeedvalid', 'precipvalid'];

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

const rowsToSearch = 200;

/** The delimiter and the row with which most headings are recognised. */
function* findHeader(text: string, given: WeatherColumns): Steps<{ delimiter: string; header: Row }> {
  let best: { delimiter: string; header: Row; score: number } | undefined;
  for (const delimiter of [',', ';', '\t', '|']) {
    for (const header of firstRows(text.slice(0, 200_000), delimiter, rowsToSearch)) {
      // Numbers are no headings, and passing over them saves most of the search.
      if (Object.keys(given).length === 0 && !header.cells.some((cell) => /\p{L}{2}/u.test(cell))) continue;
      yield;
      const found = countRoles(header, given);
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
