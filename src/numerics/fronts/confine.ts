import type { SpeedField } from './law.js';
import type { Loop } from './polygon.js';

/** Adds how far along a move it meets each line of the grid on one axis, from 0 to 1. */
function addLines({ grid }: SpeedField, axis: number, from: number, move: number, shares: number[]): void {
  const start = (from - grid.origin[axis]) / grid.spacing[axis];
  const length = move / grid.spacing[axis];
  for (
    let line = Math.floor(Math.min(start, start + length)) + 1;
    line <= Math.max(start, start + length);
    line++
  )
    shares.push((line - start) / length);
}

/** How much of a move lies before ground that cannot burn, with a hair more so that it ends inside. */
function freeShare(speedField: SpeedField, x: number, y: number, east: number, north: number): number {
  if (speedField.cellAt(x, y) === speedField.cellAt(x + east, y + north)) return 1;
  const shares: number[] = [];
  addLines(speedField, 0, x, east, shares);
  addLines(speedField, 1, y, north, shares);
  if (shares.length > 1) shares.sort((a, b) => a - b);
  // Every cell on the way is tried, so that no corner is cut. Nor does it slip between two that touch at one.
  for (let index = 0; index < shares.length; index++) {
    const past = shares[index] + 1e-3;
    const [toX, toY] = [x + past * east, y + past * north];
    if (!speedField.burns(speedField.cellAt(toX, toY))) return past;
    const before = shares[index] - 1e-3;
    const [fromX, fromY] = [x + before * east, y + before * north];
    if (!speedField.burns(speedField.cellAt(fromX, toY)) && !speedField.burns(speedField.cellAt(toX, fromY)))
      return Math.max(0, before);
  }
  return 1;
}

/** Puts back the nodes that are held, and stops the others where they meet ground that cannot burn. */
export function confine(speedField: SpeedField, from: Loop, to: Loop, held: readonly boolean[]): void {
  for (let node = 0; node < held.length; node++) {
    const east = to.x[node] - from.x[node];
    const north = to.y[node] - from.y[node];
    const share = held[node] ? 0 : freeShare(speedField, from.x[node], from.y[node], east, north);
    to.x[node] = from.x[node] + share * east;
    to.y[node] = from.y[node] + share * north;
  }
}
