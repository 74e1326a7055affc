import Papa from 'papaparse';
import type { WildfireError } from '../../core/errors.js';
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

export function refuse(problem: string): WildfireError {
  return badFile('readWeather', problem);
}

export function refuseCell(row: Row, column: Column, problem: string): WildfireError {
  return refuse(`row ${row.number}, column ${column.index + 1} (${column.name}): ${problem}`);
}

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

/** Without `limit`, the whole text, whose quotes must then close. Rules and empty rows are left out. */
export function parseRows(text: string, delimiter: string, limit?: number): Row[] {
  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: '\n', preview: limit });
  // An open quote swallows the rows after it. One that closes on its own line, as in a title, does no harm.
  const open = errors.find(({ row = 0 }) => data[row]?.some((cell) => cell.includes('\n')));
  if (open && limit === undefined) throw refuse(`row ${(open.row ?? 0) + 1} has a quote that is not closed`);
  return data
    .map((cells, index) => ({ number: index + 1, cells: cells.map(tidy) }))
    .filter(({ cells }) => cells.some((cell) => /[^-]/.test(cell)));
}

/** A space before the opening quote leaves the quotes in the cell; spreadsheets mark text as ="…" or '…. */
function tidy(cell: string): string {
  return cell
    .trim()
    .replace(/^=?"(.*)"$|^'(?=[\d+-])(.*)$/, '$1$2')
    .normalize();
}
