/** Measures the Jacobian at a trial. One forward run gives it along a direction, at a fraction of the cost of a backward sweep. */
import type { Steps } from '../../../core/steps.js';
import { addCombination, addMultiple } from '../../../numerics/elliptic/basis/span.js';
import { dot } from '../../../numerics/linear/krylov.js';
import type { SearchSpace } from './coordinates.js';
import { lastFew, LowRankJacobian } from './jacobian.js';
import { type ModelTrial, type ResidualSlopes, type TrialRunner } from './trials.js';

/** In coordinates. It is short, so that it seldom crosses a change in the run's time steps, where residuals jump. */
const probeLength = 1e-5;
/** Sweeps with random seeds show which cells the observations feel. */
const randomSweeps = 2;
/** Up to this many observations, a sweep for each is cheaper than a search for the directions. */
const fewObservations = 8;
/** The search ends when the last few directions have less curvature than this, beside the prior's 1. */
const slightCurvature = 0.7;
/** Two measures of one slope that differ by this share show that a probe has crossed a jump. */
const doubtfulShare = 0.05;

const sizeOf = (vector: Float64Array): number => Math.sqrt(dot(vector, vector));

export class JacobianProbes {
  readonly jacobian: LowRankJacobian;
  private readonly space: SearchSpace;
  /** The residuals from which differences are taken. */
  private base?: Float64Array;
  /** The mean square of the residuals' slopes by each cell, up to a factor. */
  private sensitivities?: Float64Array[];
  /** The sweeps that were made, against which differences are checked. */
  private readonly sweeps: { weights: Float64Array; slopes: Float64Array }[] = [];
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
    if (!this.sensitivities) this.sensitivities = yield* this.sweep();
    const { sensitivities } = this;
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
      this.sweeps.push({ weights, slopes: uncut });
    }
    for (const { slopes } of this.sweeps) yield* this.add(slopes);
    yield* this.add(this.misfitSlopes.uncut);
    this.isComplete = isFew;
    return squares;
  }

  /** Whether the sweeps bear a difference out. */
  private isConfirmed(direction: Float64Array, column: Float64Array): boolean {
    return this.sweeps.every(({ weights, slopes }) => {
      const usual = ((sizeOf(column) + 1) * sizeOf(weights)) / Math.sqrt(weights.length);
      return Math.abs(dot(column, weights) - dot(slopes, direction)) <= doubtfulShare * usual;
    });
  }

  /** Nothing if the probe would leave the bounds, or its run fails. */
  private *oneSided(direction: Float64Array, length: number): Steps<Float64Array | undefined> {
    const { runner, space } = this;
    const { point, residuals } = this.trial;
    const step = direction.map((value) => length * value);
    const leavesBounds = space.numbers.some(({ low, high }, index) => {
      const moved = point[index] + step[index];
      return Math.abs(step[index]) > probeLength / 2 && (moved < low || moved > high);
    });
    if (leavesBounds) return undefined;
    if (space.maps.length > 0 && !this.base)
      this.base = yield* runner.residualsNear(point, new Float64Array(space.size), probeLength);
    const base = this.base ?? residuals;
    const others = yield* runner.unlessItFails(runner.residualsNear(point, step, probeLength));
    return others?.map((value, index) => (value - base[index]) / length);
  }

  /** Round values of the parameters often lie just where the time step changes. So a number is probed on both sides. */
  private *differenceAlong(direction: Float64Array): Steps<Float64Array> {
    const ahead = yield* this.oneSided(direction, probeLength);
    if (ahead && this.sweeps.length > 0 && this.isConfirmed(direction, ahead)) return ahead;
    const behind = yield* this.oneSided(direction, -probeLength);
    if (!ahead || !behind) return ahead ?? behind ?? new Float64Array(this.trial.residuals.length);
    const [smaller, larger] = [ahead, behind].sort((first, second) => sizeOf(first) - sizeOf(second));
    if (sizeOf(larger) > (1 + doubtfulShare) * sizeOf(smaller)) return smaller;
    return ahead.map((value, index) => (value + behind[index]) / 2);
  }
}
