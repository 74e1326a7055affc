import { normalCount } from '../speed-table.js';

/** The reach of fire that has only just arrived. */
export const noReach = /* @__PURE__ */ new Float64Array(normalCount);

/**
 * A straight piece of line from which fire spreads into a cell. It is lit at each end at a known time, and in between
 * along a parabola. Places are in m from the cell's south-west corner.
 */
export class LineSource {
  fromX = NaN;
  fromY = NaN;
  toX = NaN;
  toY = NaN;
  fromTime = Infinity;
  toTime = Infinity;
  /** κ, in s: at the share λ of its length it is lit κ λ (1 − λ) sooner than a straight line in time would have it. */
  sag = NaN;
  /** More of κ, as a share of the time between its ends. In this form it outlasts a change of the law. */
  relativeSag = NaN;
  /** How far the fire from each end had spread along each normal under earlier laws, in m. */
  fromReach: Float64Array = noReach;
  toReach: Float64Array = noReach;

  constructor(fromX: number, fromY: number, toX: number, toY: number) {
    this.fromX = fromX;
    this.fromY = fromY;
    this.toX = toX;
    this.toY = toY;
    this.sag = 0;
    this.relativeSag = 0;
  }
}

/** The least of first + λ (second − first) − sag λ (1 − λ) for λ from 0 to 1. */
export function earliest(first: number, second: number, sag: number): number {
  const rise = second - first;
  if (rise >= sag) return first;
  return rise > -sag ? first - ((sag - rise) * (sag - rise)) / (4 * sag) : second;
}
