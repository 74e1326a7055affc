/** The search for a law's numbers, and how well the observations fix them. */
import { Matrix, solve } from 'ml-matrix';
import { WildfireError } from '../../../core/errors.js';
import { certainties, type FitTrial, minimise, sumOfSquares } from '../../studies/calibration/least-squares.js';
import { latinHypercube } from '../../studies/designs.js';
import { LawDifferences, wantedChange } from './differences.js';
import { withoutFlatDirections } from './directions.js';
import type { LawNumber } from './numbers.js';
import { isTrial, type LawTrial, type LawTrials } from './trials.js';

interface SearchPoint extends FitTrial {
  /** Absent if the fire failed. */
  readonly trial?: LawTrial;
}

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
  private readonly numbers: readonly LawNumber[];
  private readonly differences: LawDifferences;
  private readonly slopes = new WeakMap<LawTrial, number[][]>();
  /** For each number, a change that would alter the first fire wholly. The search moves in these units. */
  private units: number[] = [];

  constructor(private readonly trials: LawTrials) {
    this.numbers = trials.numbers;
    this.differences = new LawDifferences(trials);
  }

  /** Those of the observations, and then one for each number's prior. */
  private residualsOf({ residuals, values }: LawTrial): number[] {
    const priors = this.numbers.map(({ start, unknown }, axis) => (values[axis] - start) / (unknown.spread ?? Infinity));
    return [...residuals, ...priors];
  }

  private costOf(trial: LawTrial): number {
    return sumOfSquares(this.residualsOf(trial));
  }

  private async columnsAt(trial: LawTrial): Promise<number[][]> {
    const columns = this.slopes.get(trial) ?? (await this.differences.slopesAt(trial));
    this.slopes.set(trial, columns);
    return columns;
  }

  /** A row for each residual, by the search's units. */
  private async rowsAt(trial: LawTrial): Promise<number[][]> {
    const priors = Matrix.diag(this.numbers.map(({ unknown }) => 1 / (unknown.spread ?? Infinity)));
    const columns = withoutFlatDirections(await this.columnsAt(trial));
    const rows = [...new Matrix(columns).transpose().to2DArray(), ...priors.to2DArray()];
    return rows.map((row) => row.map((slope, axis) => slope * this.units[axis]));
  }

  /** Where fire cannot spread there is no slope to follow, so the given start yields to the best of a scatter. */
  private async start(): Promise<LawTrial> {
    const { numbers, trials } = this;
    const [own] = await trials.run([numbers.map(({ start }) => start)]);
    if (!isTrial(own)) throw new WildfireError(own.code, `invert: the first fire failed. ${own.message}`);
    this.best = own;
    if (spreads(own)) return own;
    const ranges = numbers.map(({ start, size, low, high, unknown }) =>
      unknown.bounds.every(Number.isFinite) ? [low, high] : [Math.max(low, start - size), Math.min(high, start + size)],
    );
    const scatter = latinHypercube(Object.fromEntries(ranges.entries()), { count: startsPerNumber * numbers.length });
    const others = (await trials.run(scatter.map((each) => Object.values(each)))).filter(isTrial).filter(spreads);
    if (others.length > 0) return others.reduce((best, other) => (this.costOf(other) < this.costOf(best) ? other : best));
    throw new WildfireError(
      'not-applicable',
      `invert: the fire does not spread with the law's own values, nor with ${scatter.length} others, so there is no ` +
        'slope to follow. Start from values with which it spreads, and check that the ignition lies in fuel.',
    );
  }

  /** Gives whether it ended before `mostSteps`. */
  async run(mostSteps: number): Promise<boolean> {
    const { numbers } = this;
    const first = (this.best = await this.start());
    await this.columnsAt(first);
    const units = (this.units = this.differences.steps.map((step) => step / wantedChange));
    const box = numbers.map(({ low, high }, axis) => [low, high].map((end) => (end - first.values[axis]) / units[axis]));
    const pointOf = (point: readonly number[], trial: LawTrial): SearchPoint => ({
      point,
      trial,
      residuals: this.residualsOf(trial),
      slopes: () => this.rowsAt(trial),
    });
    const start = pointOf(numbers.map(() => 0), first);
    const trialAt = async (point: readonly number[]): Promise<SearchPoint> => {
      const values = numbers.map(({ low, high }, axis) => {
        // Rounding must not take a value off its bound, or past it.
        const end = box[axis].indexOf(point[axis]);
        return end < 0 ? first.values[axis] + point[axis] * units[axis] : [low, high][end];
      });
      const [trial] = await this.trials.run([values]);
      if (!isTrial(trial)) return { ...start, point, residuals: start.residuals.map(() => NaN) };
      if (this.costOf(trial) < this.costOf(this.best!)) {
        this.best = trial;
        this.iterations++;
      }
      return pointOf(point, trial);
    };
    return (await minimise(trialAt, start, { ...rules, box, mostSteps })).converged;
  }

  /** The standard deviation of each number, at the best fit. */
  async uncertainties(): Promise<number[]> {
    const best = this.best!;
    // The second round starts from better directions.
    for (let round = 0; round < 2; round++)
      this.slopes.set(best, await this.differences.sharpened(best, await this.columnsAt(best)));
    const rows = await this.rowsAt(best);
    return certainties(rows, rows.map(() => 1)).map(({ standardError }, axis) =>
      Math.min(standardError * this.units[axis], this.numbers[axis].unknown.spread ?? Infinity),
    );
  }

  /** How far each number would move from the best fit, by its slopes, if the residuals were those of `trial`. */
  async shiftsFor(trial: LawTrial): Promise<number[]> {
    const best = this.best!;
    const rows = new Matrix(await this.rowsAt(best));
    const isFree = this.numbers.map(({ low, high }, axis) => Number(best.values[axis] > low && best.values[axis] < high));
    const slopes = rows.mulRowVector(isFree);
    const curvature = slopes.transpose().mmul(slopes);
    // It keeps the flat directions still.
    const damping = Matrix.eye(isFree.length).mul(1e-10 * Math.max(...curvature.diag()));
    const pull = slopes.transpose().mmul(Matrix.columnVector(this.residualsOf(trial)));
    return solve(curvature.add(damping), pull, true).getColumn(0).map((shift, axis) => -shift * this.units[axis]);
  }
}
