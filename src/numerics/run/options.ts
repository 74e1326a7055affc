import type { BurntPatch } from '../../core/burnt-patch.js';
import { checkChoice, checkNumber, checkOptions, defined } from '../../core/checks.js';
import { invalid, WildfireError } from '../../core/errors.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import { checkTrueToScale } from '../../core/place.js';
import { patchesOfRun } from '../fronts/ignition.js';
import type { IgnitionPatch } from '../fronts/patch.js';
import type { Initial } from '../pde/initial.js';
import {
  checkSolverOptions,
  solverOptionNames,
  type SolverOptions,
  type SolverSettings,
  switchOf,
} from '../pde/settings.js';
import type { FireState } from '../pde/state.js';
import type { Ignition } from '../space/cell.js';
import type { Schedule } from '../time/schedule.js';
import { loopOptionNames } from './loop.js';
import { checkRun, type Run } from './result.js';
import type { Sensor } from './sensors.js';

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
  /** The time that `initial` belongs to, in s. 0 by default. All other times, such as `until`, are on the same clock. */
  readonly startTime?: number;
  readonly resume?: undefined;
}

/** A run that starts afresh from an `ignition`, as a front does. */
export interface LitStart extends Required<Lighting> {
  readonly grid: Grid;
  /** The fields outside the patches, and the fuel within them. */
  readonly initial?: Initial;
  /** When the run starts, and patches without a `time` are lit, in s. 0 by default. */
  readonly startTime?: number;
  readonly resume?: undefined;
}

/** How a fire is lit. */
export interface Lighting {
  /**
   * The ground that is lit, as the fronts take it. The library heats it enough for the model's fuel to burn briskly. With
   * `resume` it adds new fires. The strings `'subcell'` and `'pointwise'` stand for `ignitionSwitch`.
   */
  readonly ignition?: BurntPatch | readonly BurntPatch[] | Ignition;
}

/** A run that goes on from an earlier one. */
export interface Resumption {
  /** Its grid, fields, history and solver options carry over, with whatever you have changed in its fields. The model may differ, if its fields are the same. */
  readonly resume: Run;
  readonly grid?: undefined;
  readonly initial?: undefined;
  readonly startTime?: undefined;
}

/** What to keep of a run, and when to end it. */
export interface Watching {
  /** When to end, in s. */
  readonly until?: number;
  /** When to keep snapshots. Together they may take 4 GiB. */
  readonly saveAt?: Schedule;
  readonly observers?: readonly Observer[];
  /** Points at which to record the fields, as `sensors` of the result. Those of a resumed run go on by default. */
  readonly sensors?: readonly Sensor[];
  /** Ends the run early once it returns true. It is asked at the start and after every step. */
  readonly stopWhen?: (state: FireState) => boolean;
  /** Whether to measure the error in the front's speed, as `run.accuracy`. True by default. Without it, nothing warns of a coarse grid or step. */
  readonly accuracy?: boolean;
}

/** Options of {@link createSimulation}. Without `until` it can be stepped for ever. */
export type SimulationOptions = (FreshStart | LitStart | Resumption) &
  Omit<SolverOptions, 'ignition'> &
  Lighting &
  Watching;

export const simulationOptionNames = [
  'grid',
  'initial',
  'startTime',
  'resume',
  'accuracy',
  ...loopOptionNames,
  ...solverOptionNames,
] as const;

/** Checks all options but the initial fields and the schedules, which need more context. */
export function checkSimulationOptions(
  label: string,
  options: SimulationOptions,
): { grid: Grid; start: number; until: number; settings: SolverSettings; patches: IgnitionPatch[] } {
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
    if ((options.startTime ?? resume.time) !== resume.time) {
      const remedy = 'To start at another time, pass its grid, and its fields as initial.';
      throw invalid(`${label}: startTime`, 'left out beside resume', options.startTime, remedy);
    }
  }
  checkChoice(`${label}: accuracy`, options.accuracy ?? true, [true, false]);
  const start =
    resume?.time ?? checkNumber(`${label}: startTime (in s)`, options.startTime ?? 0, { minimum: 0 });
  const { ignition, ...others } = options;
  const isMode = typeof ignition === 'string';
  const mode = switchOf(label, { ...others, ignition: isMode ? ignition : undefined });
  // A tolerance chooses the steps, whatever step the earlier run had.
  const inherited = {
    ...resume?.resumeState.solver,
    ...(options.tolerance !== undefined && { timeStep: undefined }),
  };
  const grid = checkGrid(`${label}: grid`, resume?.grid ?? options.grid);
  checkTrueToScale(`${label}: grid`, grid);
  const waiting = resume?.resumeState.ignitions;
  return {
    grid,
    start,
    until:
      options.until === undefined
        ? Infinity
        : checkNumber(`${label}: until (in s)`, options.until, { minimum: start }),
    settings: checkSolverOptions(label, { ...inherited, ...defined({ ...others, ignition: mode }) }),
    patches: patchesOfRun(label, isMode ? undefined : ignition, { grid, start, waiting }),
  };
}
