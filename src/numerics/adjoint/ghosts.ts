import { type Buffer, ghostWidth } from '../kernel/stencil.js';
import type { Workspace } from '../kernel/workspace.js';

/** The transpose of filling the ghost cells: each is added to the cell that it copies, and is then zero. */
export function foldGhosts(workspace: Workspace, buffer: Buffer): void {
  const { heap, ghosts, columns, rows, layout } = workspace;
  const move = (from: number, to: number, count: number, step: number): void => {
    for (let index = 0; index < count; index++, from += step, to += step) {
      heap[to] += heap[from];
      heap[from] = 0;
    }
  };
  // The rows go first, with their corners, which then lie in the ghost columns.
  for (let side = ghosts.length - 1; side >= 0; side--) {
    for (let pair = 0; pair < 2 * ghostWidth; pair += 2) {
      const ghost = ghosts[side][pair];
      const source = ghosts[side][pair + 1];
      if (side < 2)
        move(workspace.at(buffer, ghost, 0), workspace.at(buffer, source, 0), rows, layout.stride);
      else {
        const from = workspace.at(buffer, -ghostWidth, ghost);
        move(from, workspace.at(buffer, -ghostWidth, source), columns + 2 * ghostWidth, 1);
      }
    }
  }
}
