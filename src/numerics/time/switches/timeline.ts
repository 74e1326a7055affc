/** When a model and the edges of its grid change abruptly, whatever the fire does. */
import { type Equations, formulasOfEquations } from '../../../core/equations.js';
import { Formula } from '../../../core/formula.js';
import type { Grid } from '../../../core/grid.js';
import { indexAfter, isSeries, type TimeSeries } from '../../../core/series.js';
import { somePart } from '../../../core/varying.js';
import { type SearchedPeriod, searchesOfFormulas } from './formulas.js';
import { digestOf, searchOfSignal } from './functions.js';
import { type PulseTest, pulseTests } from './pulses.js';
import { type Finding, marginAt, type Search } from './search.js';
import { signalsOfSources, signalsOfValues } from './signals.js';

/** A stretch of time in which nothing switches, in s. */
export interface Stretch {
  /** Where a step must end at the latest. */
  readonly stop: number;
  /** Its stages see the times within these. One that lies on a switch then sees the step's own side of it. */
  readonly earliest: number;
  readonly latest: number;
}

/** No step is shortened below this share of its length for a pulse, since a formula may have a pole. */
const shortestShare = 2 ** -24;

/** The knots around each leap of a series: half of its range or more, in less than a time. */
function leapsOf({ times, values }: TimeSeries<unknown>, grid: Grid, within: number): number[] {
  const digests = values.map((value) => digestOf(value, grid));
  const range = digests.reduce((a, b) => Math.max(a, b)) - digests.reduce((a, b) => Math.min(a, b));
  const leaps = (from: number): boolean =>
    times[from + 1] - times[from] < within && Math.abs(digests[from + 1] - digests[from]) > range / 2;
  return times.filter((_, knot) => leaps(knot - 1) || leaps(knot));
}

function searchOfTimes(times: readonly number[]): Search {
  return (after) => {
    const time = times.at(indexAfter(times, after));
    return { time: time ?? Infinity, isSwitch: time !== undefined };
  };
}

/** Finds the switches as a run comes near them. Its times may only rise. */
export class SwitchTimeline {
  private readonly searches: { readonly search: Search; found: Finding }[];
  private readonly pulses: readonly PulseTest[];
  /** The switches that have been found and not yet passed, in order. */
  private readonly ahead: number[] = [];
  /** There is no other before this time. */
  private searched: number;

  constructor(
    equations: Equations,
    grid: Grid,
    period: SearchedPeriod,
    /** In s, if it is fixed. A series then switches where it leaps within one step. */
    step = 0,
  ) {
    const { start, until } = period;
    const edges: unknown[] = Object.values(grid.boundary);
    const values = [...edges, ...[...equations.parameters.values()].map(({ value }) => value)];
    const formulas = [...formulasOfEquations(equations), ...edges.filter((edge) => edge instanceof Formula)];
    const signals = [...signalsOfValues(values, grid, start), ...signalsOfSources(equations, grid, start)];
    const parts = new Set<unknown>();
    if (step > 0) somePart(values, (part) => !parts.add(part));
    // Functions are not read much more often than long steps are taken. A power of two keeps the windows' ends exact.
    const window = 2 ** Math.max(0, Math.floor(Math.log2(step)));
    const searches = [
      ...searchesOfFormulas(equations, formulas, grid, period, window),
      ...signals.map((signal) => searchOfSignal(signal, until, window)),
      ...[...parts].filter(isSeries).map((series) => searchOfTimes(leapsOf(series, grid, step))),
    ];
    this.searched = start - 2 * marginAt(start);
    this.searches = searches.map((search) => ({ search, found: { time: this.searched, isSwitch: false } }));
    this.pulses = pulseTests(equations, formulas, grid, start);
  }

  /** The first switch after a time, or `Infinity` if there is none up to `horizon`. */
  next(after: number, horizon: number): number {
    const { ahead } = this;
    while (this.searched <= horizon && !(ahead[ahead.length - 1] > after)) this.searchOn();
    const first = ahead[indexAfter(ahead, after)];
    return first <= horizon ? first : Infinity;
  }

  /** Takes the earliest of the findings, and lets its searches go on. */
  private searchOn(): void {
    const time = this.searches.reduce((least, { found }) => Math.min(least, found.time), Infinity);
    this.searched = time;
    if (time === Infinity) return;
    for (const each of this.searches) {
      const { found } = each;
      if (found.time > time) continue;
      if (found.isSwitch && !(time - this.ahead[this.ahead.length - 1] <= 2 * marginAt(time)))
        this.ahead.push(time);
      each.found = each.search(found.isSwitch ? time + marginAt(time) : time);
    }
  }

  /** The stretch that begins at a time, and ends at `stop` at the latest. It looks `reach` seconds ahead. */
  stretchFrom(time: number, stop: number, reach: number): Stretch {
    const margin = marginAt(time);
    const next = this.next(time + margin, time + reach);
    this.ahead.splice(0, indexAfter(this.ahead, time - margin));
    const isOnSwitch = this.ahead[0] <= time + margin;
    const latest = next === Infinity ? next : next - marginAt(next);
    return {
      stop: stop <= next + marginAt(next) ? stop : next,
      earliest: isOnSwitch ? this.ahead[0] + margin : -Infinity,
      latest,
    };
  }

  /** Halves a step until it follows every pulse within its stretch. */
  resolving(time: number, step: number, { earliest, latest }: Omit<Stretch, 'stop'>): number {
    const misses = (length: number): boolean => {
      const from = Math.max(0, earliest, time - length);
      return this.pulses.some((isAbrupt) => isAbrupt(from, Math.min(latest, time + 2 * length)));
    };
    let length = step;
    while (length > shortestShare * step && misses(length)) length /= 2;
    return length;
  }
}

/** A series that leaps in less than this many seconds counts as a switch. */
const briefLeap = 1;

/** The first `most` times in a period, its ends included, at which a model or an edge of its grid switches, in order. */
export function switchTimes(equations: Equations, grid: Grid, period: SearchedPeriod, most = 1000): number[] {
  const timeline = new SwitchTimeline(equations, grid, period, briefLeap);
  const times: number[] = [];
  for (let time = period.start - marginAt(period.start); times.length < most; times.push(time)) {
    time = timeline.next(time, period.until);
    if (time === Infinity) break;
  }
  return times;
}
