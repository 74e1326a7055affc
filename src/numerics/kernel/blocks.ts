import { blockLength, blocksAhead } from './program.js';
import type { Workspace } from './workspace.js';

/** Blocks that have yet to be put into a workspace. */
export class BlockList {
  count = 0;
  cells = 0;
  private readonly numbers: number[] = [];
  private packed?: Int32Array;

  add(column: number, row: number, width: number, height: number, source = 0): void {
    this.numbers.push(column, row, width, height, source);
    this.count++;
    this.cells += width * height;
    this.packed = undefined;
  }

  get integers(): Int32Array {
    return (this.packed ??= new Int32Array(this.numbers));
  }
}

/**
 * Rectangles of cells for a kernel to sweep, in the workspace so that other threads see them. WebAssembly also writes
 * the cell after an odd row, so all but the last in a row have an even width.
 */
export class Blocks {
  count = 0;
  cells = 0;
  /** Of the first, in integers. */
  readonly address: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly capacity: number,
  ) {
    this.address = 2 * workspace.reserveLength((blockLength * (capacity + blocksAhead)) / 2);
  }

  clear(): void {
    this.count = 0;
    this.cells = 0;
  }

  add(column: number, row: number, width: number, height: number, source = 0): void {
    const { integers } = this.workspace;
    const at = this.address + blockLength * this.count++;
    integers[at] = column;
    integers[at + 1] = row;
    integers[at + 2] = width;
    integers[at + 3] = height;
    integers[at + 4] = source;
    this.cells += width * height;
  }

  /** A copy of the blocks. If an earlier copy is still true, it is that one. */
  toList(earlier?: BlockList): BlockList {
    const own = this.workspace.integers.subarray(this.address, this.address + blockLength * this.count);
    if (earlier?.count === this.count && earlier.integers.every((value, at) => value === own[at]))
      return earlier;
    const list = new BlockList();
    for (let at = 0; at < own.length; at += blockLength)
      list.add(own[at], own[at + 1], own[at + 2], own[at + 3], own[at + 4]);
    return list;
  }

  /** Replaces the blocks by those of some lists. */
  assign(...lists: BlockList[]): void {
    this.clear();
    for (const { integers, count, cells } of lists) {
      if (this.count + count > this.capacity) throw new Error('A list of blocks is too long for its place.');
      this.workspace.integers.set(integers, this.address + blockLength * this.count);
      this.count += count;
      this.cells += cells;
    }
  }

  /** Adds the cells between two columns, in as many blocks as the scratch arrays need. */
  addStrip(from: number, to: number, row: number): void {
    const { blockWidth, blockHeight, rows } = this.workspace;
    for (let column = from; column < to; column += blockWidth)
      this.add(column, row, Math.min(blockWidth, to - column), Math.min(blockHeight, rows - row));
  }

  coverGrid(): void {
    const { columns, rows, blockHeight } = this.workspace;
    this.clear();
    for (let row = 0; row < rows; row += blockHeight) this.addStrip(0, columns, row);
  }
}
