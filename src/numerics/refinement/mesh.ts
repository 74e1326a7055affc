import { sideNames } from '../../core/boundary.js';
import type { Grid } from '../../core/grid.js';
import { ghostSource } from '../kernel/workspace.js';

/**
 * A rectangle of cells on one level. Each quarter of it, or half in 1D, is a tile, which a patch of the next level may
 * cover. Pairs are for x and y; in 1D there is one row.
 */
export interface Patch {
  readonly level: number;
  /** Its number among all that its level could have. */
  readonly key: number;
  /** Its first cell, counted in the cells of its level. */
  readonly first: readonly number[];
  /** Fewer than usual at the east and north edges. */
  readonly cells: readonly number[];
  /** Its place in the pool. */
  readonly slot: number;
}

/** The cells of a whole patch. Smaller ones follow a front more closely, but spend more on their ghost cells. */
export function patchExtent({ cells }: Pick<Grid, 'cells'>): readonly number[] {
  return cells.length === 1 ? [32, 1] : [16, 16];
}

/** Which patches there are. Level 0 has the cells of the grid, and each further level halves them. */
export class Mesh {
  readonly extent: readonly number[];
  /** The cells of a level to one of the level before, along each axis. */
  readonly ratio: readonly number[];
  /** The cells of a whole tile. */
  readonly tile: readonly number[];
  readonly dimensions: number;
  /** For each level, its cells along each axis, and the patches that would fill it. */
  readonly cells: readonly (readonly number[])[];
  readonly across: readonly (readonly number[])[];
  readonly levels: readonly Map<number, Patch>[];
  readonly periodic: readonly boolean[];

  constructor(
    readonly grid: Grid,
    /** The last level. */
    readonly depth: number,
  ) {
    this.dimensions = grid.cells.length;
    this.extent = patchExtent(grid);
    this.ratio = [2, this.dimensions];
    this.tile = this.extent.map((cells, axis) => cells / this.ratio[axis]);
    this.levels = Array.from({ length: depth + 1 }, () => new Map<number, Patch>());
    this.cells = this.levels.map((_, level) =>
      this.ratio.map((ratio, axis) => (grid.cells[axis] ?? 1) * ratio ** level),
    );
    this.across = this.cells.map((cells) => cells.map((count, axis) => Math.ceil(count / this.extent[axis])));
    this.periodic = sideNames.map(([side]) => grid.boundary[side] === 'periodic');
  }

  /** Of a level's cells, in m. */
  spacing(level: number): number[] {
    return this.grid.spacing.map((width) => width / 2 ** level);
  }

  /** The key of the patch that holds a cell, whether that patch exists or not. */
  keyAt(level: number, column: number, row: number): number {
    return Math.floor(row / this.extent[1]) * this.across[level][0] + Math.floor(column / this.extent[0]);
  }

  at(level: number, column: number, row: number): Patch | undefined {
    return this.levels[level]?.get(this.keyAt(level, column, row));
  }

  /** A patch that is not yet part of the mesh. */
  patch(level: number, key: number, slot = -1): Patch {
    const { extent } = this;
    const across = this.across[level][0];
    const first = [(key % across) * extent[0], Math.floor(key / across) * extent[1]];
    const counts = this.cells[level];
    const cells = [Math.min(extent[0], counts[0] - first[0]), Math.min(extent[1], counts[1] - first[1])];
    return { level, key, first, cells, slot };
  }

  /** In the order of their keys, so that no result depends on the order in which they were made. */
  sorted(level: number): Patch[] {
    return [...this.levels[level].values()].sort((a, b) => a.key - b.key);
  }

  /** Visits the tiles of a patch row by row, each with its first cell in the patch and its size. */
  eachTile(
    { cells }: Patch,
    visit: (west: number, south: number, columns: number, rows: number) => void,
  ): void {
    const { tile } = this;
    for (let south = 0; south < cells[1]; south += tile[1]) {
      for (let west = 0; west < cells[0]; west += tile[0])
        visit(west, south, Math.min(tile[0], cells[0] - west), Math.min(tile[1], cells[1] - south));
    }
  }

  /** The cell whose values an index stands for, which is another if it lies beyond an edge. */
  source(level: number, axis: number, index: number): number {
    const count = this.cells[level][axis];
    if (index >= 0 && index < count) return index;
    return ghostSource(index, count, this.grid.boundary[sideNames[axis][+(index > 0)]]);
  }

  /** The cell after `index` at which the next patch begins along an axis. Both may be off the grid. */
  private nextPatch(level: number, axis: number, index: number): number {
    const inside = this.source(level, axis, index);
    return (
      index + Math.min(this.extent[axis] - (inside % this.extent[axis]), this.cells[level][axis] - inside)
    );
  }

  /** Adds the keys of the patches that hold any cell of a rectangle. Its sides are included, and may be off the grid. */
  cover(keys: Set<number>, level: number, west: number, east: number, south: number, north: number): void {
    const { periodic } = this;
    const counts = this.cells[level];
    const first = periodic[0] ? west : Math.max(0, west);
    const last = periodic[0] ? east : Math.min(counts[0] - 1, east);
    const bottom = periodic[1] ? south : Math.max(0, south);
    const top = periodic[1] ? north : Math.min(counts[1] - 1, north);
    for (let row = bottom; row <= top; row = this.nextPatch(level, 1, row)) {
      for (let column = first; column <= last; column = this.nextPatch(level, 0, column))
        keys.add(this.keyAt(level, this.source(level, 0, column), this.source(level, 1, row)));
    }
  }

  /** Adds the keys of the patches of a level that lie within so many of its cells of a patch of a level next to it, or its own. */
  surround(keys: Set<number>, level: number, { first, cells, level: own }: Patch, margin: number): void {
    const scale = (1 << level) / (1 << own);
    const west = scale * first[0] - margin;
    const east = scale * (first[0] + cells[0]) - 1 + margin;
    const south = this.dimensions === 1 ? 0 : scale * first[1] - margin;
    const north = this.dimensions === 1 ? 0 : scale * (first[1] + cells[1]) - 1 + margin;
    this.cover(keys, level, west, east, south, north);
  }
}
