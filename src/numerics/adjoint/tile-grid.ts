/** Sets of a run's tiles, and the blocks that they make. The work on a set does not grow with the grid. */
import { sideNames } from '../../core/boundary.js';
import type { BlockList, Blocks } from '../kernel/blocks.js';
import { blockLength } from '../kernel/program.js';
import { ghostWidth } from '../kernel/stencil.js';
import type { Workspace } from '../kernel/workspace.js';
import { tileEdges } from '../mesh/tiles.js';

/** Tiles, which are numbered row by row. */
export class TileSet {
  size = 0;
  private readonly marks: Uint8Array;
  private readonly list: Int32Array;

  constructor(count: number) {
    this.marks = new Uint8Array(count);
    this.list = new Int32Array(count);
  }

  /** It is valid until the set changes. */
  get tiles(): Int32Array {
    return this.list.subarray(0, this.size);
  }

  has(tile: number): boolean {
    return this.marks[tile] === 1;
  }

  add(tile: number): void {
    if (this.marks[tile]) return;
    this.marks[tile] = 1;
    this.list[this.size++] = tile;
  }

  /** Adds those of another set that pass a test. */
  addAll({ list, size }: TileSet, test?: (tile: number) => boolean): this {
    for (let index = 0; index < size; index++) if (!test || test(list[index])) this.add(list[index]);
    return this;
  }

  /** Keeps only those that pass a test. */
  keep(test: (tile: number) => boolean): this {
    const { list, marks, size } = this;
    this.size = 0;
    for (let index = 0; index < size; index++) {
      if (test(list[index])) list[this.size++] = list[index];
      else marks[list[index]] = 0;
    }
    return this;
  }

  clear(): this {
    for (let index = 0; index < this.size; index++) this.marks[this.list[index]] = 0;
    this.size = 0;
    return this;
  }

  fill(): this {
    for (let tile = 0; tile < this.marks.length; tile++) this.add(tile);
    return this;
  }

  equals(other: TileSet): boolean {
    for (let index = 0; index < this.size; index++) if (!other.has(this.list[index])) return false;
    return this.size === other.size;
  }
}

export class TileGrid {
  readonly count: number;
  private readonly along: number;
  private readonly across: number;
  /** Where each column and row of tiles begins, in cells, and where the last one ends. */
  private readonly columns: Int32Array;
  private readonly rows: Int32Array;
  private readonly periodic: readonly boolean[];

  constructor(private readonly workspace: Workspace) {
    const { columns, rows, tileWidth, blockHeight, grid } = workspace;
    this.across = Math.max(1, Math.floor(columns / tileWidth));
    this.along = Math.max(1, Math.floor(rows / blockHeight));
    this.count = this.across * this.along;
    this.columns = tileEdges(this.across, tileWidth, columns);
    this.rows = tileEdges(this.along, blockHeight, rows);
    this.periodic = sideNames.map(([side]) => grid.boundary[side] === 'periodic');
  }

  createSet(): TileSet {
    return new TileSet(this.count);
  }

  private tileOf(column: number, row: number): number {
    const { tileWidth, blockHeight } = this.workspace;
    const east = Math.min(this.across - 1, Math.floor(column / tileWidth));
    return Math.min(this.along - 1, Math.floor(row / blockHeight)) * this.across + east;
  }

  /** Adds the tiles of some cells, given by their indices in a field's data. */
  addCells(set: TileSet, cells: readonly number[]): void {
    const { columns } = this.workspace;
    for (const cell of cells) set.add(this.tileOf(cell % columns, Math.floor(cell / columns)));
  }

  /** Adds the tiles of a step's blocks. */
  addBlocks(set: TileSet, { integers }: BlockList): void {
    for (let at = 0; at < integers.length; at += blockLength) {
      const last = this.tileOf(integers[at] + integers[at + 2] - 1, integers[at + 1]);
      for (let tile = this.tileOf(integers[at], integers[at + 1]); tile <= last; tile++) set.add(tile);
    }
  }

  /** Adds the eight neighbours of each tile. */
  widen(set: TileSet): void {
    const { across, count, periodic } = this;
    const inRows = set.tiles;
    for (let index = 0; index < inRows.length; index++) {
      const tile = inRows[index];
      const east = tile % across;
      if (east > 0 || periodic[0]) set.add(east > 0 ? tile - 1 : tile + across - 1);
      if (east < across - 1 || periodic[0]) set.add(east < across - 1 ? tile + 1 : tile - east);
    }
    const inColumns = set.tiles;
    for (let index = 0; index < inColumns.length; index++) {
      const tile = inColumns[index];
      if (tile >= across || periodic[1]) set.add((tile + count - across) % count);
      if (tile < count - across || periodic[1]) set.add((tile + across) % count);
    }
  }

  /** Lists each tile as a block of its own, in the order of the set. */
  listEach(blocks: Blocks, { tiles }: TileSet): void {
    const { columns, rows, across } = this;
    blocks.clear();
    for (let index = 0; index < tiles.length; index++) {
      const north = (tiles[index] / across) | 0;
      const east = tiles[index] - north * across;
      blocks.add(
        columns[east],
        rows[north],
        columns[east + 1] - columns[east],
        rows[north + 1] - rows[north],
      );
    }
  }

  /**
   * Lists the tiles in strips, and says whether any lies at an edge.
   *
   * @param sumStride - Only for adjoint kernels. Their blocks take in the ghost cells, and have even widths, so that
   *   WebAssembly writes no cell beyond them.
   */
  listStrips(blocks: Blocks, set: TileSet, sumStride?: number): boolean {
    const { across, along, columns, rows, workspace } = this;
    const { blockWidth } = workspace;
    const isFlat = workspace.grid.cells.length === 1;
    const beyond = sumStride === undefined ? 0 : ghostWidth;
    const starts = set.tiles.filter((tile) => tile % across === 0 || !set.has(tile - 1)).sort();
    let isAtEdge = false;
    blocks.clear();
    for (const start of starts) {
      const band = Math.floor(start / across);
      const first = start % across;
      let next = first + 1;
      while (next < across && set.has(band * across + next)) next++;
      const south = rows[band] - (band === 0 && !isFlat ? beyond : 0);
      const north = rows[band + 1] + (band === along - 1 && !isFlat ? beyond : 0);
      // Twice as far to the west, where the blocks then start on a cache line.
      const west = columns[first] - (first === 0 ? 2 * beyond : 0);
      const east = columns[next] + (next === across && beyond ? beyond + (workspace.columns % 2) : 0);
      isAtEdge ||= first === 0 || next === across || south < 0 || north > workspace.rows;
      for (let column = west; column < east; column += blockWidth)
        blocks.add(
          column,
          south,
          Math.min(blockWidth, east - column),
          north - south,
          band * (sumStride ?? 0) + column,
        );
    }
    return isAtEdge;
  }
}
