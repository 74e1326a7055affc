/** Where steps must end, so that none passes over a pulse of a formula or a function of the time. */
import { namesIn } from '../../core/algebra.js';
import { type Equations, localFormulas } from '../../core/equations.js';
import type { Formula } from '../../core/formula.js';
import { createGrid } from '../../core/grid.js';
import { uniformValue } from '../../core/resolve.js';
import { type Bounds, boundsOf, hull } from '../time/switches/bounds.js';
import { searchesOfFormulas } from '../time/switches/formulas.js';
import { searchOfSignal, type Signal } from '../time/switches/functions.js';
import { partsInTime } from '../time/switches/pulses.js';
import { isLocated, marginAt, type Search } from '../time/switches/search.js';
import { signalsOfSources } from '../time/switches/signals.js';
import type { LumpedSystem } from './system.js';

/** A point is followed for ages, so its searches must end. */
const mostSearches = 4000;
/** A function is read for this long, in s, which takes some 50 ms, and later only around the numbers in its text. */
const readSpan = 300;
/** A pulse is what rises above both ends of a step by this share of its formula's whole range. */
const leastPulse = 0.02;

function switchesFrom(search: Search, from: number, until: number): number[] {
  const times: number[] = [];
  for (let after = from, count = 0; after < until && count < mostSearches; count++) {
    const { time, isSwitch } = search(after);
    if (isSwitch) times.push(time);
    after = time + marginAt(time);
  }
  return times;
}

function switchesOfSignal(signal: Signal, until: number): number[] {
  const search = searchOfSignal(signal, until);
  const later = signal.hints?.filter((time) => time >= readSpan) ?? [];
  return [
    ...switchesFrom(search, 0, readSpan),
    ...later.flatMap((time) => switchesFrom(search, time - 1, time + 1)),
  ];
}

/** Halves the time around each crest and trough of a formula. */
function stopsAroundPulses(part: Formula, equations: Equations, until: number): number[] {
  const between = (from: number, to: number): Bounds =>
    boundsOf(part, (name) => (name === 'time' ? [from, to] : hull(uniformValue(equations, name) ?? NaN)));
  const [least, most] = between(0, until);
  const stops: number[] = [];
  const divide = (from: number, to: number): void => {
    const [low, high] = between(from, to);
    const ends = [...between(from, from), ...between(to, to)];
    const hidden = Math.max(Math.min(...ends) - low, high - Math.max(...ends));
    if (!(hidden > leastPulse * (most - least)) || isLocated(from, to) || stops.length > mostSearches) return;
    const middle = (from + to) / 2;
    stops.push(middle);
    divide(from, middle);
    divide(middle, to);
  };
  divide(0, until);
  return stops;
}

const known = new WeakMap<LumpedSystem, { readonly until: number; readonly stops: readonly number[] }>();

/** The solver locates a switch itself, if a step ends between it and the next. */
export function stopsOfSources(system: LumpedSystem, until: number): readonly number[] {
  const { equations } = system.uniform;
  const updates = equations.fields.flatMap(({ update }) => update ?? []);
  const formulas = [...localFormulas(equations), ...updates].filter((each) => namesIn(each).has('time'));
  if (formulas.length === 0) return [];
  const earlier = known.get(system);
  if (earlier?.until === until) return earlier.stops;
  const point = createGrid({ size: [1, 1], cells: [1, 1] });
  const searches = searchesOfFormulas(equations, formulas, point, { start: 0, until });
  const found = [
    ...searches.flatMap((search) => switchesFrom(search, 0, until)),
    ...signalsOfSources(equations, point, 0).flatMap((signal) => switchesOfSignal(signal, until)),
  ];
  const switches = [...new Set(found)].sort((a, b) => a - b);
  const stops = [
    ...switches.slice(1).map((time, index) => (switches[index] + time) / 2),
    ...partsInTime(equations, formulas).flatMap((part) => stopsAroundPulses(part, equations, until)),
  ];
  known.set(system, { until, stops });
  return stops;
}
