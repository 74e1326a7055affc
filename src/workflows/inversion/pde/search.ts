/**
 * A projected quasi-Newton search with bounds. The updates of limited-memory BFGS correct a first matrix that is not the
 * identity but Gauss and Newton's, which is measured again whenever it stops serving.
 */
import { halfSumOfSquares } from '../../../analysis/gradients/misfit.js';
import type { Steps } from '../../../core/steps.js';
import { addMultiple } from '../../../numerics/elliptic/basis/span.js';
import { dot } from '../../../numerics/linear/krylov.js';
import type { SearchSpace } from './coordinates.js';
import { hasLearntPrior, likeliestVariances } from './evidence.js';
import type { LowRankJacobian, StepDamping } from './jacobian.js';
import { JacobianProbes } from './probes.js';
import { type ModelTrial, type ResidualSlopes, type TrialRunner, unlessItFails } from './trials.js';

/** A step, and the change of the gradient over it. */
interface SecantPair {
  readonly step: Float64Array;
  readonly change: Float64Array;
}

interface NewtonStep {
  readonly step: Float64Array;
  /** By the Gauss–Newton matrix alone, with the same numbers held. */
  readonly solve: (slopes: Float64Array) => Float64Array;
}

/** How many directions of the maps are probed far from the fit, where a matrix is soon out of date, and near it. */
const fewDirections = 16;
const manyDirections = 60;
/** A matrix is measured again once the cost has fallen by this factor, or after this many iterations. */
const staleFactor = 8;
const staleIterations = 12;
/** The share of the promised decrease that a step must bring (Armijo's rule). */
const sufficientShare = 1e-4;
const mostShortenings = 5;
const mostCorrections = 3;
/** The search ends when a whole step promises less than this. 0.5 would be one standard deviation from the best fit. */
const negligibleGain = { numbers: 0.002, maps: 0.1 };
/** The same where no step helps, as at a jump of the residuals. */
const tolerableGain = { numbers: 0.5, maps: 2 };
/** The prior is settled when no variance would change by more than this factor, or it has changed this often. */
const settledFactor = 1.5;
const mostPriors = 6;

const difference = (first: Float64Array, second: Float64Array): Float64Array =>
  first.map((value, index) => value - second[index]);

export class QuasiNewtonSearch {
  iterations = 0;
  private readonly space: SearchSpace;
  private readonly kind: 'numbers' | 'maps';
  private misfitSlopes!: ResidualSlopes;
  private measured?: JacobianProbes;
  private jacobian!: LowRankJacobian;
  private pairs: SecantPair[] = [];
  /** Of the numbers. */
  private damping = 1e-3;
  private priors = 0;

  /** `isSound` says whether a trial may be stepped to at all. */
  constructor(
    private readonly runner: TrialRunner,
    public best: ModelTrial,
    private readonly random: () => number,
    private readonly isSound: (trial: ModelTrial) => boolean,
  ) {
    this.space = runner.space;
    this.kind = this.space.maps.length > 0 ? 'maps' : 'numbers';
  }

  /** Gives the reason why it has not converged, or nothing if it has. */
  *run(maxIterations: number): Steps<string | undefined> {
    const { kind } = this;
    this.misfitSlopes = yield* this.best.slopes(this.best.residuals);
    for (let isNear = kind === 'numbers'; ;) {
      const { jacobian } = yield* this.probes(isNear ? manyDirections : fewDirections);
      this.jacobian = jacobian;
      this.pairs = [];
      if (isNear) yield* this.learnPrior();
      const before = this.iterations;
      const cost = this.costOf(this.best);
      const last = Math.min(maxIterations, before + (kind === 'maps' ? staleIterations : 1));
      let gain = this.gain();
      while (gain > negligibleGain[kind] && this.iterations < last && (yield* this.advance())) {
        gain = this.gain();
        if (this.costOf(this.best) < cost / staleFactor) break;
      }
      const hasMoved = this.iterations > before;
      if (!isNear || hasMoved) {
        // Nearly all that is left is noise, or is beyond the model.
        isNear ||=
          this.costOf(this.best) > cost / staleFactor ||
          this.costOf(this.best) < 4 * this.best.residuals.length;
        continue;
      }
      if (gain <= negligibleGain[kind]) return undefined;
      if (this.iterations >= maxIterations)
        return `it took all ${maxIterations} iterations. Raise maxIterations, or start from the fitted values.`;
      if (gain <= tolerableGain[kind]) return undefined;
      if (this.damping >= 1)
        return 'no step lowers the misfit, though its slopes say that one should. The fire may be about to go out, or the grid too coarse.';
      this.damping = Math.max(0.01, 100 * this.damping);
    }
  }

  /** The Jacobian at the best trial, with up to so many directions of the maps. */
  *probes(directions: number): Steps<JacobianProbes> {
    if (this.measured?.trial !== this.best)
      this.measured = new JacobianProbes(this.runner, this.best, this.misfitSlopes, this.random);
    yield* this.measured.grow(directions);
    return this.measured;
  }

  private *learnPrior(): Steps<void> {
    const { space } = this;
    if (this.priors >= mostPriors || !space.maps.some(hasLearntPrior)) return;
    const variances = yield* likeliestVariances(space, this.jacobian, this.best);
    const changes = variances.flatMap((scales, map) =>
      scales.map((variance, scale) => Math.abs(Math.log(variance / space.maps[map].variances[scale]))),
    );
    if (!(Math.max(...changes) > Math.log(settledFactor))) return;
    space.setVariances(variances);
    this.jacobian = this.jacobian.underPresentPrior();
    this.measured = undefined;
    this.priors++;
  }

  private costOf({ point, residuals }: ModelTrial): number {
    return halfSumOfSquares(residuals) + dot(point, this.space.priorSlopes(point)) / 2;
  }

  private gradient(): Float64Array {
    const gradient = this.space.priorSlopes(this.best.point);
    addMultiple(gradient, 1, this.misfitSlopes.gradient);
    return gradient;
  }

  /** What a whole step promises, over the mean square residual: data without noise are fitted more closely, and a poor fit less so. */
  private gain(): number {
    const { residuals } = this.best;
    const gradient = this.gradient();
    const { step } = this.boundedStep(gradient, { numbers: 1e-6, maps: 0 });
    const least = this.kind === 'maps' ? 1 : 1e-4;
    return -dot(gradient, step) / 2 / Math.max(least, dot(residuals, residuals) / residuals.length);
  }

  /** The step to the least cost, with those numbers held that it would take past a bound at which they stand. */
  private boundedStep(gradient: Float64Array, damping: StepDamping): NewtonStep {
    const { point } = this.best;
    const { numbers } = this.space;
    const isBlocked = (index: number, change: number): boolean =>
      change < 0 ? point[index] <= numbers[index].low : change > 0 && point[index] >= numbers[index].high;
    const held = numbers.map((_, index) => isBlocked(index, -gradient[index]));
    for (;;) {
      const found = this.newtonStep(gradient, damping, held);
      const blocked = held.findIndex((isHeld, index) => !isHeld && isBlocked(index, found.step[index]));
      if (blocked < 0) return found;
      held[blocked] = true;
    }
  }

  /** The two loops of limited-memory BFGS. */
  private newtonStep(gradient: Float64Array, damping: StepDamping, held: readonly boolean[]): NewtonStep {
    const free = (vector: Float64Array): Float64Array =>
      vector.map((value, index) => (held[index] ? 0 : value));
    const inverse = this.jacobian.inverse(damping, held);
    const solve = (slopes: Float64Array): Float64Array => free(inverse(free(slopes)));
    // The updates would undo the damping.
    const pairs = (damping.maps > 0 ? [] : this.pairs)
      .map(({ step, change }) => ({ step: free(step), change: free(change) }))
      .filter(
        ({ step, change }) => dot(step, change) > 1e-8 * Math.sqrt(dot(step, step) * dot(change, change)),
      );
    const rest = gradient.map((slope) => -slope);
    const shares = pairs.toReversed().map(({ step, change }) => {
      const share = dot(step, rest) / dot(step, change);
      addMultiple(rest, -share, change);
      return share;
    });
    const result = solve(rest);
    for (const { step, change } of pairs)
      addMultiple(result, shares.pop()! - dot(change, result) / dot(step, change), step);
    return { step: result, solve };
  }

  /** A step whose change of the maps is damped until it is within a spread. */
  private safeStep(gradient: Float64Array): NewtonStep {
    for (let maps = 0; ; maps = 2 * maps + 1) {
      const found = this.boundedStep(gradient, { numbers: this.damping, maps });
      if (!(this.space.strideOfMaps(found.step) > 1)) return found;
    }
  }

  private *soundTrial(point: Float64Array): Steps<ModelTrial | undefined> {
    const trial = yield* unlessItFails(this.runner.trialAt(point));
    if (trial && this.isSound(trial)) return trial;
    trial?.close();
    return undefined;
  }

  /**
   * Where unknowns can stand in for each other, the good fits lie along a curved valley, which a straight step soon leaves.
   * This leads a trial back, by undoing what the Jacobian did not foresee in its residuals. It takes runs, but no sweep.
   */
  private *corrected(first: ModelTrial, { solve }: NewtonStep, promised: number): Steps<ModelTrial> {
    const { best, jacobian, space } = this;
    const foreseen = best.residuals.slice();
    jacobian.addChange(foreseen, 1, difference(first.point, best.point));
    let trial = first;
    for (
      let round = 0;
      round < mostCorrections && this.costOf(trial) - this.costOf(best) > 0.4 * promised;
      round++
    ) {
      const unforeseen = difference(trial.residuals, foreseen);
      jacobian.addChange(unforeseen, -1, difference(trial.point, first.point));
      const correction = solve(jacobian.slopesOf(unforeseen));
      if (space.strideOfNumbers(best.point, correction) > 1 || space.strideOfMaps(correction) > 1) break;
      const next = yield* this.soundTrial(space.moved(first.point, correction, -1));
      if (!next || !(this.costOf(next) < this.costOf(trial))) {
        next?.close();
        break;
      }
      trial.close();
      trial = next;
    }
    return trial;
  }

  /** Takes a step that lowers the cost, and says whether it could. */
  private *advance(): Steps<boolean> {
    const { space, best } = this;
    const gradient = this.gradient();
    const newton = this.safeStep(gradient);
    let length = 1 / Math.max(1, space.strideOfNumbers(best.point, newton.step));
    for (let attempt = 0; attempt <= mostShortenings; attempt++) {
      const point = space.moved(best.point, newton.step, length);
      const promised = dot(gradient, difference(point, best.point));
      const first = promised < 0 ? yield* this.soundTrial(point) : undefined;
      const trial = first && (yield* this.corrected(first, newton, promised));
      const change = trial ? this.costOf(trial) - this.costOf(best) : NaN;
      if (trial && change < sufficientShare * promised && (yield* this.accept(trial, gradient))) {
        this.damping = length < 0.5 ? Math.min(1, 4 * this.damping) : Math.max(1e-8, this.damping / 10);
        return true;
      }
      trial?.close();
      // The least of the parabola through what is known.
      const share = -promised / (2 * (change - promised));
      length *= Number.isFinite(share) ? Math.max(0.1, Math.min(0.5, share)) : 0.25;
    }
    return false;
  }

  /** Moves to a trial, unless it has no slopes. */
  private *accept(trial: ModelTrial, gradient: Float64Array): Steps<boolean> {
    const slopes = yield* unlessItFails(trial.slopes(trial.residuals));
    if (!slopes?.gradient.every(Number.isFinite)) return false;
    const step = difference(trial.point, this.best.point);
    this.best.close();
    this.best = trial;
    this.misfitSlopes = slopes;
    this.pairs.push({ step, change: difference(this.gradient(), gradient) });
    this.iterations++;
    return true;
  }
}
