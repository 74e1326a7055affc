import { checkNumber, checkOptions } from '../../core/checks.js';
import { brief, describe, type Warning, WildfireError } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { cellCount, checkGrid, type Grid } from '../../core/grid.js';
import { type BurntPatch, checkIgnition } from '../fronts/ignition.js';
import { checkLaw, SpeedField, type SpreadLaw } from '../fronts/law.js';
import { Arrivals, type FrontMethod, type FrontProblem } from '../fronts/problem.js';
import type { Schedule } from '../time/schedule.js';
import { RunLoop } from './loop.js';
import { checkSupervision, runToEnd, type Supervision } from './supervision.js';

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

const commonOptions = ['grid', 'ignition', 'until', 'observers', 'stopWhen', 'onProgress', 'signal'];

function checkStart<State>(label: string, law: SpreadLaw, options: FrontRunOptions<State>): FrontProblem {
  const grid = checkGrid(`${label}: grid`, options.grid);
  if (grid.cells.length !== 2 || Object.values(grid.boundary).includes('periodic')) {
    throw new WildfireError(
      'not-applicable',
      `${label} needs a 2D grid that is not periodic, but this one has cells ${describe(grid.cells)} and the boundaries ${describe(Object.values(grid.boundary))}.`,
    );
  }
  const until = checkNumber(`${label}: until (in s)`, options.until, { minimum: 0 });
  checkSupervision(label, options);
  const patches = checkIgnition(`${label}: ignition`, options.ignition);
  const warnings = [...(law.warnings ?? [])];
  return {
    speedField: new SpeedField(label, law, grid, until),
    patches,
    arrivals: new Arrivals(grid),
    until,
    warnings,
  };
}

function outcomeWarnings({ speedField, arrivals: { times, count } }: FrontProblem): Warning[] {
  if (count === 0) {
    const message =
      'No cell burnt. Check that the ignition lies on the grid, in fuel that is dry enough to burn, and is not too small.';
    return [{ code: 'no-ignition', message }];
  }
  const [columns] = speedField.grid.cells;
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
  createMethod: (start: FrontProblem) => FrontMethod<Extra>,
): Promise<FrontRun & Extra> {
  checkLaw(label, law);
  checkOptions(label, options, [...commonOptions, ...ownOptions]);
  const start = checkStart(label, law, options);
  const { arrivals, until, speedField } = start;
  const method = createMethod(start);
  const { grid } = speedField;
  let time = 0;
  const stateAt = (moment: number): FrontState & Extra =>
    Object.assign(
      onDemand(
        { arrivalTime: () => toField(arrivals.times.slice(), grid.cells), ...method.extras },
        () => time === moment,
      ),
      {
        time: moment,
        grid,
        burntArea: arrivals.count * grid.spacing[0] * grid.spacing[1],
      },
    ) as FrontState & Extra;

  const solver = {
    get time() {
      return time;
    },
    step: (stop: number) => void (time = method.step(time, stop)),
    state: () => stateAt(time),
    snapshot: () => ({ ...stateAt(time) }),
  };
  const snapshotSize = { fields: 1, cells: cellCount(grid) };
  const loop = new RunLoop({ label, start: 0, until, snapshotSize }, options, () => solver);
  if (!(await runToEnd(loop, options))) {
    const message = `${label} was cancelled at time ${brief(time, 7)} s.`;
    throw new WildfireError('aborted', message, { cause: options.signal?.reason });
  }
  const warnings = [...start.warnings, ...outcomeWarnings(start)];
  return { ...stateAt(time), warnings, stats: { steps: loop.steps }, endedBy: loop.endedBy ?? 'until' };
}
