import { checkFunction, checkNumber } from '../../core/checks.js';
import { brief, type ErrorCode, invalid, type Warning, WildfireError } from '../../core/errors.js';
import { cellCount, checkGrid, type Grid } from '../../core/grid.js';
import { checkedLater, flag, type OptionTable, readOptions } from '../../core/options.js';
import type { RunResult } from '../../core/result.js';
import {
  Controller,
  type HeatProblem,
  mostCells,
  mostPasses,
  type Obstacle,
} from '../adaptive/controller.js';
import type { HeatState, HeatStep } from '../adaptive/state.js';
import { RunError } from './error.js';
import { RunLoop } from './loop.js';
import { checkSupervision, runToEnd } from './supervision.js';

/** Options of {@link adaptiveHeat}. All quantities are without units. */
export interface AdaptiveHeatOptions {
  /** The coarsest cells. No heat crosses its edges. */
  readonly grid: Grid;
  /** u at time 0. 0 by default. */
  readonly initial?: number | ((x: number, y: number) => number);
  /** f. 0 by default. */
  readonly source?: number | ((x: number, y: number, time: number) => number);
  readonly until: number;
  /** The scale of each step's estimate, in the units of the norm of u. Needed unless cells and step are both fixed. */
  readonly tolerance?: number;
  /** Whose error is estimated: that of u, which is the default, or that of its flux. */
  readonly estimator?: 'value' | 'flux';
  /** Whether cells are split and merged one by one, which is the default, all at once, or not at all. */
  readonly mesh?: 'local' | 'whole' | 'fixed';
  /** How often a cell of the grid may be halved: 6 by default, and 20 at most. */
  readonly levels?: number;
  /** True by default, which gives finite volumes and makes no new extremes. False gives the paper's mixed elements. */
  readonly lumped?: boolean;
  /** A fixed step. By default the estimate chooses each. */
  readonly timeStep?: number;
  /** Called after each step. */
  readonly observe?: (state: HeatState) => void;
  /** Cancels the run: the promise rejects with a `RunError` of code `'aborted'`. */
  readonly signal?: AbortSignal;
}

/** The result of {@link adaptiveHeat}. */
export interface AdaptiveHeat extends HeatState, RunResult {
  readonly steps: readonly HeatStep[];
  /** One for each limit that kept an estimate above its share of the tolerance. */
  readonly warnings: readonly Warning[];
}

const label = 'adaptiveHeat';
const mostSteps = 1e6;

function asFunction<Callback>(name: string, value: number | Callback = 0): Callback {
  if (typeof value === 'function') return value;
  if (Number.isFinite(value)) return (() => value) as Callback;
  throw invalid(`${label}: ${name}`, 'a number or a function', value);
}

function checkInsulatedGrid(name: string, value: unknown): Grid {
  const grid = checkGrid(name, value);
  const side: unknown = Object.values(grid.boundary).find((each) => each !== 'open' && each !== 'insulated');
  if (side !== undefined)
    throw invalid(`${label}: the grid's boundary`, "'insulated', since no heat crosses it", side);
  if (cellCount(grid) > mostCells)
    throw new WildfireError('too-large', `${label}: the grid has more than the limit of ${mostCells} cells.`);
  return grid;
}

const heatOptions = {
  grid: { check: checkInsulatedGrid },
  initial: checkedLater,
  source: checkedLater,
  until: { positive: true },
  tolerance: checkedLater,
  estimator: { default: 'value', choices: ['value', 'flux'] },
  mesh: { default: 'local', choices: ['local', 'whole', 'fixed'] },
  levels: { default: 6, integer: true, maximum: 20 },
  lumped: flag(true),
  timeStep: checkedLater,
  observe: { optional: true, check: checkFunction },
  signal: checkedLater,
} as const satisfies OptionTable<AdaptiveHeatOptions>;

function checkProblem(options: AdaptiveHeatOptions): HeatProblem {
  const { grid, until, estimator, mesh, levels, lumped, timeStep } = readOptions(label, options, heatOptions);
  if (timeStep !== undefined) checkNumber(`${label}: timeStep`, timeStep, { minimum: until / mostSteps });
  // If the estimate decides nothing, any tolerance will do.
  const isAllFixed = mesh === 'fixed' && timeStep !== undefined;
  const { tolerance = isAllFixed ? 1 : undefined } = options;
  return {
    grid,
    until,
    estimator,
    mesh,
    levels,
    lumped,
    timeStep,
    initial: asFunction('initial', options.initial),
    source: asFunction('source', options.source),
    tolerance: checkNumber(`${label}: tolerance`, tolerance, { positive: true }),
  };
}

function warningOf(limit: Obstacle, time: number, { levels }: HeatProblem): Warning {
  const reasons = {
    levels: `the cells could not be halved more than ${levels} times. Allow more levels, or a larger tolerance`,
    cells: `there would have been more than ${mostCells} cells. Allow a larger tolerance`,
    passes: `the cells had not settled after ${mostPasses} passes. Start from a finer grid`,
    step: 'the step could not be shortened any more. Allow a larger tolerance',
  };
  const message = `The estimate was above its share of the tolerance, first at time ${brief(time)}, because ${reasons[limit]}.`;
  return { code: limit === 'step' ? 'coarse-step' : 'coarse-grid', message };
}

function resultOf(controller: Controller, problem: HeatProblem): AdaptiveHeat {
  const warnings = Array.from(controller.limits, ([limit, time]) => warningOf(limit, time, problem));
  return { ...controller.state(), steps: controller.steps, warnings };
}

/**
 * Solves the heat equation u_t = ∇²u + f by the adaptive method of Cascón, Ferragut and Asensio (2006), which estimates
 * the error of each step, and chooses the step and the cells from that. For a fire, give `simulate` a `tolerance`.
 * If it fails or is cancelled, it rejects with a `RunError` whose `run` is the last good state, as an {@link AdaptiveHeat}.
 *
 * @example
 * ```ts
 * const { steps, cells } = await adaptiveHeat({
 *   grid: createGrid({ size: [3, 3], cells: [8, 8] }),
 *   source: (x, y) => 50 * Math.exp(-20 * ((x - 1) ** 2 + (y - 1) ** 2)),
 *   until: 1,
 *   tolerance: 0.5,
 * });
 * ```
 */
export async function adaptiveHeat(options: AdaptiveHeatOptions): Promise<AdaptiveHeat> {
  const problem = checkProblem(options);
  const { observe, signal } = options;
  checkSupervision(label, { signal });
  // The loop also shows the state before the first step, which has no estimate.
  const observers = observe && [
    { observe: (state: HeatState) => (state.time > 0 ? observe(state) : undefined) },
  ];
  const controller = new Controller(problem);
  const failure = (code: ErrorCode, reason: string, cause: unknown): RunError<AdaptiveHeat> =>
    new RunError(code, reason, { run: resultOf(controller, problem), cause });
  const loop = new RunLoop<HeatState, HeatState>(
    { label, start: 0, until: problem.until, snapshotSize: { fields: 1, cells: cellCount(problem.grid) } },
    { observers },
    () => controller,
    (error) => failure(error.code, error.message, error.cause),
  );
  if (await runToEnd(loop, { signal })) return resultOf(controller, problem);
  throw failure('aborted', `${label} was cancelled at time ${brief(loop.time, 7)}.`, signal?.reason);
}
