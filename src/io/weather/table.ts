import Papa from 'papaparse';
import { errorFrom, type Remedy, reworded, type WildfireError } from '../../core/errors.js';
import type { Steps } from '../../core/steps.js';
import { badFile } from '../text.js';

/** A row that is not empty, numbered as a spreadsheet would. */
export interface Row {
  readonly number: number;
  readonly cells: readonly string[];
}

/** A column of the file. */
export interface Column {
  readonly index: number;
  readonly name: string;
}

export function refuse(problem: string, remedy?: Remedy): WildfireError {
  return reworded(badFile('readWeather', problem), { remedy });
}

export function refuseCell(row: Row, column: Column, problem: string, remedy?: Remedy): WildfireError {
  return refuse(`row ${row.number}, column ${column.index + 1} (${column.name}): ${problem}`, remedy);
}

/** The remedy for rows that are missing. */
export const fillTheGap: Remedy = {
  text: 'Fill the gap, or read an unbroken stretch with { from, to }.',
  option: 'from',
};

export function cellOf(row: Row, column: Column): string {
  return row.cells[column.index] ?? '';
}

/** Lower-case letters and digits alone, so that `Wind Speed`, `wind_speed` and `windSpeed` are one name. */
export function simplify(name: string): string {
  return name
    .replace(/[°º]/g, '')
    .normalize('NFKD')
    .toLowerCase()
    .replace('%', 'percent')
    .replace(/[^a-z0-9]/g, '');
}

/** Remembers the result for each text, since most cells of a column repeat. */
export function remembering<Result>(convert: (text: string) => Result): (text: string) => Result {
  const known = new Map<string, Result>();
  return (text) => {
    const found = known.get(text);
    if (found !== undefined) return found;
    const result = convert(text);
    if (known.size < 100_000) known.set(text, result);
    return result;
  };
}

/** With more, a file of short rows would not fit in a heap of 1 GB. */
const maximumRows = 1.5e6;

export function checkRowCount(count: number): void {
  if (count <= maximumRows) return;
  const problem = `the file is above the limit of ${maximumRows / 1e6} million rows. Split it by station or by season.`;
  throw errorFrom('too-large', { caller: 'readWeather', problem });
}

/** Rules and empty rows are left out. */
function rowsIn(data: string[][], before: number): Row[] {
  for (const cells of data)
    for (let index = 0; index < cells.length; index++) cells[index] = tidy(cells[index]);
  return data
    .map((cells, index) => ({ number: before + index + 1, cells: cells.slice() }))
    .filter(({ cells }) => cells.some((cell) => /[^-]/.test(cell)));
}

export function firstRows(text: string, delimiter: string, limit: number): Row[] {
  return rowsIn(Papa.parse<string[]>(text, { delimiter, newline: '\n', preview: limit }).data, 0);
}

/** In letters. */
const pieceLength = 100_000;

/** All rows. Their quotes must close. */
export function* parseRows(text: string, delimiter: string): Steps<Row[]> {
  const rows: Row[] = [];
  for (let start = 0, before = 0, length = pieceLength; start < text.length;) {
    const end = (text.indexOf('\n', start + length) + 1 || text.length + 1) - 1;
    const { data, errors } = Papa.parse<string[]>(text.slice(start, end), { delimiter, newline: '\n' });
    // An open quote swallows the rows after it. One that closes on its own line, as in a title, does no harm.
    const open = errors.find(({ row = 0 }) => data[row]?.some((cell) => cell.includes('\n')));
    // It may close in the next piece.
    const next = errors.some(({ code }) => code === 'MissingQuotes') ? text.indexOf('"', end) : -1;
    if (next >= 0 && next - start < 2 * pieceLength) {
      length = next - start;
      continue;
    }
    if (open) throw refuse(`row ${before + (open.row ?? 0) + 1} has a quote that is not closed`);
    for (const row of rowsIn(data, before)) rows.push(row);
    start = end + 1;
    before = before + data.length;
    length = pieceLength;
    yield checkRowCount(rows.length);
  }
  return rows;
}

/** A space before the opening quote leaves the quotes in the cell; spreadsheets mark text as ="…" or '…. */
function tidy(cell: string): string {
  if (!/[^!#-&(-~]/.test(cell)) return cell;
  return cell
    .trim()
    .replace(/^=?"(.*)"$|^'(?=[\d+-])(.*)$/, '$1$2')
    .normalize();
}

/** Such as #N/A and #VALUE!. */
export const isSheetError = (text: string): boolean => /^#(#+|N\/A|[A-Z/0]+[!?])$/.test(text);

/** How people and programs say that a value is absent. */
export function isAbsent(text: string): boolean {
  return /^(|#?n\/?a|n\.a\.|nan|null|none|missing|m|\?|[-–—]+|-9999?(\.0*)?)$/i.test(text);
}
