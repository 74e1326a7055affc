import type { Range } from '../../core/checks.js';
import { BlockList } from '../kernel/blocks.js';
import type { Patch } from './mesh.js';
import type { PatchPool } from './pool.js';

/** Moves values between some patches of a level and the tiles that they cover. Both ways keep heat and fuel. */
export class Families {
  /** The patches with the tiles as their sources, and the other way round. */
  private readonly fine = new BlockList();
  private readonly coarse = new BlockList();
  private readonly tiles: number[] = [];

  constructor(
    private readonly pool: PatchPool,
    private readonly level: number,
    private readonly patches: readonly Patch[],
  ) {
    const { mesh, workspace } = pool;
    for (const patch of patches) {
      const { first, cells } = patch;
      const own = workspace.offset(patch);
      const tile = workspace.offsetOfCell(level - 1, first[0] / 2, first[1] / 2);
      workspace.addBlock(this.fine, own, cells[0], cells[1], tile);
      workspace.addBlock(this.coarse, tile, cells[0] / 2, cells[1] / mesh.ratio[1], own);
      this.tiles.push(tile);
    }
  }

  /** Where a variable lies on this level and on the one before. */
  private addressesOf(name: string): { fine: number; coarse: number } {
    const { pool, level } = this;
    return {
      fine: pool.address(level, pool.stored[name]),
      coarse: pool.address(level - 1, pool.stored[name]),
    };
  }

  private average(name: string, source: number, target: number): void {
    const { weights, transfers } = this.pool;
    const weight = weights[name === '@initialBiomass' ? 'biomass' : name]?.buffer.address;
    (weight === undefined ? transfers.mean : transfers.weightedMean)(this.coarse, target, source, weight);
  }

  /** Gives the covered cells the means of the cells that cover them. */
  restrict(names: readonly string[]): void {
    for (const name of names) {
      const { fine, coarse } = this.addressesOf(name);
      this.average(name, fine, coarse);
    }
  }

  /**
   * The same for the records. A cell's peak is that of its hottest part. The arrival time of a cell of the grid is that
   * at its centre, so each level in between hands on the time of the cell that lies nearest to that centre.
   */
  restrictRecords(): void {
    const { pool, level, patches, tiles } = this;
    const arrival = this.addressesOf('@arrival').fine;
    const peak = this.addressesOf('@peak').fine;
    pool.transfers.largest(this.coarse, peak, peak);
    if (level === 1) return pool.transfers.median(this.coarse, arrival, arrival);
    const { heap, layout } = pool.workspace;
    const { stride } = layout;
    const half = 1 << (level - 2);
    patches.forEach((patch, index) => {
      const { first, cells } = patch;
      const west = (first[0] / 2) | 0;
      const south = (first[1] / 2) | 0;
      const columns = cells[0] >> 1;
      for (let row = 0; 2 * row < cells[1]; row++) {
        const to = (arrival + tiles[index] + row * stride) | 0;
        const from =
          (arrival + pool.workspace.offset(patch, 0, 2 * row) + ((south + row) & half ? 0 : stride)) | 0;
        for (let cell = 0; cell < columns; cell++)
          heap[(to + cell) | 0] = heap[(from + 2 * cell + ((west + cell) & half ? 0 : 1)) | 0];
      }
    });
  }

  /** Gives new patches the values of the cells that they cover: with limited slopes, which need ghost cells, or without. */
  prolong(name: string, sloped: boolean): void {
    const { transfers } = this.pool;
    const { fine, coarse } = this.addressesOf(name);
    if (sloped) transfers.interpolate(this.fine, fine, coarse);
    else transfers.repeat(this.fine, fine, coarse);
  }

  /** Gives each family of new cells the mean of the cell that it covers. */
  conserve(name: string, range: Range): void {
    const { fine, coarse } = this.addressesOf(name);
    const means = this.pool.output.buffer.address;
    this.average(name, fine, means);
    this.pool.transfers.conserve(range)(this.fine, fine, means, coarse);
  }
}
