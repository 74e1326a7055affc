/**
 * The slopes of a front's residuals. Its arrival times have a kink or a small jump wherever a step, a stencil or a path
 * of least time changes, so short differences would measure those. These are central, and long enough to span many.
 */
import { Matrix } from 'ml-matrix';
import type { Arrivals } from '../../../core/result.js';
import { sumOfSquares } from '../../studies/calibration/least-squares.js';
import { directionsOf } from './directions.js';
import { type LawNumber, sizeAt, within } from './numbers.js';
import { isTrial, type LawTrial, type LawTrials } from './trials.js';

/** Each step should change the arrival times by this share, which moves the edge of a fire 25 cells long by half a cell. */
const wantedChange = 0.02;
/** A step whose change is within this factor of that is kept. */
const slack = 3;
/** A step is tried this many times, and changes at most tenfold each time. */
const mostAttempts = 4;
/** A number that hardly matters is still moved by no more than this share of its size, or its slope would not be local. */
const longestShare = 0.25;
/** In a patchwork of fuels, effects that cancel exactly were seen to leave up to 0.44 of a column. */
const weakness = 0.5;

/** The root mean square of the change in the arrival times, as a share of theirs. */
function changeBetween(one: Arrivals, other: Arrivals): number {
  let changes = 0;
  let squares = 0;
  one.arrivalTime.data.forEach((time, cell) => {
    const otherTime = other.arrivalTime.data[cell];
    if (time === Infinity && otherTime === Infinity) return;
    const first = Math.min(time, one.time);
    const second = Math.min(otherTime, one.time);
    changes += (first - second) ** 2;
    squares += ((first + second) / 2) ** 2;
  });
  return Math.sqrt(changes / squares) || 0;
}

function longestStep(number: LawNumber, value: number): number {
  return longestShare * Math.min(sizeAt(number, value), number.high - number.low);
}

/**
 * By how much the sum of squares wavers between nearby fires, as a standard deviation. The second difference of a
 * residual is taken for noise, of which it has six times the variance.
 */
function roughnessAround(center: LawTrial, below: LawTrial, above: LawTrial, axis: number): number {
  if (below.values[axis] === center.values[axis] || above.values[axis] === center.values[axis]) return 0;
  const share = (center.values[axis] - below.values[axis]) / (above.values[axis] - below.values[axis]);
  const changes = Array.from(center.residuals, (residual, row) => {
    const between = (1 - share) * below.residuals[row] + share * above.residuals[row];
    return (2 * residual * 2 * (between - residual)) / Math.sqrt(6);
  });
  return Math.sqrt(sumOfSquares(changes));
}

export interface LawSlopes {
  /** One for each number. */
  readonly columns: readonly (readonly number[])[];
  /** Of the sum of squares, along the number for which it is largest. */
  readonly roughness: number;
}

export class LawDifferences {
  /** For each number, the step that last suited it. */
  private readonly steps: number[];

  constructor(private readonly trials: LawTrials) {
    this.steps = trials.numbers.map((number) =>
      Math.min(wantedChange * number.size, longestStep(number, number.start)),
    );
  }

  /** For each number, a change that would alter the last fire wholly, if it went on as it begins. */
  units(): number[] {
    return this.steps.map((step) => step / wantedChange);
  }

  /** At a bound, or beside a fire that fails, the difference is one-sided. */
  async slopesAt(center: LawTrial): Promise<LawSlopes> {
    const { steps, trials } = this;
    const { numbers } = trials;
    const columns: number[][] = [];
    const roughnesses: number[] = [];
    let open = [...numbers.keys()];
    for (let attempt = 0; attempt < mostAttempts && open.length > 0; attempt++) {
      const ends = await trials.run(open.flatMap((axis) => this.endsAround(center.values, axis)));
      open = open.filter((axis, index) => {
        const [below, above] = ends
          .slice(2 * index, 2 * index + 2)
          .map((end) => (isTrial(end) ? end : center));
        const span = above.values[axis] - below.values[axis];
        columns[axis] = Array.from(
          above.residuals,
          (value, row) => (value - below.residuals[row]) / span || 0,
        );
        roughnesses[axis] = roughnessAround(center, below, above, axis);
        const used = steps[axis];
        // To each side, since a number may act alike in both directions, as a wind does from calm.
        const change = changeBetween(center.fire, below.fire) + changeBetween(center.fire, above.fire);
        const suited =
          span > 0 ? Math.max(used / 10, Math.min(10 * used, (wantedChange * span) / change)) : used / 10;
        steps[axis] = Math.min(suited, longestStep(numbers[axis], center.values[axis]));
        return steps[axis] > slack * used || steps[axis] < used / slack;
      });
    }
    return { columns, roughness: Math.max(...roughnesses) };
  }

  /**
   * Better columns, for uncertainties. Those rest on the combinations of numbers whose effects nearly cancel, and in
   * patchy fuel what is left of two columns is mostly their error. So each such combination gets a difference of its own.
   */
  async sharpened(center: LawTrial, columns: readonly (readonly number[])[]): Promise<number[][]> {
    const { numbers } = this.trials;
    const { values } = center;
    const rooms = numbers.map((number, axis) =>
      Math.min(values[axis] - number.low, number.high - values[axis], longestStep(number, values[axis])),
    );
    // A number on its bound cannot move both ways.
    const { units, lengths, directions } = directionsOf(
      columns.map((column, axis) => (rooms[axis] < this.steps[axis] / slack ? column.map(() => 0) : column)),
    );
    const moving = [...numbers.keys()].filter((axis) => lengths[axis] > 0);
    const usual = Math.max(...moving.map((axis) => lengths[axis] * this.steps[axis]));
    const weak = directions
      .filter(
        ({ steepness, shares }) =>
          steepness < weakness && moving.some((axis) => Math.abs(shares[axis]) > 1e-6),
      )
      .map(({ steepness, shares }) => {
        const fitting = moving.map((axis) => (rooms[axis] * lengths[axis]) / Math.abs(shares[axis]));
        return { shares, reach: Math.min(usual / steepness, ...fitting) };
      });
    const ends = await this.trials.run(
      weak.flatMap(({ shares, reach }) =>
        [-reach, reach].map((move) =>
          values.map((value, axis) =>
            within(numbers[axis], value + (lengths[axis] && (move * shares[axis]) / lengths[axis])),
          ),
        ),
      ),
    );
    const better = columns.map((column) => [...column]);
    weak.forEach(({ shares, reach }, index) => {
      const [below, above] = ends.slice(2 * index, 2 * index + 2);
      if (!isTrial(below) || !isTrial(above)) return;
      const former = units.mmul(Matrix.columnVector(shares));
      above.residuals.forEach((value, row) => {
        const error = (value - below.residuals[row]) / (2 * reach) - former.get(row, 0);
        for (const axis of moving) better[axis][row] += error * shares[axis] * lengths[axis];
      });
    });
    return better;
  }

  private endsAround(values: readonly number[], axis: number): number[][] {
    const number = this.trials.numbers[axis];
    return [-1, 1].map((side) => values.with(axis, within(number, values[axis] + side * this.steps[axis])));
  }
}
