import { namesIn } from './algebra.js';
import { checkNumber, checkOptions, isRecord } from './checks.js';
import { describe, invalid, WildfireError } from './errors.js';
import { Formula } from './formula.js';
import { readFormula, writeFormula } from './formula-json.js';
import { checkOverTime, isSeries, isTimeLaw, type TimeSeries } from './series.js';
import { isAmbiguous } from './signature.js';

/**
 * A temperature in K that changes in time, or along its edge: a series, `{ atTime: (time) => value }`, a formula in
 * `symbols.x`, `symbols.y` and `symbols.time`, or `(x, y, time) => value`.
 */
export type EdgeTemperature =
  | TimeSeries<number>
  | { readonly atTime: (time: number) => number }
  | Formula
  | ((x: number, y: number, time: number) => number);

/**
 * What happens at an edge of the domain.
 *
 * - `'open'`: no temperature gradient; the wind carries heat out.
 * - `'periodic'`: what leaves enters on the opposite side.
 * - `'insulated'`: no heat crosses, by conduction or with the wind.
 * - a number or an {@link EdgeTemperature}: the temperature at the edge is held there, in K.
 */
export type Boundary = 'open' | 'periodic' | 'insulated' | number | EdgeTemperature;

/** A boundary for each side. x runs from west to east, and y from south to north. */
export interface Sides {
  readonly west: Boundary;
  readonly east: Boundary;
  readonly south?: Boundary;
  readonly north?: Boundary;
}

/** The low and the high side of each axis. */
export const sideNames = [
  ['west', 'east'],
  ['south', 'north'],
] as const;

const label = 'createGrid: boundary';

function isOneBoundary(value: unknown): boolean {
  return (
    !isRecord(value) || value instanceof Formula || isSeries(value) || isTimeLaw(value) || '$formula' in value
  );
}

function checkBoundary(side: string, given: unknown): Boundary {
  const name = `${label}.${side}`;
  const value = isRecord(given) && '$formula' in given ? readFormula(name, given.$formula) : given;
  if (Number.isFinite(value) || ['open', 'periodic', 'insulated'].includes(value as string))
    return value as Boundary;
  if (isSeries(value) || isTimeLaw(value)) return checkOverTime(name, value, checkNumber) as Boundary;
  if (value instanceof Formula) {
    const stray = [...namesIn(value)].find((each) => !['x', 'y', 'time'].includes(each));
    if (!stray) return value;
    throw invalid(name, 'a formula in symbols.x, symbols.y and symbols.time alone', stray);
  }
  if (typeof value !== 'function')
    throw invalid(
      label,
      "'open', 'periodic', 'insulated', a temperature, or { west, east, south, north }",
      value,
    );
  if (!isAmbiguous(value as () => number)) return value as Boundary;
  throw new WildfireError(
    'invalid-value',
    `${name} is a function of fewer than two arguments, which could be of time or of place. ` +
      'Write { atTime: (time) => temperature }, or (x, y, time) => temperature.',
  );
}

/** JSON would drop a function without a word, and leave that edge open. */
function writeSides(sides: Record<string, Boundary>): object {
  const entries = Object.entries(sides).map(([side, value]) => {
    if (value instanceof Formula) return [side, { $formula: writeFormula(`The ${side} boundary`, value) }];
    if (typeof value !== 'function' && !isTimeLaw(value)) return [side, value];
    throw new WildfireError(
      'not-serialisable',
      `The grid cannot be saved, because its ${side} boundary is a JavaScript function. Write it as a formula, or as { times, values }.`,
    );
  });
  return Object.fromEntries(entries) as object;
}

export function checkSides(boundary: Boundary | Partial<Sides>, dimensions: number): Sides {
  const pairs = sideNames.slice(0, dimensions);
  const alike = isOneBoundary(boundary);
  if (!alike) checkOptions(`createGrid: a ${dimensions}D boundary`, boundary as Partial<Sides>, pairs.flat());
  const sides: Record<string, Boundary> = {};
  for (const [low, high] of pairs) {
    for (const side of [low, high])
      sides[side] = checkBoundary(side, alike ? boundary : ((boundary as Partial<Sides>)[side] ?? 'open'));
    if ((sides[low] === 'periodic') !== (sides[high] === 'periodic')) {
      throw new WildfireError(
        'invalid-value',
        `${label} has ${low} ${describe(sides[low])} and ${high} ${describe(sides[high])}. Make both periodic, or neither.`,
      );
    }
  }
  Object.defineProperty(sides, 'toJSON', { value: () => writeSides(sides) });
  return Object.freeze(sides as unknown as Sides);
}
