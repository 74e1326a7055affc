import {
  checkChoice,
  checkFunction,
  checkInteger,
  checkNumber,
  checkOptions,
  defined,
  isRecord,
} from '../../core/checks.js';
import type { Coefficient } from '../../core/coefficient.js';
import { invalid, WildfireError } from '../../core/errors.js';
import { checkGrid, type Grid } from '../../core/grid.js';
import type { BackendName } from '../kernel/backend.js';
import { maximumThreads } from '../kernel/crew.js';
import type { Ignition } from '../space/cell.js';
import { type Scheme, schemes } from '../space/weno.js';
import type { Integrator } from '../time/integrator.js';
import { checkIntegrator } from '../time/integrators.js';
import type { FireState, Run } from './result.js';
import type { Schedule } from './schedule.js';

/** The fields at time 0. Each is a number, an ndarray, a shape or a function of position. */
export interface Initial {
  /** T, in K. The ambient temperature by default. */
  readonly temperature?: Coefficient;
  /** Y, from 0 to 1. 1 by default. */
  readonly biomass?: Coefficient;
  /** Any field that an operator adds. */
  readonly [field: string]: Coefficient | undefined;
}

/** How the equations are solved. */
export interface SolverOptions {
  /** A fixed Δt, in s. By default each step is chosen to be stable and accurate. */
  readonly timeStep?: number;
  /** For advection. `'weno5'` by default. */
  readonly scheme?: Scheme;
  /**
   * By default {@link sspRk3}, which gives way to {@link strang} splitting where the chemistry is stiff or the
   * ignition switch is pointwise.
   */
  readonly integrator?: Integrator;
  /** `'subcell'` by default. */
  readonly ignition?: Ignition;
  /** `'wasm'` by default. */
  readonly backend?: BackendName;
  /**
   * How many threads share the WebAssembly kernels. Results are the same for any number. By default more are used
   * only where they pay. A page must be cross-origin isolated to have any.
   */
  readonly threads?: number;
  /**
   * Ground at rest is skipped while it is closer to ambient than this share of the largest |T − T∞| on the grid.
   * 1e-8 by default, which is about 1e-5 K in a fire; 0 turns skipping off.
   */
  readonly quietTolerance?: number;
}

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
}

/** Options of {@link createSimulation}. Without `until` it can be stepped for ever. */
export type SimulationOptions = (FreshStart | Resumption) & SolverOptions & Watching;

export const solverOptionNames = [
  'timeStep',
  'scheme',
  'integrator',
  'ignition',
  'backend',
  'threads',
  'quietTolerance',
] as const;
export const simulationOptionNames = [
  'grid',
  'initial',
  'resume',
  'until',
  'saveAt',
  'observers',
  'stopWhen',
  ...solverOptionNames,
];

export type SolverSettings = SolverOptions &
  Required<Pick<SolverOptions, 'scheme' | 'ignition' | 'backend' | 'quietTolerance'>>;

export function checkSolverOptions(label: string, options: SolverOptions): SolverSettings {
  const {
    timeStep,
    integrator,
    scheme = 'weno5',
    ignition = 'subcell',
    backend = 'wasm',
    threads,
    quietTolerance = 1e-8,
  } = options;
  return defined({
    timeStep:
      timeStep === undefined
        ? undefined
        : checkNumber(`${label}: timeStep (in s)`, timeStep, { positive: true }),
    integrator: integrator === undefined ? undefined : checkIntegrator(`${label}: integrator`, integrator),
    scheme: checkChoice(`${label}: scheme`, scheme, schemes),
    ignition: checkChoice(`${label}: ignition`, ignition, ['subcell', 'pointwise']),
    backend: checkChoice(`${label}: backend`, backend, ['wasm', 'js']),
    threads:
      threads === undefined ? undefined : checkInteger(`${label}: threads`, threads, 1, maximumThreads),
    quietTolerance: checkNumber(`${label}: quietTolerance`, quietTolerance, { minimum: 0, maximum: 1e-3 }),
  });
}

export function checkRun(label: string, run: unknown): asserts run is Run {
  if (!isRecord(run) || !isRecord(run.carried)) throw invalid(label, 'the result of simulate', run);
}

/** Checks all options but the initial fields and the schedules, which need more context. */
export function checkSimulationOptions(
  label: string,
  options: SimulationOptions,
): { grid: Grid; start: number; until: number; settings: SolverSettings } {
  checkOptions(label, options, simulationOptionNames);
  const { resume, observers = [], stopWhen } = options;
  if (resume !== undefined) {
    checkRun(`${label}: resume`, resume);
    if (options.grid !== undefined || options.initial !== undefined) {
      throw new WildfireError(
        'invalid-value',
        `${label}: resume brings its own grid and fields. Leave out grid and initial.`,
      );
    }
  }
  if (stopWhen !== undefined) checkFunction(`${label}: stopWhen`, stopWhen);
  if (!Array.isArray(observers))
    throw invalid(`${label}: observers`, 'an array of { at, observe }', observers);
  observers.forEach((observer: Record<string, unknown>, index) => {
    checkOptions(`${label}: observers[${index}]`, observer, ['at', 'observe']);
    checkFunction(`${label}: observers[${index}].observe`, observer.observe);
  });
  const start = resume?.time ?? 0;
  return {
    grid: checkGrid(`${label}: grid`, resume?.grid ?? options.grid),
    start,
    until:
      options.until === undefined
        ? Infinity
        : checkNumber(`${label}: until (in s)`, options.until, { minimum: start }),
    settings: checkSolverOptions(label, { ...resume?.carried.solver, ...defined(options) }),
  };
}
