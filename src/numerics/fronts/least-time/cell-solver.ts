import { normalCount, normalsEast, normalsNorth, normalStep } from '../speed-table.js';
import {
  type BurningCell,
  centerNode,
  finishTask,
  innerPoints,
  nodeCount,
  perSide,
  ringSize,
} from './burning-cell.js';
import { CellCrossing } from './crossing.js';
import { earliest, LineSource } from './source.js';

/** A gain of less than this share of the time to cross the cell is not passed on. A hundredth of it changes no area by 0.01%. */
const tolerance = 1e-3;

/** Where a node of the ring lies, as shares of the cell's sides. */
function ringPoint(node: number): number[] {
  const side = Math.floor(node / perSide);
  const share = (node % perSide) / perSide;
  if (side === 0) return [share, 0];
  if (side === 1) return [1, share];
  return side === 2 ? [1 - share, 1] : [0, 1 - share];
}

/** Works out the times within one cell, for cells of one size. */
export class CellSolver {
  /** The shorter side, in m. */
  readonly size: number;
  private readonly crossing = new CellCrossing();
  /** Where the nodes lie, in m from the south-west corner. */
  private readonly nodesX = new Float64Array(nodeCount);
  private readonly nodesY = new Float64Array(nodeCount);
  /** For each segment and node, the normal that points from the one to the other, where a search starts. */
  private readonly bearings = new Uint8Array(ringSize * nodeCount);

  constructor([width, height]: readonly number[]) {
    const xs = this.nodesX;
    const ys = this.nodesY;
    this.size = Math.min(width, height);
    for (let node = 0; node < nodeCount; node++) {
      const [x, y] = node < ringSize ? ringPoint(node) : innerPoints[node - ringSize];
      xs[node] = width * x;
      ys[node] = height * y;
    }
    this.bearings.forEach((_, pair) => {
      const from = Math.floor(pair / nodeCount);
      const node = pair % nodeCount;
      const to = (from + 1) % ringSize;
      const angle = Math.atan2(2 * ys[node] - ys[from] - ys[to], 2 * xs[node] - xs[from] - xs[to]);
      this.bearings[pair] = Math.round(angle / normalStep) & (normalCount - 1);
    });
  }

  /** A source along a segment, not yet lit. */
  sourceAlong(from: number): LineSource {
    const to = (from + 1) % ringSize;
    return new LineSource(this.nodesX[from], this.nodesY[from], this.nodesX[to], this.nodesY[to]);
  }

  /**
   * Lowers the times of a cell's nodes to those from one of its sources, but not below the start of the period.
   * Returns a bit for each node that has changed.
   */
  spread(cell: BurningCell, slot: number, start: number): number {
    const source = cell.sources[slot];
    if (!source || !(cell.fastest > 0)) return 0;
    const { times, slowness, gradientsX, gradientsY } = cell;
    const crossing = this.crossing;
    const lit = Math.max(start, earliest(source.fromTime, source.toTime, source.sag));
    const quickest = this.size / cell.fastest;
    let changed = 0;
    for (let end = 0; slot < ringSize && end < 2; end++) {
      const node = (slot + end) % ringSize;
      const time = end === 0 ? source.fromTime : source.toTime;
      if (!(time < times[node])) continue;
      if (times[node] - time > tolerance * quickest) changed |= 1 << node;
      times[node] = time;
      gradientsX[node] = NaN;
      gradientsY[node] = NaN;
    }
    crossing.begin(source, slowness);
    const bearings = (slot % ringSize) * nodeCount;
    // The normal differs from the bearing by much the same at one node as at the last.
    let turn = 0;
    for (let node = 0; node < nodeCount; node++) {
      const before = times[node];
      if (before <= lit) continue;
      const limit = before - 1e-9 * quickest;
      const bearing = this.bearings[bearings + node];
      let time = crossing.search(
        this.nodesX[node],
        this.nodesY[node],
        limit,
        (bearing + turn) & (normalCount - 1),
      );
      if (time < limit) turn = crossing.normal - bearing;
      // The points that only measure the area need no more than the table's own normals.
      if (time < limit && node <= centerNode) time = crossing.refine();
      if (!(time < limit)) continue;
      times[node] = Math.max(time, lit);
      if (before - time > tolerance * this.size * slowness[crossing.normal]) changed |= 1 << node;
      if (node > centerNode) continue;
      gradientsX[node] = crossing.gradient(normalsEast);
      gradientsY[node] = crossing.gradient(normalsNorth);
    }
    return changed;
  }

  /** Sets the times of a cell's tasks, once the nodes with these bits have changed. */
  plan(cell: BurningCell, changed: number, start: number): void {
    const { times, tasks, sources } = cell;
    for (let from = 0; from < ringSize; from++) {
      const to = (from + 1) % ringSize;
      if (!(changed & ((1 << from) | (1 << to)))) continue;
      const source = sources[from];
      // What came from the neighbour need not go back.
      const isEcho = source !== undefined && source.fromTime === times[from] && source.toTime === times[to];
      tasks[from] = isEcho ? Infinity : earliest(times[from], times[to], this.sagOf(cell, from, start));
    }
    let last = start;
    for (let node = 0; node < nodeCount; node++) {
      if (node >= ringSize && !(cell.counted & (1 << node))) tasks[node] = times[node];
      if (times[node] > last) last = times[node];
      if (tasks[node] > last && tasks[node] < Infinity) last = tasks[node];
    }
    tasks[finishTask] = last;
  }

  /** κ along a segment: the most that leaves the parabola above its tangents at both ends. */
  sagOf({ times, gradientsX, gradientsY }: BurningCell, from: number, start: number): number {
    const to = (from + 1) % ringSize;
    const first = times[from];
    const second = times[to];
    const rise = second - first;
    if (first < start || second < start || !Number.isFinite(rise)) return 0;
    const alongX = this.nodesX[to] - this.nodesX[from];
    const alongY = this.nodesY[to] - this.nodesY[from];
    const byFirst = rise - (gradientsX[from] * alongX + gradientsY[from] * alongY);
    const bySecond = gradientsX[to] * alongX + gradientsY[to] * alongY - rise;
    let sag = Math.min(byFirst, bySecond);
    // One tangent alone is not trusted to say that the earliest time lies between the ends.
    if (Number.isNaN(sag)) sag = Math.min(byFirst || bySecond, Math.abs(rise));
    if (!(sag > 0)) return 0;
    if (sag <= Math.abs(rise)) return sag;
    // Nor may that time lie in an earlier period.
    const deepest = Math.sqrt(first - start) + Math.sqrt(second - start);
    return Math.min(sag, deepest * deepest);
  }
}
