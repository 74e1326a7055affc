import { checkNumber } from '../../core/checks.js';
import { holdsHiddenHeat } from '../../core/enthalpy.js';
import { brief, type Warning, WildfireError } from '../../core/errors.js';
import { cellCount } from '../../core/grid.js';
import { checkModel, type Model } from '../../core/model.js';
import { maximumBytes } from '../kernel/workspace.js';
import { flameWarnings, ignitionWarnings, resolutionWarnings } from './diagnosis.js';
import { createEventRunner } from './events.js';
import { createInspector } from './faults.js';
import { checkStart, fieldNames, writeInitial } from './initial.js';
import { checkSimulationOptions, type SimulationOptions, type SolverSettings } from './options.js';
import { createRun, createSnapshot, type FireState, type Run, RunError, type Snapshot } from './result.js';
import { type Alarm, createAlarm, isMet } from './schedule.js';
import { integratorsFor, Stepper } from './stepper.js';
import { Storage } from './storage.js';
import { createFuelGauge, createReaders, View, type ViewSource } from './view.js';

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

/** Something to do at scheduled times, or without an alarm after every step. */
interface Task {
  readonly alarm?: Alarm;
  run(): void;
}

/** What a snapshot takes beyond its numbers, roughly, in bytes. */
const snapshotOverhead = 1000;

function checkSnapshots(label: string, count: number, values: number): void {
  const bytes = count * (values * Float64Array.BYTES_PER_ELEMENT + snapshotOverhead);
  if (bytes <= maximumBytes) return;
  const size =
    count === Infinity
      ? 'snapshots without end'
      : `${count} snapshots, which need ${brief(bytes / 2 ** 30, 3)} GiB`;
  throw new WildfireError(
    'too-large',
    `${label}: saveAt asks for ${size}, above the limit of 4 GiB. Save fewer, or reduce each in an observer.`,
  );
}

export class SteppedRun implements Simulation {
  time: number;
  steps: number;
  readonly until: number;
  #endedBy: Run['endedBy'] = null;
  #view?: View;
  readonly #model: Model;
  readonly #options: SimulationOptions;
  readonly #settings: SolverSettings;
  readonly #source: ViewSource;
  readonly #stepper: Stepper;
  readonly #initialFuel: number;
  readonly #events: Task[];
  readonly #watchers: Task[];
  readonly #snapshots: Snapshot[];
  readonly #warnings: Warning[];

  constructor(label: string, model: Model, options: SimulationOptions) {
    checkModel(label, model);
    const { grid, start, until, settings } = checkSimulationOptions(label, options);
    const { resume, saveAt = [], observers = [] } = options;
    checkStart(label, model, grid, options.initial, resume);
    [this.time, this.until, this.steps] = [start, until, resume?.stats.steps ?? 0];
    [this.#model, this.#options, this.#settings] = [model, options, settings];

    const saving = createAlarm(`${label}: saveAt`, saveAt, start, until);
    checkSnapshots(label, saving.count, cellCount(grid) * fieldNames(model).length);
    this.#snapshots = [...(resume?.snapshots ?? [])];
    if (this.#snapshots.at(-1)?.time === start) saving.rings(start);
    this.#watchers = [
      { alarm: saving, run: () => void this.#snapshots.push(createSnapshot(new View(this.#source))) },
      ...observers.map((observer, index) => ({
        alarm: observer.at && createAlarm(`${label}: observers[${index}].at`, observer.at, start, until),
        run: () => observer.observe(this.state),
      })),
    ];

    const storage = new Storage(model, grid, settings, integratorsFor(model, settings), start);
    const initialWarnings = resume
      ? writeInitial(`${label}: resume`, storage, model, resume.fields, resume.carried.enthalpy)
      : writeInitial(`${label}: initial`, storage, model, options.initial);
    const fault = createInspector(storage, false)();
    if (fault) throw new WildfireError('invalid-value', `${label}: at the start, ${fault.description}.`);
    storage.write(storage.arrival, resume?.arrivalTime.data ?? Infinity);
    storage.write(storage.peak, resume?.peakTemperature.data ?? -Infinity);
    if (storage.initialBiomass) {
      storage.write(
        storage.initialBiomass,
        resume?.carried.initialBiomass ?? storage.read(storage.current.biomass),
      );
    }
    const fuel = createFuelGauge(storage);
    const readers = createReaders(storage);
    const burntFraction = (): number => (this.#initialFuel > 0 ? 1 - fuel() / this.#initialFuel : 0);
    this.#source = { storage, readers, burntFraction, now: () => this.time };
    this.#warnings = [...model.warnings, ...initialWarnings, ...resolutionWarnings(storage)];

    this.#stepper = new Stepper(storage, settings, until, model.parts.dimensionless);
    this.#stepper.rejected = resume?.stats.rejectedSteps ?? 0;
    this.#stepper.cellSteps = resume?.stats.cellSteps ?? 0;
    this.#stepper.settle(start);
    // After the updates, which may have cleared ground that cannot burn.
    this.#initialFuel = resume?.carried.initialFuel ?? fuel();
    this.#events = model.equations.events.map((event) => {
      const alarm = event.every
        ? createAlarm("An event's schedule", { every: event.every }, start, until)
        : undefined;
      alarm?.rings(start);
      const changesState = createEventRunner(event, model, storage, readers);
      const run = (): void => {
        if (changesState(this.time)) this.#stepper.settle(this.time);
      };
      return { alarm, run };
    });
    // A resumed run has had its events at this time.
    if (!resume) this.#runDue(this.#events);
    this.#stepper.propose(start);
    this.#observe();
  }

  get done(): boolean {
    return this.#endedBy !== null;
  }

  get state(): FireState {
    return (this.#view ??= new View(this.#source));
  }

  step(): void {
    this.#stepTowards(this.until);
  }

  advanceTo(time: number): void {
    checkNumber('advanceTo: time (in s)', time, { minimum: this.time });
    while (!this.done && this.time < time) this.#stepTowards(Math.min(time, this.until));
  }

  #stepTowards(end: number): void {
    if (this.done) return;
    let stop = end;
    for (const { alarm } of this.#events) stop = Math.min(stop, alarm?.next ?? stop);
    for (const { alarm } of this.#watchers) stop = Math.min(stop, alarm?.next ?? stop);
    try {
      this.time = this.#stepper.advance(this.time, stop);
      this.steps++;
      this.#view = undefined;
      this.#runDue(this.#events);
    } catch (error) {
      if (!(error instanceof WildfireError)) throw error;
      throw new RunError(error.code, `${error.message} The last good state is in error.run.`, this.result());
    }
    this.#observe();
  }

  #runDue(tasks: readonly Task[]): void {
    for (const task of tasks) if (task.alarm?.rings(this.time) ?? true) task.run();
  }

  #observe(): void {
    if (this.time >= this.until) this.#endedBy = 'until';
    this.#runDue(this.#watchers);
    if (isMet(this.#options.stopWhen?.(this.state))) this.#endedBy = 'stopWhen';
    if (this.done) this.#source.storage.engine.crew.dismiss();
  }

  result(): Run {
    const { storage } = this.#source;
    storage.space.inputs.setTime(this.time);
    const state = new View(this.#source);
    const run = {
      ...createSnapshot(state),
      arrivalTime: state.arrivalTime,
      peakTemperature: state.peakTemperature,
      model: this.#model,
      snapshots: [...this.#snapshots],
      warnings: [...this.#warnings, ...flameWarnings(storage), ...ignitionWarnings(storage, state)],
      stats: {
        backend: storage.engine.backend.name,
        steps: this.steps,
        rejectedSteps: this.#stepper.rejected,
        threads: storage.engine.crew.hired,
        cellSteps: this.#stepper.cellSteps,
      },
      endedBy: this.#endedBy,
    };
    const carried = {
      enthalpy: holdsHiddenHeat(this.#model.equations) ? storage.read(storage.current.enthalpy) : undefined,
      initialFuel: this.#initialFuel,
      initialBiomass: storage.initialBiomass && storage.read(storage.initialBiomass),
      solver: this.#settings,
    };
    return createRun({ ...run, carried });
  }
}

/** The same run as {@link simulate} makes, but synchronous and stepped by hand. */
export function createSimulation(model: Model, options: SimulationOptions): Simulation {
  return new SteppedRun('createSimulation', model, options);
}
