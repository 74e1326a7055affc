import { holdsHiddenHeat } from '../../core/enthalpy.js';
import { type Warning, WildfireError } from '../../core/errors.js';
import { portableBackend } from '../kernel/backends/backend.js';
import { type Domain, Storage } from '../mesh/storage.js';
import { createCursor, type ScheduleCursor } from '../time/schedule.js';
import { createEventRunner } from './events.js';
import { createFaultCheck } from './faults.js';
import { type Initial, kernelWarnings, type Records, writeInitial } from './initial.js';
import type { Journal, JournalEntry } from './journal.js';
import { fieldReader } from './point-reader.js';
import type { SolverSettings } from './settings.js';
import { createSnapshot, type FireState, type ResumeState, type RunStats, type Snapshot } from './state.js';
import { integratorsFor, Stepper } from './stepper.js';
import { createFuelTotal, createReaders, View, type ViewSource } from './view.js';

/** An earlier run, as far as the solver needs it to go on. */
export interface EarlierRun extends FireState {
  readonly stats: RunStats;
  readonly resumeState: ResumeState;
}

/** A model on a grid, and where it starts. */
export interface PdeProblem extends Domain {
  readonly label: string;
  readonly settings: SolverSettings;
  readonly until: number;
  /** Whether it may end before `until`. */
  readonly openEnded?: boolean;
  /** When a fresh start is made, in s. 0 by default. */
  readonly start?: number;
  readonly initial?: Initial;
  readonly records?: Records;
  readonly resume?: EarlierRun;
  /** Its owner goes on using the solver after the run, and so has to shut down the threads. */
  readonly journal?: Journal;
}

/** In s. */
export function startOf({ resume, start = 0 }: Pick<PdeProblem, 'resume' | 'start'>): number {
  return resume?.time ?? start;
}

export function statsOf({ engine }: Storage, { rejected, cellSteps }: Stepper, steps: number): RunStats {
  const { backend, threadPool } = engine;
  return { backend: backend.name, steps, rejectedSteps: rejected, threads: threadPool.started, cellSteps };
}

/** Advances a model's fields, with the events of its operators between the steps. */
export class PdeSolver {
  time: number;
  readonly storage: Storage;
  /** About the initial state. */
  readonly warnings: readonly Warning[];
  private readonly settings: SolverSettings;
  private readonly source: ViewSource;
  private readonly stepper: Stepper;
  private readonly initialFuel: number;
  private readonly start: number;
  /** How long a run would be that took as much work as is planned, in s. */
  private readonly duration: number;
  private readonly events: { readonly cursor?: ScheduleCursor; readonly run: (time: number) => boolean }[];

  constructor(problem: PdeProblem) {
    const { label, model, settings, until, initial = {}, records, resume } = problem;
    const start = startOf(problem);
    this.time = start;
    this.settings = settings;
    this.start = start;
    this.duration = problem.openEnded ? Infinity : (until - start) / (problem.journal?.share ?? 1);
    const storage = new Storage(problem, settings, integratorsFor(model, settings), start);
    this.storage = storage;
    this.warnings = resume
      ? writeInitial(`${label}: resume`, storage, model, resume.fields, resume.resumeState.enthalpy)
      : writeInitial(`${label}: initial`, storage, model, initial);
    this.warnings = [...this.warnings, ...kernelWarnings(storage)];
    const fault = createFaultCheck(storage, false)();
    if (fault) throw new WildfireError('invalid-value', `${label}: at the start, ${fault.description}.`);
    storage.write(storage.arrival, resume?.arrivalTime.data ?? records?.arrivalTime ?? Infinity);
    storage.write(storage.peak, resume?.peakTemperature.data ?? records?.peakTemperature ?? -Infinity);
    if (storage.initialBiomass) {
      storage.write(
        storage.initialBiomass,
        resume?.resumeState.initialBiomass ?? storage.read(storage.current.biomass),
      );
    }

    const fuel = createFuelTotal(storage);
    const readers = createReaders(storage);
    const burntFraction = (): number => (this.initialFuel > 0 ? 1 - fuel() / this.initialFuel : 0);
    this.source = {
      grid: problem.grid,
      readers,
      burntFraction,
      now: () => this.time,
      arrival: () => storage.read(storage.arrival),
      peak: () => storage.read(storage.peak),
    };
    this.stepper = new Stepper(storage, settings, until, model.parts.dimensionless);
    this.stepper.origin = problem.start ?? 0;
    this.stepper.rejected = resume?.stats.rejectedSteps ?? 0;
    this.stepper.cellSteps = resume?.stats.cellSteps ?? 0;
    this.stepper.journal = problem.journal;
    problem.journal?.begin(storage);
    this.stepper.settle(start);
    // After the updates, which may have cleared ground that cannot burn.
    this.initialFuel = resume?.resumeState.initialFuel ?? fuel();

    this.events = model.equations.events.map((event) => {
      const cursor = event.every
        ? createCursor("An event's schedule", { every: event.every }, start, until)
        : undefined;
      cursor?.takeDue(start);
      return { cursor, run: createEventRunner(event, model, storage, readers) };
    });
    // A resumed run has had its events at this time.
    if (!resume) this.runEvents();
    this.stepper.propose(start);
  }

  private runEvents(): void {
    for (const { cursor, run } of this.events)
      if ((cursor?.takeDue(this.time) ?? true) && run(this.time)) this.stepper.settle(this.time);
  }

  step(end: number): void {
    let stop = end;
    for (const { cursor } of this.events) stop = Math.min(stop, cursor?.next ?? stop);
    this.time = this.stepper.advance(this.time, this.stepper.confine(this.time, stop));
    this.storage.engine.progress.done = (this.time - this.start) / this.duration;
    this.runEvents();
  }

  /** Brings some cells to at least a temperature, in K. */
  heat(cells: readonly number[], temperature: number): void {
    this.storage.space.inputs.setTime(this.time);
    const values = this.source.readers.temperature();
    for (const cell of cells) values[cell] = Math.max(values[cell], temperature);
    this.storage.setTemperature(values);
    this.stepper.settle(this.time, { cells, temperature });
  }

  /** Does again what an entry of the journal says, to the state that it started from. The run is then over. */
  repeat({ time, step, heating }: JournalEntry): void {
    this.stepper.journal = undefined;
    this.time = time;
    if (step) this.stepper.repeat(step, time);
    else if (heating) this.heat(heating.cells, heating.temperature);
    else this.settle();
  }

  /** Call after writing the state with which an entry ended. */
  returnTo(entry: JournalEntry): void {
    this.stepper.returnTo(entry);
  }

  /** Call after writing to the storage. */
  settle(): void {
    this.stepper.settle(this.time);
  }

  state(): FireState {
    this.storage.space.inputs.setTime(this.time);
    return new View(this.source);
  }

  snapshot(): Snapshot {
    return createSnapshot(this.state());
  }

  readerAt(field: string, point: readonly number[]): (time: number) => number {
    return fieldReader(this.storage, field, point);
  }

  finish(): void {
    if (!this.stepper.journal) this.storage.engine.threadPool.shutDown();
  }

  stats(steps: number): RunStats {
    return statsOf(this.storage, this.stepper, steps);
  }

  resumeState(): ResumeState {
    const { storage } = this;
    return {
      enthalpy: holdsHiddenHeat(storage.space.equations) ? storage.read(storage.current.enthalpy) : undefined,
      initialFuel: this.initialFuel,
      initialBiomass: storage.initialBiomass && storage.read(storage.initialBiomass),
      solver: { ...this.settings, backend: portableBackend(this.settings.backend) },
    };
  }
}
