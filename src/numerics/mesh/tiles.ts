import { substitute } from '../../core/algebra.js';
import { localFormulas, variesInTime } from '../../core/equations.js';
import { type Formula, named, sum, where } from '../../core/formula.js';
import { sideNames } from '../../core/grid.js';
import type { BlockMaximum } from '../kernel/engine.js';
import { cellIndex, isUniform } from '../kernel/stencil.js';
import type { Storage } from './storage.js';

/** Rounding leaves a cooled cell this far from ambient, as a share of that, for ever. */
const rounding = 1e-12;

export function excessOf({ cell }: Storage): Formula {
  return cell.temperature.minus(cell.at(cell.space.equations.ambient)).abs();
}

/**
 * How far a cell is from rest: |T − T∞|, or infinite if anything would still change there at T∞. It is undefined for a
 * run in which no cell can be known to rest.
 */
function disturbanceOf(storage: Storage): Formula | undefined {
  const { cell, methods } = storage;
  const { equations, grid } = cell.space;
  const { ambient, heating, fields, ignitionTemperature } = equations;
  const updates = fields.flatMap(({ name, update }) => (update ? [update.minus(named(name))] : []));
  const timed = variesInTime(
    equations,
    ambient,
    ...localFormulas(equations),
    ...updates,
    ignitionTemperature ?? ambient,
  );
  if (timed || !isUniform(cell.at(ambient)) || methods.some(({ isGlobal }) => isGlobal)) return undefined;
  const drives = [heating, ...fields.map(({ source }) => source), ...updates].map((rate) =>
    cell.at(substitute(rate, { temperature: ambient })).abs(),
  );
  const heldEdges = grid.cells.flatMap((count, axis) =>
    sideNames[axis].map((side, high) => {
      const boundary = grid.boundary[side];
      const onEdge = high ? cellIndex[axis].atLeast(count - 1) : cellIndex[axis].negate().atLeast(0);
      return typeof boundary === 'number' ? where(onEdge, cell.at(ambient).minus(boundary).abs(), 0) : 0;
    }),
  );
  // Written so that a drive that is NaN counts too.
  return where(
    sum([...drives, ...heldEdges])
      .negate()
      .atLeast(0),
    excessOf(storage),
    Infinity,
  );
}

/**
 * Keeps the engine's active cells to the tiles that are disturbed, and their neighbours. Which those are depends on
 * the state alone, so a resumed run skips the same cells. A skipped tile holds its values in every buffer.
 */
export class Tiles {
  private readonly across: number;
  private readonly along: number;
  /** The disturbance of each tile, or of a cell of it if that is enough to make it disturbed. */
  private readonly levels: Float64Array;
  private readonly disturbed: Uint8Array;
  /** How many of the nine tiles around each are disturbed. */
  private readonly disturbedNeighbours: Uint8Array;
  /** Whether a skipped tile's values are in the buffers of the stages too, which only its active neighbours read. */
  private readonly held: Uint8Array;
  private readonly activeInRow: Int32Array;
  /** The active tiles, as they were last listed. */
  private readonly listed: Int32Array;
  private listedCount = 0;
  private threshold = NaN;
  private changed = false;
  private allActivated = false;
  private readonly blockMaximum: BlockMaximum;
  private readonly periodic: boolean[];

  /** Nothing, where nothing can be skipped. */
  static of(storage: Storage, tolerance: number): Tiles | undefined {
    const { columns, rows, tileWidth, blockHeight } = storage.workspace;
    const disturbance =
      tolerance > 0 && (columns > 3 * tileWidth || rows > 3 * blockHeight)
        ? disturbanceOf(storage)
        : undefined;
    return disturbance && new Tiles(storage, disturbance, tolerance);
  }

  private constructor(
    private readonly storage: Storage,
    disturbance: Formula,
    private readonly tolerance: number,
  ) {
    const { workspace, engine } = storage;
    const { columns, rows, tileWidth, blockHeight, grid } = workspace;
    // A sliver at the end joins its neighbour, so that a periodic edge has a whole tile on each side.
    this.across = Math.max(1, Math.floor(columns / tileWidth));
    this.along = Math.max(1, Math.floor(rows / blockHeight));
    const count = this.across * this.along;
    [this.levels, this.listed, this.activeInRow] = [
      new Float64Array(count),
      new Int32Array(count),
      new Int32Array(this.along),
    ];
    [this.disturbed, this.disturbedNeighbours, this.held] = [0, 1, 2].map(() => new Uint8Array(count));
    this.periodic = sideNames.map(([side]) => grid.boundary[side] === 'periodic');
    this.blockMaximum = engine.blockMaximum(disturbance, this.levels);
  }

  /** Makes all cells active, before the state is changed from outside. */
  activateAll(): void {
    this.storage.engine.active.coverGrid();
    this.listed.forEach((_, tile) => (this.listed[tile] = tile));
    this.listedCount = this.listed.length;
    this.changed = this.allActivated = true;
  }

  /** Looks at the tiles that were active, and chooses those for the next step. */
  update(largestExcess: number, ambient: number): void {
    const { levels, listed } = this;
    // A power of two, so that it seldom changes, for then all tiles must be classified again.
    const threshold =
      2 ** Math.floor(Math.log2(Math.max(this.tolerance * largestExcess, rounding * ambient)));
    this.blockMaximum.refresh();
    const reclassify = threshold !== this.threshold;
    this.threshold = threshold;
    for (let index = 0; index < this.listedCount; index++) {
      this.measure(listed[index]);
      this.classify(listed[index]);
    }
    if (reclassify) for (let tile = 0; tile < levels.length; tile++) this.classify(tile);
    if (!this.changed) return;
    if (this.allActivated) this.storage.holdEnds();
    for (let index = 0; index < this.listedCount; index++) {
      this.held[listed[index]] = 0;
      if (!this.allActivated) this.hold(listed[index]);
    }
    this.list();
    const { across, along } = this;
    for (let index = 0; index < this.listedCount; index++) {
      const tile = listed[index];
      const first = tile - (tile % across);
      this.hold(first + ((tile + 1) % across));
      this.hold(first + ((tile + across - 1) % across));
      this.hold((tile + across) % (across * along));
      this.hold((tile + across * (along - 1)) % (across * along));
    }
    this.allActivated = false;
    this.changed = false;
  }

  private columnOf(index: number): number {
    return index === this.across ? this.storage.workspace.columns : index * this.storage.workspace.tileWidth;
  }

  private rowOf(index: number): number {
    return index === this.along ? this.storage.workspace.rows : index * this.storage.workspace.blockHeight;
  }

  private measure(tile: number): void {
    const east = tile % this.across;
    const north = Math.floor(tile / this.across);
    const column = this.columnOf(east);
    const row = this.rowOf(north);
    if (this.disturbed[tile]) {
      this.blockMaximum.over(tile, column, row, 2, 1);
      if (this.levels[tile] > this.threshold) return;
    }
    this.blockMaximum.over(tile, column, row, this.columnOf(east + 1) - column, this.rowOf(north + 1) - row);
  }

  private hold(tile: number): void {
    if (this.held[tile] || this.disturbedNeighbours[tile] > 0) return;
    this.held[tile] = 1;
    const east = tile % this.across;
    const north = Math.floor(tile / this.across);
    this.storage.hold(this.columnOf(east), this.columnOf(east + 1), this.rowOf(north), this.rowOf(north + 1));
  }

  private classify(tile: number): void {
    const { across, along, disturbedNeighbours, periodic } = this;
    const change = +(this.levels[tile] > this.threshold) - this.disturbed[tile];
    if (change === 0) return;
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
      this.changed = true;
    }
  }

  private list(): void {
    const { across, disturbedNeighbours } = this;
    const { engine, workspace } = this.storage;
    engine.active.clear();
    this.listedCount = 0;
    for (let north = 0; north < this.along; north++) {
      for (let east = 0, left = this.activeInRow[north]; left > 0; east++) {
        const first = east;
        for (; east < across && disturbedNeighbours[north * across + east] > 0; east++, left--)
          this.listed[this.listedCount++] = north * across + east;
        for (
          let row = this.rowOf(north);
          east > first && row < this.rowOf(north + 1);
          row += workspace.blockHeight
        ) {
          engine.active.addStrip(this.columnOf(first), this.columnOf(east), row);
        }
      }
    }
  }
}
