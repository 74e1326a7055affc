/** The search for the best values of the unknowns, on all observations or with some held out. */
import { WildfireError } from '../../../core/errors.js';
import { createRandom } from '../../../core/random.js';
import { latinHypercube } from '../designs.js';
import { certainties, type Certainty, minimise, sumOfSquares, type FitTrial } from './least-squares.js';
import { createResidual, scatterOf, softened } from './loss.js';
import {
  firstFailure,
  type Observation,
  type PredictionOutcome,
  sampleOf,
  sampleSize,
  speedOf,
} from './observations.js';
import type { Predictor } from './predictor.js';
import { rowsBySet, weightsOf } from './sets.js';
import { type Problem, type Speeds, speedsAt } from './speeds.js';

export interface Fit extends FitTrial {
  readonly speeds: Speeds;
}

/** Other starts that are tried for each unknown. With fewer, a model that spreads in a fifth of each range is often missed. */
const startsPerUnknown = 5;
/** First dampings, as shares of the largest curvature: Marquardt's usual one, and next to none beside a known minimum. */
const dampings = { far: 1e-3, near: 1e-6 };
/**
 * A step that gains the share g of the cost of n residuals moves the unknowns by about √(n g) standard errors. So with
 * some hundred burns a fit ends within a hundredth of one, and a fold within a tenth. A few burns are cheap to polish.
 */
const tolerances = { few: 1e-11, fit: 1e-6, fold: 1e-4 };

export class ParameterSearch {
  private readonly residual: ReturnType<typeof createResidual>;

  constructor(
    private readonly problem: Problem,
    private readonly predictor: Predictor,
    loss: 'linear' | 'log',
    private readonly outlierScale: number,
    private readonly onTrial: (fit: Fit, fold: number) => void,
  ) {
    this.residual = createResidual(problem.observations, loss);
  }

  /** With another scale for outliers, `Infinity` gives the plain residuals. */
  fitOf(
    point: readonly number[],
    observations: readonly Observation[],
    speeds: Speeds,
    scale = this.outlierScale,
  ): Fit {
    const weights = weightsOf(observations).map(Math.sqrt);
    const tangents = observations.map((observation, row) => {
      const [residual, slope] = this.residual(observation, speedOf(speeds.outcomes[row]));
      const [soft, softSlope] = softened(residual, scale);
      return [weights[row] * soft, weights[row] * slope * softSlope || 0];
    });
    return {
      point,
      speeds,
      residuals: tangents.map(([residual]) => residual),
      slopes: async () =>
        (await speeds.slopes()).map((slopes, row) => slopes.map((slope) => slope * tangents[row][1])),
    };
  }

  /** How well the observations fix each unknown, at a fit to all of them. */
  async certaintiesAt({ point, speeds }: Fit): Promise<Certainty[]> {
    const { observations, unknowns } = this.problem;
    const plain = this.fitOf(point, observations, speeds, Infinity);
    if (sumOfSquares(plain.residuals) === Infinity)
      throw new WildfireError('non-finite', 'calibrate: the misfit overflows.');
    const weights = weightsOf(observations).map(Math.sqrt);
    const sets = rowsBySet(observations);
    const noises = observations.map(() => NaN);
    for (const rows of sets.values()) {
      const residuals = rows.map((row) => plain.residuals[row] / weights[row]);
      const scatter = scatterOf(
        residuals,
        (unknowns.length * rows.length) / observations.length,
        this.outlierScale,
      );
      // Stated uncertainties are believed, unless the residuals are larger.
      const noise = observations[0].uncertainty === undefined ? scatter : Math.max(1, scatter || 0);
      for (const row of rows) noises[row] = weights[row] * noise;
    }
    return certainties(await plain.slopes(), noises);
  }

  private async fitAt(
    point: readonly number[],
    observations: readonly Observation[],
    purpose: 'speeds' | 'slopes',
  ): Promise<Fit> {
    return this.fitOf(
      point,
      observations,
      await speedsAt(this.problem, this.predictor, point, observations, purpose),
    );
  }

  /** Where fire cannot spread there is no slope to follow, so the given start may have to yield to the best of a scatter. */
  private async chooseStart(): Promise<Fit> {
    const { unknowns, observations } = this.problem;
    const own = await this.fitAt(
      unknowns.map(({ start }) => start),
      observations,
      'slopes',
    );
    const spreading = own.speeds.outcomes.filter((outcome) => speedOf(outcome) > 0).length;
    if (spreading > sampleSize && spreading > observations.length / 2) return own;
    const cube = Object.fromEntries(unknowns.map((_, axis) => [axis, [0, 1]]));
    const others = latinHypercube(cube, { count: startsPerUnknown * unknowns.length }).map((each) =>
      Object.values(each),
    );
    let best = { point: own.point, failed: Infinity, cost: Infinity };
    for (const point of [own.point, ...others]) {
      const { residuals } = await this.fitAt(point, sampleOf(observations), 'speeds');
      const failed = residuals.filter(Number.isNaN).length;
      const cost = sumOfSquares(residuals);
      if (failed < best.failed || (failed === best.failed && cost < best.cost))
        best = { point, failed, cost };
    }
    return best.point === own.point ? own : this.fitAt(best.point, observations, 'slopes');
  }

  private minimise(
    observations: readonly Observation[],
    start: Fit,
    fold: number,
  ): ReturnType<typeof minimise<Fit>> {
    this.onTrial(start, fold);
    const trialAt = async (point: readonly number[]): Promise<Fit> => {
      const fit = await this.fitAt(point, observations, 'slopes');
      this.onTrial(fit, fold);
      return fit;
    };
    const [damping, tolerance] =
      fold === 0 ? [dampings.far, tolerances.fit] : [dampings.near, tolerances.fold];
    return minimise(trialAt, start, {
      damping,
      tolerance: observations.length > sampleSize ? tolerance : tolerances.few,
    });
  }

  async fitAll(): Promise<{ best: Fit; converged: boolean }> {
    const { observations } = this.problem;
    const start = await this.chooseStart();
    if (start.residuals.every(Number.isNaN))
      throw firstFailure('calibrate', observations, start.speeds.outcomes);
    return this.minimise(observations, start, 0);
  }

  /** Predicts each observation from a fit to the other folds. Each of those fits begins at the one to all. */
  async crossValidate(
    whole: Fit,
    folds: number,
  ): Promise<{ outcomes: PredictionOutcome[]; points: (readonly number[])[]; converged: boolean }> {
    const { observations } = this.problem;
    const random = createRandom(0);
    const ranks = observations.map(() => random());
    // Set by set, so that each fold has its share of each.
    const shuffled = [...rowsBySet(observations).values()].flatMap((rows) =>
      rows.toSorted((a, b) => ranks[a] - ranks[b]),
    );
    const result = {
      outcomes: [...whole.speeds.outcomes],
      points: [] as (readonly number[])[],
      converged: true,
    };
    for (let fold = 0; fold < folds; fold++) {
      const held = shuffled.filter((_, place) => place % folds === fold);
      const heldSet = new Set(held);
      const isKept = (_: unknown, row: number): boolean => !heldSet.has(row);
      const kept = observations.filter(isKept);
      const start = this.fitOf(whole.point, kept, {
        outcomes: whole.speeds.outcomes.filter(isKept),
        slopes: async () => (await whole.speeds.slopes()).filter(isKept),
      });
      const { best, converged } = await this.minimise(kept, start, fold + 1);
      const { speeds } = await this.fitAt(
        best.point,
        held.map((row) => observations[row]),
        'speeds',
      );
      held.forEach((row, index) => (result.outcomes[row] = speeds.outcomes[index]));
      result.points.push(best.point);
      result.converged &&= converged;
    }
    return result;
  }
}
