import type { Grid } from '../../core/grid.js';

/** A cell of a tree: how often a cell of the grid was halved for it, and its column and row among those of that size. */
export interface Leaf {
  readonly level: number;
  readonly index: readonly number[];
}

/** The face of a cell on the edge of the domain, through which nothing flows. */
export const wall = -1;

/**
 * A quadtree in each cell of a grid, or a binary tree in 1D, in which neighbours differ by one level at most. The leaves
 * lie in depth-first order, so the cells that make up a coarser one follow each other.
 */
export class Tree {
  readonly dimensions: number;
  /** How many children a cell has. */
  readonly family: number;
  private readonly places: Map<number, number>[] = [];
  private numbered?: { readonly sides: Int32Array; readonly count: number };

  constructor(
    readonly grid: Grid,
    readonly leaves: readonly Leaf[],
  ) {
    this.dimensions = grid.cells.length;
    this.family = 2 ** this.dimensions;
    leaves.forEach(({ level, index }, cell) => {
      this.places[level] ??= new Map();
      this.places[level].set(this.key(level, index[0], index[1]), cell);
    });
  }

  static of(grid: Grid): Tree {
    const [columns, rows = 1] = grid.cells;
    const leafAt = (_: unknown, cell: number): Leaf => ({
      level: 0,
      index: [cell % columns, Math.floor(cell / columns)],
    });
    return new Tree(grid, Array.from({ length: columns * rows }, leafAt));
  }

  private key(level: number, column: number, row: number): number {
    return row * this.grid.cells[0] * 2 ** level + column;
  }

  /** Of a cell along an axis. */
  width(cell: number, axis: number): number {
    return this.grid.spacing[axis] / (1 << this.leaves[cell].level);
  }

  /** The coordinate at a share of the way across a cell; 0 for the y of a 1D grid. */
  place(cell: number, axis: number, share: number): number {
    if (axis >= this.dimensions) return 0;
    return this.grid.origin[axis] + (this.leaves[cell].index[axis] + share) * this.width(cell, axis);
  }

  area(cell: number): number {
    return this.width(cell, 0) * (this.dimensions > 1 ? this.width(cell, 1) : 1);
  }

  squaredDiameter(cell: number): number {
    return this.width(cell, 0) ** 2 + (this.dimensions > 1 ? this.width(cell, 1) ** 2 : 0);
  }

  /** The neighbour on a side (west, east, south, north) if it is as large or larger, `wall`, or nothing if it is smaller. */
  neighbour(cell: number, side: number): number | undefined {
    const { level, index } = this.leaves[cell];
    const step = 2 * (side % 2) - 1;
    const column = side < 2 ? index[0] + step : index[0];
    const row = side < 2 ? index[1] : index[1] + step;
    const along = side < 2 ? column : row;
    if (along < 0 || along >= this.grid.cells[side >> 1] * 2 ** level) return wall;
    for (let up = 0; up <= level; up++) {
      const found = this.places[level - up]?.get(this.key(level - up, column >> up, row >> up));
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /**
   * For each side of each cell, the number of its flux. Two small faces that meet a large one share its flux, which keeps
   * the flux continuous and the heat exact.
   */
  get faces(): { readonly sides: Int32Array; readonly count: number } {
    if (this.numbered) return this.numbered;
    const each = 2 * this.dimensions;
    const sides = new Int32Array(each * this.leaves.length).fill(wall);
    let count = 0;
    for (let at = 0; at < sides.length; at++) {
      const side = at % each;
      const other = sides[at] === wall ? (this.neighbour((at - side) / each, side) ?? wall) : wall;
      if (other === wall) continue;
      const facing = each * other + (side ^ 1);
      if (sides[facing] === wall) sides[facing] = count++;
      sides[at] = sides[facing];
    }
    this.numbered = { sides, count };
    return this.numbered;
  }

  /** Whether a cell is the first of a whole family of leaves. */
  startsFamily(cell: number): boolean {
    const { level, index } = this.leaves[cell];
    if (level === 0 || index.some((place) => place % 2 === 1)) return false;
    return this.leaves.slice(cell, cell + this.family).every((leaf) => leaf.level === level);
  }

  private changed(splits: (cell: number) => boolean, merges: (first: number) => boolean): Tree {
    const leaves: Leaf[] = [];
    for (let cell = 0; cell < this.leaves.length; cell++) {
      const { level, index } = this.leaves[cell];
      if (splits(cell)) {
        for (let child = 0; child < this.family; child++)
          leaves.push({ level: level + 1, index: [2 * index[0] + (child % 2), 2 * index[1] + (child >> 1)] });
      } else if (merges(cell)) {
        leaves.push({ level: level - 1, index: index.map((place) => place / 2) });
        cell += this.family - 1;
      } else leaves.push(this.leaves[cell]);
    }
    return new Tree(this.grid, leaves);
  }

  /** With some cells split and some families merged, and then as many more split as keep neighbours within a level. */
  adapted(splits: (cell: number) => boolean, merges: (first: number) => boolean = () => false): Tree {
    let tree = this.changed(splits, (cell) => this.startsFamily(cell) && merges(cell));
    for (;;) {
      const tooLarge = new Set<number>();
      for (let cell = 0; cell < tree.leaves.length; cell++) {
        for (let side = 0; side < 2 * this.dimensions; side++) {
          const other = tree.neighbour(cell, side) ?? wall;
          if (other !== wall && tree.leaves[other].level < tree.leaves[cell].level - 1) tooLarge.add(other);
        }
      }
      if (tooLarge.size === 0) return tree;
      tree = tree.changed(
        (cell) => tooLarge.has(cell),
        () => false,
      );
    }
  }

  equals({ leaves }: Tree): boolean {
    return (
      leaves.length === this.leaves.length &&
      leaves.every(({ level }, cell) => level === this.leaves[cell].level)
    );
  }

  /** Π: the means over its cells of values on another tree, and the integral over each of the square of what that loses. */
  project(from: Tree, values: Float64Array): { means: Float64Array; losses: Float64Array } {
    const means = new Float64Array(this.leaves.length);
    const losses = new Float64Array(this.leaves.length);
    let source = 0;
    // Shares of a cell are powers of two, so their sums are exact.
    let used = 0;
    for (let cell = 0; cell < means.length; cell++) {
      const shareOf = (other: number): number =>
        this.family ** (this.leaves[cell].level - from.leaves[other].level);
      if (shareOf(source) >= 1) {
        means[cell] = values[source];
        used += 1 / shareOf(source);
        if (used === 1) {
          source++;
          used = 0;
        }
        continue;
      }
      const first = source;
      for (let filled = 0; filled < 1; source++) {
        const share = shareOf(source);
        means[cell] += share * values[source];
        filled += share;
      }
      for (let other = first; other < source; other++)
        losses[cell] += from.area(other) * (values[other] - means[cell]) ** 2;
    }
    return { means, losses };
  }
}
