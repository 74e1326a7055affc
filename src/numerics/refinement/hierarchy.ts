import { brief, WildfireError } from '../../core/errors.js';
import { moves } from '../../core/transport.js';
import { ghostWidth, reachOf } from '../kernel/stencil.js';
import type { HeatSource } from '../outcome/sources.js';
import type { SolverSettings } from '../pde/settings.js';
import { Families } from './families.js';
import { Flags } from './flags.js';
import { BaseGrid } from './base-grid.js';
import { Level } from './level.js';
import type { Patch } from './mesh.js';
import type { PatchPool } from './pool.js';
import type { InitialPatches } from './start.js';

/** For each level, the keys of some patches. */
export type Keys = readonly Set<number>[];

/** Gives the selected patches, which are new, their state. */
export type Filler = (level: number, patches: readonly Patch[]) => void;

/** The patches that the memory limit has no room for. */
export class Overflow extends WildfireError {
  constructor(
    /** The first level that does not fit. */
    readonly level: number,
    bytes: number,
    spacing: number,
  ) {
    super(
      'too-large',
      `The patches down to cells of ${brief(spacing)} m need ${brief(bytes / 2 ** 20, 3)} MiB, which is more than ` +
        'maxMemory allows. Go on with a larger maxMemory (up to 4 GiB) or a larger tolerance.',
    );
  }
}

/** The levels of a run, and how they follow the fire. */
export class Hierarchy {
  readonly baseGrid: BaseGrid;
  private readonly flags: Flags;
  private readonly built: (Level | undefined)[] = [];
  /** The variables whose ghost cells are filled between steps. */
  private readonly shared: readonly string[];

  constructor(
    readonly pool: PatchPool,
    private readonly start: InitialPatches,
    { tolerance, quietTolerance }: SolverSettings & { readonly tolerance: number },
    /** They are kept on the last level while they are on. */
    private readonly sources: readonly HeatSource[] = [],
  ) {
    const { stencilled, variables, model } = pool;
    this.baseGrid = new BaseGrid(pool, quietTolerance);
    this.flags = new Flags(pool, tolerance);
    const flagged = reachOf([this.flags.formula]);
    this.shared = Object.keys(variables).filter(
      (name) =>
        stencilled.includes(name) ||
        model.equations.transports.some(({ variable }) => variable === name) ||
        flagged.get(variables[name])?.some((cells) => cells > 0),
    );
  }

  level(index: number): Level {
    this.built[index] ??= new Level(this.pool, index);
    return this.built[index];
  }

  get levels(): Level[] {
    return this.pool.mesh.levels.map((_, index) => this.level(index));
  }

  /** Fills all ghost cells of a level, while all levels are at the same time. Those of the coarser one must be filled. */
  private fillGhosts(index: number): void {
    const { pool } = this;
    for (const name of this.shared) {
      const variable = pool.variables[name];
      this.level(index).ghosts.fillFrom(
        pool.address(index, variable),
        pool.address(Math.max(0, index - 1), variable),
      );
    }
  }

  /** Brings what the covered cells hold up to date: their records, and with `whole` their state too. */
  gather(whole = false): void {
    const { pool } = this;
    for (let index = pool.mesh.depth; index > 0; index--) {
      const { families } = this.level(index);
      if (whole) families.restrict(Object.keys(pool.variables));
      families.restrictRecords();
    }
  }

  /** Fills new patches from the cells that they cover. A field that stays in its cell regains its initial detail. */
  readonly interpolate: Filler = (level, patches) => {
    const { pool } = this;
    const { storage, model } = pool;
    const { fields, transports } = model.equations;
    const families = new Families(pool, level, patches);
    for (const { variable } of transports) families.prolong(variable, true);
    for (const name of ['@arrival', '@peak']) families.prolong(name, false);
    const resting = fields.filter((field) => !moves(field));
    for (const { name } of resting) this.start.layField(name);
    if (storage.initialBiomass) {
      if (moves(model.equations.biomass)) families.prolong('@initialBiomass', false);
      else storage.write(storage.initialBiomass, storage.read(storage.current.biomass));
    }
    pool.weigh();
    for (const field of resting) families.conserve(field.name, field);
    if (storage.initialBiomass) families.conserve('@initialBiomass', model.equations.biomass);
    if (pool.weightsChange) pool.weigh();
    for (const { variable, range } of transports)
      if (variable in pool.weights) families.conserve(variable, range);
  };

  /** The keys of the patches that exist on the finer levels, and of those that the ground needs. */
  present(): Keys {
    return this.pool.mesh.levels.map((patches, level) =>
      level ? new Set(patches.keys()) : this.baseGrid.active(),
    );
  }

  /** Adds the coarser patches that ghost cells are taken from, and refuses more than there is room for. */
  nest(wanted: Keys): void {
    const { mesh, workspace } = this.pool;
    for (let level = mesh.depth; level > 0; level--) {
      for (const key of wanted[level])
        mesh.surround(wanted[level - 1], level - 1, mesh.patch(level, key), ghostWidth / 2);
    }
    const count = wanted.reduce((total, { size }) => total + size, 0);
    if (count <= workspace.capacity) return;
    const level = wanted.findLastIndex(({ size }) => size > 0);
    throw new Overflow(level, count * workspace.bytesPerPatch, Math.max(...mesh.spacing(level)));
  }

  private changed(level: number): void {
    this.built[level] = undefined;
    this.built[level - 1]?.uncover();
  }

  /**
   * Makes the mesh hold the wanted patches, and those that they need. The records must have been gathered. It fills the
   * ghost cells up to the level `last`, and says whether it made any patch.
   */
  arrange(wanted: Keys, time: number, fill: Filler, last = this.pool.mesh.depth): boolean {
    const { pool } = this;
    const { levels } = pool.mesh;
    this.nest(wanted);
    for (let level = levels.length - 1; level >= 0; level--) {
      const surplus = [...levels[level].values()].filter(({ key }) => !wanted[level].has(key));
      if (surplus.length === 0) continue;
      if (level === 0) {
        pool.enter(pool.selectionOf(0, surplus), time);
        this.baseGrid.deposit();
      }
      for (const patch of surplus) {
        levels[level].delete(patch.key);
        pool.release(patch);
      }
      this.changed(level);
    }
    const missing = wanted.map((keys, level) => [...keys].filter((key) => !levels[level].has(key)));
    const deepest = missing.findLastIndex(({ length }) => length > 0);
    missing.forEach((keys, level) => {
      if (keys.length > 0) {
        const patches = keys.sort((a, b) => a - b).map((key) => pool.take(level, key, time));
        pool.enter(pool.selectionOf(level, patches), time);
        if (level === 0) this.baseGrid.withdraw();
        else fill(level, patches);
        pool.weigh();
        for (const patch of patches) levels[level].set(patch.key, patch);
        this.changed(level);
      }
      if (level <= last || level < deepest) this.fillGhosts(level);
    });
    return deepest >= 0;
  }

  /** Adds the patches that the state needs to some others, and says whether a front is still far from the last level. */
  mark(wanted: Keys, time: number): boolean {
    const { mesh } = this.pool;
    const { origin } = mesh.grid;
    const spacing = mesh.spacing(mesh.depth);
    const cellAt = (place: readonly number[], axis: number): number =>
      Math.floor((place[axis] - origin[axis]) / spacing[axis]) || 0;
    for (const { area, period } of this.sources) {
      // A step ends on a switch only to rounding.
      if (time * (1 + 1e-9) < period[0] || time >= period[1]) continue;
      const { low, high } = area;
      mesh.cover(
        wanted[mesh.depth],
        mesh.depth,
        cellAt(low, 0),
        cellAt(high, 0),
        cellAt(low, 1),
        cellAt(high, 1),
      );
    }
    return this.flags.mark(this.levels, wanted, time);
  }

  /** Fits the patches to the state, and leaves all ghost cells filled. */
  regrid(time: number): void {
    const { pool, baseGrid } = this;
    const { mesh } = pool;
    this.gather();
    pool.enter(this.level(0), time);
    baseGrid.measure(this.level(0).tiles);
    const present = this.present();
    const wanted = present.map((keys, level) => new Set(level ? [] : keys));
    this.arrange(present, time, this.interpolate, mesh.depth - 1);
    // A fire that breaks out on a coarse level takes a round for each finer one.
    for (let isBehind = true; isBehind;) {
      isBehind = this.mark(wanted, time);
      this.arrange(wanted, time, this.interpolate);
    }
  }
}
