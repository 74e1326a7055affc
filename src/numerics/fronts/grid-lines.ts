import type { Grid } from '../../core/grid.js';
import type { Loop } from './polygon.js';

/** Adds how far along a move it meets each line of the grid on one axis, from 0 to 1. */
function addLines(grid: Grid, axis: number, from: number, move: number, shares: number[]): void {
  const start = (from - grid.origin[axis]) / grid.spacing[axis];
  const length = move / grid.spacing[axis];
  const last = Math.min(grid.cells[axis], Math.max(start, start + length));
  for (let line = Math.max(0, Math.floor(Math.min(start, start + length)) + 1); line <= last; line++)
    shares.push((line - start) / length);
}

/** How far along a move it passes from cell to cell, from 0 to 1 and in order. */
export function gridCrossings(grid: Grid, x: number, y: number, east: number, north: number): number[] {
  const shares: number[] = [];
  addLines(grid, 0, x, east, shares);
  addLines(grid, 1, y, north, shares);
  return shares.length > 1 ? shares.sort((a, b) => a - b) : shares;
}

/** A straight line within one cell. */
export interface CellLine {
  readonly cell: number;
  /** x and y of one end and then of the other, in m from the cell's south-west corner. */
  readonly ends: readonly number[];
}

/** The cell that holds a point, or −1. */
export function cellAt({ origin, spacing, cells }: Grid, x: number, y: number): number {
  const column = Math.floor((x - origin[0]) / spacing[0]);
  const row = Math.floor((y - origin[1]) / spacing[1]);
  return column >= 0 && column < cells[0] && row >= 0 && row < cells[1] ? row * cells[0] + column : -1;
}

/** The pieces of a loop in each cell. One that runs along a border belongs to the cell on its left. */
export function cutIntoCells(grid: Grid, { x, y }: Loop): CellLine[] {
  const { origin, spacing, cells } = grid;
  // Above the rounding of map coordinates, and far below a cell.
  const hair = 1e-6 * Math.min(...spacing);
  return x.flatMap((fromX, corner) => {
    const next = (corner + 1) % x.length;
    const fromY = y[corner];
    const east = x[next] - fromX;
    const north = y[next] - fromY;
    const length = Math.hypot(east, north);
    const shares = [0, ...gridCrossings(grid, fromX, fromY, east, north), 1];
    return shares.slice(1).flatMap((last, piece) => {
      const first = shares[piece];
      const middle = (shares[piece] + last) / 2;
      const cell = cellAt(
        grid,
        fromX + middle * east - (hair * north) / length,
        fromY + middle * north + (hair * east) / length,
      );
      if (cell < 0 || ((last - first) * length < 4 * hair && shares.length > 2)) return [];
      const startX = fromX - origin[0] - (cell % cells[0]) * spacing[0];
      const startY = fromY - origin[1] - Math.floor(cell / cells[0]) * spacing[1];
      return {
        cell,
        ends: [first, last].flatMap((share) => [startX + share * east, startY + share * north]),
      };
    });
  });
}

/** The cells that a line through some corners `[x, y]` passes. Each touches the next, at least at a corner. */
export function cellsAlong(grid: Grid, corners: readonly (readonly number[])[]): number[] {
  return corners.slice(1).flatMap(([toX, toY], index) => {
    const [x, y] = corners[index];
    const shares = [0, ...gridCrossings(grid, x, y, toX - x, toY - y), 1];
    return shares.slice(1).flatMap((last, piece) => {
      const middle = (shares[piece] + last) / 2;
      const cell = cellAt(grid, x + middle * (toX - x), y + middle * (toY - y));
      return cell < 0 ? [] : cell;
    });
  });
}
