import { sideNames } from '../../core/boundary.js';
import type { Formula } from '../../core/formula.js';
import type { BlockMaxima } from '../kernel/engine.js';
import { readsCorners } from '../space/differences.js';
import { disturbancesOf, faintOf } from './disturbance.js';
import { createWidening } from './reach.js';
import type { Storage } from './storage.js';

/** Rounding leaves a cooled cell this far from ambient, as a share of that, for ever. */
const rounding = 1e-12;

/** Heating adds up over many steps, so that of a convolution counts down to this share of the tolerance. */
const faintShare = 0.01;

/** Where each of some tiles begins along an axis, in cells, and where the last one ends. */
export function tileEdges(tiles: number, size: number, end: number): Int32Array {
  return Int32Array.from({ length: tiles + 1 }, (_, index) => (index < tiles ? index * size : end));
}

/** How far one quantity is from rest in each tile. */
interface Measure {
  /** The disturbance of each tile, or of a cell of it if that is enough to pass the threshold. */
  readonly levels: Float64Array;
  readonly maxima: BlockMaxima;
  threshold: number;
}

/**
 * Keeps the engine's active cells to the tiles that are disturbed, and their neighbours. Which those are depends on
 * the state alone, so a resumed run skips the same cells. A skipped tile holds its values in every buffer.
 */
export class Tiles {
  private readonly across: number;
  private readonly along: number;
  /** Where each column and row of tiles begins, in cells, and where the last one ends. */
  private readonly columns: Int32Array;
  private readonly rows: Int32Array;
  /** One for each quantity that moves. */
  private readonly measures: readonly Measure[];
  private readonly disturbed: Uint8Array;
  /** How many of the nine tiles around each are disturbed. */
  private readonly disturbedNeighbours: Uint8Array;
  /** Whether a skipped tile's values are in the buffers of the stages too, which only its active neighbours read. */
  private readonly held: Uint8Array;
  private readonly activeInRow: Int32Array;
  /** The active tiles, as they were last listed: one for each of the engine's corners. */
  private readonly listed: Int32Array;
  /** The tiles that this update has measured whole. Only they can have changed. */
  private readonly probed: Int32Array;
  private probedCount = 0;
  /** The tiles that have become active or skipped since they were last listed. */
  private readonly switched = new Set<number>();
  private allActivated = false;
  private readonly periodic: boolean[];
  private readonly holdsCorners: boolean;
  /** Only with convolutions: the tiles that count as disturbed, because one within their reach is. */
  private readonly reached?: { readonly marks: Uint8Array; readonly widen: (marks: Uint8Array) => void };

  /** Nothing, where nothing can be skipped. */
  static of(storage: Storage, tolerance: number): Tiles | undefined {
    const { columns, rows, tileWidth, blockHeight } = storage.workspace;
    const disturbances =
      tolerance > 0 && (columns > 3 * tileWidth || rows > 3 * blockHeight)
        ? disturbancesOf(storage)
        : undefined;
    return disturbances && new Tiles(storage, disturbances, tolerance);
  }

  private constructor(
    private readonly storage: Storage,
    disturbances: readonly Formula[],
    private readonly tolerance: number,
  ) {
    const { workspace, engine } = storage;
    const { columns, rows, tileWidth, blockHeight, grid } = workspace;
    // A sliver at the end joins its neighbour, so that a periodic edge has a whole tile on each side.
    this.across = Math.max(1, Math.floor(columns / tileWidth));
    this.along = Math.max(1, Math.floor(rows / blockHeight));
    this.columns = tileEdges(this.across, tileWidth, columns);
    this.rows = tileEdges(this.along, blockHeight, rows);
    const count = this.across * this.along;
    this.listed = new Int32Array(count);
    this.probed = new Int32Array(count * disturbances.length);
    this.activeInRow = new Int32Array(this.along);
    this.disturbed = new Uint8Array(count);
    this.disturbedNeighbours = new Uint8Array(count);
    this.held = new Uint8Array(count);
    this.periodic = sideNames.map(([side]) => grid.boundary[side] === 'periodic');
    this.holdsCorners = readsCorners(storage.space.equations);
    const { convolutions, inputs } = storage.space;
    for (const { equation } of convolutions) inputs.declare(faintOf(equation.name).name, 0);
    if (convolutions.length > 0)
      this.reached = {
        marks: new Uint8Array(count),
        widen: createWidening(storage, [this.across, this.along], this.periodic),
      };
    this.measures = disturbances.map((disturbance) => ({
      levels: new Float64Array(count),
      threshold: NaN,
      maxima: engine.blockMaxima(disturbance),
    }));
  }

  /** Makes all cells active, before the state is changed from outside. */
  activateAll(): void {
    this.storage.engine.active.coverGrid();
    this.allActivated = true;
  }

  /** Looks at the tiles that were active, and chooses those for the next step, given the maxima of a step's record. */
  update(maxima: Float64Array): void {
    const { measures, listed, reached } = this;
    let reclassify = reached !== undefined;
    if (reached) this.setFaintness();
    this.probedCount = 0;
    for (let index = 0; index < measures.length; index++) {
      const least = Math.max(this.tolerance * maxima[2 * index], rounding * maxima[2 * index + 1]);
      // A power of two, so that it seldom changes, for then all tiles must be classified again.
      const threshold = 2 ** Math.floor(Math.log2(least));
      reclassify ||= threshold !== measures[index].threshold;
      measures[index].threshold = threshold;
      if (this.allActivated || reached) this.measureAll(measures[index]);
      else this.measure(measures[index]);
    }
    if (reached) {
      for (let tile = 0; tile < listed.length; tile++) reached.marks[tile] = +this.isDisturbed(tile);
      reached.widen(reached.marks);
    }
    for (let index = 0; index < this.probedCount; index++) this.classify(this.probed[index]);
    if (reclassify || this.allActivated) for (let tile = 0; tile < listed.length; tile++) this.classify(tile);
    if (this.allActivated) this.startAfresh();
    else if (this.switched.size > 0) this.followSwitches();
  }

  private setFaintness(): void {
    const { convolutions, inputs } = this.storage.space;
    for (const { equation, bound } of convolutions)
      inputs.set(faintOf(equation.name).name, Math.max(rounding, faintShare * this.tolerance) * bound);
  }

  private startAfresh(): void {
    this.storage.holdEnds();
    this.held.fill(0);
    this.list();
    for (let index = 0; index < this.storage.engine.corners.count; index++)
      this.holdAround(this.listed[index]);
    this.allActivated = false;
  }

  private followSwitches(): void {
    for (const tile of this.switched) {
      this.held[tile] = 0;
      if (this.disturbedNeighbours[tile] > 0) this.holdAround(tile);
      else this.hold(tile);
    }
    this.switched.clear();
    this.list();
  }

  private holdAround(tile: number): void {
    const { across, along } = this;
    const first = tile - (tile % across);
    this.hold(first + ((tile + 1) % across));
    this.hold(first + ((tile + across - 1) % across));
    this.hold((tile + across) % (across * along));
    this.hold((tile + across * (along - 1)) % (across * along));
    for (let corner = 0; corner < 4 && this.holdsCorners; corner++) {
      const east = (tile + (corner & 1 ? 1 : across - 1)) % across;
      this.hold(((first + across * (corner & 2 ? 1 : along - 1)) % (across * along)) + east);
    }
  }

  private measureAll({ levels, maxima }: Measure): void {
    const { probes } = this.storage.engine;
    probes.clear();
    for (let tile = 0; tile < levels.length; tile++) this.probe(tile);
    levels.set(maxima(probes).subarray(0, levels.length));
  }

  private probe(tile: number): void {
    const { columns, rows, across } = this;
    const north = (tile / across) | 0;
    const east = tile - north * across;
    this.storage.engine.probes.add(
      columns[east],
      rows[north],
      columns[east + 1] - columns[east],
      rows[north + 1] - rows[north],
    );
  }

  /** A corner usually shows that a disturbed tile still is. Only the other active tiles are measured whole. */
  private measure({ levels, threshold, maxima }: Measure): void {
    const { listed, disturbed, probed } = this;
    const { corners, probes } = this.storage.engine;
    const first = this.probedCount;
    const results = maxima(corners);
    probes.clear();
    for (let index = 0, { count } = corners; index < count; index++) {
      const tile = listed[index];
      if (disturbed[tile] && results[index] > threshold) levels[tile] = results[index];
      else {
        probed[this.probedCount++] = tile;
        this.probe(tile);
      }
    }
    const whole = maxima(probes);
    for (let index = 0; index < probes.count; index++) levels[probed[first + index]] = whole[index];
  }

  private enlist(tile: number): void {
    const { corners } = this.storage.engine;
    const north = (tile / this.across) | 0;
    this.listed[corners.count] = tile;
    corners.add(this.columns[tile - north * this.across], this.rows[north], 2, 1);
  }

  private hold(tile: number): void {
    if (this.held[tile] || this.disturbedNeighbours[tile] > 0) return;
    this.held[tile] = 1;
    const { columns, rows } = this;
    const east = tile % this.across;
    const north = Math.floor(tile / this.across);
    this.storage.hold(columns[east], columns[east + 1], rows[north], rows[north + 1]);
  }

  private isDisturbed(tile: number): boolean {
    let isDisturbed = false;
    for (let index = 0; index < this.measures.length; index++)
      isDisturbed ||= this.measures[index].levels[tile] > this.measures[index].threshold;
    return isDisturbed;
  }

  private classify(tile: number): void {
    const change = (this.reached?.marks[tile] ?? +this.isDisturbed(tile)) - this.disturbed[tile];
    if (change !== 0) this.reclassify(tile, change);
  }

  /** `change` is 1 for a tile that has become disturbed, and −1 for one that has come to rest. */
  private reclassify(tile: number, change: number): void {
    const { across, along, disturbedNeighbours, periodic } = this;
    this.disturbed[tile] += change;
    for (let near = 0; near < 9; near++) {
      const east = (tile % across) + (near % 3) - 1;
      const north = Math.floor(tile / across) + Math.floor(near / 3) - 1;
      if ((!periodic[0] && (east < 0 || east === across)) || (!periodic[1] && (north < 0 || north === along)))
        continue;
      const row = (north + along) % along;
      const other = row * across + ((east + across) % across);
      disturbedNeighbours[other] += change;
      if (disturbedNeighbours[other] !== +(change > 0)) continue;
      this.activeInRow[row] += change;
      if (!this.allActivated) this.switched.add(other);
    }
  }

  private list(): void {
    const { across, columns, rows, disturbedNeighbours } = this;
    const { engine, workspace } = this.storage;
    engine.active.clear();
    engine.corners.clear();
    for (let north = 0; north < this.along; north++) {
      for (let east = 0, left = this.activeInRow[north]; left > 0; east++) {
        const first = east;
        for (; east < across && disturbedNeighbours[north * across + east] > 0; east++, left--)
          this.enlist(north * across + east);
        for (let row = rows[north]; east > first && row < rows[north + 1]; row += workspace.blockHeight) {
          engine.active.addStrip(columns[first], columns[east], row);
        }
      }
    }
  }
}
