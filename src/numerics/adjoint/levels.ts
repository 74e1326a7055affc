/** How far the cotangents and the state are from rest in each tile, and which tiles matter by that. */
import type { Formula } from '../../core/formula.js';
import type { BlockMaxima } from '../kernel/engine.js';
import { departureOf } from '../mesh/disturbance.js';
import type { Storage } from '../mesh/storage.js';
import type { AdjointArrays } from './arrays.js';
import { adjointDisturbanceOf, isMoving } from './disturbance.js';
import type { TileGrid, TileMarks } from './tile-grid.js';

/**
 * The sweep neglects what is below this many times the run's `quietTolerance`, as a share of the largest. The run must be
 * stricter, since a front may grow from the faintest warmth.
 */
const looser = 100;

/** The largest value of one formula in each tile. */
class TileLevels {
  readonly values: Float64Array;
  /** Those of the measurement before. */
  readonly later: Float64Array;
  private readonly maxima: BlockMaxima;

  constructor(
    private readonly storage: Storage,
    tiles: TileGrid,
    formula: Formula,
  ) {
    this.values = new Float64Array(tiles.count);
    this.later = this.values.slice();
    this.maxima = storage.engine.blockMaxima(formula);
  }

  /** Call once the marked tiles are listed as the engine's probes. */
  measure(marks: TileMarks): void {
    const { values } = this;
    const results = this.maxima(this.storage.engine.probes);
    this.later.set(values);
    for (let tile = 0, index = 0; tile < marks.length; tile++)
      if (marks[tile]) values[tile] = results[index++];
  }
}

function largestOf(values: Float64Array): number {
  let largest = 0;
  for (let tile = 0; tile < values.length; tile++) if (values[tile] > largest) largest = values[tile];
  return Math.min(largest, Number.MAX_VALUE);
}

/** In each tile, the greatest of some levels, each as a share of its own largest. */
function shares(levels: readonly TileLevels[], result: Float64Array): Float64Array {
  result.fill(0);
  for (const { values } of levels) {
    const scale = 1 / (largestOf(values) || 1);
    for (let tile = 0; tile < values.length; tile++)
      result[tile] = Math.max(result[tile], values[tile] * scale);
  }
  return result;
}

export class RestLevels {
  /** Of the cotangents of the quantities that move, and of those quantities. */
  private readonly cotangents: TileLevels[] = [];
  private readonly departures: readonly TileLevels[];
  /** Of the other fields' cotangents, where those have any effect. */
  private readonly drives: TileLevels[] = [];
  private readonly threshold: number;
  private readonly scratch: readonly Float64Array[];

  constructor(
    private readonly storage: Storage,
    arrays: AdjointArrays,
    private readonly tiles: TileGrid,
    tolerance: number,
  ) {
    for (const name in storage.current) {
      const disturbance = adjointDisturbanceOf(storage, arrays, name);
      if (disturbance)
        (isMoving(storage, name) ? this.cotangents : this.drives).push(
          new TileLevels(storage, tiles, disturbance),
        );
    }
    const { transports } = storage.space.equations;
    this.departures = transports.map(
      (each) => new TileLevels(storage, tiles, departureOf(storage.cell, each)),
    );
    this.threshold = Math.min(looser * tolerance, 1e-3);
    this.scratch = [new Float64Array(tiles.count), new Float64Array(tiles.count)];
  }

  /** The levels of the other tiles cannot have changed. */
  measure(marks: TileMarks): void {
    this.tiles.listEach(this.storage.engine.probes, marks);
    for (const levels of [...this.cotangents, ...this.departures, ...this.drives]) levels.measure(marks);
  }

  /** Marks where a field that stays in its cell drives the cotangents, at the step's start or at its end. */
  markDriven(marks: TileMarks): void {
    for (const { values, later } of this.drives) {
      const least = this.threshold * Math.max(largestOf(values), largestOf(later));
      for (let tile = 0; tile < marks.length; tile++)
        if (values[tile] > least || later[tile] > least) marks[tile] = 1;
    }
  }

  /**
   * Marks where the cotangents are not at rest, and where the state's departure from rest matters to them. What a cell
   * adds to a slope is about the product of the two.
   */
  markMoving(active: TileMarks, disturbed: TileMarks): void {
    const cotangents = shares(this.cotangents, this.scratch[0]);
    const products = shares(this.departures, this.scratch[1]);
    for (let tile = 0; tile < active.length; tile++) products[tile] *= cotangents[tile];
    const least = this.threshold * largestOf(products);
    for (let tile = 0; tile < active.length; tile++) {
      if (products[tile] > least) disturbed[tile] = 1;
      if (cotangents[tile] > this.threshold || disturbed[tile]) active[tile] = 1;
    }
  }
}
