/** The coordinates in which a fit searches. All are zero at the first values, and a change of 1 is a large one. */
import { finiteRange } from '../../../core/display.js';
import type { Grid } from '../../../core/grid.js';
import { SmoothPrior } from './smooth-prior.js';

/** A scalar unknown, or one component of a vector. */
export interface UnknownPart {
  readonly name: string;
  readonly isInitial: boolean;
  /** Only for a vector. */
  readonly axis?: number;
  readonly bounds: readonly [low: number, high: number];
}

/** A number that is never negative is searched by its logarithm, down to this share of its first value. */
const linearShare = 0.1;

export class NumberCoordinate {
  /** Its bounds, as coordinates. */
  readonly low: number;
  readonly high: number;
  readonly isLogarithmic: boolean;
  private readonly scale: number;
  private readonly origin: number;

  /** `size` is that of a large change, unless there is a prior with a `spread`. */
  constructor(
    readonly part: UnknownPart,
    private readonly first: number,
    size: number,
    readonly spread?: number,
  ) {
    this.isLogarithmic = spread === undefined && part.bounds[0] >= 0 && first > 0;
    this.scale = spread ?? (this.isLogarithmic ? linearShare * first : size);
    this.origin = this.isLogarithmic ? Math.asinh(first / this.scale) : first / this.scale;
    [this.low, this.high] = part.bounds.map(
      (bound) => (this.isLogarithmic ? Math.asinh(bound / this.scale) : bound / this.scale) - this.origin,
    );
  }

  valueAt(coordinate: number): number {
    const [low, high] = this.part.bounds;
    if (coordinate === 0) return this.first;
    if (coordinate <= this.low) return low;
    if (coordinate >= this.high) return high;
    const shifted = coordinate + this.origin;
    const value = this.scale * (this.isLogarithmic ? Math.sinh(shifted) : shifted);
    return Math.max(low, Math.min(high, value));
  }

  slopeAt(coordinate: number): number {
    return this.scale * (this.isLogarithmic ? Math.cosh(coordinate + this.origin) : 1);
  }
}

/** One scale of a map's prior. */
export interface PriorScale {
  /** In m. */
  readonly length: number;
  /** What it is expected to add to each cell's variance, in squared spreads. */
  readonly variance: number;
}

export interface MapPrior {
  /** The unit of the heights. */
  readonly spread: number;
  /** Whether the variances must go on adding up to 1. */
  readonly isSpreadGiven: boolean;
  readonly scales: readonly PriorScale[];
}

/** A map is its first values plus a smooth departure, cut off at its bounds. */
export class MapCoordinates {
  readonly bumps: SmoothPrior;
  readonly spread: number;
  /** Those of its scales, as they have been learnt so far. */
  variances: readonly number[];

  constructor(
    readonly part: UnknownPart,
    private readonly first: Float64Array,
    grid: Grid,
    readonly prior: MapPrior,
  ) {
    this.bumps = new SmoothPrior(
      grid,
      prior.scales.map(({ length }) => length),
    );
    this.spread = prior.spread;
    this.variances = prior.scales.map(({ variance }) => variance);
  }

  /** The prior's variance in each cell, in squared spreads. */
  get variance(): number {
    return this.variances.reduce((total, variance) => total + variance);
  }

  /** Before it is cut off. */
  uncutAt(heights: Float64Array): Float64Array {
    return this.bumps.mapOf(heights).map((departure, cell) => this.first[cell] + this.spread * departure);
  }

  /** With a margin, in spreads, the values stay that far within the bounds. */
  valuesAt(heights: Float64Array, margin = 0): Float64Array {
    const [low, high] = this.part.bounds;
    const gap = margin * this.spread;
    return this.uncutAt(heights).map((value) => Math.max(low + gap, Math.min(high - gap, value)));
  }
}

/** A point of the search holds the numbers' coordinates, and then the heights of each map's bumps. */
export class SearchSpace {
  readonly size: number;
  /** The prior's, of each coordinate. It is 1 for a number, even if that has no prior. */
  variances: Float64Array;

  constructor(
    readonly numbers: readonly NumberCoordinate[],
    readonly maps: readonly MapCoordinates[],
  ) {
    this.size = maps.reduce((total, { bumps }) => total + bumps.size, numbers.length);
    this.variances = this.spreadOut();
  }

  /** Gives each scale of each map another variance. */
  setVariances(variances: readonly (readonly number[])[]): void {
    this.maps.forEach((map, index) => (map.variances = variances[index]));
    this.variances = this.spreadOut();
  }

  /** Where the heights of each scale of each map lie in a point. */
  scaleRanges(): [from: number, to: number][][] {
    let end = this.numbers.length;
    return this.maps.map(({ bumps }) =>
      bumps.sizes.map((size) => {
        end += size;
        return [end - size, end];
      }),
    );
  }

  private spreadOut(): Float64Array {
    const variances = new Float64Array(this.size).fill(1);
    this.scaleRanges().forEach((ranges, map) =>
      ranges.forEach(([from, to], scale) => variances.fill(this.maps[map].variances[scale], from, to)),
    );
    return variances;
  }

  /** Each map's part of a point, as a view. */
  heightsIn(point: Float64Array): Float64Array[] {
    let offset = this.numbers.length;
    return this.maps.map(({ bumps }) => {
      offset += bumps.size;
      return point.subarray(offset - bumps.size, offset);
    });
  }

  /** How each map changes along a direction, in spreads. */
  mapsAlong(direction: Float64Array): Float64Array[] {
    return this.heightsIn(direction).map((heights, index) => this.maps[index].bumps.mapOf(heights));
  }

  /** The transpose of {@link mapsAlong}. */
  directionOf(maps: readonly Float64Array[]): Float64Array {
    const direction = new Float64Array(this.size);
    this.heightsIn(direction).forEach((heights, index) =>
      heights.set(this.maps[index].bumps.slopesOf(maps[index])),
    );
    return direction;
  }

  /** The gradient of the prior, whose value is half the product of this and the point. */
  priorSlopes(point: Float64Array): Float64Array {
    const slopes = point.map((value, index) => value / this.variances[index]);
    for (const [index, { spread }] of this.numbers.entries()) if (spread === undefined) slopes[index] = 0;
    return slopes;
  }

  /** The point that a step leads to, with the numbers held within their bounds. */
  moved(point: Float64Array, direction: Float64Array, length: number): Float64Array {
    const next = point.map((value, index) => value + length * direction[index]);
    this.numbers.forEach(
      ({ low, high }, index) => (next[index] = Math.max(low, Math.min(high, next[index]))),
    );
    return next;
  }

  /** The largest change in a step of a number, over its own size, and of a map's cell, in spreads. Beyond 1, a trial may be absurd. */
  stridesOf(point: Float64Array, step: Float64Array): { numbers: number; maps: number } {
    const changes = this.numbers.map(({ isLogarithmic }, index) =>
      Math.abs(step[index] / (isLogarithmic ? 1 : Math.max(1, Math.abs(point[index])))),
    );
    const extremes = this.mapsAlong(step).flatMap(finiteRange);
    return { numbers: Math.max(0, ...changes), maps: Math.max(0, ...extremes.map(Math.abs)) };
  }
}
