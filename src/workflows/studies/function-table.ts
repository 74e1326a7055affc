/**
 * A function of place as data, since no code reaches a worker. It is read on rows far finer than the grid. Its jumps are
 * located to rounding, and between them it is a broken line.
 */
import { finiteRange } from '../../core/display.js';
import { cellCount, type Grid } from '../../core/grid.js';
import { indexAfter } from '../../core/series.js';

type ByPlace = (x: number, y: number) => number;

/** Values at rising places, and straight between them. A jump has a place on each side. */
export interface BrokenLine {
  readonly places: number[];
  readonly values: number[];
}

export interface FunctionTable {
  /** Along x. */
  readonly rows: readonly BrokenLine[];
  /** Along y, with the index of a row at each place. */
  readonly across: BrokenLine;
}

/** How closely a function is followed. */
export interface Fineness {
  /** It is read at about this many places, and at no more than `perCell` along a cell. */
  readonly readings: number;
  readonly perCell: number;
  /** The table is made rougher until it has no more corners than this, or is as rough as is allowed. */
  readonly corners: number;
}

/** The errors that are tried, as shares of the function's range. */
const tolerances = [1e-9, 1e-7, 1e-5, 1e-4, 1e-3];
/** A change that is this many times one beside it may be a jump. */
const abruptness = 4;
/** Noise jumps everywhere, so no more are located than this. */
const mostJumps = 50_000;

/** A function may have no value outside the shape that it fills. */
function gapBetween(a: number, b: number): number {
  return Object.is(a, b) ? 0 : Math.abs(a - b) || (a === b ? 0 : Infinity);
}

function isAbrupt(valueAt: (index: number) => number | undefined, index: number): boolean {
  const gapAfter = (at: number): number => {
    const before = valueAt(at);
    const after = valueAt(at + 1);
    return before === undefined || after === undefined ? Infinity : gapBetween(before, after);
  };
  const gap = gapAfter(index);
  return (
    gap === Infinity || (gap > 0 && gap > abruptness * Math.min(gapAfter(index - 1), gapAfter(index + 1)))
  );
}

/** The two neighbouring numbers between which a function changes most. */
function locate(at: (place: number) => number, from: number, to: number): [number, number] {
  const ends = [at(from), at(to)];
  for (let round = 0; round < 60; round++) {
    const middle = (from + to) / 2;
    if (middle === from || middle === to) break;
    const value = at(middle);
    const isLow = gapBetween(value, ends[0]) < gapBetween(value, ends[1]);
    if (isLow) from = middle;
    else to = middle;
    ends[+!isLow] = value;
  }
  return [from, to];
}

/** Without the points that a straight line between two others passes within `tolerance` of. */
function straightened({ places, values }: BrokenLine, tolerance: number): BrokenLine {
  const kept = [0];
  let least = -Infinity;
  let most = Infinity;
  for (let index = 1; index < places.length; index++) {
    const slopeFrom = (corner: number, offset = 0): number =>
      (values[index] + offset - values[corner]) / (places[index] - places[corner]);
    const corner = kept[kept.length - 1];
    const isLevel = Object.is(values[index], values[index - 1]);
    const wasLevel = Object.is(values[index - 1], values[corner]);
    const fits = wasLevel ? isLevel : slopeFrom(corner) >= least && slopeFrom(corner) <= most;
    if (!fits && corner < index - 1) {
      kept.push(index - 1);
      least = -Infinity;
      most = Infinity;
    }
    least = Math.max(least, slopeFrom(kept[kept.length - 1], -tolerance));
    most = Math.min(most, slopeFrom(kept[kept.length - 1], tolerance));
  }
  kept.push(places.length - 1);
  return { places: kept.map((index) => places[index]), values: kept.map((index) => values[index]) };
}

/** Reads the rows of a function, and keeps those that differ from the one before. */
class Survey {
  readonly rows: BrokenLine[] = [];
  readonly across: BrokenLine = { places: [], values: [] };
  readonly range: number;
  private readonly readings: Float64Array[];
  private jumpsLeft = mostJumps;

  constructor(
    private readonly at: ByPlace,
    private readonly xs: Float64Array,
    private readonly ys: Float64Array,
  ) {
    this.readings = Array.from(ys, (y) => xs.map((x) => at(x, y)));
    const [low, high] = finiteRange(Float64Array.from(this.readings.flatMap((row) => finiteRange(row))));
    this.range = Math.max(0, high - low);
    ys.forEach((y, row) => {
      const column = row > 0 ? this.mostChanged(row) : 0;
      if (column >= 0) {
        if (row > 0) this.addJumpAcross(row - 1, column);
        this.rows.push(this.lineOf(row));
      }
      this.addAcross(y, this.rows.length - 1);
    });
  }

  private addAcross(y: number, row: number): void {
    this.across.places.push(y);
    this.across.values.push(row);
  }

  /** The column in which a row differs most from the one before; −1 if they are alike. */
  private mostChanged(row: number): number {
    const gaps = this.readings[row].map((value, column) => gapBetween(value, this.readings[row - 1][column]));
    return gaps.reduce((most, gap, column) => (gap > (gaps[most] ?? 0) ? column : most), -1);
  }

  private addJumpAcross(row: number, column: number): void {
    if (!isAbrupt((index) => this.readings[index]?.[column], row)) return;
    const sides = locate((y) => this.at(this.xs[column], y), this.ys[row], this.ys[row + 1]);
    sides.forEach((y, side) => this.addAcross(y, this.rows.length - 1 + side));
  }

  private lineOf(row: number): BrokenLine {
    const { xs } = this;
    const readings = this.readings[row];
    const along = (x: number): number => this.at(x, this.ys[row]);
    const line: BrokenLine = { places: [], values: [] };
    const add = (x: number, value: number): void => {
      if (x === line.places[line.places.length - 1]) return;
      line.places.push(x);
      line.values.push(value);
    };
    const readingAt = (index: number): number | undefined => readings[index];
    xs.forEach((x, column) => {
      add(x, readings[column]);
      if (column + 1 < xs.length && isAbrupt(readingAt, column) && this.jumpsLeft-- > 0)
        for (const side of locate(along, x, xs[column + 1])) add(side, along(side));
    });
    return line;
  }
}

export function tabulate(
  given: ByPlace,
  grid: Grid,
  { readings, perCell, corners }: Fineness,
): FunctionTable {
  const at = (x: number, y: number): number => {
    try {
      return Number(given(x, y));
    } catch {
      return NaN;
    }
  };
  const affordable = Math.floor((readings / cellCount(grid)) ** (1 / grid.cells.length));
  const points = Math.max(1, Math.min(perCell, affordable));
  const [xs, ys = new Float64Array(1)] = grid.cells.map((count, axis) =>
    new Float64Array(count * points).map(
      (_, index) => grid.origin[axis] + ((index + 0.5) * grid.spacing[axis]) / points,
    ),
  );
  const survey = new Survey(at, xs, ys);
  let rows: BrokenLine[] = [];
  for (const tolerance of tolerances) {
    rows = survey.rows.map((row) => straightened(row, tolerance * survey.range));
    if (rows.reduce((total, { places }) => total + places.length, 0) <= corners) break;
  }
  return { rows, across: survey.across };
}

function interpolate({ places }: BrokenLine, place: number, valueAt: (index: number) => number): number {
  const next = indexAfter(places, place);
  if (next === 0 || next === places.length) return valueAt(Math.max(0, next - 1));
  const before = valueAt(next - 1);
  const share = (place - places[next - 1]) / (places[next] - places[next - 1]);
  const after = share > 0 ? valueAt(next) : before;
  if (Number.isNaN(before) || Number.isNaN(after)) return Number.isNaN(before) ? after : before;
  return before + share * (after - before);
}

export function functionOf({ rows, across }: FunctionTable): ByPlace {
  return (x, y) =>
    interpolate(across, y, (index) => {
      const row = rows[across.values[index]];
      return interpolate(row, x, (corner) => row.values[corner]);
    });
}
