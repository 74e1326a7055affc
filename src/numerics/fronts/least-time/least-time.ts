import { describeCell } from '../../../core/grid.js';
import type { CellLine } from '../grid-lines.js';
import type { Period } from '../period.js';
import { type FrontProblem, warnOnce, withinIgnition } from '../problem.js';
import { isConvex, makeConvex, normalCount, tabulateSpeeds } from '../speed-table.js';
import type { TapeReader, TapeWriter } from '../tape.js';
import {
  BurningCell,
  centerNode,
  finishTask,
  innerPoints,
  nodeCount,
  perSide,
  ringSize,
} from './burning-cell.js';
import { CellSolver } from './cell-solver.js';
import { Queue } from './queue.js';
import { earliest, noReach, LineSource } from './source.js';

const allInnerPoints = (1 << nodeCount) - (1 << ringSize);
/** In cells. Each new period costs as much as crossing every cell of the front, so they are longer than a level set's. */
const driftTolerance = 0.1;
/** No normal is taken to be slower than this share of the fastest, so that every time is finite. */
const slowestShare = 1e-6;

/**
 * Finds the path of least travel time to every cell, with each cell's own law. The unknowns are times at nodes on the
 * cells' sides, so nothing is averaged across a border of fuels. As in Dijkstra's method, the earliest segment of a
 * side is passed on first; it then lights the next cell as a {@link LineSource}.
 */
export class LeastTime {
  private readonly problem: FrontProblem;
  private readonly period: Period;
  private readonly burning = new Map<number, BurningCell>();
  private readonly spare: BurningCell[] = [];
  private readonly queue = new Queue<BurningCell>();
  private readonly solver: CellSolver;
  private readonly speeds = new Float64Array(normalCount);
  /** The latest time at which a task was due. */
  private clock = -Infinity;
  /** The sum of the cells' surpluses, as a whole number so that it comes back to 0. */
  private surplus = 0;

  constructor(problem: FrontProblem, period: Period) {
    this.problem = problem;
    this.period = period;
    period.driftTolerance = driftTolerance;
    this.solver = new CellSolver(problem.speedField.grid.spacing);
  }

  /** The cells at the front. */
  get cells(): number[] {
    return [...this.burning.keys()];
  }

  private enter(index: number): BurningCell {
    const cell = (this.spare.pop() ?? new BurningCell()).reset(index);
    this.burning.set(index, cell);
    this.tabulate(cell);
    return cell;
  }

  private leave(cell: BurningCell): void {
    this.queue.remove(cell);
    this.burning.delete(cell.index);
    this.spare.push(cell);
    this.problem.speedField.forget(cell.index);
  }

  private tabulate(cell: BurningCell): void {
    const { speedField } = this.problem;
    const speeds = this.speeds;
    const fastest = tabulateSpeeds(speedField.speedIn(cell.index, this.period.middle), speeds);
    if (Number.isNaN(fastest)) for (const speed of speeds) speedField.checked(speed, cell.index);
    if (!isConvex(speeds)) {
      makeConvex(speeds);
      const message =
        `The law is not convex in ${describeCell(speedField.grid, cell.index)}. Where fuel or slope changes sharply, the fire spreads as it does from a point, ` +
        'with a corner at its head. A long straight front would be faster. Try smaller cells.';
      if (!speedField.spreadsAsFromPoint) warnOnce(this.problem, { code: 'not-convex', message });
    }
    cell.fastest = fastest;
    const slowest = slowestShare * fastest;
    for (let normal = 0; normal < normalCount; normal++)
      cell.slowness[normal] = 1 / (speeds[normal] > slowest ? speeds[normal] : slowest);
  }

  /** Marks inner points of a cell as burnt. */
  private count(cell: BurningCell, points: number): void {
    this.surplus -= cell.surplus;
    cell.counted |= points;
    this.surplus += cell.surplus;
    this.problem.arrivals.partial = this.surplus / innerPoints.length;
  }

  /** Takes a cell as burnt whole, since its centre lies within an ignition. */
  cover(index: number, time: number): void {
    this.problem.arrivals.record(index, time, withinIgnition);
    const cell = this.burning.get(index);
    if (cell) this.count(cell, allInnerPoints);
  }

  /** Starts fire along a line. A cell whose centre has burnt by other means counts as burnt whole. */
  light({ cell: index, ends: [fromX, fromY, toX, toY] }: CellLine, time: number): void {
    const { speedField, arrivals } = this.problem;
    if (!speedField.burns(index)) return;
    const cell = this.burning.get(index) ?? this.enter(index);
    if (arrivals.times[index] < Infinity && !(cell.counted & (1 << centerNode)))
      this.count(cell, allInnerPoints);
    const source = new LineSource(fromX, fromY, toX, toY);
    source.fromTime = time;
    source.toTime = time;
    cell.sources.push(source);
    this.spread(cell, cell.sources.length - 1);
  }

  private spread(cell: BurningCell, slot: number): void {
    const { start } = this.period;
    this.solver.plan(cell, this.solver.spread(cell, slot, start), start);
    this.schedule(cell);
  }

  private schedule(cell: BurningCell): void {
    const { due } = cell;
    cell.findNextTask();
    if (cell.due !== due || cell.position < 0) this.queue.update(cell);
  }

  /** Makes a segment of one cell a source of the next. */
  private passOn(cell: BurningCell, segment: number): void {
    const { speedField, arrivals } = this.problem;
    const side = Math.floor(segment / perSide);
    const index = speedField.neighbour(cell.index, side);
    if (index < 0) return;
    let next = this.burning.get(index);
    if (!next && (arrivals.times[index] < Infinity || !speedField.burns(index))) return;
    next ??= this.enter(index);
    // The neighbour's ring runs the other way.
    const slot = ((side + 2) % 4) * perSide + perSide - 1 - (segment % perSide);
    const after = (slot + 1) % ringSize;
    const fromTime = cell.times[(segment + 1) % ringSize];
    const toTime = cell.times[segment];
    const { start } = this.period;
    const sag = this.solver.sagOf(cell, segment, start);
    const ownFrom = next.times[slot];
    const ownTo = next.times[after];
    // Equal times are news too if they are this cell's own, since the next may know of the ends and not of what lies between.
    const isNews =
      (Number.isNaN(cell.gradientsX[(segment + 1) % ringSize]) ? fromTime < ownFrom : fromTime <= ownFrom) ||
      (Number.isNaN(cell.gradientsX[segment]) ? toTime < ownTo : toTime <= ownTo) ||
      earliest(fromTime, toTime, sag) < Math.min(ownFrom, ownTo);
    if (!isNews) return;
    next.sources[slot] ??= this.solver.sourceAlong(slot);
    const source = next.sources[slot];
    source.fromTime = Math.min(source.fromTime, Math.max(start, fromTime));
    source.toTime = Math.min(source.toTime, Math.max(start, toTime));
    if (source.fromReach === noReach && source.toReach === noReach) source.sag = sag;
    this.spread(next, slot);
  }

  /** Takes up the law of a period that has just begun. */
  beginPeriod(): void {
    const { start } = this.period;
    this.clock = start;
    for (const cell of this.burning.values()) {
      cell.endPeriod(start);
      this.tabulate(cell);
      let changed = 0;
      for (let slot = 0; slot < cell.sources.length; slot++) changed |= this.solver.spread(cell, slot, start);
      this.solver.plan(cell, changed, start);
      this.schedule(cell);
    }
  }

  /** Moves on until the fastest part of the front has come half a cell, or to `stop`, and returns that time. */
  step(from: number, stop: number): number {
    const { arrivals } = this.problem;
    let end = stop;
    for (let cell = this.queue.first; cell && cell.due <= end; cell = this.queue.first) {
      const task = cell.nextTask;
      const time = Math.max(this.clock, cell.due);
      this.clock = time;
      end = Math.min(end, Math.max(from, time) + this.solver.size / (2 * cell.fastest));
      cell.tasks[task] = Infinity;
      if (task === finishTask) {
        this.leave(cell);
        continue;
      }
      if (task < ringSize) this.passOn(cell, task);
      else this.count(cell, 1 << task);
      if (task === centerNode)
        arrivals.record(cell.index, time, Math.atan2(cell.gradientsY[task], cell.gradientsX[task]));
      this.schedule(cell);
    }
    return end;
  }

  save(tape: TapeWriter): void {
    tape.write(this.clock, this.burning.size);
    for (const cell of this.burning.values()) {
      tape.write(cell.index);
      cell.save(tape);
    }
  }

  restore(tape: TapeReader): void {
    this.clock = tape.read();
    for (let count = tape.read(); count > 0; count--) {
      const cell = new BurningCell().reset(tape.read());
      cell.restore(tape);
      this.surplus += cell.surplus;
      this.burning.set(cell.index, cell);
      this.schedule(cell);
    }
    this.problem.arrivals.partial = this.surplus / innerPoints.length;
  }
}
