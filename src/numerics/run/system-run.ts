import { checkChoice, checkInteger, checkNumber, checkOptions, isRecord } from '../../core/checks.js';
import { summarised } from '../../core/display.js';
import { brief, describe, type ErrorCode, invalid, type Warning, WildfireError } from '../../core/errors.js';
import { isNdArray } from '../../core/field.js';
import { cellCount, checkGrid, type Grid } from '../../core/grid.js';
import { loadNodeModule, nodeModule } from '../../core/host.js';
import { named } from '../../core/formula.js';
import type { RunResult } from '../../core/result.js';
import type { Coefficient } from '../../core/shapes.js';
import { backendChoices, type BackendName, defaultBackend } from '../kernel/backends/backend.js';
import { maximumThreads } from '../kernel/threads/thread-pool.js';
import { RunError } from './error.js';
import { loopOptionNames, RunLoop } from './loop.js';
import { checkSupervision, runToEnd, type Supervision, supervisionNames } from './supervision.js';
import type { Schedule } from '../time/schedule.js';
import { SystemSolver, type SystemState } from '../hyperbolic/solver.js';
import { checkSystem, type SplitSystem } from '../hyperbolic/system.js';

/** Options of {@link simulateSystem}. */
export interface SystemOptions extends Supervision {
  /** Its sides are `'open'`, `'periodic'`, or `'insulated'` for a wall. Without it, the system is a closed, stirred box. */
  readonly grid?: Grid;
  /** Each a number, an ndarray, a shape or a function of position. */
  readonly initial?: Readonly<Record<string, Coefficient | undefined>>;
  /** An earlier run to go on from, in place of `grid` and `initial`. Its snapshots and its `timeStep` carry over. */
  readonly resume?: SystemRun;
  /** The longest step, in s, in place of the system's own. The stages may still shorten it. */
  readonly timeStep?: number;
  readonly saveAt?: Schedule;
  /** Each is called at the times of its `at`, or else at the start and after every step. */
  readonly observers?: readonly { readonly at?: Schedule; observe(state: SystemState): void }[];
  /** Ends the run early once it returns true. It is asked at the start and after every step. */
  readonly stopWhen?: (state: SystemState) => boolean;
  /** As in `simulate`. */
  readonly backend?: BackendName;
  readonly threads?: number;
}

/** The result of {@link simulateSystem}. */
export interface SystemRun extends SystemState, RunResult {
  /** 0 for a point. */
  readonly dimensions: number;
  /** The option, if it was given. */
  readonly timeStep?: number;
  readonly snapshots: readonly SystemState[];
  /** Reasons not to trust the result. */
  readonly warnings: readonly Warning[];
  readonly stats: { readonly steps: number; readonly backend: Exclude<BackendName, 'auto'> };
  /** What ended the run; `null` if it had not ended. */
  readonly endedBy: 'until' | 'stopWhen' | null;
}

const label = 'simulateSystem';

export function isSystemRun(run: unknown): run is SystemRun {
  return (
    isRecord(run) &&
    typeof run.dimensions === 'number' &&
    isRecord(run.fields) &&
    Array.isArray(run.snapshots)
  );
}

export function createSystemRun(run: SystemRun): SystemRun {
  return summarised(run, ({ time, grid, stats, snapshots, warnings }) =>
    [
      `Run at time ${brief(time, 7)} on ${grid.cells.join(' × ')} cells: ${stats.steps} steps (${stats.backend}), ${snapshots.length} snapshots`,
      ...warnings.map(({ message }) => `  Warning: ${message}`),
    ].join('\n'),
  );
}

function gridOf(system: SplitSystem, { resume, grid, initial }: SystemOptions): Grid | undefined {
  if (resume !== undefined) {
    if (!isSystemRun(resume)) throw invalid(`${label}: resume`, `the result of ${label}`, resume);
    if (grid !== undefined || initial !== undefined)
      throw new WildfireError(
        'invalid-value',
        `${label}: resume brings its own grid and fields. Leave out grid and initial.`,
      );
    const missing = system.fields.find((name) => !isNdArray(resume.fields[name]));
    if (missing)
      throw new WildfireError(
        'shape-mismatch',
        `${label}: resume lacks the system's field ${describe(missing)}.`,
      );
  }
  const given = resume?.dimensions ? resume.grid : grid;
  if (given === undefined) return undefined;
  const checked = checkGrid(`${label}: grid`, given);
  for (const [side, kind] of Object.entries(checked.boundary))
    checkChoice(`${label}: the ${side} boundary`, kind, ['open', 'periodic', 'insulated']);
  return checked;
}

/**
 * Solves a split system, at a point or on a grid. If it fails or is cancelled, it rejects with a `RunError` whose `run`
 * is the last good state, as a {@link SystemRun}.
 *
 * @example
 * ```ts
 * const run = await simulateSystem(twoPhaseGas(), { grid, initial: { temperature: hotSpot }, until: 2 });
 * ```
 */
export async function simulateSystem(system: SplitSystem, options: SystemOptions): Promise<SystemRun> {
  checkSystem(label, system);
  checkOptions(label, options, [
    'grid',
    'initial',
    'resume',
    'timeStep',
    'backend',
    'threads',
    ...loopOptionNames,
    ...supervisionNames,
  ]);
  checkSupervision(label, options);
  const grid = gridOf(system, options);
  const { initial, resume, threads, signal, timeStep = resume?.timeStep } = options;
  const start = resume?.time ?? 0;
  const until = checkNumber(`${label}: until (in s)`, options.until, { minimum: start });
  const backend = checkChoice(`${label}: backend`, options.backend ?? defaultBackend, backendChoices);
  if (timeStep !== undefined) checkNumber(`${label}: timeStep (in s)`, timeStep, { positive: true });
  if (threads !== undefined) checkInteger(`${label}: threads`, threads, 1, maximumThreads);
  // Before Node 20.16, the modules that threads need cannot be had without waiting.
  if (!nodeModule('os') && globalThis.process) await loadNodeModule('os');

  const derived =
    system.derived?.(Object.fromEntries(system.fields.map((name) => [name, named(name)]))) ?? {};
  const snapshotSize = {
    fields: system.fields.length + Object.keys(derived).length,
    cells: grid ? cellCount(grid) : 1,
  };
  const result = (): SystemRun => {
    const { solver, snapshots, steps, endedBy } = loop;
    const state = solver.snapshot();
    return createSystemRun({
      ...state,
      dimensions: grid?.cells.length ?? 0,
      timeStep,
      snapshots: [...snapshots],
      warnings: system.diagnose?.(state.fields) ?? [],
      stats: { steps, backend: solver.engine.backend.name },
      endedBy,
    });
  };
  const failure = (code: ErrorCode, message: string, cause?: unknown): RunError<SystemRun> =>
    new RunError(code, message, { run: result(), cause });
  const loop: RunLoop<SystemState, SystemState, SystemSolver> = new RunLoop(
    { label, start, until, snapshotSize, earlier: resume },
    options,
    () => new SystemSolver(system, { label, grid, initial, resume, until, timeStep, backend, threads }),
    ({ code, message }) => failure(code, message),
  );
  try {
    if (await runToEnd(loop, options)) return result();
    throw failure('aborted', `The run was cancelled at time ${brief(loop.time, 7)} s.`, signal?.reason);
  } finally {
    loop.solver.finish();
  }
}
