/** The speed at one velocity, over the other axes of a table: boxes that are halved until they pass a check. */
import type { Knot } from './knots.js';
import type { KnotFront } from './plane-front.js';

/** Gives the fronts at some knots. */
export type FrontSource = (knots: readonly Knot[]) => KnotFront[];

/** The front at one point of a table. */
export interface TableSample extends Pick<KnotFront, 'speed' | 'failure'> {
  /** Along the first axis. NaN if it is not known. */
  readonly slope: number;
  readonly uncertainty: number;
  /** That which it was read from. */
  readonly box: Box;
}

/** How far the speed that a box predicts at its centre may be from a fresh wave there, relatively. */
const tolerance = 2e-3;
/** The same for simulated fronts, beyond their own uncertainty. The centre then corrects the rest of the box. */
const simulatedTolerance = 0.015;
/** So often is a box halved along an axis at most, which finds the edge of extinction to 0.2%. */
const mostHalvings = 8;
/** Where no corner has a front or its extinction, the error is passed on after so many halvings. */
const halvingsInVain = 2;

const isAlive = ({ speed }: KnotFront): boolean => speed > 0;
const stateOf = ({ speed }: KnotFront): number => (Number.isNaN(speed) ? -1 : Math.sign(speed));

export class Box {
  /** The axes along which it has a width. Bit i of a corner's index says whether it is at the far end of the i-th. */
  private readonly open: number[];
  private corners: KnotFront[] = [];
  private logarithms: number[] = [];
  private centre?: KnotFront;
  private isSmooth = false;
  private hasSlopes = false;
  /** What the logarithm of a simulated speed at the centre exceeds that of the corners by. */
  private bulge = 0;
  private split?: { readonly axis: number; readonly middle: number; readonly halves: readonly Box[] };

  constructor(
    private readonly from: Knot,
    private readonly to: Knot,
    private readonly halvings: readonly number[] = from.map(() => 0),
  ) {
    this.open = [...from.keys()].filter((axis) => to[axis] > from[axis]);
  }

  /** The smallest box around a point. The point's first value is ignored. */
  around(point: Knot, source: FrontSource): Box {
    if (!this.centre) this.examine(source);
    const { split } = this;
    return split ? split.halves[point[split.axis] <= split.middle ? 0 : 1].around(point, source) : this;
  }

  private examine(source: FrontSource): void {
    const { from, to, open, halvings } = this;
    const middle = from.map((value, axis) => (value + to[axis]) / 2);
    const knots = Array.from({ length: 2 ** open.length }, (_, corner) =>
      from.map((value, axis) =>
        open.includes(axis) && (corner >> open.indexOf(axis)) & 1 ? to[axis] : value,
      ),
    );
    const fronts = source([...knots, middle]);
    this.corners = fronts.slice(0, -1);
    this.centre = fronts[knots.length];
    this.logarithms = this.corners.map(({ speed }) => Math.log(speed));
    this.isSmooth = fronts.every(isAlive);
    this.hasSlopes = fronts.every(({ slopes }) => slopes);
    const isGood = this.isSmooth
      ? this.passesCheck(middle, this.centre)
      : fronts.every(({ speed }) => speed === 0) ||
        (fronts.every(({ failure }) => failure) && open.every((axis) => halvings[axis] >= halvingsInVain));
    const scores = open.map((axis, bit) => (halvings[axis] < mostHalvings ? this.needOfHalving(bit) : -1));
    const most = Math.max(...scores);
    if (isGood || most < 0) return;
    const axis = open[scores.indexOf(most)];
    const deeper = halvings.with(axis, halvings[axis] + 1);
    const halves = [
      new Box(from, to.with(axis, middle[axis]), deeper),
      new Box(from.with(axis, middle[axis]), to, deeper),
    ];
    this.split = { axis, middle: middle[axis], halves };
  }

  private passesCheck(middle: Knot, { speed, slopes = [], uncertainty = 0 }: KnotFront): boolean {
    const miss = Math.log(speed) - this.logarithmAt(middle);
    if (!this.hasSlopes) {
      this.bulge = miss;
      return Math.abs(miss) <= simulatedTolerance + 2 * uncertainty;
    }
    // An error that is odd about the centre shows only in the slopes there.
    const tilts = this.open.map((axis) => {
      const step = (this.to[axis] - this.from[axis]) / 256;
      const [low, high] = [-step, step].map((shift) =>
        this.logarithmAt(middle.with(axis, middle[axis] + shift)),
      );
      return 32 * Math.abs((high - low) / 2 - (step * slopes[axis]) / speed);
    });
    return tilts.reduce((sum, tilt) => sum + tilt, Math.abs(miss)) <= tolerance;
  }

  /** Most for an axis along which the fire goes out, and else for that along which the speed bends most. */
  private needOfHalving(bit: number): number {
    const { corners, logarithms } = this;
    const axis = this.open[bit];
    const width = this.to[axis] - this.from[axis];
    const needs = corners.map((near, corner) => {
      const other = corner ^ (1 << bit);
      if (stateOf(near) !== stateOf(corners[other])) return 1e3 / 2 ** this.halvings[axis];
      if (!this.isSmooth) return 0;
      const rise = (logarithms[other] - logarithms[corner]) * (other > corner ? 1 : -1);
      return Math.abs(rise - (this.hasSlopes ? (width * near.slopes![axis]) / near.speed : 0));
    });
    return Math.max(...needs, 1e-6 / 2 ** this.halvings[axis]);
  }

  /** How far a point is from a corner along an open axis, as a share of the width. */
  private distance(point: Knot, corner: number, bit: number): number {
    const axis = this.open[bit];
    const share = (point[axis] - this.from[axis]) / (this.to[axis] - this.from[axis]);
    return (corner >> bit) & 1 ? 1 - share : share;
  }

  private weightOf(point: Knot, corner: number): number {
    let weight = 1;
    for (let bit = 0; bit < this.open.length; bit++) weight *= 1 - this.distance(point, corner, bit);
    return weight;
  }

  /** 1 at the centre, and 0 at the corners. */
  private bubbleAt(point: Knot): number {
    const count = this.open.length;
    let height = 0;
    for (let bit = 0; bit < count; bit++) {
      const share = this.distance(point, 0, bit);
      height += (4 * share * (1 - share)) / count;
    }
    return height;
  }

  /** Adini's cubic, which takes the values and slopes at the corners. Without slopes it is linear along each axis. */
  private logarithmAt(point: Knot): number {
    const { corners, logarithms, open, from, to } = this;
    let total = this.hasSlopes ? 0 : this.bulge * this.bubbleAt(point);
    for (let corner = 0; corner < corners.length; corner++) {
      const { speed, slopes } = corners[corner];
      let value = logarithms[corner];
      for (let bit = 0; this.hasSlopes && bit < open.length; bit++) {
        const axis = open[bit];
        const far = this.distance(point, corner, bit);
        const way = (corner >> bit) & 1 ? from[axis] - to[axis] : to[axis] - from[axis];
        value += far * (logarithms[corner] * (1 - 2 * far) + ((1 - far) * way * slopes![axis]) / speed);
      }
      total += this.weightOf(point, corner) * value;
    }
    return total;
  }

  private nearestTo(point: Knot): KnotFront {
    const weights = this.corners.map((_, corner) => this.weightOf(point, corner));
    return this.corners[weights.indexOf(Math.max(...weights))];
  }

  sampleAt(point: Knot): TableSample {
    const { corners } = this;
    if (!this.isSmooth || corners.length === 1) {
      const { speed, slopes, uncertainty = 0, failure } = this.nearestTo(point);
      return { speed, slope: slopes?.[0] ?? NaN, uncertainty, failure, box: this };
    }
    const speed = Math.exp(this.logarithmAt(point));
    let growth = this.hasSlopes ? 0 : NaN;
    for (let corner = 0; this.hasSlopes && corner < corners.length; corner++)
      growth += (this.weightOf(point, corner) * corners[corner].slopes![0]) / corners[corner].speed;
    return {
      speed,
      slope: growth * speed,
      uncertainty: this.centre?.uncertainty ?? 0,
      failure: undefined,
      box: this,
    };
  }

  /** One of the results of a front, where there is one. */
  resultAt(point: Knot, index: number): number {
    const { corners } = this;
    const bubble = this.bubbleAt(point);
    let value = bubble * (this.centre?.results?.[index] ?? NaN);
    for (let corner = 0; corner < corners.length; corner++)
      value +=
        (this.weightOf(point, corner) - bubble / corners.length) * (corners[corner].results?.[index] ?? NaN);
    return Number.isFinite(value) ? value : (this.nearestTo(point).results?.[index] ?? NaN);
  }
}
