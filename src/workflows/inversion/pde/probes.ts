/** Measures the Jacobian at a trial. One forward run gives it along a direction, at a fraction of the cost of a backward sweep. */
import type { Steps } from '../../../core/steps.js';
import { addCombination, addMultiple } from '../../../numerics/elliptic/basis/span.js';
import { dot } from '../../../numerics/linear/krylov.js';
import type { SearchSpace } from './coordinates.js';
import { lastFew, LowRankJacobian } from './jacobian.js';
import { type ModelTrial, type ResidualSlopes, type TrialRunner, unlessItFails } from './trials.js';

/** In coordinates. It is short, so that it seldom crosses a change in the run's time steps, where residuals jump. */
const probeLength = 1e-5;
/** Sweeps with random seeds show which cells the observations feel. */
const randomSweeps = 2;
/** Up to this many observations, a sweep for each is cheaper than a search for the directions. */
const fewObservations = 8;
/** The search ends when the last few directions have less curvature than this, beside the prior's 1. */
const slightCurvature = 0.7;
/** A difference is in doubt if its product with the residuals misses the sweep's by this share of what it could be. */
const doubtfulShare = 0.005;

const sizeOf = (vector: Float64Array): number => Math.sqrt(dot(vector, vector));

export class JacobianProbes {
  readonly jacobian: LowRankJacobian;
  private readonly space: SearchSpace;
  /** The residuals from which differences are taken. */
  private base?: Float64Array;
  /** The mean square of the residuals' slopes by each cell, up to a factor. */
  private sensitivities?: Float64Array[];
  /** Whether the directions hold all that the observations feel. */
  isComplete: boolean;

  /** `misfitSlopes` are those of the trial's own misfit. */
  constructor(
    private readonly runner: TrialRunner,
    readonly trial: ModelTrial,
    private readonly misfitSlopes: ResidualSlopes,
    private readonly random: () => number,
  ) {
    this.space = runner.space;
    this.jacobian = new LowRankJacobian(runner.space);
    this.isComplete = this.space.maps.length === 0;
  }

  /** Probes the numbers, and the maps until there are `most` of their directions or no more are felt. */
  *grow(most: number): Steps<void> {
    const { space, jacobian } = this;
    const count = space.numbers.length;
    for (let index = jacobian.columns.length; index < count; index++)
      yield* this.add(new Float64Array(space.size).fill(1, index, index + 1));
    if (this.isComplete) return;
    const sensitivities = this.sensitivities ?? (yield* this.sweep());
    this.sensitivities = sensitivities;
    while (!this.isComplete && jacobian.columns.length < count + most) {
      const isNew = yield* this.add(this.likelySlopes(sensitivities));
      const hasEnough = jacobian.columns.length >= count + lastFew && jacobian.lastFelt() < slightCurvature;
      this.isComplete = !isNew || hasEnough;
    }
    jacobian.rest = this.isComplete ? 1 : 1 + jacobian.lastFelt();
  }

  /** Probes the direction in which some slopes point, and says whether anything of it was new. */
  *add(slopes: Float64Array): Steps<boolean> {
    const direction = this.jacobian.extend(this.jacobian.raised(slopes));
    if (direction) this.jacobian.addColumn(yield* this.differenceAlong(direction));
    return direction !== undefined;
  }

  /** Power iteration, outside the known directions, on a stand-in for JᵀJ that costs no run: the cells' sensitivities. */
  private likelySlopes(sensitivities: readonly Float64Array[]): Float64Array {
    const { space, jacobian } = this;
    let maps: Float64Array[] = sensitivities.map((map) =>
      map.map((size) => Math.sqrt(size) * (this.random() - 0.5)),
    );
    for (let pass = 0; pass < 2; pass++) {
      const guess = jacobian.raised(space.directionOf(maps));
      addCombination(
        guess,
        jacobian.partsOf(guess).map((part) => -part),
        jacobian.directions,
      );
      maps = space
        .mapsAlong(guess)
        .map((map, index) => map.map((value, cell) => value * sensitivities[index][cell]));
    }
    return space.directionOf(maps);
  }

  private *sweep(): Steps<Float64Array[]> {
    const { trial, random } = this;
    const isFew = trial.residuals.length <= fewObservations;
    const squares: Float64Array[] = [];
    for (let sweep = 0; sweep < (isFew ? trial.residuals.length : randomSweeps); sweep++) {
      const weights = trial.residuals.map((_, index) => (isFew ? Number(index === sweep) : random() - 0.5));
      const { uncut, byCell } = yield* trial.slopes(weights);
      byCell.forEach((map, index) => {
        squares[index] ??= new Float64Array(map.length);
        addMultiple(
          squares[index],
          1,
          map.map((slope) => slope * slope),
        );
      });
      yield* this.add(uncut);
    }
    yield* this.add(this.misfitSlopes.uncut);
    this.isComplete = isFew;
    return squares;
  }

  /** One that the backward sweep contradicts has crossed a jump, so the other side is tried too. */
  private *differenceAlong(direction: Float64Array): Steps<Float64Array> {
    const { runner, space } = this;
    const { point, residuals } = this.trial;
    const still = new Float64Array(space.size);
    const base =
      this.base ??
      (space.maps.length > 0 ? yield* runner.residualsNear(point, still, probeLength) : residuals);
    this.base = base;
    const expected = dot(this.misfitSlopes.uncut, direction);
    let best: Float64Array | undefined;
    for (const length of [probeLength, -probeLength]) {
      const step = direction.map((value) => length * value);
      const leavesBounds = space.numbers.some(({ low, high }, index) => {
        const moved = point[index] + step[index];
        return Math.abs(step[index]) > probeLength / 2 && (moved < low || moved > high);
      });
      if (leavesBounds) continue;
      const others = yield* unlessItFails(runner.residualsNear(point, step, probeLength));
      if (!others) continue;
      const column = others.map((value, index) => (value - base[index]) / length);
      const miss = Math.abs(dot(column, residuals) - expected);
      if (miss <= doubtfulShare * (sizeOf(column) + 2) * sizeOf(residuals)) return column;
      if (!best || sizeOf(column) < sizeOf(best)) best = column;
    }
    return best ?? new Float64Array(residuals.length);
  }
}
