/** The control of steps and cells of Cascón, Ferragut and Asensio (2006), section 7. */
import type { Grid } from '../../core/grid.js';
import type { Steps } from '../../core/steps.js';
import type { Solver } from '../time/solver.js';
import {
  type ErrorEstimate,
  type Estimator,
  Indicators,
  rootSumOfSquares,
  type Trial,
} from './indicators.js';
import { MixedStep } from './mixed-step.js';
import { gauss, momentsOf } from './moments.js';
import {
  type AcceptedStep,
  beforeFirstStep,
  type HeatState,
  type HeatStep,
  stateOf,
  stepOf,
} from './state.js';
import { Tree } from './tree.js';

/** How the cells change: one by one, all at once, or not at all. */
export type Remeshing = 'local' | 'whole' | 'fixed';

export interface HeatProblem {
  readonly grid: Grid;
  readonly initial: (x: number, y: number) => number;
  readonly source: (x: number, y: number, time: number) => number;
  readonly until: number;
  readonly tolerance: number;
  readonly estimator: Estimator;
  readonly mesh: Remeshing;
  readonly levels: number;
  readonly lumped: boolean;
  readonly timeStep?: number;
}

/** What kept the estimate above its share of the tolerance. */
export type Obstacle = 'levels' | 'cells' | 'passes' | 'step';

type Estimated = Trial & { readonly estimate: ErrorEstimate };

/** The paper's Γ₀, Γ_h and Γ_k: the shares of the tolerance for the initial values, the cells and the step. */
const shares = { initial: 0.1, space: 0.4, time: 0.4 };
/** The paper's θ: a cell is split above this share of its due. */
const splitAbove = 0.9;
/** θ_c: cells are merged below this share. */
const mergeBelow = 0.1;
/** θ₂: a step grows below this share. */
const growBelow = 0.3;
/** As a share of the whole time. The paper gives none. */
const firstStep = 1 / 40;
/** Likewise. */
const shortestStep = 1e-6;
export const mostPasses = 12;
/** A step then takes about a minute. */
export const mostCells = 2 ** 20;

/** Each of its steps is solved again, shorter or on other cells, until its estimate is allowed. */
export class Controller implements Solver<HeatState, HeatState> {
  time = 0;
  readonly steps: HeatStep[] = [];
  /** When each limit was first reached. */
  readonly limits = new Map<Obstacle, number>();
  private accepted: AcceptedStep;
  /** The length of step to try next. */
  private timeStep: number;
  private readonly indicators: Indicators;

  constructor(private readonly problem: HeatProblem) {
    this.indicators = new Indicators(problem.estimator, problem.until);
    this.timeStep = problem.timeStep ?? firstStep * problem.until;
    this.accepted = this.resolveInitial();
  }

  state(): HeatState {
    return stateOf(this.time, this.accepted);
  }

  snapshot(): HeatState {
    return this.state();
  }

  /** The initial values, on cells that hold them to within their share of the tolerance. */
  private resolveInitial(): AcceptedStep {
    const { grid, initial, mesh, tolerance } = this.problem;
    const allowed = shares.initial * tolerance;
    let tree = Tree.of(grid);
    for (;;) {
      const { means, variances } = momentsOf('adaptiveHeat: initial', tree, initial);
      const errors = variances.map((variance, cell) => Math.sqrt(tree.area(cell) * variance));
      const serves = mesh === 'fixed' || rootSumOfSquares(errors) <= allowed;
      const finer = serves ? tree : this.remeshed(tree, errors, allowed, true);
      if (finer === tree) return beforeFirstStep(tree, means);
      tree = finer;
    }
  }

  private reach(limit: Obstacle): void {
    if (!this.limits.has(limit)) this.limits.set(limit, this.time);
  }

  /** Splits the cells whose errors are above their due. The same tree comes back if nothing changes. */
  private remeshed(
    tree: Tree,
    errors: Float64Array,
    allowed: number,
    isOver: boolean,
    merges?: (first: number) => boolean,
  ): Tree {
    const { mesh, levels } = this.problem;
    const due = allowed / Math.sqrt(errors.length);
    const splits = (cell: number): boolean =>
      tree.leaves[cell].level < levels && (mesh === 'whole' ? isOver : errors[cell] > splitAbove * due);
    const added = errors.reduce((count, _, cell) => count + (splits(cell) ? tree.family - 1 : 0), 0);
    const fits = errors.length + added <= mostCells;
    const adapted = fits ? tree.adapted(splits, merges) : tree;
    if (!adapted.equals(tree)) return adapted;
    if (isOver) this.reach(fits ? 'levels' : 'cells');
    return tree;
  }

  /** Whether a family of the last accepted cells may merge, counting the error that merging would itself cause. */
  private merger({ tree, step, estimate }: Estimated, allowed: number): (first: number) => boolean {
    const { family } = tree;
    const { values } = this.accepted;
    const causedIn = (cell: number, first: number): number => {
      const mean = values.subarray(first, first + family).reduce((total, value) => total + value) / family;
      const loss = tree.area(cell) * (values[cell] - mean) ** 2;
      return this.indicators.merging(loss, 4 * tree.squaredDiameter(cell), step);
    };
    if (this.problem.mesh === 'whole') {
      if (tree.leaves[0].level === 0) return () => false;
      const caused = rootSumOfSquares(values.map((_, cell) => causedIn(cell, cell - (cell % family))));
      return () => estimate.space + caused <= mergeBelow * allowed;
    }
    const due = allowed / Math.sqrt(tree.leaves.length);
    return (first) =>
      estimate.spaceByCell
        .subarray(first, first + family)
        .every((error, child) => error + causedIn(first + child, first) <= mergeBelow * due);
  }

  /** Solves a step on some cells, always from the last accepted ones, and shortens it until its own error is allowed. */
  private *solve(tree: Tree, stop: number): Steps<Estimated> {
    const { source, until, tolerance, lumped, timeStep } = this.problem;
    const projected = tree.project(this.accepted.tree, this.accepted.values);
    for (;;) {
      yield;
      // The allowance keeps rounding in the clock from leaving a sliver of a step.
      const left = stop - this.time;
      const step = left <= this.timeStep * (1 + 1e-6) ? left : this.timeStep;
      const sources = gauss.points.map((share) => {
        const time = this.time + share * step;
        return momentsOf(`adaptiveHeat: source at time ${time},`, tree, (x, y) => source(x, y, time));
      });
      const heated = projected.means.map((value, cell) =>
        sources.reduce((total, { means }, at) => total + step * gauss.weights[at] * means[cell], value),
      );
      const system = new MixedStep(tree, step);
      const solution = lumped ? system.byValues(heated) : system.byFluxes(heated);
      const trial = { tree, step, sources, ...projected, ...solution };
      const estimate = this.indicators.of(trial);
      const isShortest = step <= shortestStep * until;
      const serves = timeStep !== undefined || estimate.time <= shares.time * tolerance;
      if (!serves && isShortest) this.reach('step');
      if (serves || isShortest) return { ...trial, estimate };
      this.timeStep = step / Math.SQRT2;
    }
  }

  *step(stop: number): Steps<void> {
    const { mesh, tolerance, timeStep } = this.problem;
    const allowed = shares.space * tolerance;
    let trial = yield* this.solve(this.accepted.tree, stop);
    for (let pass = 0; mesh !== 'fixed'; pass++) {
      const { space, merging, spaceByCell, mergingByCell } = trial.estimate;
      const isOver = space + merging > allowed;
      if (pass > 0 && !isOver) break;
      if (pass === mostPasses) {
        this.reach('passes');
        break;
      }
      // Merging only in the first pass, and splitting on both errors, keeps the cells from going round in circles.
      const errors = spaceByCell.map((error, cell) => error + mergingByCell[cell]);
      const merges = pass === 0 ? this.merger(trial, allowed) : undefined;
      const tree = this.remeshed(trial.tree, errors, allowed, isOver, merges);
      if (tree === trial.tree) break;
      trial = yield* this.solve(tree, stop);
    }
    this.accepted = trial;
    this.time = trial.step === stop - this.time ? stop : this.time + trial.step;
    this.steps.push(stepOf(this.time, trial));
    if (timeStep === undefined && trial.estimate.time <= growBelow * shares.time * tolerance)
      this.timeStep *= Math.SQRT2;
  }
}
