import { BlockList } from '../kernel/blocks.js';
import { Border } from './border.js';
import { Families } from './families.js';
import { Ghosts } from './ghosts.js';
import type { Patch } from './mesh.js';
import type { PatchPool, Selection } from './pool.js';

/** Adds a rectangle to a list, and joins it to the last one for as long as the two make a rectangle. */
function append(rectangles: number[][], next: number[]): void {
  const last = rectangles.at(-1);
  const axis = last ? [0, 1].find((along) => adjoins(last, next, along)) : undefined;
  if (!last || axis === undefined) rectangles.push(next);
  else {
    last[2 + axis] += next[2 + axis];
    append(rectangles, rectangles.pop() as number[]);
  }
}

/** Whether a rectangle continues another along an axis. Each is its first cell and its size. */
function adjoins(before: readonly number[], after: readonly number[], axis: number): boolean {
  const across = 1 - axis;
  return (
    before[axis] + before[2 + axis] === after[axis] &&
    before[across] === after[across] &&
    before[2 + across] === after[2 + across]
  );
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
    const leaves = new BlockList();
    const covered = new BlockList();
    if (level === mesh.depth) return { leaves: this.all, covered };
    const bare: number[][] = [];
    for (const patch of this.patches) {
      mesh.eachTile(patch, (west, south, columns, rows) => {
        if (mesh.at(level + 1, 2 * (patch.first[0] + west), 2 * (patch.first[1] + south)))
          workspace.addBlock(covered, workspace.offset(patch, west, south), columns, rows);
        else append(bare, [west, south, columns, rows]);
      });
      for (const [west, south, columns, rows] of bare.splice(0))
        workspace.addBlock(leaves, workspace.offset(patch, west, south), columns, rows);
    }
    return { leaves, covered };
  }
}
