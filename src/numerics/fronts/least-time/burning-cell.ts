import { normalCount } from '../speed-table.js';
import type { TapeReader, TapeWriter } from '../tape.js';
import type { Waiting } from './queue.js';
import { earliest, noReach, LineSource } from './source.js';

/** The segments of each side of a cell. With 2, a fire 8 times as long as wide is off by up to 4% in area; 3 halve that. */
export const perSide = 3;
/** Nodes and segments run counter-clockwise from the south-west corner. Segment k joins the nodes k and k + 1. */
export const ringSize = 4 * perSide;
/**
 * The nodes after those of the ring, as shares of the cell's sides. Each stands for a fifth of its area. The centre alone
 * would not do, since it burns last in slow fuel that the fire has gone around; these lie at the right mean depth.
 */
export const innerPoints = [
  [0.5, 0.5],
  [0.1, 0.3],
  [0.7, 0.1],
  [0.9, 0.7],
  [0.3, 0.9],
];
export const centerNode = ringSize;
export const nodeCount = ringSize + innerPoints.length;
/** The task after those of the segments and the inner points: to leave the cell behind. */
export const finishTask = nodeCount;

/** A cell that the fire has entered, or is about to, and has not yet burnt whole. */
export class BurningCell implements Waiting {
  index = -1;
  position = -1;
  /** The earliest of {@link tasks}, and its time. */
  nextTask = 0;
  due = Infinity;
  /** The largest F, in m/s. 0 while the cell cannot burn. */
  fastest = NaN;
  /** A bit for each inner point that has been counted as burnt. */
  counted = 0;
  /** 1/F at each normal, in s/m. */
  readonly slowness: Float64Array;
  /** T at each node. Those in the future hold if the law stays as it is. */
  readonly times: Float64Array;
  /** ∇T at each node, and NaN where the time is just that of the neighbour's node in the same place. */
  readonly gradientsX: Float64Array;
  readonly gradientsY: Float64Array;
  /** When to pass each segment on to the neighbour, when to count each inner point, and when to finish. */
  readonly tasks: Float64Array;
  /** What has come in through each segment, and after those what was lit within the cell. */
  readonly sources: (LineSource | undefined)[] = [];
  private readonly numbers = new Float64Array(normalCount + 4 * nodeCount + 1);

  constructor() {
    let start = 0;
    const take = (count: number): Float64Array => {
      start += count;
      return this.numbers.subarray(start - count, start);
    };
    this.slowness = take(normalCount);
    this.times = take(nodeCount);
    this.tasks = take(nodeCount + 1);
    this.gradientsX = take(nodeCount);
    this.gradientsY = take(nodeCount);
  }

  /** Objects are used again, since making one costs more than crossing a cell. */
  reset(index: number): this {
    this.index = index;
    this.due = Infinity;
    this.counted = 0;
    this.numbers.fill(Infinity);
    this.sources.length = ringSize;
    this.sources.fill(undefined);
    return this;
  }

  /** How many inner points have burnt, less those that the arrival at the centre stands for. */
  get surplus(): number {
    let points = this.counted & (1 << centerNode) ? -innerPoints.length : 0;
    for (let node = ringSize; node < nodeCount; node++) points += (this.counted >> node) & 1;
    return points;
  }

  /** Finds the task that is due first. */
  findNextTask(): void {
    const { tasks } = this;
    let first = 0;
    let due = tasks[0];
    for (let task = 1; task <= finishTask; task++) {
      if (tasks[task] < due) {
        first = task;
        due = tasks[task];
      }
    }
    this.nextTask = first;
    this.due = due;
  }

  /** Adds how far fire has spread from `lit` until `time` to a reach. */
  private grown(reach: Float64Array, lit: number, time: number): Float64Array {
    const grown = reach === noReach ? new Float64Array(normalCount) : reach;
    if (this.fastest > 0)
      for (let normal = 0; normal < normalCount; normal++)
        grown[normal] += (time - lit) / this.slowness[normal];
    return grown;
  }

  /** Before the law changes: keeps what has burnt by `time` as the reach of each source, and forgets what was to come. */
  endPeriod(time: number): void {
    const { sources, times, tasks } = this;
    for (let slot = 0; slot < sources.length; slot++) {
      const source = sources[slot];
      if (!source) continue;
      const { fromX, fromY, toX, toY, fromTime, toTime, sag } = source;
      const span = Math.abs(toTime - fromTime);
      const lit = earliest(fromTime, toTime, sag);
      if (sag > span && lit <= time) {
        // The head of the fire came through between the ends, and goes on as a source of its own.
        const share = (sag - (toTime - fromTime)) / (2 * sag);
        const x = fromX + share * (toX - fromX);
        const y = fromY + share * (toY - fromY);
        sources.push(Object.assign(new LineSource(x, y, x, y), { fromTime: lit }));
      }
      if (sag > 0) source.relativeSag = Math.min(1, sag / span);
      source.sag = 0;
      if (fromTime <= time) source.fromReach = this.grown(source.fromReach, fromTime, time);
      if (toTime <= time) source.toReach = this.grown(source.toReach, toTime, time);
      source.fromTime = fromTime <= time ? time : Infinity;
      source.toTime = toTime <= time ? time : Infinity;
      if (fromTime > time && toTime > time) sources[slot] = undefined;
    }
    for (let node = 0; node < nodeCount; node++) if (times[node] > time) times[node] = Infinity;
    for (let task = 0; task <= finishTask; task++) if (tasks[task] > time) tasks[task] = Infinity;
  }

  save(tape: TapeWriter): void {
    tape.write(this.fastest, this.counted, this.sources.length);
    tape.writeAll(this.numbers);
    for (const source of this.sources) {
      tape.write(Number(source !== undefined));
      if (!source) continue;
      const { fromX, fromY, toX, toY, fromTime, toTime, sag, relativeSag } = source;
      tape.write(fromX, fromY, toX, toY, fromTime, toTime, sag, relativeSag);
      for (const reach of [source.fromReach, source.toReach]) {
        tape.write(Number(reach !== noReach));
        if (reach !== noReach) tape.writeAll(reach);
      }
    }
  }

  restore(tape: TapeReader): void {
    const [fastest, counted, count] = tape.readAll(3);
    const readReach = (): Float64Array => (tape.read() ? tape.readAll(normalCount).slice() : noReach);
    this.fastest = fastest;
    this.counted = counted;
    this.numbers.set(tape.readAll(this.numbers.length));
    for (let slot = 0; slot < count; slot++) {
      if (!tape.read()) continue;
      const [fromX, fromY, toX, toY, fromTime, toTime, sag, relativeSag] = tape.readAll(8);
      const parts = { fromTime, toTime, sag, relativeSag, fromReach: readReach(), toReach: readReach() };
      this.sources[slot] = Object.assign(new LineSource(fromX, fromY, toX, toY), parts);
    }
    this.sources.length = count;
  }
}
