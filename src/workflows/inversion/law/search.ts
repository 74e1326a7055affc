/** The search for a law's numbers. */
import { WildfireError } from '../../../core/errors.js';
import { type FitTrial, minimise } from '../../studies/calibration/least-squares.js';
import { latinHypercube } from '../../studies/designs.js';
import type { InversionProgress } from '../options.js';
import { costOf, lowestOf, residualsOf, slopeRows } from './cost.js';
import { LawDifferences, type LawSlopes } from './differences.js';
import { type FitSurvey, surveyFit } from './survey.js';
import { isTrial, type LawTrial, type LawTrials } from './trials.js';

/** Other starts that are tried for each number, if the given one does not spread. */
const startsPerNumber = 5;
/** A fall of 0.01 in the sum of squares is a move of a tenth of an uncertainty. A poor fit is not polished as far. */
const rules = { damping: 1e-3, leastGain: 0.01, tolerance: 1e-5, longestStep: 1 };

function spreads({ fire }: LawTrial): boolean {
  const times = fire.arrivalTime.data;
  const first = times.reduce((least, time) => Math.min(least, time), Infinity);
  return times.some((time) => time > first && time < Infinity);
}

export class LawSearch {
  /** Absent until a fire has been run. */
  best?: LawTrial;
  /** How many steps have lowered the misfit. */
  iterations = 0;
  stage: InversionProgress['stage'] = 'fit';
  private readonly differences: LawDifferences;
  private readonly slopes = new WeakMap<LawTrial, LawSlopes>();

  constructor(private readonly trials: LawTrials) {
    this.differences = new LawDifferences(trials);
  }

  private async slopesAt(trial: LawTrial): Promise<LawSlopes> {
    const slopes = this.slopes.get(trial) ?? (await this.differences.slopesAt(trial));
    this.slopes.set(trial, slopes);
    return slopes;
  }

  /** Where fire cannot spread there is no slope to follow, so the given start yields to the best of a scatter. */
  private async start(): Promise<LawTrial> {
    const { trials } = this;
    const { numbers } = trials;
    const [own] = await trials.run([numbers.map(({ start }) => start)]);
    if (!isTrial(own)) throw new WildfireError(own.code, `invert: the first fire failed. ${own.message}`);
    this.best = own;
    if (spreads(own)) return own;
    const ranges = numbers.map(({ start, size, low, high, unknown }) =>
      unknown.bounds.every(Number.isFinite)
        ? [low, high]
        : [Math.max(low, start - size), Math.min(high, start + size)],
    );
    const scatter = latinHypercube(Object.fromEntries(ranges.entries()), {
      count: startsPerNumber * numbers.length,
    });
    const others = (await trials.run(scatter.map((each) => Object.values(each))))
      .filter(isTrial)
      .filter(spreads);
    if (others.length > 0) return lowestOf(numbers, others);
    throw new WildfireError(
      'not-applicable',
      `invert: the fire does not spread with the law's own values, nor with ${scatter.length} others, so there is no ` +
        'slope to follow. Start from values with which it spreads, and check that the ignition lies in fuel.',
    );
  }

  /** Gives whether it ended before `mostSteps`. */
  private async descend(mostSteps: number): Promise<boolean> {
    const { numbers } = this.trials;
    const first = this.best!;
    await this.slopesAt(first);
    const units = this.differences.units();
    const box = numbers.map(({ low, high }, axis) =>
      [low, high].map((end) => (end - first.values[axis]) / units[axis]),
    );
    const pointOf = (point: readonly number[], trial: LawTrial): FitTrial => ({
      point,
      residuals: residualsOf(numbers, trial),
      slopes: async () => slopeRows(numbers, (await this.slopesAt(trial)).columns, units),
    });
    const start = pointOf(
      numbers.map(() => 0),
      first,
    );
    const trialAt = async (point: readonly number[]): Promise<FitTrial> => {
      const values = numbers.map(({ low, high }, axis) => {
        // Rounding must not take a value off its bound, or past it.
        const end = box[axis].indexOf(point[axis]);
        return end < 0 ? first.values[axis] + point[axis] * units[axis] : [low, high][end];
      });
      const [trial] = await this.trials.run([values]);
      if (!isTrial(trial)) return { ...start, point, residuals: start.residuals.map(() => NaN) };
      if (costOf(numbers, trial) < costOf(numbers, this.best!)) {
        this.best = trial;
        this.iterations++;
      }
      return pointOf(point, trial);
    };
    return (await minimise(trialAt, start, { ...rules, box, mostSteps })).converged;
  }

  /** Gives what is known of `best`, and whether the search ended by itself. */
  async run(maxIterations: number): Promise<{ survey: FitSurvey; hasEnded: boolean }> {
    this.best = await this.start();
    for (;;) {
      this.stage = 'fit';
      const hasEnded = await this.descend(maxIterations - this.iterations);
      this.stage = 'uncertainty';
      const survey = await surveyFit(
        this.trials,
        this.differences,
        this.best,
        await this.slopesAt(this.best),
      );
      if (!survey.better) return { survey, hasEnded };
      if (this.iterations >= maxIterations) return { survey, hasEnded: false };
      this.best = survey.better;
      this.iterations++;
    }
  }
}
