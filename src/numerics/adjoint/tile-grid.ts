/** The tiles of a run, and the blocks that some marked ones make. */
import { sideNames } from '../../core/boundary.js';
import type { BlockList, Blocks } from '../kernel/blocks.js';
import { blockLength } from '../kernel/program.js';
import { ghostWidth } from '../kernel/stencil.js';
import type { Workspace } from '../kernel/workspace.js';
import { widen } from '../mesh/reach.js';
import { tileEdges } from '../mesh/tiles.js';

/** 1 or 0 for each tile, row by row. */
export type TileMarks = Uint8Array;

export class TileGrid {
  readonly count: number;
  readonly along: number;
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

  marks(): TileMarks {
    return new Uint8Array(this.count);
  }

  private tileOf(column: number, row: number): number {
    const { tileWidth, blockHeight } = this.workspace;
    const east = Math.min(this.across - 1, Math.floor(column / tileWidth));
    return Math.min(this.along - 1, Math.floor(row / blockHeight)) * this.across + east;
  }

  /** Marks the tiles of some cells, given by their indices in a field's data. */
  markCells(marks: TileMarks, cells: readonly number[]): void {
    const { columns } = this.workspace;
    for (const cell of cells) marks[this.tileOf(cell % columns, Math.floor(cell / columns))] = 1;
  }

  /** Marks the tiles of a step's blocks, and no others. */
  markBlocks(marks: TileMarks, { integers }: BlockList): void {
    marks.fill(0);
    for (let at = 0; at < integers.length; at += blockLength) {
      const last = this.tileOf(integers[at] + integers[at + 2] - 1, integers[at + 1]);
      marks.fill(1, this.tileOf(integers[at], integers[at + 1]), last + 1);
    }
  }

  /** Adds the eight neighbours of each marked tile. */
  widen(marks: TileMarks): void {
    widen(marks, this.across, 1, 1, this.periodic[0]);
    if (this.along > 1) widen(marks, this.along, this.across, 1, this.periodic[1]);
  }

  /** Lists each marked tile as a block of its own. */
  listEach(blocks: Blocks, marks: TileMarks): void {
    const { columns, rows, across, along } = this;
    blocks.clear();
    for (let north = 0; north < along; north++)
      for (let east = 0; east < across; east++)
        if (marks[north * across + east])
          blocks.add(
            columns[east],
            rows[north],
            columns[east + 1] - columns[east],
            rows[north + 1] - rows[north],
          );
  }

  /**
   * Lists the marked tiles in strips, and says whether any lies at an edge.
   *
   * @param sumStride - Only for adjoint kernels. Their blocks take in the ghost cells, and have even widths, so that
   *   WebAssembly writes no cell beyond them.
   */
  listStrips(blocks: Blocks, marks: TileMarks, sumStride?: number): boolean {
    const { across, along, columns, rows, workspace } = this;
    const { blockWidth } = workspace;
    const isFlat = workspace.grid.cells.length === 1;
    const beyond = sumStride === undefined ? 0 : ghostWidth;
    let isAtEdge = false;
    blocks.clear();
    for (let band = 0; band < along; band++) {
      const south = rows[band] - (band === 0 && !isFlat ? beyond : 0);
      const north = rows[band + 1] + (band === along - 1 && !isFlat ? beyond : 0);
      for (let next = 0; next < across; next++) {
        const first = next;
        while (next < across && marks[band * across + next]) next++;
        if (next === first) continue;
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
    }
    return isAtEdge;
  }
}
