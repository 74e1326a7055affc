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
import { TileGrid, type TileSet } from './tile-grid.js';

/** The tiles that the sweep computes, and those of them that need the state. */
interface SweptTiles {
  readonly active: TileSet;
  readonly disturbed: TileSet;
}

/**
 * The cotangent of a quantity that moves rests at zero. That of any other field rests at any value, while the field is
 * not sensitive to anything. A tile that is skipped holds those values in both buffers, and zero in the stages'
 * cotangents. Where the stages are read but not computed, their arrays hold the state.
 */
export class ActiveGround {
  /** Whether any block reads or writes ghost cells. */
  isAtEdge = true;
  /** The same for those that need the state. */
  isDisturbedAtEdge = true;
  private readonly grid: TileGrid;
  /** Absent where nothing can be skipped. */
  private readonly levels?: RestLevels;
  /** Whether the equations may be linearised about rest in tiles that the run computed. */
  private readonly mayLinearise: boolean;
  private readonly swept: SweptTiles;
  private readonly next: SweptTiles;
  /** Where a field drives the cotangents, in the latest state. */
  private readonly driven: TileSet;
  /** The tiles that the run computed in the present step, and their blocks. */
  private readonly computed: TileSet;
  private blocks?: BlockList;
  private readonly staged: TileSet;
  /** 1 for the tiles whose stages do not hold the state. */
  private readonly isStale: Uint8Array;
  private readonly scratch: TileSet;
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
    const grid = new TileGrid(workspace);
    this.grid = grid;
    this.swept = { active: grid.createSet(), disturbed: grid.createSet() };
    this.next = { active: grid.createSet(), disturbed: grid.createSet() };
    this.driven = grid.createSet();
    this.computed = grid.createSet();
    this.staged = grid.createSet();
    this.scratch = grid.createSet();
    this.isStale = new Uint8Array(grid.count);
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
    // That leaves three or four digits in the slopes by faint warmth. A smooth model should keep more; a switch has no more.
    this.mayLinearise =
      space.equations.ignitionTemperature !== undefined && disturbancesOf(storage) !== undefined;
    // A convolution joins all cells in one step.
    if (tolerance > 0 && space.convolutions.length === 0)
      this.levels = new RestLevels(storage, arrays, grid, tolerance);
  }

  /** Call before a sweep. */
  reset(): void {
    this.driven.clear();
    this.wakeAll();
  }

  /** Makes all ground active, before the state or the cotangents are changed from outside. */
  wakeAll(): void {
    this.next.active.fill();
    this.next.disturbed.fill();
    this.adoptNext();
    this.staged.fill();
    this.stage();
  }

  /** Makes some cells and the ground around them active, before they are given seeds. */
  wake(cells: readonly number[]): void {
    const { grid, swept, next } = this;
    grid.addCells(next.active.clear(), cells);
    grid.widen(next.active);
    next.active.addAll(swept.active);
    next.disturbed.clear().addAll(swept.disturbed);
    this.adoptNext();
  }

  /** Call after seeds have been added, while the end of their step is still the current state. */
  noteSeeds(): void {
    this.levels?.measure(this.swept.active, this.driven, this.scratch, this.scratch);
  }

  /**
   * Chooses the ground for a step, once its start is the current state.
   *
   * @param blocks - Those that the run computed in it.
   * @param seeded - The cells that will be given seeds in it.
   */
  update(blocks: BlockList, seeded: readonly number[]): void {
    const { grid, computed, staged } = this;
    const { active, disturbed } = this.next;
    if (blocks !== this.blocks) grid.addBlocks(computed.clear(), blocks);
    this.blocks = blocks;
    if (this.levels) this.measure(this.levels, seeded);
    else active.fill();
    if (!this.levels || !this.mayLinearise) disturbed.addAll(active);
    disturbed.keep((tile) => computed.has(tile));
    this.adoptNext();
    // The adjoint reads the stages less than a tile further.
    grid.widen(staged.clear().addAll(disturbed));
    staged.keep((tile) => computed.has(tile));
    this.stage();
  }

  private measure(levels: RestLevels, seeded: readonly number[]): void {
    const { grid, driven, scratch } = this;
    const { active, disturbed } = this.next;
    // A field may drive the cotangents at either end of the step.
    const near = this.staged.clear().addAll(driven);
    scratch.clear().addAll(this.swept.active).addAll(this.computed);
    levels.measure(scratch, driven.clear(), active.clear(), disturbed.clear());
    grid.addCells(near.addAll(driven), seeded);
    grid.widen(near);
    grid.widen(active.addAll(disturbed.addAll(near)));
  }

  private runOn(tiles: TileSet, kernel: Kernel): void {
    if (tiles.size === 0) return;
    this.grid.listStrips(this.arrays.switched, tiles);
    kernel();
  }

  private adoptNext(): void {
    const { grid, arrays, swept, scratch } = this;
    const { active, disturbed } = this.next;
    if (active.equals(swept.active) && disturbed.equals(swept.disturbed)) return;
    this.runOn(
      scratch.clear().addAll(swept.active, (tile) => !active.has(tile)),
      this.restCotangents,
    );
    swept.active.clear().addAll(active);
    swept.disturbed.clear().addAll(disturbed);
    scratch.clear().addAll(active, (tile) => !disturbed.has(tile));
    this.isAtEdge = grid.listStrips(arrays.active, active, arrays.sumStride);
    this.isDisturbedAtEdge = grid.listStrips(arrays.disturbed, disturbed, arrays.sumStride);
    grid.listStrips(arrays.quiet, scratch, arrays.sumStride);
  }

  private stage(): void {
    const { computed, staged, isStale } = this;
    for (const { tiles } of [computed, staged])
      for (let index = 0; index < tiles.length; index++) isStale[tiles[index]] = 1;
    const held = this.scratch
      .clear()
      .addAll(this.swept.active, (tile) => isStale[tile] === 1 && !staged.has(tile));
    for (const tile of held.tiles) isStale[tile] = 0;
    this.runOn(held, this.holdStages);
    this.grid.listStrips(this.arrays.staged, staged);
  }
}
