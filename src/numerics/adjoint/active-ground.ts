/** Keeps the backward sweep to the ground where the cotangents are not at rest. */
import { constant, type Formula } from '../../core/formula.js';
import type { BlockList } from '../kernel/blocks.js';
import type { Kernel } from '../kernel/engine.js';
import { Load, type Variable } from '../kernel/stencil.js';
import { disturbancesOf } from '../mesh/disturbance.js';
import type { Storage } from '../mesh/storage.js';
import type { AdjointArrays, StageArrays } from './arrays.js';
import { isMoving } from './disturbance.js';
import { RestLevels } from './levels.js';
import { TileGrid, type TileMarks } from './tile-grid.js';

function isSame(one: TileMarks, other: TileMarks): boolean {
  for (let tile = 0; tile < one.length; tile++) if (one[tile] !== other[tile]) return false;
  return true;
}

function without(marks: TileMarks, others: TileMarks): TileMarks {
  const rest = marks.slice();
  for (let tile = 0; tile < rest.length; tile++) rest[tile] &= ~others[tile];
  return rest;
}

/**
 * The cotangent of a quantity that moves rests at zero. That of any other field rests at any value, while the field is
 * not sensitive to anything. A tile that is skipped holds those values in both buffers, and zero in the stages'
 * cotangents. Where the stages are not computed, their arrays hold the state.
 */
export class ActiveGround {
  /** Whether any block reads or writes ghost cells. */
  isAtEdge = true;
  /** The same for those that need the state. */
  isDisturbedAtEdge = true;
  private readonly tiles: TileGrid;
  /** Absent where nothing can be skipped. */
  private readonly levels?: RestLevels;
  /** Whether the equations may be linearised about rest in tiles that the run computed. */
  private readonly mayLinearise: boolean;
  /** The tiles that the sweep computes, and those of them that need the state. */
  private active: TileMarks;
  private disturbed: TileMarks;
  /** Those whose stages do not hold the state. */
  private readonly stale: TileMarks;
  /** The tiles that the run computed in the present step, and their blocks. */
  private readonly computed: TileMarks;
  private blocks?: BlockList;
  private readonly restCotangents: Kernel;
  private readonly holdStages: Kernel;

  constructor(
    storage: Storage,
    private readonly arrays: AdjointArrays,
    /** Those that the run's steps use. */
    stages: readonly StageArrays[],
    tolerance: number,
  ) {
    const { workspace, engine, space, current } = storage;
    const { cotangents, spares, switched } = arrays;
    const tiles = new TileGrid(workspace);
    this.tiles = tiles;
    this.active = tiles.marks();
    this.disturbed = tiles.marks();
    this.stale = tiles.marks();
    this.computed = tiles.marks();
    const resting = stages.map(({ cotangent }): [Variable, Formula] => [cotangent, constant(0)]);
    for (const name in cotangents) {
      const value = isMoving(storage, name) ? constant(0) : new Load(cotangents[name]);
      resting.push([cotangents[name], value], [spares[name], value]);
    }
    const held = stages.flatMap(({ pool, value }) =>
      pool in current ? [[value, new Load(current[pool])] as const] : [],
    );
    this.restCotangents = engine.compile(() => ({ stores: resting }), switched);
    this.holdStages = engine.compile(() => ({ stores: held }), switched);
    // That costs three or four digits in the slopes by faint warmth, which a smooth model should keep. A switch has fewer.
    this.mayLinearise =
      space.equations.ignitionTemperature !== undefined && disturbancesOf(storage) !== undefined;
    // A convolution joins all cells in one step.
    if (tolerance > 0 && space.convolutions.length === 0)
      this.levels = new RestLevels(storage, arrays, tiles, tolerance);
  }

  /** Makes all ground active, before the state or the cotangents are changed from outside. */
  wakeAll(): void {
    const all = this.tiles.marks().fill(1);
    this.adopt(all, all);
    this.stage(all);
  }

  /** Makes some cells and the ground around them active, before they are given seeds. */
  wake(cells: readonly number[]): void {
    const active = this.tiles.marks();
    this.tiles.markCells(active, cells);
    this.tiles.widen(active);
    for (let tile = 0; tile < active.length; tile++) active[tile] |= this.active[tile];
    this.adopt(active, this.disturbed);
  }

  /** Measures the end of the run, when all ground is active. */
  begin(): void {
    this.levels?.measure(this.active);
  }

  /**
   * Chooses the ground for a step, once its start is the current state.
   *
   * @param blocks - Those that the run computed in it.
   * @param seeded - The cells that will be given seeds in it.
   */
  update(blocks: BlockList, seeded: readonly number[]): void {
    const { tiles, levels, computed } = this;
    if (blocks !== this.blocks) tiles.markBlocks(computed, blocks);
    this.blocks = blocks;
    const active = tiles.marks();
    const disturbed = tiles.marks();
    if (levels) {
      const changed = this.active.slice();
      for (let tile = 0; tile < changed.length; tile++) changed[tile] |= computed[tile];
      levels.measure(changed);
      levels.markDriven(disturbed);
      tiles.markCells(disturbed, seeded);
      tiles.widen(disturbed);
      levels.markMoving(active, disturbed);
      tiles.widen(active);
    } else active.fill(1);
    if (!levels || !this.mayLinearise) disturbed.set(active);
    for (let tile = 0; tile < computed.length; tile++) disturbed[tile] &= computed[tile];
    this.adopt(active, disturbed);
    // The adjoint reads the stages less than a tile further.
    const staged = disturbed.slice();
    tiles.widen(staged);
    for (let tile = 0; tile < computed.length; tile++) staged[tile] &= computed[tile];
    this.stage(staged);
  }

  private runOn(marks: TileMarks, kernel: Kernel): void {
    const { switched } = this.arrays;
    this.tiles.listStrips(switched, marks);
    if (switched.count > 0) kernel();
  }

  private adopt(active: TileMarks, disturbed: TileMarks): void {
    const { tiles, arrays } = this;
    if (isSame(active, this.active) && isSame(disturbed, this.disturbed)) return;
    this.runOn(without(this.active, active), this.restCotangents);
    this.active = active;
    this.disturbed = disturbed;
    this.isAtEdge = tiles.listStrips(arrays.active, active, arrays.sumStride);
    this.isDisturbedAtEdge = tiles.listStrips(arrays.disturbed, disturbed, arrays.sumStride);
    tiles.listStrips(arrays.quiet, without(active, disturbed), arrays.sumStride);
  }

  private stage(staged: TileMarks): void {
    const { tiles, arrays, computed, active, stale } = this;
    const held = tiles.marks();
    for (let tile = 0; tile < held.length; tile++) {
      held[tile] = (stale[tile] | computed[tile]) & active[tile] & ~staged[tile];
      stale[tile] = (stale[tile] | computed[tile] | staged[tile]) & ~held[tile];
    }
    this.runOn(held, this.holdStages);
    tiles.listStrips(arrays.staged, staged);
  }
}
