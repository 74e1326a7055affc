/** Formulas of time that rise and fall without a switch, but so quickly that a step could pass over them. */
import { memoised } from '../../../core/algebra.js';
import { finiteRange } from '../../../core/display.js';
import type { Equations } from '../../../core/equations.js';
import { type Formula, isComparison } from '../../../core/formula.js';
import type { Grid } from '../../../core/grid.js';
import { isUnsteady } from '../../../core/resolve.js';
import { remembering } from '../../../core/varying.js';
import { symbolSamplers } from '../../space/symbols.js';
import { type Bounds, boundsOf, hull } from './bounds.js';
import { independenceTest } from './formulas.js';

/** A change is judged against what the formula does within this many seconds of it. */
const neighbourhood = 32;
/** Over a step and its two neighbours, a formula may cross this share of that. A bell then takes some twenty steps. */
const largestShare = 0.5;
/** A smaller ripple, as a share of the value, is not followed. */
const leastRipple = 1e-3;

/** The largest parts of some formulas that change gradually with the time, and with nothing else. */
export function partsInTime(equations: Equations, formulas: readonly Formula[]): Formula[] {
  const isIndependent = independenceTest(equations);
  const isKnown = memoised<boolean>((node, recurse) =>
    node.operation === 'symbol'
      ? node.name === 'time' || !isUnsteady(equations, node.name)
      : node.operands.every(recurse),
  );
  const drifts = memoised<boolean>(
    (node, recurse) => node.name === 'time' || (!isComparison(node) && node.operands.some(recurse)),
  );
  const parts: Formula[] = [];
  const visit = memoised<boolean>((node, recurse) => {
    if (!drifts(node)) return false;
    if (isIndependent(node) && isKnown(node)) parts.push(node);
    else node.operands.forEach(recurse);
    return true;
  });
  formulas.forEach(visit);
  return parts.filter(({ operation }) => operation !== 'symbol');
}

/** Says whether a formula changes too much between two times for the steps there. */
export type PulseTest = (from: number, to: number) => boolean;

/** One for each formula that may hold a pulse. It follows the least and the greatest value over the grid. */
export function pulseTests(
  equations: Equations,
  formulas: readonly Formula[],
  grid: Grid,
  start: number,
): PulseTest[] {
  const samplerOf = symbolSamplers(equations, grid, start);
  const ranges = new Map<string, Bounds>();
  const rangeOf = (name: string): Bounds => {
    if (!ranges.has(name)) {
      const values = samplerOf(name).at(start);
      ranges.set(name, typeof values === 'number' ? hull(values) : hull(...finiteRange(values)));
    }
    return ranges.get(name) as Bounds;
  };
  return partsInTime(equations, formulas).map((part) => {
    const between = (from: number, to: number): Bounds =>
      boundsOf(part, (name) => (name === 'time' ? [from, to] : rangeOf(name)));
    const changeOver = (from: number, to: number): number => {
      const [low, high] = between(from, to);
      const instants = [from, (from + to) / 2, to].map((time) => between(time, time));
      return Math.max(...instants.flatMap(([least, most]) => [least - low, high - most]));
    };
    const allowedIn = remembering(false, (second) => {
      const from = Math.max(0, second - neighbourhood);
      const to = second + neighbourhood;
      const size = Math.max(...between(from, to).map(Math.abs));
      return Math.max(largestShare * changeOver(from, to), leastRipple * size);
    });
    return (from, to) => changeOver(from, to) > allowedIn(Math.floor(from));
  });
}
