import { BlockList } from '../kernel/blocks.js';
import { Border } from './border.js';
import { Families } from './families.js';
import { Ghosts } from './ghosts.js';
import type { Patch } from './mesh.js';
import type { Pool, Selection } from './pool.js';

/** All that steps need to know of one level. It is made anew when its patches change. */
export class Level implements Selection {
  readonly patches: readonly Patch[];
  readonly all: BlockList;
  readonly ghosts: Ghosts;
  /** With the coarser level. There is a border for each axis. */
  readonly borders: readonly Border[];
  readonly families: Families;
  private quarters?: BlockList;
  private parts?: { readonly leaves: BlockList; readonly covered: BlockList };

  constructor(
    private readonly pool: Pool,
    readonly level: number,
  ) {
    const { mesh } = pool;
    ({ patches: this.patches, all: this.all } = pool.selectionOf(level, mesh.sorted(level)));
    const nested = level > 0 ? this.patches : [];
    this.ghosts = new Ghosts(pool, this.patches);
    this.borders = mesh.grid.cells.map((_, axis) => new Border(pool, level, nested, axis));
    this.families = new Families(pool, level, nested);
  }

  /** The cells that steps compute. */
  get leaves(): BlockList {
    return (this.parts ??= this.divide()).leaves;
  }

  /** The tiles under the next level. Steps leave them out, but read them in every stage. */
  get covered(): BlockList {
    return (this.parts ??= this.divide()).covered;
  }

  get tiles(): BlockList {
    return (this.quarters ??= this.pool.workspace.tilesOf(this.patches));
  }

  /** Call when the patches of the next level have changed. */
  uncover(): void {
    this.parts = undefined;
  }

  private divide(): { leaves: BlockList; covered: BlockList } {
    const { level } = this;
    const { mesh, workspace } = this.pool;
    const [leaves, covered] = [new BlockList(), new BlockList()];
    if (level === mesh.depth) return { leaves: this.all, covered };
    const [width, height] = mesh.tile;
    for (const patch of this.patches) {
      const { first, cells } = patch;
      for (let row = 0; row < cells[1]; row += height) {
        const rows = Math.min(height, cells[1] - row);
        let west = cells[0];
        let east = 0;
        for (let column = 0; column < cells[0]; column += width) {
          const end = Math.min(column + width, cells[0]);
          if (mesh.at(level + 1, 2 * (first[0] + column), 2 * (first[1] + row)))
            workspace.addBlock(covered, workspace.offset(patch, column, row), end - column, rows);
          else {
            west = Math.min(west, column);
            east = end;
          }
        }
        if (east > west) workspace.addBlock(leaves, workspace.offset(patch, west, row), east - west, rows);
      }
    }
    return { leaves, covered };
  }
}
