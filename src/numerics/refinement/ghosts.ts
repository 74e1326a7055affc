import type { Patch } from './mesh.js';
import type { PatchWorkspace } from './workspace.js';

/** A quarter of the monotonised central slope (van Leer 1977): how far a cell's halves lie from its mean. */
export function halfOffset(heap: Float64Array, at: number, step: number): number {
  const back = heap[at] - heap[at - step];
  const ahead = heap[at + step] - heap[at];
  if (!(back * ahead > 0)) return 0;
  const central = (back + ahead) / 4;
  return (back > 0 ? Math.min(central, back, ahead) : Math.max(central, back, ahead)) / 2;
}

/** A variable of the coarser level in the ghost cells, at the start and the end of that level's step. */
interface Interpolated {
  readonly before: Float64Array;
  readonly after: Float64Array;
}

/** Fills the ghost cells of some patches of one level, a row or a column at a time. No stencil reads corners. */
export class Ghosts {
  /** For each line that is copied within the level: its offset, that of its source, its step, and its length. */
  private readonly copies: Int32Array;
  /** The same for lines from the coarser level, and then the step to the half of the coarse cells in which they lie. */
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
        const [across, along, length] = [steps[axis], steps[1 - axis], cells[1 - axis]];
        for (let line = -depth; line < depth; line++) {
          const local = line < 0 ? line : cells[axis] + line;
          const to = workspace.offset(patch) + local * across;
          const source = mesh.source(level, axis, first[axis] + local);
          const column = axis === 0 ? source : first[0];
          const row = axis === 0 ? first[1] : source;
          const neighbour = mesh.at(level, column, row);
          if (neighbour) {
            copies.push(
              to,
              workspace.offset(neighbour) + (source - neighbour.first[axis]) * across,
              along,
              length,
            );
          } else if (level === 0) {
            // Ground that has no patch is at rest, and so is the edge next to it.
            copies.push(to, to - (line < 0 ? line : line + 1) * across, along, length);
          } else {
            const coarse = mesh.at(level - 1, column >> 1, row >> 1) as Patch;
            const from = workspace.offset(
              coarse,
              (column >> 1) - coarse.first[0],
              (row >> 1) - coarse.first[1],
            );
            borders.push(to, from, along, length, source % 2 ? across : -across);
            this.borderCells += length;
          }
        }
      }
    }
    [this.copies, this.borders] = [Int32Array.from(copies), Int32Array.from(borders)];
  }

  private interpolate(address: number, values: Float64Array): void {
    const { borders } = this;
    const { heap } = this.workspace;
    for (let line = 0, index = 0; line < borders.length; line += 5) {
      const along = borders[line + 2];
      const end = index + borders[line + 3];
      for (let at = (address + borders[line + 1]) | 0; index < end; at = (at + along) | 0) {
        const value = heap[at] + halfOffset(heap, at, borders[line + 4]);
        if (index + 1 === end) values[index++] = value;
        else {
          const offset = halfOffset(heap, at, along);
          values[index++] = value - offset;
          values[index++] = value + offset;
        }
      }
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
    const { copies, borders } = this;
    const { heap } = this.workspace;
    for (let line = 0; line < copies.length; line += 4) {
      const step = copies[line + 2];
      const shift = (copies[line + 1] - copies[line]) | 0;
      let at = (address + copies[line]) | 0;
      let left = copies[line + 3];
      for (; left >= 4; left -= 4) {
        heap[at] = heap[(at + shift) | 0];
        heap[(at = (at + step) | 0)] = heap[(at + shift) | 0];
        heap[(at = (at + step) | 0)] = heap[(at + shift) | 0];
        heap[(at = (at + step) | 0)] = heap[(at + shift) | 0];
        at = (at + step) | 0;
      }
      for (; left > 0; left--, at = (at + step) | 0) heap[at] = heap[(at + shift) | 0];
    }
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
