import Papa from 'papaparse';
import { isRecord } from '../core/checks.js';
import { describe, invalid, WildfireError } from '../core/errors.js';
import { copyField, isNdArray } from '../core/field.js';
import { cellCount, center, checkGrid, type Grid } from '../core/grid.js';

/** Rows, or an object with an array or a field for each column. With a `grid`, the coordinates come first. */
export type Table = readonly object[] | object;

/** The longest table that fits in a string, roughly. */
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

/** The columns of a table by name. What is not a column, such as the `time` of a snapshot, is left out. */
export function columnsOf(label: string, table: unknown): Map<string, ArrayLike<unknown>> {
  if (Array.isArray(table) && table.every(isRecord)) {
    const names = new Set(table.flatMap((row) => Object.keys(row)));
    return new Map([...names].map((name) => [name, table.map((row) => row[name])]));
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

/**
 * CSV of a table, a trajectory, a profile or a run. Numbers keep every digit. Text that a spreadsheet would take for a
 * formula gets an apostrophe in front.
 */
export function encodeCsv(table: Table): string {
  const columns = columnsOf('encodeCsv: its argument', table);
  const lists = [...columns.values()];
  const length = lists[0]?.length ?? 0;
  if (length * lists.length > maximumEntries) {
    throw new WildfireError(
      'too-large',
      `encodeCsv: the limit is ${maximumEntries / 1e6} million entries. Use encodeNpy or encodeGeoTiff.`,
    );
  }
  const entry = (value: unknown): unknown =>
    typeof value === 'object' && value !== null && !(value instanceof Date) ? JSON.stringify(value) : value;
  const rows = Array.from({ length }, (_, row) => lists.map((list) => entry(list[row])));
  return `${Papa.unparse([[...columns.keys()], ...rows], { escapeFormulae: /^[=+\-@\t\r]/ })}\r\n`;
}
