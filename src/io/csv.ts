import Papa from 'papaparse';
import { checkOptions, isRecord } from '../core/checks.js';
import { describe, invalid, WildfireError } from '../core/errors.js';
import { copyField, isNdArray } from '../core/field.js';
import { cellCount, center, checkGrid, type Grid } from '../core/grid.js';
import { type Cancellable, inRanges, perform, type Steps } from '../core/steps.js';
import { TextBuilder } from './text-builder.js';

/** Rows, or an object with an array or a field for each column. With a `grid`, the coordinates come first. */
export type Table = readonly object[] | object;

/** Numbers with all their digits then just fit in a string. */
const maximumEntries = 2e7;

function coordinates(grid: Grid): [string, Float64Array][] {
  const [columns] = grid.cells;
  const along = (axis: number): Float64Array =>
    new Float64Array(cellCount(grid)).map((_, cell) =>
      center(grid, axis, axis === 0 ? cell % columns : Math.floor(cell / columns)),
    );
  return grid.cells.map((_, axis) => ['xy'[axis], along(axis)]);
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** Beside a grid there are other lists too, such as a run's warnings. */
function isPerCell(list: ArrayLike<unknown>, grid: Grid): boolean {
  return !Array.isArray(list) || (list.length === cellCount(grid) && typeof list[0] !== 'object');
}

function namesIn(rows: readonly object[]): string[] {
  const names = new Set<string>();
  for (const row of rows) for (const name of Object.keys(row)) names.add(name);
  return [...names];
}

/** The columns of a table by name. What is not a column, such as the `time` of a snapshot, is left out. */
export function columnsOf(label: string, table: unknown): Map<string, ArrayLike<unknown>> {
  if (Array.isArray(table) && table.every(isRecord)) {
    return new Map(namesIn(table).map((name) => [name, table.map((row) => row[name])]));
  }
  if (!isRecord(table)) throw invalid(label, 'an array of rows, or an object of columns', table);
  const grid =
    table.grid === undefined || isList(table.grid) ? undefined : checkGrid(`${label}.grid`, table.grid);
  const columns = new Map<string, ArrayLike<unknown>>(grid ? coordinates(grid) : []);
  const add = (name: string, value: unknown): void => {
    if (isNdArray(value)) {
      if (grid && value.shape.join() !== grid.cells.join()) {
        const message = `${label}.${name} has shape ${describe(value.shape)}, but the grid has cells ${describe(grid.cells)}.`;
        throw new WildfireError('shape-mismatch', message);
      }
      columns.set(name, copyField(value).data);
    } else if (Array.isArray(value) && value.length > 0 && value.length <= 2 && value.every(isNdArray)) {
      value.forEach((component, axis) => add(`${name}.${'xy'[axis]}`, component));
    } else if (isList(value) && (!grid || isPerCell(value, grid))) columns.set(name, value);
  };
  for (const [name, value] of Object.entries({ ...table, ...(isRecord(table.fields) ? table.fields : {}) }))
    add(name, value);
  const lengths = [...columns].map(([name, { length }]) => `${name} has ${length}`);
  if (new Set([...columns.values()].map(({ length }) => length)).size === 1) return columns;
  throw new WildfireError(
    'shape-mismatch',
    `${label} must have columns of one length, but ${lengths.join(', ') || 'has none'}.`,
  );
}

/** The entries of a table, without a copy of its rows. */
function rowsOf(table: Table): { names: string[]; length: number; row: (index: number) => unknown[] } {
  if (Array.isArray(table) && table.every(isRecord)) {
    const names = namesIn(table);
    return {
      names,
      length: names.length > 0 ? table.length : 0,
      row: (index) => names.map((name) => table[index][name]),
    };
  }
  const columns = columnsOf('encodeCsv: its argument', table);
  const lists = [...columns.values()];
  return {
    names: [...columns.keys()],
    length: lists[0].length,
    row: (index) => lists.map((list) => list[index]),
  };
}

function line(entries: unknown[]): string {
  if (entries.every((value) => typeof value === 'number')) return `${entries.join()}\r\n`;
  const plain = entries.map((value) =>
    typeof value === 'object' && value !== null && !(value instanceof Date) ? JSON.stringify(value) : value,
  );
  return `${Papa.unparse([plain], { escapeFormulae: /^[=+\-@\t\r]/ })}\r\n`;
}

function* csvSteps(table: Table, options: object): Steps<string> {
  checkOptions('encodeCsv', options, ['signal']);
  const { names, length, row } = rowsOf(table);
  const remedy = 'Use encodeNpy or encodeGeoTiff.';
  if (length * names.length > maximumEntries)
    throw new WildfireError(
      'too-large',
      `encodeCsv: the limit is ${maximumEntries / 1e6} million entries. ${remedy}`,
    );
  const text = new TextBuilder('encodeCsv', remedy);
  text.add(line(names));
  const addRows = (from: number, to: number): void => {
    for (let index = from; index < to; index++) text.add(line(row(index)));
  };
  yield* inRanges(length, addRows, Math.ceil(5000 / (names.length || 1)));
  return text.finish();
}

/** With a signal, it returns a promise. */
export function encodeCsv(table: Table, options: Cancellable): Promise<string>;
/**
 * CSV of a table, a trajectory, a profile or a run. Numbers keep every digit. Text that a spreadsheet would take for a
 * formula gets an apostrophe in front.
 */
export function encodeCsv(table: Table): string;
export function encodeCsv(table: Table, options?: Cancellable): string | Promise<string> {
  // In tables.map(encodeCsv), the second argument is an index.
  const given = isRecord(options) ? options : undefined;
  return perform('encodeCsv', csvSteps(table, given ?? {}), given);
}
