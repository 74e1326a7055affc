import { type Boundary, sideNames } from '../../core/boundary.js';
import { brief, describe, WildfireError } from '../../core/errors.js';
import { constant, type Formula, where } from '../../core/formula.js';
import { cellCount, describeCell, type Grid } from '../../core/grid.js';
import { blockLength, type Layout } from './program.js';
import { type Buffer, cellIndex, ghostWidth } from './stencil.js';

/** All that WebAssembly can address. */
export const maximumBytes = 2 ** 32;

/** The most maxima that a kernel may find. */
export const maximumMaxima = 128;
/** They lie in pairs at the start of a scratch area. */
const maximaSize = 2 * maximumMaxima;
/** Room for the tables of all kernels. A preset's take 2% of it. */
const tablesSize = 2 ** 16;
/** Doubles in a cache line, and in the widest vector. A vector that straddles two lines takes two loads. */
const line = 8;

/** A native loop may run this many rows past a block, or in 1D this many vectors. */
const overrun = 2;

const wholeLines = (length: number): number => line * Math.ceil(length / line);

export function tooLong(cause?: unknown): WildfireError {
  return new WildfireError('too-large', "The model's formulas are too long to compile.", { cause });
}

/** The cell inside the grid that the ghost cell `index` copies. */
export function ghostSource(index: number, count: number, boundary?: Boundary): number {
  const wrap = (period: number): number => ((index % period) + period) % period;
  if (boundary === 'periodic') return wrap(count);
  if (boundary === 'insulated') return Math.min(wrap(2 * count), 2 * count - 1 - wrap(2 * count));
  return index < 0 ? 0 : count - 1;
}

/** More room than the kernels of a step need. */
export interface ExtraRoom {
  /** The cells that may be read beyond each side of the grid, and of a block. */
  readonly margin: number;
  /** The most rows that a block may have. */
  readonly blockRows: number;
}

/** The one block of memory that holds a simulation: kernel tables, scratch arrays and padded arrays over the grid. */
export class Workspace {
  layout: Layout;
  columns: number;
  rows: number;
  /** The largest block that the scratch arrays can hold. */
  readonly blockWidth: number;
  readonly blockHeight: number;
  /** Cells are skipped in tiles of this width and a block's height. */
  readonly tileWidth: number;
  heap: Float64Array = new Float64Array(0);
  /** The same memory. */
  integers: Int32Array = new Int32Array(0);
  /** Where the kernel's current cell lies on the grid along each axis, in cells. */
  position: readonly Formula[] = cellIndex;
  private size: number;
  private tablesEnd = 0;
  private readonly ghostRows: number;
  /** The cells that each array has beyond the grid, along a row and across the rows. */
  private readonly margins: readonly number[];
  /** For the west, east, south and north side: each ghost column or row, followed by the one that it copies. */
  ghosts: readonly Int32Array[];

  constructor(
    readonly grid: Grid,
    /** How many temporaries one kernel may use. */
    readonly temporaries: number,
    /** In place of the usual {@link blockWidth} and {@link blockHeight}. */
    largestBlock?: readonly number[],
    room?: ExtraRoom,
  ) {
    [this.columns, this.rows = 1] = grid.cells;
    const flat = grid.cells.length === 1;
    this.ghostRows = flat ? 0 : ghostWidth;
    // A block's temporary then takes 4 to 10 kB, so that a few fit the first-level cache. A tile is as wide as the
    // widest vector in 2D, and in 1D wide enough that looking at it costs less than computing it.
    [this.blockWidth, this.blockHeight] = largestBlock ?? (flat ? [512, 1] : [128, 8]);
    this.tileWidth = flat ? 32 : 8;
    const { margin = ghostWidth, blockRows = this.blockHeight } = room ?? {};
    const marginRows = flat ? 0 : margin;
    this.margins = [margin, marginRows];
    // Every row starts on a line. A scratch row has its margins, and room for a native loop to run on after it.
    const scratchStride = this.blockWidth + 2 * wholeLines(margin) + (overrun - 1) * line;
    this.layout = {
      // An odd number of lines, so that the rows of a stencil do not compete for one set of the cache.
      stride: flat ? 0 : wholeLines(this.columns + 1 + 2 * margin) | line,
      scratchStride: flat ? 0 : scratchStride,
      scratchSize: scratchStride * (flat ? 1 : blockRows + 2 * marginRows + overrun),
      scratchOrigin: maximaSize + marginRows * scratchStride + wholeLines(margin),
    };
    this.size = tablesSize;
    this.ghosts = sideNames.slice(0, grid.cells.length).flatMap((sides, axis) =>
      sides.map((side, high) =>
        Int32Array.from({ length: 2 * ghostWidth }, (_, at) => {
          const index = high ? grid.cells[axis] + (at >> 1) : -1 - (at >> 1);
          return at % 2 ? ghostSource(index, grid.cells[axis], grid.boundary[side]) : index;
        }),
      ),
    );
  }

  /** The most tiles that it can hold. */
  get tileCount(): number {
    return Math.ceil(this.columns / this.tileWidth) * Math.ceil(this.rows / this.blockHeight);
  }

  /** Sets aside a plain stretch of memory, before it is allocated. */
  reserveLength(length: number): number {
    const start = this.size;
    // Whole cache lines, so that threads do not share any.
    this.size += wholeLines(length);
    return start;
  }

  /** Sets aside an array over the grid. */
  reserve(): Buffer {
    const { stride } = this.layout;
    const [margin, marginRows] = this.margins;
    return { address: this.reserveLength(this.arrayLength) + marginRows * stride + wholeLines(margin) };
  }

  /** What an array over the grid takes, in doubles. */
  get arrayLength(): number {
    const [margin, marginRows] = this.margins;
    const length = this.layout.stride * (this.rows + 2 * marginRows) || this.columns + 2 * margin;
    return length + wholeLines(margin) + 2 * line;
  }

  /** How many more arrays over the grid could be set aside. */
  get arraysLeft(): number {
    return Math.floor(
      (maximumBytes / Float64Array.BYTES_PER_ELEMENT - this.size) / wholeLines(this.arrayLength),
    );
  }

  reserveScratch(): number {
    return this.reserveLength(maximaSize + this.temporaries * this.layout.scratchSize + line);
  }

  /** Unlike the others, this may be called at any time. */
  reserveTable(length: number): number {
    this.tablesEnd += length + (length % 2);
    if (this.tablesEnd > tablesSize) throw tooLong();
    return this.tablesEnd - length - (length % 2);
  }

  /** Allocates everything that was reserved, or refuses without trying. */
  allocate(create: (bytes: number) => ArrayBufferLike): void {
    const bytes = (this.size + overrun * (this.layout.stride + line)) * Float64Array.BYTES_PER_ELEMENT;
    const need = `A grid with cells ${describe(this.grid.cells)} needs ${brief(bytes / 2 ** 30, 3)} GiB for this model`;
    const remedy = 'Use a smaller domain or larger cells.';
    if (bytes > maximumBytes)
      throw new WildfireError('too-large', `${need}, above the limit of 4 GiB. ${remedy}`);
    try {
      this.heap = new Float64Array(create(bytes));
      this.integers = new Int32Array(this.heap.buffer);
    } catch (cause) {
      throw new WildfireError('too-large', `${need}, which this machine cannot spare. ${remedy}`, { cause });
    }
  }

  /** A formula, or 0 past the end of a row. WebAssembly takes cells in pairs, so an odd row ends with a ghost cell. */
  withinRow(formula: Formula): Formula {
    const [columns] = this.grid.cells;
    return columns % 2 === 0 ? formula : where(constant(columns).above(this.position[0]), formula, 0);
  }

  /** Where the cell is that {@link read} gives at an index, for messages. */
  describe(index: number): string {
    return describeCell(this.grid, index);
  }

  /** The address of a cell. */
  at({ address }: Buffer, column: number, row: number): number {
    return address + row * this.layout.stride + column;
  }

  /** Sets every cell, and the ghost cells. */
  write(buffer: Buffer, values: number | Float64Array): void {
    const { heap, columns, rows } = this;
    for (let row = 0; row < rows; row++) {
      const start = this.at(buffer, 0, row);
      if (typeof values === 'number') heap.fill(values, start, start + columns);
      else heap.set(values.subarray(row * columns, (row + 1) * columns), start);
    }
    this.fillGhosts(buffer, 0, 0, columns, rows);
  }

  /** A copy of the cells, without the padding. */
  read(buffer: Buffer, values: Float64Array = new Float64Array(cellCount(this.grid))): Float64Array {
    for (let row = 0; row < this.rows; row++) {
      const start = this.at(buffer, 0, row);
      values.set(this.heap.subarray(start, start + this.columns), row * this.columns);
    }
    return values;
  }

  total(buffer: Buffer): number {
    const { heap, columns } = this;
    let total = 0;
    for (let row = 0; row < this.rows; row++) {
      for (let start = this.at(buffer, 0, row), column = 0; column < columns; column++)
        total += heap[start + column];
    }
    return total;
  }

  /** Copies the cells between two columns and two rows. */
  copy(source: Buffer, target: Buffer, west: number, east: number, south: number, north: number): void {
    const { heap } = this;
    for (let row = south; row < north; row++) {
      const from = this.at(source, west, row);
      const to = this.at(target, west, row);
      if (east - west > 32) heap.copyWithin(to, from, from + east - west);
      else for (let offset = 0; offset < east - west; offset++) heap[to + offset] = heap[from + offset];
    }
  }

  fillGhostsOf(buffer: Buffer, address: number, count: number): void {
    const { integers } = this;
    if (this.ghosts.length === 0) return;
    for (let at = address; at < address + blockLength * count; at += blockLength)
      this.fillGhosts(buffer, integers[at], integers[at + 1], integers[at + 2], integers[at + 3]);
  }

  /** Fills every ghost cell, and so also those beyond the corners. */
  fillAllGhosts(buffer: Buffer): void {
    const { ghosts, ghostRows, columns, rows } = this;
    this.fillGhosts(buffer, 0, 0, columns, rows);
    for (let side = 0; side < 2; side++) {
      this.fillColumns(buffer, ghosts[side], -ghostRows, ghostRows);
      this.fillColumns(buffer, ghosts[side], rows, ghostRows);
    }
  }

  /** Fills the ghost cells in a block's rows and columns that it may read. Helper threads have a twin of this. */
  private fillGhosts(buffer: Buffer, column: number, row: number, width: number, height: number): void {
    const { heap, ghosts } = this;
    if (column < ghostWidth) this.fillColumns(buffer, ghosts[0], row, height);
    if (column + width + ghostWidth > this.columns) this.fillColumns(buffer, ghosts[1], row, height);
    for (let side = 2; side < ghosts.length; side++) {
      if (side === 2 ? row >= ghostWidth : row + height + ghostWidth <= this.rows) continue;
      for (let at = 0; at < 2 * ghostWidth; at += 2) {
        const from = this.at(buffer, column, ghosts[side][at + 1]);
        heap.copyWithin(this.at(buffer, column, ghosts[side][at]), from, from + width);
      }
    }
  }

  private fillColumns(buffer: Buffer, pairs: Int32Array, row: number, height: number): void {
    const { heap } = this;
    const { stride } = this.layout;
    for (
      let line = 0, start = this.at(buffer, 0, row) | 0;
      line < height;
      line++, start = (start + stride) | 0
    )
      for (let at = 0; at < 2 * ghostWidth; at += 2)
        heap[(start + pairs[at]) | 0] = heap[(start + pairs[at + 1]) | 0];
  }
}
