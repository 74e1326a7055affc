import { named } from '../../core/formula.js';
import type { Compiled } from '../solvers/system.js';
import type { Solver } from '../time/solver.js';
import type { LumpedSystem } from './system.js';

/** What looks on at every one of Euler's steps. They are counted from 1. */
export interface EulerWatcher {
  /** It throws if the step must not be taken. */
  before(step: number, state: Float64Array): void;
  after(step: number, state: Float64Array, beforeUpdates: Float64Array): void;
}

export interface EulerSchedule {
  readonly until: number;
  /** Of the equal steps. */
  readonly count: number;
  /** How many of them make one step of the run, since each is too short to be worth a turn of its loop. */
  readonly stride: number;
}

/** Equal steps of Euler's explicit method at a point, each followed by the updates, for a model that its paper defines so. */
export class EulerSolver implements Solver<Float64Array, { time: number; state: Float64Array }> {
  steps = 0;
  private readonly advance: Compiled;
  private readonly update: Compiled;
  private readonly stepped: Float64Array;

  constructor(
    system: LumpedSystem,
    private readonly present: Float64Array,
    private readonly schedule: EulerSchedule,
    private readonly watcher: EulerWatcher,
  ) {
    const { variables, rates, updates } = system;
    const width = schedule.until / schedule.count;
    this.advance = system.compile(variables.map((name) => named(name).plus(rates[name].times(width))));
    this.update = system.compile(variables.map((name) => updates[name] ?? named(name)));
    this.stepped = present.slice();
  }

  get time(): number {
    return this.schedule.until * (this.steps / this.schedule.count);
  }

  /** The steps are fixed, so a run with this solver has no stop but its end. */
  step(): void {
    const { present, stepped, advance, update, watcher } = this;
    const last = Math.min(this.schedule.count, this.steps + this.schedule.stride);
    for (let step = this.steps + 1; step <= last; step++) {
      watcher.before(step, present);
      advance(present, stepped);
      update(stepped, present);
      watcher.after(step, present, stepped);
      this.steps = step;
    }
  }

  state(): Float64Array {
    return this.present;
  }

  snapshot(): { time: number; state: Float64Array } {
    return { time: this.time, state: this.present.slice() };
  }
}
