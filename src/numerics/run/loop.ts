import type { BurntPatch } from '../../core/burnt-patch.js';
import { checkFunction, checkNumber, checkOptions } from '../../core/checks.js';
import { invalid, WildfireError } from '../../core/errors.js';
import { finish, type Steps } from '../../core/steps.js';
import type { IgnitionPatch } from '../fronts/patch.js';
import { createCursor, type Schedule, type ScheduleCursor } from '../time/schedule.js';
import type { Solver } from '../time/solver.js';
import { CallbackMonitor } from './callbacks.js';
import {
  type SensorRecorder,
  type Sensing,
  type Sensor,
  type SensorRecord,
  Sensors,
  SensorsFull,
} from './sensors.js';
import { checkSnapshots, type SnapshotSize } from './snapshots.js';

/** What to keep of a run, and when to end it. */
export interface LoopOptions<State> {
  readonly saveAt?: Schedule;
  readonly observers?: readonly { readonly at?: Schedule; observe(state: State): unknown }[];
  readonly sensors?: readonly Sensor[];
  readonly stopWhen?: (state: State) => boolean;
}

export const loopOptionNames = ['until', 'saveAt', 'observers', 'sensors', 'stopWhen'] as const;

/** The span of a run, and what it has behind it if it is resumed. */
export interface LoopStart<Snapshot, Method> {
  readonly label: string;
  readonly start: number;
  readonly until: number;
  readonly snapshotSize: SnapshotSize;
  /** Only for a run that takes sensors, whose solver has `readerAt`. */
  readonly sensing?: Sensing;
  readonly earlier?: {
    readonly snapshots: readonly Snapshot[];
    readonly sensors?: readonly SensorRecord[];
    readonly stats: { readonly steps: number };
  };
  /** Patches in order of time, and how the solver lights those whose time has come. */
  readonly ignition?: {
    readonly patches: readonly IgnitionPatch[];
    light(solver: Method, patches: readonly IgnitionPatch[]): void;
  };
}

/** How far a run has come. */
export interface Progress {
  /** In s. */
  readonly time: number;
  /** From 0 to 1. */
  readonly fraction: number;
  readonly steps: number;
}

export type Ending = 'until' | 'stopWhen';

/** Something to do at scheduled times, or without a cursor after every step. */
interface ScheduledTask {
  readonly cursor?: ScheduleCursor;
  run(): void;
}

/** What `stopWhen` answered. A promise would count as true. */
function isMet(answer: unknown): boolean {
  if (answer instanceof Promise)
    throw invalid('What stopWhen returns', 'true or false', answer, 'It cannot be async.');
  return Boolean(answer);
}

/** The one run loop: it lands a solver's steps on the scheduled times, lights patches, keeps snapshots, reads sensors, calls observers and stops. */
export class RunLoop<
  State,
  Snapshot extends { readonly time: number },
  Method extends Solver<State, Snapshot> = Solver<State, Snapshot>,
> {
  steps: number;
  endedBy: Ending | null = null;
  readonly until: number;
  readonly snapshots: Snapshot[];
  readonly solver: Method;
  readonly callbacks = new CallbackMonitor();
  private readonly sensorSet?: Sensors;
  private readonly tasks: ScheduledTask[];
  private readonly stopWhen?: (state: State) => boolean;
  private readonly start: number;
  private readonly ignition: LoopStart<Snapshot, Method>['ignition'];
  private readonly unlit: IgnitionPatch[];
  private present?: State;

  constructor(
    { label, start, until, snapshotSize, sensing, earlier, ignition }: LoopStart<Snapshot, Method>,
    { saveAt = [], observers = [], sensors, stopWhen }: LoopOptions<State>,
    /** Called once the options have been checked, since a solver may take much memory. */
    createSolver: () => Method,
    /** Adds the last good state to the error of a step. */
    private readonly failure: (error: WildfireError) => WildfireError = (error) => error,
  ) {
    if (stopWhen !== undefined) checkFunction(`${label}: stopWhen`, stopWhen);
    if (!(observers instanceof Array))
      throw invalid(`${label}: observers`, 'an array of { at, observe }', observers);
    const observing = observers.map((observer, index): ScheduledTask => {
      const name = `${label}: observers[${index}]`;
      checkOptions(name, observer, ['at', 'observe']);
      checkFunction(`${name}.observe`, Reflect.get(observer, 'observe'));
      return {
        cursor: observer.at && createCursor(`${name}.at`, observer.at, start, until),
        run: () => this.callbacks.watch(observer.observe(this.state)),
      };
    });
    const saving = createCursor(`${label}: saveAt`, saveAt, start, until);
    checkSnapshots(label, saving.count, snapshotSize);
    this.sensorSet = sensing && new Sensors(label, sensors, sensing, { start, until }, earlier?.sensors);
    const recording = (this.sensorSet?.recorders ?? []).map((recorder): ScheduledTask => ({
      cursor: recorder.cursor,
      run: () => this.record(recorder),
    }));
    this.ignition = ignition;
    this.unlit = [...(ignition?.patches ?? [])];
    this.start = start;
    this.until = until;
    this.steps = earlier?.stats.steps ?? 0;
    this.stopWhen = stopWhen;
    this.snapshots = [...(earlier?.snapshots ?? [])];
    if (this.snapshots.at(-1)?.time === start) saving.takeDue(start);
    this.tasks = [
      { cursor: saving, run: () => void this.snapshots.push(this.solver.snapshot()) },
      ...recording,
      ...observing,
    ];
    this.solver = createSolver();
    this.observe();
  }

  get time(): number {
    return this.solver.time;
  }

  get done(): boolean {
    return this.endedBy !== null;
  }

  /** The patches that are still to be lit. */
  get waiting(): BurntPatch[] {
    return this.unlit.map(({ saved }) => saved);
  }

  /** Copies of what the sensors have recorded. */
  get sensors(): SensorRecord[] {
    return this.sensorSet?.results() ?? [];
  }

  get state(): State {
    return (this.present ??= this.solver.state());
  }

  /** Takes one step, which ends at `end` at the latest. Once the run is done, it does nothing. */
  step(end = this.until): void {
    const rest = this.begin(end);
    if (rest) finish(rest);
  }

  /** All the steps to the end, as work that can be interrupted. */
  *run(): Steps<void> {
    for (;;) {
      const rest = this.begin(this.until);
      if (rest) yield* rest;
      if (this.done) return;
      yield;
    }
  }

  progress(): Progress {
    const { time, steps, start } = this;
    return { time, steps, fraction: this.done ? 1 : (time - start) / (this.until - start) };
  }

  /** Takes a short step whole, and gives the rest of a long one. */
  private begin(end: number): Steps<void> | undefined {
    this.callbacks.rethrow();
    if (this.done) return undefined;
    let stop = this.unlit.length > 0 ? Math.min(end, this.unlit[0].time) : end;
    for (let index = 0; index < this.tasks.length; index++)
      stop = Math.min(stop, this.tasks[index].cursor?.next ?? stop);
    const before = this.time;
    this.present = undefined;
    try {
      const rest = this.solver.step(stop);
      if (rest) return this.complete(rest, before);
    } catch (error) {
      throw this.failed(error, before);
    }
    this.steps++;
    this.observe();
    return undefined;
  }

  private *complete(rest: Steps<void>, before: number): Steps<void> {
    try {
      yield* rest;
    } catch (error) {
      throw this.failed(error, before);
    }
    this.steps++;
    this.observe();
  }

  private failed(error: unknown, before: number): unknown {
    // An event may fail after its step has been taken.
    if (this.time > before) this.steps++;
    return error instanceof WildfireError ? this.failure(error) : error;
  }

  advanceTo(time: number): void {
    checkNumber('advanceTo: time (in s)', time, { minimum: this.time });
    while (!this.done && this.time < time) this.step(Math.min(time, this.until));
  }

  private record(recorder: SensorRecorder): void {
    try {
      this.sensorSet?.read(recorder, this.solver);
    } catch (error) {
      throw error instanceof SensorsFull ? this.failure(error) : error;
    }
  }

  private light(): void {
    const later = this.unlit.findIndex(({ time }) => time > this.time);
    this.ignition?.light(this.solver, this.unlit.splice(0, later < 0 ? Infinity : later));
  }

  private observe(): void {
    const { time } = this;
    if (this.unlit.length > 0 && this.unlit[0].time <= time) this.light();
    if (time >= this.until) this.endedBy = 'until';
    for (const task of this.tasks) if (task.cursor?.takeDue(time) ?? true) task.run();
    if (this.stopWhen && isMet(this.stopWhen(this.state))) this.endedBy = 'stopWhen';
    if (this.done) this.solver.finish?.();
  }
}
