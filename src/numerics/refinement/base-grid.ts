import { evaluate } from '../../core/algebra.js';
import { cellCount } from '../../core/grid.js';
import type { BlockMaxima } from '../kernel/engine.js';
import { isUniform } from '../kernel/stencil.js';
import { disturbancesOf } from '../mesh/disturbance.js';
import type { Patch } from './mesh.js';
import type { PatchPool } from './pool.js';

/** Rounding leaves a cooled cell this far from ambient, as a share of that, for ever. */
const rounding = 1e-12;

const tilesPerPatch = 4;
/** A bit for each tile of a patch, in the order of their numbers: those along each side. */
const tilesAt = { west: 0b0101, east: 0b1010, south: 0b0011, north: 0b1100 };

/** The number of a tile on its level, given its first cell in its patch. */
function tileNumber({ key }: Patch, west: number, south: number): number {
  return tilesPerPatch * key + (west > 0 ? 1 : 0) + (south > 0 ? 2 : 0);
}

/**
 * The cells of the grid, in plain arrays. Level 0 has patches only where the ground is disturbed, and next to that;
 * everywhere else these arrays are all there is.
 */
export class BaseGrid {
  /** The pool's stored variables, and the temperature. Under a patch they may be out of date. */
  readonly values: Record<string, Float64Array> = {};
  /** Only where it varies. */
  density?: Float64Array;
  /** For each of them, a function that copies it out of the selected patches. */
  readonly readers: Record<string, () => Float64Array>;
  private readonly readDensity?: () => Float64Array;
  /** For each quantity that moves, how far from rest each tile is, whether its patch exists or not. */
  private readonly measures?: readonly { maxima: BlockMaxima; levels: Float64Array; least: number }[];

  constructor(
    private readonly pool: PatchPool,
    /** The share of the largest disturbance below which ground is at rest. */
    private readonly tolerance: number,
  ) {
    const { storage, mesh, stored } = pool;
    const { cell, engine, space } = storage;
    this.readers = Object.fromEntries(
      Object.entries(stored).map(([name, each]) => [name, () => storage.read(each)]),
    );
    if (cell.temperature !== cell.state.enthalpy) this.readers.temperature = storage.reader(cell.temperature);
    for (const name in this.readers) this.values[name] = new Float64Array(cellCount(mesh.grid));
    this.values.temperature ??= this.values.enthalpy;
    const density = cell.at(space.equations.density);
    if (!isUniform(density)) this.readDensity = storage.reader(density);
    this.measures = (tolerance > 0 ? disturbancesOf(storage) : undefined)?.map((formula, index) => ({
      maxima: engine.blockMaxima(formula),
      levels: new Float64Array(tilesPerPatch * this.patches),
      least:
        rounding * Math.abs(evaluate(cell.at(space.equations.transports[index].rest), space.inputs.uniform)),
    }));
  }

  /** How many patches would fill the grid. */
  get patches(): number {
    return cellCount({ cells: this.pool.mesh.across[0] });
  }

  /** Calls `visit` for each row of the selected patches, with where it begins on the grid and among their cells. */
  private eachRow(visit: (onGrid: number, selected: number, length: number) => void): void {
    const { grid, selected } = this.pool.workspace;
    let index = 0;
    for (const { first, cells } of selected) {
      for (let row = 0; row < cells[1]; row++, index += cells[0])
        visit((first[1] + row) * grid.cells[0] + first[0], index, cells[0]);
    }
  }

  private scatter(values: Float64Array, whole: Float64Array): void {
    this.eachRow((onGrid, selected, length) => {
      for (let cell = 0; cell < length; cell++) whole[onGrid + cell] = values[selected + cell];
    });
  }

  /** Takes the values of the selected patches. */
  deposit(): void {
    for (const name in this.readers) this.scatter(this.readers[name](), this.values[name]);
  }

  /** The part of an array over the grid that lies in the selected patches. */
  select(whole: Float64Array): Float64Array {
    const values = new Float64Array(this.pool.workspace.selectedCells);
    this.eachRow((onGrid, selected, length) => {
      for (let cell = 0; cell < length; cell++) values[selected + cell] = whole[onGrid + cell];
    });
    return values;
  }

  /** Gives the selected patches their values. */
  withdraw(): void {
    const { storage, stored } = this.pool;
    for (const name in stored) storage.write(stored[name], this.select(this.values[name]));
  }

  /** Takes the density of the selected patches at time 0, since one that changes must not count as burning. */
  noteDensity(): void {
    const { readDensity, pool } = this;
    if (!readDensity) return;
    this.density ??= new Float64Array(cellCount(pool.mesh.grid));
    this.scatter(pool.storage.space.inputs.during(0, readDensity), this.density);
  }

  /** The biomass summed over the cells, weighted by the density where that varies. */
  fuel(): number {
    const { density, values } = this;
    return values.biomass.reduce(
      (total, value, cell) => total + (density ? density[cell] * value : value),
      0,
    );
  }

  /** Notes how far from rest the selected patches are. */
  measure(tiles = this.pool.workspace.tilesOf(this.pool.workspace.selected)): void {
    const { workspace, storage, mesh } = this.pool;
    storage.engine.probes.assign(tiles);
    for (const { maxima, levels } of this.measures ?? []) {
      const results = maxima(storage.engine.probes);
      let index = 0;
      for (const patch of workspace.selected)
        mesh.eachTile(patch, (west, south) => (levels[tileNumber(patch, west, south)] = results[index++]));
    }
  }

  /**
   * The keys of the patches that steps must compute: those within a tile of one that is disturbed, which is twice as far
   * as heat goes between two regriddings. They depend on the state alone.
   */
  active(): Set<number> {
    const { mesh } = this.pool;
    if (!this.measures) return new Set(Array(this.patches).keys());
    const keys = new Set<number>();
    const across = mesh.tile[0];
    const along = mesh.dimensions > 1 ? mesh.tile[1] : 0;
    for (const { levels, least } of this.measures) {
      let largest = 0;
      for (let tile = 0; tile < levels.length; tile++)
        if (levels[tile] > largest && levels[tile] < Infinity) largest = levels[tile];
      const threshold = Math.max(least, this.tolerance * largest);
      for (let at = 0; at < levels.length; at += tilesPerPatch) {
        let bits = 0;
        for (let tile = 0; tile < tilesPerPatch; tile++) if (levels[at + tile] > threshold) bits |= 1 << tile;
        if (bits === 0) continue;
        const { first } = mesh.patch(0, at / tilesPerPatch);
        const west = bits & tilesAt.west ? -across : 0;
        const east = (bits & tilesAt.east ? 3 : 2) * across - 1;
        const south = bits & tilesAt.south ? -along : 0;
        const north = Math.max(0, (bits & tilesAt.north ? 3 : 2) * along - 1);
        mesh.cover(keys, 0, first[0] + west, first[0] + east, first[1] + south, first[1] + north);
      }
    }
    return keys;
  }
}
