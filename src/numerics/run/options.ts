import { checkChoice, checkNumber, checkOptions, defined } from '../../core/checks.js';
import { WildfireError } from '../../core/errors.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import type { Initial } from '../pde/initial.js';
import {
  checkSolverOptions,
  solverOptionNames,
  type SolverOptions,
  type SolverSettings,
} from '../pde/settings.js';
import type { FireState } from '../pde/state.js';
import type { Schedule } from '../time/schedule.js';
import { loopOptionNames } from './loop.js';
import { checkRun, type Run } from './result.js';

/** Watches a run. Fields are copied when they are first read, so read them during the call. */
export interface Observer {
  /** When. By default at the start and after every step. */
  readonly at?: Schedule;
  observe(state: FireState): void;
}

/** A run that starts afresh. */
export interface FreshStart {
  readonly grid: Grid;
  readonly initial: Initial;
  readonly resume?: undefined;
}

/** A run that goes on from an earlier one. */
export interface Resumption {
  /** Its grid, fields, history and solver options carry over. The model may differ, if its fields are the same. */
  readonly resume: Run;
  readonly grid?: undefined;
  readonly initial?: undefined;
}

/** What to keep of a run, and when to end it. */
export interface Watching {
  /** When to end, in s. */
  readonly until?: number;
  /** When to keep snapshots. Together they may take 4 GiB. */
  readonly saveAt?: Schedule;
  readonly observers?: readonly Observer[];
  /** Ends the run early once it returns true. It is asked at the start and after every step. */
  readonly stopWhen?: (state: FireState) => boolean;
  /** Whether to measure the error in the front's speed, as `run.accuracy`. True by default. Without it, nothing warns of a coarse grid or step. */
  readonly accuracy?: boolean;
}

/** Options of {@link createSimulation}. Without `until` it can be stepped for ever. */
export type SimulationOptions = (FreshStart | Resumption) & SolverOptions & Watching;

export const simulationOptionNames = [
  'grid',
  'initial',
  'resume',
  'accuracy',
  ...loopOptionNames,
  ...solverOptionNames,
];

/** Checks all options but the initial fields and the schedules, which need more context. */
export function checkSimulationOptions(
  label: string,
  options: SimulationOptions,
): { grid: Grid; start: number; until: number; settings: SolverSettings } {
  checkOptions(label, options, simulationOptionNames);
  const { resume } = options;
  if (resume !== undefined) {
    checkRun(`${label}: resume`, resume);
    if (options.grid !== undefined || options.initial !== undefined) {
      throw new WildfireError(
        'invalid-value',
        `${label}: resume brings its own grid and fields. Leave out grid and initial.`,
      );
    }
  }
  checkChoice(`${label}: accuracy`, options.accuracy ?? true, [true, false]);
  const start = resume?.time ?? 0;
  // A tolerance chooses the steps, whatever step the earlier run had.
  const inherited = {
    ...resume?.resumeState.solver,
    ...(options.tolerance !== undefined && { timeStep: undefined }),
  };
  return {
    grid: checkGrid(`${label}: grid`, resume?.grid ?? options.grid),
    start,
    until:
      options.until === undefined
        ? Infinity
        : checkNumber(`${label}: until (in s)`, options.until, { minimum: start }),
    settings: checkSolverOptions(label, { ...inherited, ...defined(options) }),
  };
}
