import { type Buffer, ghostWidth } from '../kernel/stencil.js';
import type { Workspace } from '../kernel/workspace.js';

function foldRows(workspace: Workspace, buffer: Buffer, pairs: Int32Array): void {
  const { heap, columns } = workspace;
  for (let at = 0; at < pairs.length; at += 2) {
    const ghost = workspace.at(buffer, -ghostWidth, pairs[at]) | 0;
    const source = workspace.at(buffer, -ghostWidth, pairs[at + 1]) | 0;
    const length = columns + 2 * ghostWidth;
    for (let column = 0; column < length; column++) heap[(source + column) | 0] += heap[(ghost + column) | 0];
    heap.fill(0, ghost, ghost + length);
  }
}

function foldColumns(workspace: Workspace, buffer: Buffer, pairs: Int32Array): void {
  const { heap, rows, layout } = workspace;
  for (let row = 0, start = buffer.address | 0; row < rows; row++, start = (start + layout.stride) | 0) {
    for (let at = 0; at < 2 * ghostWidth; at += 2) {
      heap[(start + pairs[at + 1]) | 0] += heap[(start + pairs[at]) | 0];
      heap[(start + pairs[at]) | 0] = 0;
    }
  }
}

/** The transpose of filling the ghost cells: each is added to the cell that it copies, and is then zero. */
export function foldGhosts(workspace: Workspace, buffer: Buffer): void {
  const { ghosts } = workspace;
  // The rows go first, with their corners, which then lie in the ghost columns.
  for (let side = ghosts.length - 1; side >= 0; side--)
    (side < 2 ? foldColumns : foldRows)(workspace, buffer, ghosts[side]);
}
