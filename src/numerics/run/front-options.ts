import type { BurntPatch } from '../../core/burnt-patch.js';
import { checkNumber, checkOptions, defined } from '../../core/checks.js';
import { describe, invalid, WildfireError } from '../../core/errors.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import { checkTrueToScale } from '../../core/place.js';
import { patchesOfRun } from '../fronts/ignition.js';
import type { IgnitionPatch } from '../fronts/patch.js';
import type { Schedule } from '../time/schedule.js';
import { checkFront, type FrontState, type ResumableFront } from './front-result.js';
import { loopOptionNames } from './loop.js';
import type { Sensor } from './sensors.js';
import { checkSupervision, type Supervision, supervisionNames } from './supervision.js';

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
  /** When to keep snapshots. */
  readonly saveAt?: Schedule;
  readonly observers?: readonly FrontObserver<State>[];
  /** Points at which to record `arrivalTime`, which is a front's one field. Those of a resumed front go on by default. */
  readonly sensors?: readonly Sensor[];
  /** Ends the run early once it returns true. It is asked at the start and after every step. */
  readonly stopWhen?: (state: State) => boolean;
  /** Cancels the run: the promise rejects with a {@link FrontRunError} of code `'aborted'`. */
  readonly signal?: AbortSignal;
}

/**
 * The options of a front that goes on from an earlier one of the same solver. Its grid, snapshots, solver options and
 * later ignitions carry over. The law may be another, and `ignition` adds new fires.
 */
export type Resumed<Options> = Partial<Omit<Options, 'grid' | 'until'>> & {
  readonly resume: ResumableFront;
  /** When to end, in s from the start of the first run. */
  readonly until: number;
};

/** The checked options of a front solver, but for those of the run loop. */
export interface FrontStart {
  readonly grid: Grid;
  readonly until: number;
  /** In order of time. */
  readonly patches: IgnitionPatch[];
  readonly settings: Record<string, unknown>;
  readonly resume?: ResumableFront;
}

function checkResume(label: string, resume: unknown, grid: unknown): void {
  checkFront(`${label}: resume`, resume);
  const { solver } = resume.resumeState;
  if (solver !== label)
    throw new WildfireError(
      'invalid-value',
      `${label}: resume is a front of ${solver}. Go on with that solver.`,
    );
  if (grid !== undefined)
    throw new WildfireError('invalid-value', `${label}: resume brings its own grid. Leave out grid.`);
}

function checkFlatGrid(label: string, value: unknown): Grid {
  const grid = checkGrid(`${label}: grid`, value);
  checkTrueToScale(`${label}: grid`, grid);
  if (grid.cells.length === 2 && !Object.values(grid.boundary).includes('periodic')) return grid;
  throw new WildfireError(
    'not-applicable',
    `${label} needs a 2D grid that is not periodic, but this one has cells ${describe(grid.cells)} and the boundaries ${describe(Object.values(grid.boundary))}.`,
  );
}

export function checkFrontOptions<State>(
  label: string,
  options: Partial<FrontRunOptions<State>> & { readonly resume?: ResumableFront },
  settingNames: readonly string[],
): FrontStart {
  checkOptions(label, options, [
    'grid',
    'ignition',
    'resume',
    ...loopOptionNames,
    ...supervisionNames,
    ...settingNames,
  ]);
  const { resume, ignition } = options;
  if (resume !== undefined) checkResume(label, resume, options.grid);
  const grid = checkFlatGrid(label, resume?.grid ?? options.grid);
  const start = resume?.time ?? 0;
  const until = checkNumber(`${label}: until (in s)`, options.until, { minimum: start });
  checkSupervision(label, options);
  if (!resume && ignition === undefined)
    throw invalid(`${label}: ignition`, '{ center, radius }, { polygon }, or an array of these', ignition);
  const patches = patchesOfRun(label, ignition, { grid, start, waiting: resume?.resumeState.ignitions });
  const own = Object.entries(defined(options)).filter(([name]) => settingNames.includes(name));
  return {
    grid,
    until,
    resume,
    patches,
    settings: { ...resume?.resumeState.settings, ...Object.fromEntries(own) },
  };
}
