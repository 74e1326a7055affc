import { BlockList } from '../kernel/blocks.js';
import { Border } from './border.js';
import { Families } from './families.js';
import { Ghosts } from './ghosts.js';
import type { Patch } from './mesh.js';
import type { PatchPool, Selection } from './pool.js';

/** Some cells of a patch. */
interface CellBlock {
  readonly west: number;
  readonly south: number;
  columns: number;
  rows: number;
}

/** Adds a block to a list, and joins it to the last one for as long as the two make a rectangle. */
function append(blocks: CellBlock[], next: CellBlock): void {
  const last = blocks.at(-1);
  if (last && extend(last, next)) {
    blocks.pop();
    append(blocks, last);
  } else blocks.push(next);
}

/** Makes a block take in another that continues it to the east or the north, and says whether it did. */
function extend(block: CellBlock, { west, south, columns, rows }: CellBlock): boolean {
  const liesEast = west === block.west + block.columns && south === block.south && rows === block.rows;
  const liesNorth = south === block.south + block.rows && west === block.west && columns === block.columns;
  if (liesEast) block.columns += columns;
  if (liesNorth) block.rows += rows;
  return liesEast || liesNorth;
}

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
    private readonly pool: PatchPool,
    readonly level: number,
  ) {
    const { mesh } = pool;
    const { patches, all } = pool.selectionOf(level, mesh.sorted(level));
    this.patches = patches;
    this.all = all;
    const nested = level > 0 ? this.patches : [];
    this.ghosts = new Ghosts(pool, this.patches);
    this.borders = mesh.grid.cells.map((_, axis) => new Border(pool, level, nested, axis));
    this.families = new Families(pool, level, nested);
  }

  /** The cells that steps compute. */
  get leaves(): BlockList {
    this.parts ??= this.divide();
    return this.parts.leaves;
  }

  /** The tiles under the next level. Steps leave them out, but read them in every stage. */
  get covered(): BlockList {
    this.parts ??= this.divide();
    return this.parts.covered;
  }

  get tiles(): BlockList {
    this.quarters ??= this.pool.workspace.tilesOf(this.patches);
    return this.quarters;
  }

  /** Call when the patches of the next level have changed. */
  uncover(): void {
    this.parts = undefined;
  }

  private divide(): { leaves: BlockList; covered: BlockList } {
    const { level } = this;
    const { mesh, workspace } = this.pool;
    const leaves = new BlockList();
    const covered = new BlockList();
    if (level === mesh.depth) return { leaves: this.all, covered };
    const bare: CellBlock[] = [];
    for (const patch of this.patches) {
      mesh.eachTile(patch, (west, south, columns, rows) => {
        if (mesh.at(level + 1, 2 * (patch.first[0] + west), 2 * (patch.first[1] + south)))
          workspace.addBlock(covered, workspace.offset(patch, west, south), columns, rows);
        else append(bare, { west, south, columns, rows });
      });
      for (const { west, south, columns, rows } of bare.splice(0))
        workspace.addBlock(leaves, workspace.offset(patch, west, south), columns, rows);
    }
    return { leaves, covered };
  }
}
