import type { Workspace } from './workspace.js';

/**
 * Rectangles of cells for a kernel to sweep, in the workspace so that other threads see them. Each is four integers:
 * column, row, width and height. All but the last in a row have an even width.
 */
export class Blocks {
  count = 0;
  cells = 0;
  /** Of the first, in integers. */
  readonly address: number;

  constructor(
    private readonly workspace: Workspace,
    capacity: number,
  ) {
    this.address = 2 * workspace.reserveLength(2 * capacity);
  }

  clear(): void {
    this.count = this.cells = 0;
  }

  add(column: number, row: number, width: number, height: number): void {
    const { integers } = this.workspace;
    const at = this.address + 4 * this.count++;
    integers[at] = column;
    integers[at + 1] = row;
    integers[at + 2] = width;
    integers[at + 3] = height;
    this.cells += width * height;
  }

  /** Replaces the blocks by those of a list, which has four integers for each. */
  assign(list: Int32Array): void {
    this.workspace.integers.set(list, this.address);
    [this.count, this.cells] = [list.length / 4, 0];
    for (let at = 0; at < list.length; at += 4) this.cells += list[at + 2] * list[at + 3];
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
