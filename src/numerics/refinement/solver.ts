import { holdsHiddenHeat } from '../../core/enthalpy.js';
import type { Warning } from '../../core/errors.js';
import { portableBackend } from '../kernel/backends/backend.js';
import type { Storage } from '../mesh/storage.js';
import { coldWarnings } from '../pde/initial.js';
import type { SolverSettings } from '../pde/settings.js';
import { type EarlierRun, type PdeProblem, startOf, statsOf } from '../pde/solver.js';
import {
  createSnapshot,
  type FireState,
  type ResumeState,
  type RunStats,
  type Snapshot,
} from '../pde/state.js';
import { View, type ViewSource } from '../pde/view.js';
import { Hierarchy, Overflow } from './hierarchy.js';
import { checkOutlines, followIgnition, narrowSources } from './ignition.js';
import { Mesh } from './mesh.js';
import { finestReader } from './point-reader.js';
import { defaultMemory, PatchPool } from './pool.js';
import { loadPatches, savePatches } from './saved.js';
import { type Patterns, patternsOf, InitialPatches } from './start.js';
import { Subcycling } from './subcycling.js';

export interface RefinedProblem extends PdeProblem {
  readonly settings: SolverSettings & { readonly tolerance: number };
  /** How often the cells of the grid are halved around the front. */
  readonly depth: number;
  /** The time up to which that is known to be enough, in s. */
  readonly chosenUntil?: number;
}

/** The grid is set up in this many patches at a time, so that cold ground never takes the pool's memory. */
const batch = 256;

/** Advances a model's fields on levels of patches that follow the front, and reports them on the grid. */
export class RefinedSolver {
  time: number;
  readonly storage: Storage;
  /** About the initial state. */
  readonly warnings: readonly Warning[];
  private readonly problem: Pick<RefinedProblem, 'settings' | 'until' | 'openEnded' | 'chosenUntil'>;
  private readonly pool: PatchPool;
  private readonly start: InitialPatches;
  private readonly hierarchy: Hierarchy;
  private readonly subcycling: Subcycling;
  private readonly source: ViewSource;
  private readonly initialFuel: number;
  private readonly began: number;
  /** The time that the ground's arrays have. */
  private deposited = NaN;

  constructor(problem: RefinedProblem) {
    const { label, model, grid, settings, until, openEnded, depth, initial = {}, resume } = problem;
    this.problem = { settings, until, openEnded, chosenUntil: problem.chosenUntil };
    this.began = startOf(problem);
    this.time = this.began;
    const pool = new PatchPool(model, new Mesh(grid, depth), settings, this.time);
    this.pool = pool;
    this.storage = pool.storage;
    const patterns = resume
      ? resume.resumeState.patches?.patterns
      : patternsOf(`${label}: initial`, pool, initial);
    this.start = new InitialPatches(label, pool, (patterns ?? {}) as Patterns, problem.records);
    this.hierarchy = new Hierarchy(pool, this.start, settings, narrowSources(model, grid, this.time, until));
    this.subcycling = new Subcycling(this.hierarchy, settings, until);
    const { baseGrid } = this.hierarchy;
    const { stepper } = this.subcycling;
    stepper.origin = problem.start ?? 0;
    stepper.rejected = resume?.stats.rejectedSteps ?? 0;
    stepper.cellSteps = resume?.stats.cellSteps ?? 0;

    // A long outline takes seconds to lay on the grid, so one that cannot fit is refused first.
    if (!resume) checkOutlines(this.hierarchy, this.start.patterns.temperature);
    this.fillBaseGrid(resume);
    this.warnings = coldWarnings(model, grid, baseGrid.values.temperature);
    if (resume) loadPatches(this.hierarchy, resume);
    else this.layLevels();
    const current = (name: string) => (): Float64Array => this.values()[name].slice();
    const fuel = (): number => {
      this.updateGrid();
      return baseGrid.fuel();
    };
    this.initialFuel = resume?.resumeState.initialFuel ?? fuel();
    const names = ['temperature', ...model.equations.fields.map(({ name }) => name)];
    this.source = {
      grid,
      arrival: current('@arrival'),
      peak: current('@peak'),
      now: () => this.time,
      readers: Object.fromEntries(names.map((name) => [name, current(name)])),
      burntFraction: () => (this.initialFuel > 0 ? 1 - fuel() / this.initialFuel : 0),
    };
  }

  private fillBaseGrid(resume?: EarlierRun): void {
    const pool = this.pool;
    const { baseGrid } = this.hierarchy;
    if (resume) {
      const { fields, resumeState, arrivalTime, peakTemperature } = resume;
      const records = { '@arrival': arrivalTime, '@peak': peakTemperature };
      for (const [name, { data }] of Object.entries({ ...fields, ...records }))
        baseGrid.values[name].set(data);
      baseGrid.values.enthalpy.set(
        (holdsHiddenHeat(pool.model.equations) && resumeState.enthalpy) || fields.temperature.data,
      );
      baseGrid.values['@initialBiomass']?.set(resumeState.initialBiomass ?? fields.biomass.data);
    }
    const size = Math.min(batch, pool.workspace.capacity);
    for (let first = 0; first < baseGrid.patches; first += size) {
      const length = Math.min(size, baseGrid.patches - first);
      const patches = Array.from({ length }, (_, index) => pool.take(0, first + index, this.time));
      pool.enter(pool.selectionOf(0, patches), this.time);
      if (resume) {
        baseGrid.withdraw();
        // The model may be another, whose enthalpy means another temperature.
        this.storage.setTemperature(baseGrid.select(resume.temperature.data));
        this.start.check();
      } else this.layPatches();
      baseGrid.deposit();
      baseGrid.noteDensity();
      baseGrid.measure();
      for (const patch of patches) pool.release(patch);
    }
  }

  private readonly layPatches = (): void => {
    this.start.lay();
    this.subcycling.stepper.settle(this.time);
  };

  /** Refines the initial state level by level. */
  private layLevels(): void {
    const hierarchy = this.hierarchy;
    const wanted = followIgnition(hierarchy, hierarchy.baseGrid.active(), this.start.patterns.temperature);
    while (hierarchy.arrange(wanted, this.time, this.layPatches)) hierarchy.mark(wanted, this.time);
    hierarchy.gather(true);
  }

  private updateGrid(): void {
    if (this.deposited === this.time) return;
    const { hierarchy } = this;
    hierarchy.gather();
    this.pool.enter(hierarchy.level(0), this.time);
    hierarchy.baseGrid.deposit();
    this.deposited = this.time;
  }

  /** The ground's arrays, up to date. */
  private values(): Record<string, Float64Array> {
    this.updateGrid();
    return this.hierarchy.baseGrid.values;
  }

  step(stop: number): void {
    const { until, openEnded } = this.problem;
    this.hierarchy.regrid(this.time);
    this.time = this.subcycling.advance(this.time, stop);
    this.storage.engine.progress.done = openEnded ? 0 : (this.time - this.began) / (until - this.began);
  }

  state(): FireState {
    return new View(this.source);
  }

  snapshot(): Snapshot {
    return createSnapshot(this.state());
  }

  readerAt(field: string, point: readonly number[]): (time: number) => number {
    return finestReader(this.hierarchy, field, point);
  }

  finish(): void {
    this.storage.engine.threadPool.shutDown();
  }

  stats(steps: number): RunStats {
    return statsOf(this.storage, this.subcycling.stepper, steps);
  }

  resumeState(): ResumeState {
    const values = this.values();
    const { settings, chosenUntil } = this.problem;
    return {
      enthalpy: holdsHiddenHeat(this.storage.space.equations) ? values.enthalpy.slice() : undefined,
      initialFuel: this.initialFuel,
      initialBiomass: values['@initialBiomass']?.slice(),
      solver: { ...settings, backend: portableBackend(settings.backend) },
      patches: { ...savePatches(this.hierarchy, this.start.patterns, this.time), chosenUntil },
    };
  }
}

/** Up to this many bytes, trying the start of a run takes a fraction of a second. */
const smallMemory = 2 ** 28;
/** The patches at the start of a run, for each that its outlines need. Long circles and boxes took 1 to 1.46. */
const patchesPerOutlinePatch = 1.5;

/** Whether the memory holds the start of a run. If there is much of it, that is judged from the ignition's outlines. */
export function fitsMemory(problem: RefinedProblem): boolean {
  const { label, model, grid, depth, initial = {} } = problem;
  const { maxMemory = defaultMemory } = problem.settings;
  const settings = { ...problem.settings, backend: 'wasm', threads: 1 } as const;
  try {
    if (maxMemory <= smallMemory) new RefinedSolver({ ...problem, settings });
    else {
      const pool = new PatchPool(
        model,
        new Mesh(grid, depth),
        { ...settings, maxMemory: maxMemory / patchesPerOutlinePatch },
        0,
      );
      const patterns = patternsOf(label, pool, { temperature: initial.temperature });
      checkOutlines(
        new Hierarchy(pool, new InitialPatches(label, pool, patterns), settings),
        patterns.temperature,
      );
    }
    return true;
  } catch (error) {
    if (error instanceof Overflow) return false;
    throw error;
  }
}
