/**
 * A projected quasi-Newton search with bounds. The updates of limited-memory BFGS correct a first matrix that is not the
 * identity but Gauss and Newton's, which is measured again whenever it stops serving.
 */
import { halfSumOfSquares } from '../../../analysis/gradients/misfit.js';
import { WildfireError } from '../../../core/errors.js';
import type { Steps } from '../../../core/steps.js';
import { addMultiple } from '../../../numerics/elliptic/basis/span.js';
import { dot } from '../../../numerics/linear/krylov.js';
import type { SearchSpace } from './coordinates.js';
import { hasLearntPrior, likeliestVariances } from './evidence.js';
import type { LowRankJacobian } from './jacobian.js';
import {
  type NewtonStep,
  type QuadraticCost,
  type SecantPair,
  trustedStep,
  widestRegion,
} from './newton-step.js';
import { JacobianProbes } from './probes.js';
import { label, type ModelTrial, type ResidualSlopes, type TrialRunner } from './trials.js';

/** How many directions of the maps are probed far from the fit, where a matrix is soon out of date, and near it. */
const fewDirections = 16;
const manyDirections = 60;
/** A matrix is measured again once the cost has fallen by this factor, or after this many iterations. */
const staleFactor = 8;
const staleIterations = 12;
/** The share of the promised decrease that a step must bring (Armijo's rule). */
const sufficientShare = 1e-4;
const mostShortenings = 8;
const mostCorrections = 3;
/** The search ends when a whole step promises less than this. 0.5 would be one standard deviation from the best fit. */
const negligibleGain = { numbers: 0.002, maps: 0.1 };
/** The same where no step helps, as at a jump of the residuals. */
const tolerableGain = { numbers: 0.5, maps: 2 };
const mostStalls = 3;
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
  private region = widestRegion;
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
    let stalls = 0;
    this.misfitSlopes = yield* this.best.slopes(this.best.residuals);
    if (!this.misfitSlopes.gradient.every(Number.isFinite)) {
      const reasons = [...this.runner.warnings.values()].map(({ message }) => message).join(' ');
      throw new WildfireError(
        'not-applicable',
        `${label}: the misfit has no slope at the first values. ${reasons}`,
      );
    }
    for (let isNear = kind === 'numbers'; ;) {
      const { jacobian } = yield* this.probes(isNear ? manyDirections : fewDirections);
      this.jacobian = jacobian;
      this.pairs = [];
      if (kind === 'maps' || stalls > 0) this.region = widestRegion;
      if (isNear) yield* this.learnPrior();
      const before = this.iterations;
      const cost = this.costOf(this.best);
      const promised = this.gain();
      if (promised > negligibleGain[kind]) yield* this.descend(maxIterations);
      const reached = this.costOf(this.best);
      if (!isNear) {
        // It is near once nearly all that is left is noise, or is beyond the model.
        isNear = reached > cost / staleFactor || reached < 4 * this.best.residuals.length;
        continue;
      }
      if (promised <= negligibleGain[kind]) return undefined;
      if (before >= maxIterations)
        return `it took all ${maxIterations} iterations. Raise maxIterations, or start from the fitted values.`;
      const hasStalled = cost - reached < negligibleGain[kind] * this.noise();
      if (hasStalled && promised <= tolerableGain[kind]) return undefined;
      stalls = hasStalled ? stalls + 1 : 0;
      if (stalls < mostStalls) continue;
      const { lastFailure } = this.runner;
      const cause = lastFailure
        ? `A trial failed: ${lastFailure}`
        : 'The fire may be about to go out, or the grid too coarse.';
      return `no step lowers the misfit, though its slopes say that one should. ${cause}`;
    }
  }

  /** The Jacobian at the best trial, with up to so many directions of the maps. */
  *probes(directions: number): Steps<JacobianProbes> {
    if (this.measured?.trial !== this.best)
      this.measured = new JacobianProbes(this.runner, this.best, this.misfitSlopes, this.random);
    yield* this.measured.grow(directions);
    return this.measured;
  }

  /** Takes steps for as long as the matrix serves. They cost little beside it, so they go on to a tenth of a negligible gain. */
  private *descend(maxIterations: number): Steps<void> {
    const first = this.costOf(this.best);
    const last = Math.min(maxIterations, this.iterations + (this.kind === 'maps' ? staleIterations : 1));
    const least = negligibleGain[this.kind] / 10;
    while (this.iterations < last) {
      const previous = this.costOf(this.best);
      if (!(yield* this.advance())) return;
      const now = this.costOf(this.best);
      if (now < first / staleFactor || previous - now < least * this.noise() || this.gain() < least) return;
    }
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

  private quadraticCost(): QuadraticCost {
    const { space, jacobian, pairs } = this;
    return { space, jacobian, pairs, point: this.best.point, gradient: this.gradient() };
  }

  /** The unit of gains. Numbers fit data without noise more closely, and a poor fit ends sooner. */
  private noise(): number {
    const { residuals } = this.best;
    const meanSquare = dot(residuals, residuals) / residuals.length;
    return meanSquare > 1 ? Math.sqrt(meanSquare) : Math.max(this.kind === 'maps' ? 1 : 1e-4, meanSquare);
  }

  /** What a whole step promises. */
  private gain(): number {
    const cost = this.quadraticCost();
    return -dot(cost.gradient, trustedStep(cost, widestRegion).step) / 2 / this.noise();
  }

  private *soundTrial(point: Float64Array): Steps<ModelTrial | undefined> {
    const trial = yield* this.runner.unlessItFails(this.runner.trialAt(point));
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
      if (Math.max(...Object.values(space.stridesOf(best.point, correction))) > 1) break;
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
    const cost = this.quadraticCost();
    for (let attempt = 0, region = this.region; attempt <= mostShortenings; attempt++) {
      const newton = trustedStep(cost, region);
      const point = space.moved(best.point, newton.step, 1);
      const promised = dot(cost.gradient, difference(point, best.point));
      const first = promised < 0 ? yield* this.soundTrial(point) : undefined;
      const trial = first && (yield* this.corrected(first, newton, promised));
      const change = trial ? this.costOf(trial) - this.costOf(best) : NaN;
      if (trial && change < sufficientShare * promised && (yield* this.accept(trial, cost.gradient))) {
        const growth = attempt === 0 && change < promised / 4 ? 3 : 1;
        // Beside maps, the numbers' stride is small by chance as often as by need.
        const numbers = this.kind === 'maps' ? 1 : Math.min(1, growth * region.numbers);
        this.region = { numbers, maps: Math.min(1, growth * region.maps) };
        return true;
      }
      trial?.close();
      // The least of the parabola through what is known.
      const least = -promised / (2 * (change - promised));
      const share = Number.isFinite(least) ? Math.max(0.2, Math.min(0.5, least)) : 0.25;
      const { numbers, maps } = space.stridesOf(best.point, newton.step);
      region = { numbers: share * (numbers || region.numbers), maps: share * (maps || region.maps) };
    }
    return false;
  }

  /** Moves to a trial, unless it has no slopes. */
  private *accept(trial: ModelTrial, gradient: Float64Array): Steps<boolean> {
    const slopes = yield* this.runner.unlessItFails(trial.slopes(trial.residuals));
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
