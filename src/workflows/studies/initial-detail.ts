/** What initial fields hold between the centres of the cells, as part of a job. */
import { isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { type Field, isNdArray, toField } from '../../core/field.js';
import { cellCount, center, type Grid } from '../../core/grid.js';
import { type Coefficient, isShape } from '../../core/shapes.js';
import { type BrokenLine, type Fineness, functionOf, tabulate } from './function-table.js';
import { isPlain } from './initial-fields.js';
import { checkPacked, packNumbers, unpackNumbers } from './packing.js';

/** As finely as a run with a tolerance reads a function, and as the trials of any other run's outcome do. */
export const finenessFor = {
  levels: { readings: 2 ** 22, perCell: 4096, corners: 2 ** 17 },
  trials: { readings: 2 ** 19, perCell: 63, corners: 2 ** 14 },
} satisfies Record<string, Fineness>;

/** Members often share a function. Each study has its own copy of its grid. */
const tables = new WeakMap<object, { grid: Grid; fineness: Fineness; written: object }>();

const packLine = ({ places, values }: BrokenLine): string =>
  packNumbers(Float64Array.from([...places, ...values]));

function unpackLine(text: unknown): BrokenLine {
  if (typeof text !== 'string') throw invalid("A row of a job's function", 'numbers in base64', text);
  const numbers = Array.from(unpackNumbers(text));
  return { places: numbers.slice(0, numbers.length / 2), values: numbers.slice(numbers.length / 2) };
}

function writeValue(value: Coefficient, grid: Grid, fineness: Fineness): unknown {
  if (typeof value === 'number') return value;
  if (isShape(value)) {
    const inside = writeValue(value.inside, grid, fineness);
    return { ...value, inside, outside: writeValue(value.outside, grid, fineness) };
  }
  if (typeof value !== 'function') return packNumbers((value as Field).data);
  const known = tables.get(value);
  if (known?.grid === grid && known.fineness === fineness) return known.written;
  const { rows, across } = tabulate(value, grid, fineness);
  const written = { rows: rows.map(packLine), across: packLine(across) };
  tables.set(value, { grid, fineness, written });
  return written;
}

/** Of the fields that their values at the centres do not describe. There is none if all are. */
export function writeDetail(initial: object, grid: Grid, fineness: Fineness): object | undefined {
  const entries = Object.entries(initial as Record<string, Coefficient>)
    .filter(([, value]) => !isPlain(value) && !isNdArray(value))
    .map(([name, value]) => [name, writeValue(value, grid, fineness)] as const);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** A function that has exactly the values of a field at the centres of its cells. */
function pinned(between: (x: number, y: number) => number, { data }: Field, grid: Grid): Coefficient {
  const indexOf = (place: number, axis: number): number => {
    if (axis >= grid.cells.length) return 0;
    const index = Math.floor((place - grid.origin[axis]) / grid.spacing[axis]);
    return center(grid, axis, index) === place && index >= 0 && index < grid.cells[axis] ? index : NaN;
  };
  return (x, y) => data[indexOf(y, 1) * grid.cells[0] + indexOf(x, 0)] ?? between(x, y);
}

function readValue(label: string, value: unknown, centres: Field, grid: Grid): Coefficient {
  if (typeof value === 'number') return value;
  if (isShape(value)) {
    const inside = readValue(label, value.inside, centres, grid);
    return { ...value, inside, outside: readValue(label, value.outside, centres, grid) };
  }
  if (!isRecord(value) || !Array.isArray(value.rows)) {
    checkPacked(label, value, 8 * cellCount(grid));
    return toField(unpackNumbers(value), grid.cells);
  }
  const table = { rows: value.rows.map(unpackLine), across: unpackLine(value.across) };
  return pinned(functionOf(table), centres, grid);
}

/** The fields of a job, with their detail if it has any. */
export function withDetail(
  initial: Record<string, Coefficient>,
  detail: unknown,
  grid: Grid,
): Record<string, Coefficient> {
  const entries = Object.entries(detail ?? {}).map(([name, value]) => {
    const label = `A job's detail of ${name}`;
    if (!isNdArray(initial[name])) throw invalid(label, 'that of a field', value);
    return [name, readValue(label, value, initial[name] as Field, grid)] as const;
  });
  return { ...initial, ...Object.fromEntries(entries) };
}
