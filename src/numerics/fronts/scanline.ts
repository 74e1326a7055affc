import { center, type Grid } from '../../core/grid.js';
import type { Loop } from './polygon.js';

/** Finds the cells whose centres a moving front has passed, at a cost that grows with its length and not its area. */
export class ScanlineFill {
  /** For each row, the columns at which it enters and leaves the fire. */
  private spans = new Map<number, number[]>();

  constructor(private readonly grid: Grid) {}

  /** Visits each cell that lies within the loops, and did not the last time. */
  moveTo(loops: readonly Loop[], visit: (cell: number) => void): void {
    const { grid } = this;
    const [columns] = grid.cells;
    const firstPast = (axis: number, place: number): number =>
      Math.max(
        0,
        Math.min(grid.cells[axis], Math.ceil((place - grid.origin[axis]) / grid.spacing[axis] - 0.5)),
      );
    const spans = new Map<number, number[]>();
    for (const { x, y } of loops) {
      for (let to = 0, from = x.length - 1; to < x.length; from = to++) {
        const end = firstPast(1, Math.max(y[from], y[to]));
        for (let row = firstPast(1, Math.min(y[from], y[to])); row < end; row++) {
          const share = Math.max(0, Math.min(1, (center(grid, 1, row) - y[from]) / (y[to] - y[from])));
          const column = firstPast(0, x[from] + share * (x[to] - x[from]));
          const edges = spans.get(row);
          if (edges) edges.push(column);
          else spans.set(row, [column]);
        }
      }
    }
    for (const [row, edges] of spans) {
      edges.sort((a, b) => a - b);
      const before = this.spans.get(row) ?? [];
      for (let edge = 0, old = 0; edge < edges.length; edge += 2) {
        for (let column = edges[edge]; column < edges[edge + 1];) {
          while (before[old + 1] <= column) old += 2;
          if (before[old] <= column) column = before[old + 1];
          else {
            visit(row * columns + column);
            column++;
          }
        }
      }
    }
    this.spans = spans;
  }
}
