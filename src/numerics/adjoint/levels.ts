/** How far the cotangents and the state are from rest in each tile, and which tiles matter by that. */
import type { Formula } from '../../core/formula.js';
import type { BlockMaxima } from '../kernel/engine.js';
import { departureOf } from '../mesh/disturbance.js';
import type { Storage } from '../mesh/storage.js';
import type { AdjointArrays } from './arrays.js';
import { adjointDisturbanceOf, isMoving } from './disturbance.js';
import type { TileGrid, TileSet } from './tile-grid.js';

/**
 * The sweep neglects what is below this many times the run's `quietTolerance`, as a share of the largest. The run must be
 * stricter, since a front may grow from the faintest warmth.
 */
const looser = 100;

export class RestLevels {
  /** Of the cotangents of the quantities that move, and of those quantities. */
  private readonly cotangents: BlockMaxima[] = [];
  private readonly departures: readonly BlockMaxima[];
  /** Of the other fields' cotangents, where those have any effect. */
  private readonly drives: BlockMaxima[] = [];
  private readonly threshold: number;
  /** For the measured tiles, in their order. */
  private readonly shares: readonly Float64Array[];

  constructor(
    private readonly storage: Storage,
    arrays: AdjointArrays,
    private readonly grid: TileGrid,
    tolerance: number,
  ) {
    const { engine, cell, current, space } = storage;
    const measure = (formula: Formula): BlockMaxima => engine.blockMaxima(formula);
    for (const name in current) {
      const disturbance = adjointDisturbanceOf(storage, arrays, name);
      if (disturbance) (isMoving(storage, name) ? this.cotangents : this.drives).push(measure(disturbance));
    }
    this.departures = space.equations.transports.map((each) => measure(departureOf(cell, each)));
    this.threshold = Math.min(looser * tolerance, 1e-3);
    this.shares = [new Float64Array(grid.count), new Float64Array(grid.count)];
  }

  /** In each probed tile, the greatest of some maxima, each as a share of its own largest. */
  private sharesOf(measures: readonly BlockMaxima[], shares: Float64Array): Float64Array {
    const { probes } = this.storage.engine;
    const { count } = probes;
    shares.fill(0, 0, count);
    for (const measure of measures) {
      const values = measure(probes);
      let largest = Number.MIN_VALUE;
      for (let index = 0; index < count; index++) largest = Math.max(largest, values[index]);
      for (let index = 0; index < count; index++)
        shares[index] = Math.max(shares[index], values[index] === largest ? 1 : values[index] / largest);
    }
    return shares;
  }

  /**
   * Adds to three sets the tiles among some that are not at rest.
   *
   * @param driven - Where a field that stays in its cell drives the cotangents.
   * @param active - Where the cotangent of a quantity that moves is not zero.
   * @param disturbed - Where the state's departure from rest matters to it. What a cell adds to a slope is about the
   *   product of the two.
   */
  measure(among: TileSet, driven: TileSet, active: TileSet, disturbed: TileSet): void {
    const { threshold } = this;
    const { tiles } = among;
    this.grid.listEach(this.storage.engine.probes, among);
    const drives = this.sharesOf(this.drives, this.shares[0]);
    for (let index = 0; index < tiles.length; index++)
      if (drives[index] > threshold) driven.add(tiles[index]);
    const cotangents = this.sharesOf(this.cotangents, this.shares[0]);
    const products = this.sharesOf(this.departures, this.shares[1]);
    let largest = 0;
    for (let index = 0; index < tiles.length; index++) {
      products[index] *= cotangents[index];
      largest = Math.max(largest, products[index]);
    }
    for (let index = 0; index < tiles.length; index++) {
      if (cotangents[index] > threshold) active.add(tiles[index]);
      if (products[index] > threshold * largest) disturbed.add(tiles[index]);
    }
  }
}
