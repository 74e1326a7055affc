/** The initial fields of a member: checked, moved, and as part of its job. */
import { defined, type Range } from '../../core/checks.js';
import { box, checkCoefficient, disc } from '../../core/coefficient.js';
import { finiteRange } from '../../core/display.js';
import { invalid } from '../../core/errors.js';
import { type Field, isNdArray, toField } from '../../core/field.js';
import { cellCount, center, centerOfCell, type Grid } from '../../core/grid.js';
import { mapValues } from '../../core/records.js';
import { withinRounding } from '../../core/rounding.js';
import { createField, sample } from '../../core/sample.js';
import { centerOf, type Coefficient, isShape } from '../../core/shapes.js';
import { evenlySpaced } from '../../core/spacing.js';
import { checkPacked, packNumbers, unpackNumbers } from './packing.js';
import { displacement } from './patches.js';
import type { Member, RiskIgnition } from './subject.js';

type InitialFields = Record<string, Coefficient>;

/** How many cells are read again, to see whether a function draws random numbers. */
const rereadings = 4;

/** Whether a function gives the same values again. */
function isRepeatable(read: (x: number, y: number) => number, values: Float64Array, grid: Grid): boolean {
  return evenlySpaced(0, values.length - 1, rereadings)
    .map(Math.round)
    .every((cell) => read(...centerOfCell(grid, cell)) === values[cell]);
}

/** Functions are kept for the finer cells of levels and trials. One that draws random numbers is read once for all members. */
export function checkedInitial(
  label: string,
  grid: Grid,
  initial: object,
  rangeOf: (field: string) => Range,
  startTime = 0,
): InitialFields {
  return mapValues(defined(initial) as Record<string, unknown>, (value, name) => {
    const range = rangeOf(name);
    const checked = checkCoefficient(`${label}${name}`, withinRounding(value, range, startTime), range);
    if (typeof checked === 'number') return checked;
    const values = sample(`${label}${name}`, checked, grid, range);
    const isKept =
      typeof checked === 'function'
        ? (value as () => number).length > 0 && isRepeatable(checked, values, grid)
        : isShape(checked);
    return isKept ? checked : toField(values, grid.cells);
  });
}

/** A shape, and all those nested in it, displaced. */
function shifted(value: Coefficient, shift: (point: readonly number[]) => number[]): Coefficient {
  if (!isShape(value)) return value;
  const inside = shifted(value.inside, shift);
  const outside = shifted(value.outside, shift);
  return value.shape === 'disc'
    ? disc({ center: shift(value.center), radius: value.radius, inside, outside })
    : box({ from: shift(value.from), to: shift(value.to), inside, outside });
}

export function movedShape(temperature: Coefficient | undefined, member: Member): Coefficient {
  if (!isShape(temperature))
    throw invalid('For x and y to move it, initial.temperature', 'a disc or a box', temperature);
  return shifted(temperature, displacement(centerOf(temperature), member));
}

/** The centroid of the heat above the lowest temperature. */
function centroidOf(ignition: Coefficient, grid: Grid): readonly number[] {
  const { data } = createField(grid, ignition);
  const [lowest, highest] = finiteRange(data);
  const [columns] = grid.cells;
  let heat = 0;
  let east = 0;
  let north = 0;
  data.forEach((temperature, cell) => {
    const weight = highest > lowest ? temperature - lowest : 1;
    heat += weight;
    east += weight * center(grid, 0, cell % columns);
    north += weight * center(grid, 1, Math.floor(cell / columns));
  });
  // Rounded, so that ignitions in one row get one coordinate.
  return [east, north].slice(0, grid.cells.length).map((moment) => Number((moment / heat).toPrecision(11)));
}

/** An ignition of a risk map that is an initial temperature. */
export function hotStart(label: string, ignition: unknown, grid: Grid): RiskIgnition {
  const temperature = checkCoefficient(label, ignition);
  return {
    member: { temperature },
    place(hasFailed) {
      if (isShape(temperature)) return centerOf(temperature);
      return hasFailed ? [] : centroidOf(temperature, grid);
    },
  };
}

/** Whether it is made of numbers and shapes alone. */
export function isPlain(value: unknown): boolean {
  return typeof value === 'number' || (isShape(value) && isPlain(value.inside) && isPlain(value.outside));
}

export function writeInitial(initial: object, grid: Grid): object {
  return mapValues(initial as InitialFields, (value) =>
    isPlain(value)
      ? value
      : packNumbers((isNdArray(value) ? (value as Field) : createField(grid, value)).data),
  );
}

export function readInitial(written: object, grid: Grid): InitialFields {
  return mapValues(written as Record<string, unknown>, (value, name) => {
    if (isPlain(value)) return value as Coefficient;
    checkPacked(`A job's initial ${name}`, value, 8 * cellCount(grid));
    return toField(unpackNumbers(value), grid.cells);
  });
}
