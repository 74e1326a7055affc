/** The switches of plain functions of time. Nothing can be proved of those, so they are read ahead of the run. */
import { isRecord } from '../../../core/checks.js';
import { isNdArray } from '../../../core/field.js';
import { cellCount, centerOfCell, type Grid } from '../../../core/grid.js';
import { isLocated, type Search, tidied } from './search.js';

/** One number that changes whenever any value of a function does. */
export interface Signal {
  readonly at: (time: number) => number;
  /** How many values one reading takes. */
  readonly cost: number;
  /** Times at which it may switch, such as the numbers in its source text. */
  readonly hints?: readonly number[];
}

/** The values to spend on a window of a run, in each of four rounds. A step on a small grid takes about as many. */
const valuesPerWindow = 2048;
/** Each part is read at four times, so in a window of 1 s a cheap function is read every 5 ms. */
const mostParts = 64;
/** A function that is noise has jumps everywhere. It is left after this many more readings in a window. */
const mostReadings = 4000;
/** Parts are cut off their middle, so that two equal jumps cannot pass for a straight line. */
const cut = 0.45;
/** From a part to its larger piece, the bend of a smooth function falls to 0.3, and that at a jump to 0.45 at least. */
const persistence = 0.4;
/** Relative. A smaller change is rounding. */
const leastJump = 1e-11;
/** A smooth function is abrupt where one part holds this share of its range over the window. */
const abruptShare = 1 / 8;
/** Steps are kept short for this far around such a part, in parts. */
const tails = [-4, -3, -2, -1, 0, 1, 2, 3];

/** From 1 to 2, in no regular pattern, so that changes in two places do not cancel. */
function weightOf(index: number): number {
  return 1 + ((index * Math.SQRT2) % 1);
}

/** A weighted sum over some places. */
export function digestOver(count: number, valueAt: (index: number) => number): number {
  let total = 0;
  for (let index = 0; index < count; index++) total += weightOf(index) * valueAt(index);
  return total;
}

/** The same for whatever a law in time may return: a number, a pair, a map, a shape or a function of place. */
export function digestOf(value: unknown, grid: Grid): number {
  if (typeof value === 'number') return value;
  if (isNdArray(value)) {
    const [columns] = value.shape;
    return digestOver(value.size, (cell) => value.get(cell % columns, Math.floor(cell / columns)));
  }
  if (typeof value === 'function') {
    const at = value as (x: number, y: number) => unknown;
    return digestOver(cellCount(grid), (cell) => digestOf(at(...centerOfCell(grid, cell)), grid));
  }
  const parts: unknown[] = Array.isArray(value) || isRecord(value) ? Object.values(value) : [];
  return digestOver(parts.length, (index) => digestOf(parts[index], grid));
}

/** The numbers in a function's source text. A pulse between two of them is found however short it is. */
export function numbersIn(callback: (...values: never[]) => unknown): number[] {
  const written = String(callback).match(/(?<![\w.])\d*\.?\d+(?:e[+-]?\d+)?/gi) ?? [];
  return [...new Set(written.slice(0, 1000).map(Number))];
}

interface Reading {
  readonly time: number;
  readonly value: number;
}

/** The ends of the parts in which a smooth signal does much of what it does in the window. */
function abruptTimes(readings: readonly Reading[], jumps: readonly number[]): number[] {
  if (readings.length <= mostParts || jumps.length > 0) return [];
  const values = readings.map(({ value }) => value);
  const range = Math.max(...values) - Math.min(...values);
  if (!(range > abruptShare * Math.max(...values.map(Math.abs)))) return [];
  const isSteep = (part: number): boolean => Math.abs(values[part + 1] - values[part]) > abruptShare * range;
  return readings.filter((_, at) => tails.some((near) => isSteep(at + near))).map(({ time }) => time);
}

/** The switches in the window that begins at `first`, in order. */
function switchesWithin(
  { at, cost, hints = [] }: Signal,
  first: number,
  window: number,
  until: number,
): number[] {
  const read = (time: number): Reading => {
    try {
      return { time, value: at(time) };
    } catch {
      // If the run comes to this time, it will say what is wrong.
      return { time, value: NaN };
    }
  };
  const jumps: number[] = [];
  let left = mostReadings;
  const follow = (from: Reading, to: Reading, bendBefore?: number): void => {
    const rounding = leastJump * Math.max(Math.abs(from.value), Math.abs(to.value));
    if (isLocated(from.time, to.time)) {
      if (Math.abs(to.value - from.value) > rounding) jumps.push(tidied(to.time));
      return;
    }
    const within = read(from.time + cut * (to.time - from.time));
    const bend = Math.abs(within.value - from.value - cut * (to.value - from.value));
    if (bendBefore !== undefined && !(bend > rounding && bend > persistence * bendBefore && left-- > 0))
      return;
    follow(from, within, bend);
    follow(within, to, bend);
  };

  const parts = Math.max(1, Math.min(mostParts, Math.floor(valuesPerWindow / cost)));
  const last = Math.min(first + window, until);
  const regular = Array.from({ length: parts }, (_, part) => first + (window * part) / parts);
  const inside = [...regular, ...hints].filter((time) => time >= first && time < last);
  const readings = [...new Set(inside)]
    .sort((a, b) => a - b)
    .concat(last)
    .map(read);
  for (let part = 1; part < readings.length; part++) follow(readings[part - 1], readings[part]);
  return [...jumps, ...abruptTimes(readings, jumps)];
}

/** It reads whole windows of the clock, of so many seconds, so that a resumed run finds the same switches. */
export function searchOfSignal(signal: Signal, until: number, window = 1): Search {
  let current = -1;
  let switches: number[] = [];
  return (after) => {
    const wanted = Math.max(0, Math.floor(after / window));
    if (wanted * window >= until) return { time: Infinity, isSwitch: false };
    if (wanted !== current) switches = switchesWithin(signal, wanted * window, window, until);
    current = wanted;
    const time = switches.find((each) => each > after);
    return { time: time ?? (current + 1) * window, isSwitch: time !== undefined };
  };
}
