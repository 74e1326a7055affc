/** The speed along the first axis of a table, in fixed conditions: cubic pieces that are halved until they pass a check. */
import { invalid, WildfireError } from '../../../core/errors.js';
import type { Box, TableSample } from './box.js';
import type { Knot } from './knots.js';
import { calmWidth, intervalAround } from './lattice.js';

export interface CurveFineness {
  /** How far the middle of a piece may be from its prediction, relatively. Its halves are some 16 times better. */
  readonly tolerance: number;
  readonly mostHalvings: number;
  /** The same where the fire goes out. */
  readonly halvingsAtEdge: number;
}

/** How far a simulated speed may be from the mean of its neighbours, beyond its uncertainty. A parabola then joins them. */
const simulatedTolerance = 0.03;
/** In m/s: far above any wind. */
const largestVelocity = 1024;

class CurvePiece {
  /** Its halves, once it has been examined, unless it is a polynomial. */
  lower: CurvePiece | undefined = undefined;
  upper: CurvePiece | undefined = undefined;
  isFitted = false;
  /** In the distance from `from`. */
  constant = 0.5;
  linear = 0.5;
  square = 0.5;
  cube = 0.5;
  failure: TableSample['failure'] = undefined;

  constructor(
    readonly from: number,
    readonly to: number,
    readonly low: TableSample,
    readonly high: TableSample,
    readonly halvings: number,
    readonly whole?: CurvePiece,
  ) {}

  fit(lowSlope: number, highSlope: number): void {
    const width = this.to - this.from;
    const mean = (this.high.speed - this.low.speed) / width;
    this.constant = this.low.speed;
    this.linear = lowSlope;
    this.square = (3 * mean - 2 * lowSlope - highSlope) / width;
    this.cube = (lowSlope + highSlope - 2 * mean) / width ** 2;
    this.isFitted = true;
  }

  fitStraight(): void {
    const slope = (this.high.speed - this.low.speed) / (this.to - this.from);
    this.fit(slope, slope);
    this.failure = this.low.failure ?? this.high.failure;
  }
}

export class NormalCurve {
  /** The widest pieces, by their distance from zero: the even ones above it and the odd ones below. */
  private readonly widest: (CurvePiece | undefined)[] = [];
  private calm?: TableSample;

  constructor(
    private readonly label: string,
    /** The values along the other axes. Its first is ignored. */
    private readonly point: Knot,
    /** The smallest box around that point, at a velocity. */
    private readonly boxAt: (velocity: number) => Box,
    private readonly fineness: CurveFineness,
  ) {}

  private sampleAt(velocity: number): TableSample {
    return this.boxAt(velocity).sampleAt(this.point);
  }

  /** Gives a piece its halves, and fits them if they are good enough. */
  private examine(piece: CurvePiece): void {
    const { from, to, low, high, halvings } = piece;
    const { tolerance, mostHalvings, halvingsAtEdge } = this.fineness;
    const width = to - from;
    const middle = this.sampleAt(from + width / 2);
    const lower = new CurvePiece(from, from + width / 2, low, middle, halvings + 1, piece);
    const upper = new CurvePiece(from + width / 2, to, middle, high, halvings + 1, piece);
    piece.lower = lower;
    piece.upper = upper;
    const mean = (high.speed - low.speed) / width;
    const bulge = middle.speed - (low.speed + high.speed) / 2;
    const isAlive = low.speed > 0 && middle.speed > 0 && high.speed > 0;
    const miss = Math.abs(bulge - (width * (low.slope - high.slope)) / 8);
    const tilt = (width * Math.abs(middle.slope - 1.5 * mean + (low.slope + high.slope) / 4)) / 8;
    const isSimulated = Number.isNaN(miss + tilt);
    if (isAlive && miss + tilt <= tolerance * middle.speed) {
      lower.fit(low.slope, middle.slope);
      upper.fit(middle.slope, high.slope);
    } else if (
      isAlive &&
      isSimulated &&
      Math.abs(bulge) <= (simulatedTolerance + middle.uncertainty) * middle.speed
    ) {
      lower.fit(mean + (4 * bulge) / width, mean);
      upper.fit(mean, mean - (4 * bulge) / width);
    } else if (
      halvings >= (isAlive ? mostHalvings : halvingsAtEdge) ||
      (low.speed === 0 && middle.speed === 0 && high.speed === 0) ||
      (low.failure && middle.failure && high.failure)
    ) {
      lower.fitStraight();
      upper.fitStraight();
    }
  }

  private widestAround(velocity: number): CurvePiece {
    if (!(Math.abs(velocity) <= largestVelocity))
      throw invalid(
        `${this.label}: the velocity along the front's normal`,
        `at most ${largestVelocity} m/s`,
        velocity,
      );
    const [from, to] = intervalAround(velocity, calmWidth);
    return new CurvePiece(from, to, this.sampleAt(from), this.sampleAt(to), 0);
  }

  private pieceAround(velocity: number): CurvePiece {
    let index = velocity > 0 ? 0 : 1;
    for (let far = calmWidth, size = Math.abs(velocity); size > far && far < Infinity; far *= 2) index += 2;
    let piece = (this.widest[index] ??= this.widestAround(velocity));
    while (!piece.isFitted) {
      if (!piece.lower) this.examine(piece);
      const lower = piece.lower as CurvePiece;
      piece = velocity <= lower.to ? lower : (piece.upper as CurvePiece);
    }
    return piece;
  }

  /** In m/s. */
  at(velocity: number): number {
    if (velocity === 0) {
      this.calm ??= this.sampleAt(0);
      return unlessFailed(this.calm.speed, this.calm.failure);
    }
    const piece = this.pieceAround(velocity);
    const shift = velocity - piece.from;
    const speed = piece.constant + shift * (piece.linear + shift * (piece.square + shift * piece.cube));
    return speed > 0 ? speed : unlessFailed(0, piece.failure);
  }

  /** As a share of the speed, if it was simulated. */
  uncertaintyAt(velocity: number): number {
    if (velocity === 0) return this.sampleAt(0).uncertainty;
    const { low, high } = this.pieceAround(velocity);
    return Math.max(low.uncertainty, high.uncertainty);
  }

  /** One of the results of a front whose speed is not 0, from a parabola through the nearest knots. */
  resultAt(velocity: number, index: number): number {
    const { point } = this;
    if (velocity === 0) return this.sampleAt(0).box.resultAt(point, index);
    const whole = this.pieceAround(velocity).whole as CurvePiece;
    const { from, to } = whole;
    const low = whole.low.box.resultAt(point, index);
    const middle = (whole.lower as CurvePiece).high.box.resultAt(point, index);
    const high = whole.high.box.resultAt(point, index);
    const share = (2 * velocity - from - to) / (to - from);
    const value = middle + (share * (high - low)) / 2 + share ** 2 * ((low + high) / 2 - middle);
    if (Number.isFinite(value)) return value;
    return Number.isNaN(middle) ? (share < 0 ? low : high) : middle;
  }
}

function unlessFailed(speed: number, failure: TableSample['failure']): number {
  if (failure) throw new WildfireError(failure.code, failure.message);
  return speed;
}
