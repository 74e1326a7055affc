/** Blocks of a grid's cells, and the connected regions within them. */
import { sideNames } from '../../core/boundary.js';
import { center, type Grid } from '../../core/grid.js';
import type { Rectangle } from '../../core/shape-means.js';

export function wholeOf({ origin, size }: Grid): Rectangle {
  return { low: origin, high: origin.map((low, axis) => low + size[axis]) };
}

export function widened({ low, high }: Rectangle, margin: number): Rectangle {
  return { low: low.map((edge) => edge - margin), high: high.map((edge) => edge + margin) };
}

/** The least rectangle that holds some others. */
export function hullOf(rectangles: readonly Rectangle[]): Rectangle {
  return rectangles.reduce((a, b) => ({
    low: a.low.map((edge, axis) => Math.min(edge, b.low[axis])),
    high: a.high.map((edge, axis) => Math.max(edge, b.high[axis])),
  }));
}

export function middleOf({ low, high }: Rectangle): number[] {
  return low.map((edge, axis) => (edge + high[axis]) / 2);
}

export function narrowestSide({ low, high }: Rectangle): number {
  return Math.min(...low.map((edge, axis) => high[axis] - edge));
}

/** 0 within it. */
export function distanceFrom({ low, high }: Rectangle, place: readonly number[]): number {
  return Math.hypot(...low.map((edge, axis) => Math.max(0, edge - place[axis], place[axis] - high[axis])));
}

export function centreOf(grid: Grid, cell: number): number[] {
  const [columns] = grid.cells;
  return grid.cells.map((_, axis) => center(grid, axis, axis ? Math.floor(cell / columns) : cell % columns));
}

/** The cells of a grid that a rectangle touches, or else the nearest. */
export class Block {
  /** They make a grid whose sides are open, but for those that it shares with the whole. */
  readonly grid: Grid;
  private readonly first: readonly number[];

  constructor(
    readonly whole: Grid,
    { low, high }: Rectangle,
  ) {
    const { origin, spacing } = whole;
    const indexAt = (place: number, axis: number, nudge: number): number =>
      Math.max(
        0,
        Math.min(whole.cells[axis] - 1, Math.floor((place - origin[axis]) / spacing[axis] + nudge)),
      );
    const first = low.map((edge, axis) => indexAt(edge, axis, 1e-9));
    const cells = high.map((edge, axis) => Math.max(1, indexAt(edge, axis, -1e-9) + 1 - first[axis]));
    const boundary = { ...whole.boundary };
    cells.forEach((count, axis) => {
      const shared = [first[axis] === 0, first[axis] + count === whole.cells[axis]];
      sideNames[axis].forEach((side, end) => {
        if (boundary[side] === 'periodic' ? count < whole.cells[axis] : !shared[end]) boundary[side] = 'open';
      });
    });
    this.first = first;
    this.grid = {
      cells,
      spacing,
      boundary,
      size: cells.map((count, axis) => count * spacing[axis]),
      origin: first.map((index, axis) => origin[axis] + index * spacing[axis]),
    };
  }

  /** The number on the whole grid of its first cell. */
  get cell(): number {
    return this.first[0] + (this.first[1] ?? 0) * this.whole.cells[0];
  }

  /** Its part of an array over the whole grid. */
  select(values: Float64Array): Float64Array {
    const [columns, rows = 1] = this.grid.cells;
    const [west, south = 0] = this.first;
    const part = new Float64Array(columns * rows);
    for (let row = 0; row < rows; row++) {
      const start = (south + row) * this.whole.cells[0] + west;
      part.set(values.subarray(start, start + columns), row * columns);
    }
    return part;
  }
}

/** The same ground in cells that are halved so often, or doubled if that is negative. */
export function halved(grid: Grid, level: number): Grid {
  const cells = grid.cells.map((count) => Math.ceil(count * 2 ** level));
  return { ...grid, cells, spacing: grid.size.map((length, axis) => length / cells[axis]) };
}

/** The rectangle around the cells that pass a test, if any does. */
export function extentOf(grid: Grid, test: (cell: number) => boolean): Rectangle | undefined {
  const [columns, rows = 1] = grid.cells;
  const low = [Infinity, Infinity];
  const high = [-Infinity, -Infinity];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      if (!test(row * columns + column)) continue;
      low[0] = Math.min(low[0], column);
      high[0] = Math.max(high[0], column + 1);
      low[1] = Math.min(low[1], row);
      high[1] = row + 1;
    }
  }
  const placeOf = (index: number[]): number[] =>
    grid.origin.map((edge, axis) => edge + index[axis] * grid.spacing[axis]);
  return low[0] < Infinity ? { low: placeOf(low), high: placeOf(high) } : undefined;
}

/** Visits the cells that share a side with one. */
export function eachNeighbour({ cells }: Grid, cell: number, visit: (neighbour: number) => void): void {
  const [columns, rows = 1] = cells;
  if (cell % columns > 0) visit(cell - 1);
  if (cell % columns < columns - 1) visit(cell + 1);
  if (cell >= columns) visit(cell - columns);
  if (cell < columns * (rows - 1)) visit(cell + columns);
}

/** The cells of each region of a mask whose cells share sides. */
export function regionsIn(grid: Grid, mask: Uint8Array): number[][] {
  const left = mask.slice();
  const regions: number[][] = [];
  for (let seed = left.indexOf(1); seed >= 0; seed = left.indexOf(1, seed)) {
    const region = [seed];
    left[seed] = 0;
    const join = (neighbour: number): void => {
      if (left[neighbour]) region.push(neighbour);
      left[neighbour] = 0;
    };
    for (const cell of region) eachNeighbour(grid, cell, join);
    regions.push(region);
  }
  return regions;
}

/** The rectangle around some cells. */
export function rectangleAround(grid: Grid, cells: readonly number[]): Rectangle {
  const [columns] = grid.cells;
  const ends = grid.cells.map((_, axis) => {
    const indexOf = (cell: number): number => (axis ? Math.floor(cell / columns) : cell % columns);
    const first = cells.reduce((least, cell) => Math.min(least, indexOf(cell)), Infinity);
    const last = cells.reduce((most, cell) => Math.max(most, indexOf(cell)), 0);
    return [first, last + 1].map((index) => grid.origin[axis] + index * grid.spacing[axis]);
  });
  return { low: ends.map(([low]) => low), high: ends.map(([, high]) => high) };
}
