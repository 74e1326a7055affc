import { checkFunction, checkNumber, checkOptions } from '../../core/checks.js';
import { brief, describe, invalid, type Warning, WildfireError } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import { createAlarm, isMet, type Schedule } from '../../numerics/run/schedule.js';
import { checkSignal, type Supervision, slice, yieldToEventLoop } from '../../numerics/run/simulate.js';
import { type BurntPatch, checkIgnition, type Patch } from './ignition.js';
import { checkLaw, Ground, type SpreadLaw } from './law.js';

/** A front at one time. Its fields are copies. */
export interface FrontState {
  /** In s. */
  readonly time: number;
  readonly grid: Grid;
  /** When the front reached the centre of each cell, in s, and `Infinity` where it has not. */
  readonly arrivalTime: Field;
  /** The area on the map of the cells that it has reached, in m². */
  readonly burntArea: number;
}

/** Watches a front. Fields are copied when they are first read, so read them during the call. */
export interface FrontObserver<State = FrontState> {
  /** When. By default at the start and after every step. */
  readonly at?: Schedule;
  observe(state: State): void;
}

/** What every front solver takes. */
export interface FrontRunOptions<State = FrontState> extends Omit<Supervision, 'signal'> {
  /** A 2D grid. The fire stops at its edges. */
  readonly grid: Grid;
  readonly ignition: BurntPatch | readonly BurntPatch[];
  readonly observers?: readonly FrontObserver<State>[];
  /** Ends the run early once it returns true. It is asked at the start and after every step. */
  readonly stopWhen?: (state: State) => boolean;
  /** Cancels the run: the promise rejects with an error of code `'aborted'`. */
  readonly signal?: AbortSignal;
}

/** The result of a front solver. */
export interface FrontRun extends FrontState {
  /** Reasons not to trust the result. */
  readonly warnings: readonly Warning[];
  readonly stats: { readonly steps: number };
  readonly endedBy: 'until' | 'stopWhen';
}

/** The cells that a front has reached, and when. */
export class Arrivals {
  readonly times: Float64Array;
  count = 0;

  constructor({ cells }: Grid) {
    this.times = new Float64Array(cells[0] * cells[1]).fill(Infinity);
  }

  record(cell: number, time: number): void {
    if (this.times[cell] === Infinity) this.count++;
    this.times[cell] = Math.min(this.times[cell], time);
  }
}

/** What a solver starts from. */
export interface Start {
  readonly ground: Ground;
  readonly patches: readonly Patch[];
  readonly arrivals: Arrivals;
  readonly until: number;
  readonly warnings: Warning[];
}

/** A way to move a front. */
export interface Mover<Extra> {
  /** Takes a step from one time to at most another, and returns the time reached. */
  step(time: number, stop: number): number;
  /** What it adds to the state, each made on demand. */
  readonly extras: { readonly [Name in keyof Extra]: () => Extra[Name] };
}

const commonOptions = ['grid', 'ignition', 'until', 'observers', 'stopWhen', 'onProgress', 'signal'];

function checkStart<State>(label: string, law: SpreadLaw, options: FrontRunOptions<State>): Start {
  const grid = checkGrid(`${label}: grid`, options.grid);
  if (grid.cells.length !== 2 || Object.values(grid.boundary).includes('periodic')) {
    throw new WildfireError(
      'not-applicable',
      `${label} needs a 2D grid that is not periodic, but this one has cells ${describe(grid.cells)} and the boundaries ${describe(Object.values(grid.boundary))}.`,
    );
  }
  const until = checkNumber(`${label}: until (in s)`, options.until, { minimum: 0 });
  for (const name of ['stopWhen', 'onProgress'] as const)
    if (options[name] !== undefined) checkFunction(`${label}: ${name}`, options[name]);
  checkSignal(label, options.signal);
  const patches = checkIgnition(`${label}: ignition`, options.ignition);
  const warnings = [...(law.warnings ?? [])];
  return {
    ground: new Ground(label, law, grid, until),
    patches,
    arrivals: new Arrivals(grid),
    until,
    warnings,
  };
}

function outcomeWarnings({ ground, arrivals: { times, count } }: Start): Warning[] {
  if (count === 0) {
    const message =
      'No cell burnt. Check that the ignition lies on the grid, in fuel that is dry enough to burn, and is not too small.';
    return [{ code: 'no-ignition', message }];
  }
  const [columns] = ground.grid.cells;
  const onEdge = (cell: number): boolean =>
    cell < columns || cell >= times.length - columns || (cell + 1) % columns <= 1;
  if (!times.some((time, cell) => time < Infinity && onEdge(cell))) return [];
  const message = 'The fire reached the edge of the grid, and stopped there. Its true area may be larger.';
  return [{ code: 'reached-edge', message }];
}

/** An object whose properties are each made when they are first read, which must be while it is current. */
function onDemand(makers: Record<string, () => unknown>, isCurrent: () => boolean): object {
  const made = {};
  for (const [name, make] of Object.entries(makers)) {
    let value: unknown;
    const get = (): unknown => {
      if (value !== undefined || isCurrent()) return (value ??= make());
      throw new WildfireError(
        'not-applicable',
        `The front has moved on since this state. Read its ${name} during the call.`,
      );
    };
    Object.defineProperty(made, name, { enumerable: true, get });
  }
  return made;
}

/** Checks the options that all solvers share, and steps one of them to the end. */
export async function runFront<Extra>(
  label: string,
  law: SpreadLaw,
  options: FrontRunOptions<FrontState & Extra>,
  ownOptions: readonly string[],
  createMover: (start: Start) => Mover<Extra>,
): Promise<FrontRun & Extra> {
  checkLaw(label, law);
  checkOptions(label, options, [...commonOptions, ...ownOptions]);
  const start = checkStart(label, law, options);
  const { arrivals, until, ground } = start;
  const { observers = [], stopWhen, onProgress, signal } = options;
  if (!(observers instanceof Array))
    throw invalid(`${label}: observers`, 'an array of { at, observe }', observers);
  const watchers = observers.map((observer, index) => {
    const name = `${label}: observers[${index}]`;
    checkOptions(name, observer, ['at', 'observe']);
    checkFunction(`${name}.observe`, Reflect.get(observer, 'observe'));
    return { observer, alarm: observer.at && createAlarm(`${name}.at`, observer.at, 0, until) };
  });
  const mover = createMover(start);
  const { grid } = ground;
  let time = 0;
  const stateAt = (moment: number): FrontState & Extra =>
    Object.assign(
      onDemand(
        { arrivalTime: () => toField(arrivals.times.slice(), grid.cells), ...mover.extras },
        () => time === moment,
      ),
      {
        time: moment,
        grid,
        burntArea: arrivals.count * grid.spacing[0] * grid.spacing[1],
      },
    ) as FrontState & Extra;

  for (let steps = 0, deadline = -Infinity; ; steps++) {
    for (const { observer, alarm } of watchers)
      if (alarm?.rings(time) ?? true) observer.observe(stateAt(time));
    const endedBy = isMet(stopWhen?.(stateAt(time))) ? 'stopWhen' : time >= until ? 'until' : undefined;
    if (endedBy) {
      onProgress?.({ time, steps, fraction: 1 });
      const warnings = [...start.warnings, ...outcomeWarnings(start)];
      return { ...stateAt(time), warnings, stats: { steps }, endedBy };
    }
    if (performance.now() >= deadline) {
      onProgress?.({ time, steps, fraction: time / until });
      if (steps > 0) await yieldToEventLoop();
      deadline = performance.now() + slice;
    }
    if (signal?.aborted) {
      const message = `${label} was cancelled at time ${brief(time, 7)} s.`;
      throw new WildfireError('aborted', message, { cause: signal.reason });
    }
    const stop = watchers.reduce((soonest, { alarm }) => Math.min(soonest, alarm?.next ?? soonest), until);
    time = mover.step(time, stop);
  }
}

/** The longest step that follows a law in time. */
export function followingStep({ ground, until }: Start): number {
  return (until || 1) / (ground.steady ? 1 : 200);
}

/** Refuses a step so short that the run would never end. */
export function checkPace({ ground, until }: Start, step: number): void {
  if (until / step <= 1e8) return;
  throw new WildfireError(
    'too-large',
    `${ground.label} needs steps of ${brief(step)} s, over 100 million of them. Check that rates and winds are in m/s, or use coarser cells.`,
  );
}

export function misplacedIgnition({ ground: { label, grid } }: Start): WildfireError {
  return new WildfireError(
    'invalid-value',
    `${label}: an ignition covers the centre of no cell. Place it on the grid, which starts at ${describe(grid.origin)}, ` +
      `and give it a radius of at least one cell, ${brief(Math.max(...grid.spacing))} m.`,
  );
}
