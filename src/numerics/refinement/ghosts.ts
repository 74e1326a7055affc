import { ghostWidth } from '../kernel/stencil.js';
import type { Patch } from './mesh.js';
import type { PatchWorkspace } from './workspace.js';

/** A quarter of the monotonised central slope (van Leer 1977): how far a cell's halves lie from its mean. */
export function halfOffset(heap: Float64Array, at: number, step: number): number {
  const back = heap[at] - heap[at - step];
  const ahead = heap[at + step] - heap[at];
  if (!(back * ahead > 0)) return 0;
  // Comparisons, since Math.min is slow for its care of NaN and −0.
  const central = 0.25 * (back + ahead);
  const least = Math.abs(back) < Math.abs(ahead) ? back : ahead;
  return 0.5 * (Math.abs(central) < Math.abs(least) ? central : least);
}

/** A variable of the coarser level in the ghost cells, at the start and the end of that level's step. */
interface Interpolated {
  readonly before: Float64Array;
  readonly after: Float64Array;
}

/** Copies rectangles within an array. Each is four integers: its offset, that of its source, its width and its height. */
function copyRectangles(heap: Float64Array, address: number, copies: Int32Array, stride: number): void {
  for (let next = 0; next < copies.length; next += 4) {
    let to = (address + copies[next]) | 0;
    let from = (address + copies[next + 1]) | 0;
    const width = copies[next + 2];
    const height = copies[next + 3];
    // Between the rows of a wide one lie only corners, so it is one stretch of memory.
    if (width > ghostWidth) heap.copyWithin(to, from, from + (height - 1) * stride + width);
    else if (width === 3) {
      for (let row = 0; row < height; row++, to = (to + stride) | 0, from = (from + stride) | 0) {
        heap[to] = heap[from];
        heap[(to + 1) | 0] = heap[(from + 1) | 0];
        heap[(to + 2) | 0] = heap[(from + 2) | 0];
      }
    } else {
      for (let row = 0; row < height; row++, to = (to + stride) | 0, from = (from + stride) | 0)
        for (let column = 0; column < width; column++) heap[to + column] = heap[from + column];
    }
  }
}

/** Fills the ghost cells of some patches of one level. No stencil reads corners. */
export class Ghosts {
  /** What is copied within the level. */
  private readonly copies: Int32Array;
  /**
   * For each line from the coarser level: its offset, that of its source, its step, its length, and the step to the half
   * of the coarse cells in which it lies.
   */
  private readonly borders: Int32Array;
  private readonly borderCells: number = 0;
  private readonly values = new Map<string, Interpolated>();
  private from = 0;
  private to = 0;

  constructor(
    private readonly workspace: PatchWorkspace,
    patches: readonly Patch[],
    /** How many ghost cells the stencils reach. */
    depth: number,
  ) {
    const { mesh, steps } = workspace;
    const [copies, borders]: number[][] = [[], []];
    for (const patch of patches) {
      const { level, first, cells } = patch;
      for (let axis = 0; axis < mesh.dimensions; axis++) {
        const across = steps[axis];
        const length = cells[1 - axis];
        for (let line = -depth; line < depth;) {
          const local = line < 0 ? line : cells[axis] + line;
          const to = workspace.offset(patch) + local * across;
          const source = mesh.source(level, axis, first[axis] + local);
          const column = axis === 0 ? source : first[0];
          const row = axis === 0 ? first[1] : source;
          const neighbour = mesh.at(level, column, row);
          // Away from the edges of the grid, a whole side comes from one patch.
          const isInner = source === first[axis] + local && source + depth <= mesh.cells[level][axis];
          const lines = neighbour && isInner && line % depth === 0 ? depth : 1;
          if (neighbour || level === 0) {
            // Ground that has no patch is at rest, and so is the edge next to it.
            const from = neighbour
              ? workspace.offset(neighbour) + (source - neighbour.first[axis]) * across
              : to - (line < 0 ? line : line + 1) * across;
            copies.push(to, from, axis ? length : lines, axis ? lines : length);
          } else {
            const coarse = mesh.at(level - 1, column >> 1, row >> 1) as Patch;
            const from = workspace.offset(
              coarse,
              (column >> 1) - coarse.first[0],
              (row >> 1) - coarse.first[1],
            );
            borders.push(to, from, steps[1 - axis], length, source % 2 ? across : -across);
            this.borderCells += length;
          }
          line += lines;
        }
      }
    }
    [this.copies, this.borders] = [new Int32Array(copies), new Int32Array(borders)];
  }

  private interpolate(address: number, values: Float64Array): void {
    const { borders } = this;
    const { heap } = this.workspace;
    for (let line = 0, index = 0; line < borders.length; line += 5) {
      const along = borders[line + 2];
      const length = borders[line + 3];
      const towards = borders[line + 4];
      // The other half of the same coarse cells shares their slopes.
      const hasTwin =
        line + 5 < borders.length &&
        borders[line + 6] === borders[line + 1] &&
        borders[line + 9] === -towards;
      for (
        let at = (address + borders[line + 1]) | 0, end = index + length;
        index < end;
        at = (at + along) | 0
      ) {
        const value = heap[at];
        const across = halfOffset(heap, at, towards);
        const offset = length > 1 ? halfOffset(heap, at, along) : 0;
        if (hasTwin) values[index + length] = value - across - offset;
        values[index++] = value + across - offset;
        if (length === 1) break;
        if (hasTwin) values[index + length] = value - across + offset;
        values[index++] = value + across + offset;
      }
      if (!hasTwin) continue;
      line += 5;
      index += length;
    }
  }

  /** Reads a variable of the coarser level, with its own ghost cells filled, from its addresses at two times. */
  prepare(name: string, before: number, after: number, from: number, to: number): void {
    let values = this.values.get(name);
    if (!values) {
      values = { before: new Float64Array(this.borderCells), after: new Float64Array(this.borderCells) };
      this.values.set(name, values);
    }
    this.interpolate(before, values.before);
    if (to > from) this.interpolate(after, values.after);
    else values.after.set(values.before);
    this.from = from;
    this.to = to;
  }

  /** Fills the ghost cells of an array that holds a variable at a time. */
  fill(name: string, address: number, time: number): void {
    const { borders } = this;
    const { heap, layout } = this.workspace;
    copyRectangles(heap, address | 0, this.copies, layout.stride | 0);
    if (borders.length === 0) return;
    const { before, after } = this.values.get(name) as Interpolated;
    const share = this.to > this.from ? (time - this.from) / (this.to - this.from) : 0;
    for (let line = 0, index = 0; line < borders.length; line += 5) {
      const step = borders[line + 2];
      let at = (address + borders[line]) | 0;
      for (const end = index + borders[line + 3]; index < end; index++, at = (at + step) | 0)
        heap[at] = before[index] + share * (after[index] - before[index]);
    }
  }
}
