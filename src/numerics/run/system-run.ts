import type { BurntPatch } from '../../core/burnt-patch.js';
import { checkChoice, checkInteger, checkNumber, checkOptions } from '../../core/checks.js';
import { brief, describe, type ErrorCode, invalid, WildfireError } from '../../core/errors.js';
import { isNdArray } from '../../core/field.js';
import { cellCount, checkGrid, type Grid } from '../../core/grid.js';
import { loadNodeModule, nodeModule } from '../../core/host.js';
import { named } from '../../core/formula.js';
import type { Coefficient } from '../../core/shapes.js';
import { patchesOfRun } from '../fronts/ignition.js';
import { cellsWithin, lostPatchWarnings } from '../fronts/lit-ground.js';
import type { IgnitionPatch } from '../fronts/patch.js';
import { backendChoices, type BackendName, defaultBackend } from '../kernel/backends/backend.js';
import { maximumThreads } from '../kernel/threads/thread-pool.js';
import { RunError } from './error.js';
import { loopOptionNames, RunLoop } from './loop.js';
import type { Sensor } from './sensors.js';
import { checkSupervision, runToEnd, type Supervision, supervisionNames } from './supervision.js';
import type { Schedule } from '../time/schedule.js';
import { SystemSolver, type SystemState } from '../hyperbolic/solver.js';
import { type BurningSystem, checkSystem, type SplitSystem } from '../hyperbolic/system.js';
import type { SpeltInitial } from '../pde/initial.js';
import { edgeWarnings } from '../pde/reached-edge.js';
import {
  changedFields,
  createSystemRun,
  isSystemRun,
  type SystemFire,
  type SystemRun,
} from './system-result.js';

/** Options of {@link simulateSystem}. */
export interface SystemOptions extends Supervision {
  /** Its sides are `'open'`, `'periodic'`, or `'insulated'` for a wall. Without it, the system is a closed, stirred box. */
  readonly grid?: Grid;
  /** Each a number, an ndarray, a shape or a function of position. */
  readonly initial?: Readonly<Record<string, Coefficient | undefined>>;
  /** The ground that is lit, as `simulate` and the fronts take it. With `resume` it adds new fires. */
  readonly ignition?: BurntPatch | readonly BurntPatch[];
  /** An earlier run to go on from, in place of `grid` and `initial`. Its snapshots and its `timeStep` carry over. */
  readonly resume?: SystemRun;
  /** The longest step, in s, in place of the system's own. The stages may still shorten it. */
  readonly timeStep?: number;
  readonly saveAt?: Schedule;
  /** Each is called at the times of its `at`, or else at the start and after every step. */
  readonly observers?: readonly { readonly at?: Schedule; observe(state: SystemState): void }[];
  /** Points at which to record the fields, as `sensors` of the result. Those of a resumed run go on by default. */
  readonly sensors?: readonly Sensor[];
  /** Ends the run early once it returns true. It is asked at the start and after every step. */
  readonly stopWhen?: (state: SystemState) => boolean;
  /** As in `simulate`. */
  readonly backend?: BackendName;
  readonly threads?: number;
}

const label = 'simulateSystem';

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
    const derived = changedFields(resume).find((name) => !system.fields.includes(name));
    if (derived)
      throw new WildfireError(
        'not-applicable',
        `${label}: resume.${derived} has been changed, but it only follows from the fields that the system holds. ` +
          `Change those (${system.fields.join(', ')}), add an ignition, or start a new run from initial.`,
      );
  }
  const given = resume?.dimensions ? resume.grid : grid;
  if (given === undefined) return undefined;
  const checked = checkGrid(`${label}: grid`, given);
  for (const [side, kind] of Object.entries(checked.boundary))
    checkChoice(`${label}: the ${side} boundary`, kind, ['open', 'periodic', 'insulated']);
  return checked;
}

function patchesOf(
  system: SplitSystem,
  grid: Grid | undefined,
  { ignition, resume }: SystemOptions,
): IgnitionPatch[] {
  const waiting = resume?.ignitions ?? [];
  if (ignition === undefined && waiting.length === 0) return [];
  if (grid && system.ignite)
    return patchesOfRun(label, ignition, { grid, start: resume?.time ?? 0, waiting });
  const lack = grid ? 'a system with `ignite`, which says how it is lit' : 'a grid';
  throw new WildfireError(
    'not-applicable',
    `${label}: ignition needs ${lack}. Give a hot start with initial.`,
  );
}

/** Solves the gas. Its run is a fire like any other. */
export function simulateSystem<Fields extends string, Key extends string>(
  system: BurningSystem<string, Fields>,
  options: SystemOptions & SpeltInitial<Key, Fields>,
): Promise<SystemFire<Fields>>;
/**
 * Solves a split system, at a point or on a grid. If it fails or is cancelled, it rejects with a `RunError` whose `run`
 * is the last good state, as a {@link SystemRun}.
 *
 * @example
 * ```ts
 * const run = await simulateSystem(twoPhaseGas(), { grid, initial: { temperature: hotSpot }, until: 2 });
 * ```
 */
export function simulateSystem<Fields extends string, Key extends string>(
  system: SplitSystem & { readonly initial?: { readonly ranges: Record<Fields, unknown> } },
  options: SystemOptions & SpeltInitial<Key, Fields>,
): Promise<SystemRun>;
export async function simulateSystem(system: SplitSystem, options: SystemOptions): Promise<SystemRun> {
  checkSystem(label, system);
  checkOptions(label, options, [
    'grid',
    'initial',
    'ignition',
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
  const openEnded = options.stopWhen !== undefined;
  const patches = patchesOf(system, grid, options);
  const patchWarnings = grid ? lostPatchWarnings(patches, grid) : [];
  if (!grid && options.sensors !== undefined)
    throw new WildfireError(
      'not-applicable',
      `${label}: sensors need a grid. At a point, use saveAt or an observer.`,
    );
  const backend = checkChoice(`${label}: backend`, options.backend ?? defaultBackend, backendChoices);
  if (timeStep !== undefined) checkNumber(`${label}: timeStep (in s)`, timeStep, { positive: true });
  if (threads !== undefined) checkInteger(`${label}: threads`, threads, 1, maximumThreads);
  // Before Node 20.16, the modules that threads need cannot be had without waiting.
  if (!nodeModule('os') && globalThis.process) await loadNodeModule('os');

  const derived =
    system.derived?.(Object.fromEntries(system.fields.map((name) => [name, named(name)]))) ?? {};
  const fields = [...system.fields, ...Object.keys(derived)];
  const snapshotSize = { fields: fields.length, cells: grid ? cellCount(grid) : 1 };
  const sensing = grid && { grid, fields };
  const result = (): SystemRun => {
    const { solver, snapshots, sensors, steps, endedBy, waiting } = loop;
    const state = solver.snapshot();
    const { arrivalTime, biomass } = state.fields;
    return createSystemRun({
      ...state,
      dimensions: grid?.cells.length ?? 0,
      timeStep,
      snapshots: [...snapshots],
      sensors,
      warnings: [
        ...(system.warnings ?? []),
        ...patchWarnings,
        ...(system.diagnose?.(state.fields, grid) ?? []),
        ...(grid && arrivalTime ? edgeWarnings({ grid, time: state.time, arrivalTime, biomass }) : []),
      ],
      stats: { steps, backend: solver.engine.backend.name },
      endedBy,
      ...(waiting.length > 0 && { ignitions: waiting }),
    });
  };
  const failure = (code: ErrorCode, message: string, cause?: unknown): RunError<SystemRun> =>
    new RunError(code, message, { run: result(), cause });
  const light = (solver: SystemSolver, due: readonly IgnitionPatch[]): void =>
    solver.ignite(cellsWithin(due, solver.grid));
  const loop: RunLoop<SystemState, SystemState, SystemSolver> = new RunLoop(
    { label, start, until, snapshotSize, sensing, earlier: resume, ignition: { patches, light } },
    options,
    () =>
      new SystemSolver(system, {
        label,
        grid,
        initial,
        resume,
        until,
        openEnded,
        timeStep,
        backend,
        threads,
      }),
    ({ code, message }) => failure(code, message),
  );
  try {
    if (await runToEnd(loop, options)) return result();
    throw failure('aborted', `The run was cancelled at time ${brief(loop.time, 7)} s.`, signal?.reason);
  } finally {
    loop.solver.finish();
  }
}
