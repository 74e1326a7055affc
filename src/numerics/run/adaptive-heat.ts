import { checkChoice, checkFunction, checkInteger, checkNumber, checkOptions } from '../../core/checks.js';
import { brief, invalid, type Warning, WildfireError } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { cellCount, checkGrid, type Grid } from '../../core/grid.js';
import { finishInSlices, type Steps } from '../../core/steps.js';
import {
  Controller,
  type Estimated,
  type HeatProblem,
  type Obstacle,
  mostCells,
  mostPasses,
} from '../adaptive/controller.js';
import { Tree } from '../adaptive/tree.js';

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
  /** Cancels the run: the promise rejects with the code `'aborted'`. */
  readonly signal?: AbortSignal;
}

/** One accepted step, and the estimate of its error. */
export interface HeatStep {
  /** At its end. */
  readonly time: number;
  /** k. */
  readonly timeStep: number;
  readonly cellCount: number;
  /** E, the sum of the next three. */
  readonly estimate: number;
  /** E_h, from the size of the cells. */
  readonly spaceError: number;
  /** E_c, from merging cells. */
  readonly mergingError: number;
  /** E_k, from the length of the step. */
  readonly timeError: number;
}

/** A cell of the adapted mesh. */
export interface HeatCell {
  /** Its south-west and north-east corners. */
  readonly from: readonly number[];
  readonly to: readonly number[];
  /** How often a cell of the grid was halved for it. */
  readonly level: number;
  /** U. */
  readonly value: number;
  /** P along the axis at its west and east sides, and in 2D its south and north ones. It is linear in between. */
  readonly flux: readonly number[];
  /** Its part of E_h. The parts add in squares. */
  readonly spaceError: number;
}

/** The solution after a step. */
export interface HeatState extends HeatStep {
  readonly cells: readonly HeatCell[];
  readonly grid: Grid;
  /** The mean of U over each cell of the grid. */
  readonly values: Field;
}

/** The result of {@link adaptiveHeat}. */
export interface AdaptiveHeat extends HeatState {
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

function checkProblem(options: AdaptiveHeatOptions): HeatProblem {
  checkOptions(label, options, [
    'grid',
    'initial',
    'source',
    'until',
    'tolerance',
    'estimator',
    'mesh',
    'levels',
    'lumped',
    'timeStep',
    'observe',
    'signal',
  ]);
  const grid = checkGrid(`${label}: grid`, options.grid);
  const side: unknown = Object.values(grid.boundary).find((each) => each !== 'open' && each !== 'insulated');
  if (side !== undefined)
    throw invalid(`${label}: the grid's boundary`, "'insulated', since no heat crosses it", side);
  if (cellCount(grid) > mostCells)
    throw new WildfireError('too-large', `${label}: the grid has more than the limit of ${mostCells} cells.`);
  if (options.observe !== undefined) checkFunction(`${label}: observe`, options.observe);
  const until = checkNumber(`${label}: until`, options.until, { positive: true });
  const mesh = checkChoice(`${label}: mesh`, options.mesh ?? 'local', ['local', 'whole', 'fixed']);
  const { timeStep, tolerance = mesh === 'fixed' && timeStep !== undefined ? 1 : undefined } = options;
  if (timeStep !== undefined) checkNumber(`${label}: timeStep`, timeStep, { minimum: until / mostSteps });
  return {
    grid,
    until,
    mesh,
    timeStep,
    initial: asFunction('initial', options.initial),
    source: asFunction('source', options.source),
    tolerance: checkNumber(`${label}: tolerance`, tolerance, { positive: true }),
    estimator: checkChoice(`${label}: estimator`, options.estimator ?? 'value', ['value', 'flux']),
    levels: checkInteger(`${label}: levels`, options.levels ?? 6, 0, 20),
    lumped: checkChoice(`${label}: lumped`, options.lumped ?? true, [true, false]),
  };
}

function stepOf(time: number, { step, values, estimate }: Estimated): HeatStep {
  return {
    time,
    timeStep: step,
    cellCount: values.length,
    estimate: estimate.space + estimate.merging + estimate.time,
    spaceError: estimate.space,
    mergingError: estimate.merging,
    timeError: estimate.time,
  };
}

function stateOf(time: number, trial: Estimated): HeatState {
  const { tree, values, fluxes, estimate } = trial;
  const { grid } = tree;
  const sides = 2 * tree.dimensions;
  const cells = tree.leaves.map(({ level }, cell): HeatCell => {
    const [from, to] = [0, 1].map((share) => grid.cells.map((_, axis) => tree.place(cell, axis, share)));
    const flux = Array.from(fluxes.subarray(sides * cell, sides * (cell + 1)));
    return { from, to, level, value: values[cell], flux, spaceError: estimate.spaceByCell[cell] };
  });
  const { means } = Tree.of(grid).project(tree, values);
  return { ...stepOf(time, trial), cells, grid, values: toField(means, grid.cells) };
}

function warningOf([limit, time]: [Obstacle, number], { levels }: HeatProblem): Warning {
  const reasons = {
    levels: `the cells could not be halved more than ${levels} times. Allow more levels, or a larger tolerance`,
    cells: `there would have been more than ${mostCells} cells. Allow a larger tolerance`,
    passes: `the cells had not settled after ${mostPasses} passes. Start from a finer grid`,
    step: 'the step could not be shortened any more. Allow a larger tolerance',
  };
  const message = `The estimate was above its share of the tolerance, first at time ${brief(time)}, because ${reasons[limit]}.`;
  return { code: limit === 'step' ? 'coarse-step' : 'coarse-grid', message };
}

function* solve(problem: HeatProblem, observe?: (state: HeatState) => void): Steps<AdaptiveHeat> {
  const controller = new Controller(problem);
  const steps: HeatStep[] = [];
  for (;;) {
    const trial = yield* controller.advance();
    const { time, limits } = controller;
    steps.push(stepOf(time, trial));
    observe?.(stateOf(time, trial));
    if (time === problem.until)
      return {
        ...stateOf(time, trial),
        steps,
        warnings: [...limits].map((each) => warningOf(each, problem)),
      };
  }
}

/**
 * Solves the heat equation u_t = ∇²u + f by the adaptive method of Cascón, Ferragut and Asensio (2006), which estimates
 * the error of each step, and chooses the step and the cells from that. For a fire, give `simulate` a `tolerance`.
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
  return finishInSlices(label, solve(checkProblem(options), options.observe), options.signal);
}
