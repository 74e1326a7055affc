import type { Warning } from '../../core/errors.js';
import { cellCount } from '../../core/grid.js';
import { checkModel, type Model } from '../../core/model.js';
import { flameWarnings, ignitionWarnings, resolutionWarnings } from '../pde/diagnosis.js';
import { checkStart, fieldNames } from '../pde/initial.js';
import { PdeSolver } from '../pde/solver.js';
import { createSnapshot, type FireState, type Snapshot } from '../pde/state.js';
import { RunLoop } from './loop.js';
import { checkSimulationOptions, type SimulationOptions } from './options.js';
import { createRun, type Run, RunError } from './result.js';

/** A run that is stepped by hand. Snapshots, observers and `stopWhen` work as in {@link simulate}. */
export interface Simulation {
  /** In s. */
  readonly time: number;
  /** Whether `until` has been reached or `stopWhen` has fired. After that, stepping does nothing. */
  readonly done: boolean;
  /** The present fields. Each is copied when it is first read, which must be before the next step. */
  readonly state: FireState;
  /** Takes one step. */
  step(): void;
  /** Steps until exactly this time, in s, or until the run is done. */
  advanceTo(time: number): void;
  /** The run so far, as a copy. */
  result(): Run;
}

export class PdeRun implements Simulation {
  readonly loop: RunLoop<FireState, Snapshot, PdeSolver>;
  readonly #model: Model;

  constructor(label: string, model: Model, options: SimulationOptions) {
    checkModel(label, model);
    const { grid, start, until, settings } = checkSimulationOptions(label, options);
    const { initial, resume } = options;
    checkStart(label, model, grid, initial, resume);
    this.#model = model;
    const snapshotSize = { fields: fieldNames(model).length, cells: cellCount(grid) };
    this.loop = new RunLoop(
      { label, start, until, snapshotSize, earlier: resume },
      options,
      () => {
        const solver = new PdeSolver({
          label,
          model,
          grid,
          settings,
          until,
          initial,
          resume,
          openEnded: options.stopWhen !== undefined,
        });
        this.#warnings = resolutionWarnings(solver.storage);
        return solver;
      },
      ({ code, message }) =>
        new RunError(code, `${message} The last good state is in error.run.`, this.result()),
    );
  }

  #warnings: Warning[] = [];

  get time(): number {
    return this.loop.time;
  }

  get done(): boolean {
    return this.loop.done;
  }

  get state(): FireState {
    return this.loop.state;
  }

  step(): void {
    this.loop.step();
  }

  advanceTo(time: number): void {
    this.loop.advanceTo(time);
  }

  result(): Run {
    const { solver, snapshots, steps, endedBy } = this.loop;
    const { storage } = solver;
    const state = solver.state();
    return createRun({
      ...createSnapshot(state),
      arrivalTime: state.arrivalTime,
      peakTemperature: state.peakTemperature,
      model: this.#model,
      snapshots: [...snapshots],
      warnings: [
        ...this.#model.warnings,
        ...solver.warnings,
        ...this.#warnings,
        ...flameWarnings(storage),
        ...ignitionWarnings(storage, state),
      ],
      stats: solver.stats(steps),
      endedBy,
      resumeState: solver.resumeState(),
    });
  }
}

/** The same run as {@link simulate} makes, but synchronous and stepped by hand. */
export function createSimulation(model: Model, options: SimulationOptions): Simulation {
  return new PdeRun('createSimulation', model, options);
}
