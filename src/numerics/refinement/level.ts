import { Border, coarseSide, fineSide } from './border.js';
import { Ghosts } from './ghosts.js';
import type { Patch } from './mesh.js';
import type { Pool, Selection } from './pool.js';

/** All that steps need to know of one level. It is made anew when its patches, or those of the next level, change. */
export class Level implements Selection {
  readonly patches: readonly Patch[];
  readonly all: Int32Array;
  readonly leaves: Int32Array;
  /** Of the patches that steps compute, and of those that finer ones cover whole. */
  readonly ghosts: Ghosts;
  readonly coveredGhosts: Ghosts;
  /** With the coarser level, for each axis. */
  readonly borders: readonly Border[];
  /** The offset, width and height of each covered tile. */
  private readonly covered: number[] = [];
  private faces?: { readonly finer?: Level; readonly blocks: Int32Array[] };

  constructor(
    private readonly pool: Pool,
    readonly level: number,
    /** How many ghost cells the stencils reach. */
    depth: number,
  ) {
    const { mesh, workspace } = pool;
    const [width, height] = mesh.extent.map((cells, axis) => cells / mesh.ratio[axis]);
    ({ patches: this.patches, all: this.all } = pool.selectionOf(level, mesh.sorted(level)));
    const leaves: number[] = [];
    const [stepped, others]: Patch[][] = [[], []];
    for (const patch of this.patches) {
      const { first, cells } = patch;
      const before = leaves.length;
      for (let row = 0; row < cells[1]; row += height) {
        const rows = Math.min(height, cells[1] - row);
        let [west, east] = [cells[0], 0];
        for (let column = 0; column < cells[0]; column += width) {
          const end = Math.min(column + width, cells[0]);
          if (level < mesh.depth && mesh.at(level + 1, 2 * (first[0] + column), 2 * (first[1] + row)))
            this.covered.push(workspace.offset(patch, column, row), end - column, rows);
          else [west, east] = [Math.min(west, column), end];
        }
        if (east > west) workspace.addBlocks(leaves, workspace.offset(patch, west, row), east - west, rows);
      }
      (leaves.length > before ? stepped : others).push(patch);
    }
    this.leaves = new Int32Array(leaves);
    [this.ghosts, this.coveredGhosts] = [stepped, others].map((each) => new Ghosts(workspace, each, depth));
    this.borders = mesh.grid.cells.map((_, axis) => new Border(pool, level, this.patches, axis));
  }

  /** The blocks along an axis in which it meets the coarser level and the finer one. */
  faceBlocks(axis: number, finer?: Level): Int32Array {
    if (!this.faces || this.faces.finer !== finer) {
      const blocks = this.borders.map(
        (border, each) =>
          new Int32Array(border.blocks[fineSide].concat(finer?.borders[each].blocks[coarseSide] ?? [])),
      );
      this.faces = { finer, blocks };
    }
    return this.faces.blocks[axis];
  }

  /** Copies the covered tiles from one array to another. Steps leave them out, but read them in every stage. */
  hold(source: number, target: number): void {
    const { covered } = this;
    const { heap, steps } = this.pool.workspace;
    const [shift, stride] = [(source - target) | 0, steps[1] | 0];
    for (let tile = 0; tile < covered.length; tile += 3) {
      const width = covered[tile + 1] | 0;
      for (
        let left = covered[tile + 2] | 0, start = (target + covered[tile]) | 0;
        left > 0;
        left--, start += stride
      )
        for (let at = start; at < start + width; at++) heap[at] = heap[(at + shift) | 0];
    }
  }
}
