import { gridCrossings } from '../grid-lines.js';
import type { SpeedField } from '../law.js';
import type { Loop } from '../polygon.js';

/** How much of a move lies before ground that cannot burn, with a hair more so that it ends inside. */
function freeShare(speedField: SpeedField, x: number, y: number, east: number, north: number): number {
  if (speedField.cellAt(x, y) === speedField.cellAt(x + east, y + north)) return 1;
  const shares = gridCrossings(speedField.grid, x, y, east, north);
  // Every cell on the way is tried, so that no corner is cut. Nor does it slip between two that touch at one.
  for (let index = 0; index < shares.length; index++) {
    const past = shares[index] + 1e-3;
    const toX = x + past * east;
    const toY = y + past * north;
    if (!speedField.burns(speedField.cellAt(toX, toY))) return past;
    const before = shares[index] - 1e-3;
    const fromX = x + before * east;
    const fromY = y + before * north;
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
