/** Interval arithmetic: what a formula can be while its symbols stay within ranges. */
import { memoised } from '../../../core/algebra.js';
import type { Formula } from '../../../core/formula.js';

export type Bounds = readonly [low: number, high: number];

const anything: Bounds = [-Infinity, Infinity];

export function hull(...values: number[]): Bounds {
  const low = Math.min(...values);
  return Number.isNaN(low) ? anything : [low, Math.max(...values)];
}

function product([a, b]: Bounds, [c, d]: Bounds): Bounds {
  return hull(a * c, a * d, b * c, b * d);
}

function holdsZero([low, high]: Bounds): boolean {
  return low <= 0 && high >= 0;
}

function power(base: Bounds, [least, most]: Bounds): Bounds {
  if (base[0] < 0 && least !== most) return anything;
  if (holdsZero(base) && least < 0) return anything;
  const corners = base.flatMap((value) => [value ** least, value ** most]);
  return holdsZero(base) ? hull(0, ...corners) : hull(...corners);
}

/** Of the sine or the cosine, which has a crest at `crest`. */
function wave(of: (angle: number) => number, crest: number, [low, high]: Bounds): Bounds {
  const passes = (angle: number): boolean =>
    angle + 2 * Math.PI * Math.ceil((low - angle) / (2 * Math.PI)) <= high;
  const [least, most] = hull(of(low), of(high));
  return [passes(crest + Math.PI) ? -1 : Math.max(-1, least), passes(crest) ? 1 : Math.min(1, most)];
}

function choice(isSure: boolean, isPossible: boolean, yes: Bounds, no: Bounds): Bounds {
  if (isSure) return yes;
  return isPossible ? hull(...yes, ...no) : no;
}

function combine({ operation }: Formula, [a, b, c]: Bounds[]): Bounds {
  switch (operation) {
    case 'add':
      return hull(a[0] + b[0], a[1] + b[1]);
    case 'subtract':
      return hull(a[0] - b[1], a[1] - b[0]);
    case 'multiply':
      return product(a, b);
    case 'divide':
      return holdsZero(b) ? anything : hull(a[0] / b[0], a[0] / b[1], a[1] / b[0], a[1] / b[1]);
    case 'power':
      return power(a, b);
    case 'negate':
      return [-a[1], -a[0]];
    case 'exp':
    case 'tanh':
      return hull(...a.map((value) => Math[operation](value)));
    case 'log':
    case 'sqrt':
      return hull(...a.map((value) => Math[operation](Math.max(0, value))));
    case 'abs':
      return holdsZero(a) ? [0, Math.max(-a[0], a[1])] : hull(...a.map(Math.abs));
    case 'sin':
      return wave(Math.sin, Math.PI / 2, a);
    case 'cos':
      return wave(Math.cos, 0, a);
    case 'min':
    case 'max':
      return [Math[operation](a[0], b[0]), Math[operation](a[1], b[1])];
    case 'atLeast':
      return [+(a[0] >= b[1]), +(a[1] >= b[0])];
    case 'above':
      return [+(a[0] > b[1]), +(a[1] > b[0])];
    case 'where':
      return choice(a[0] > 0, a[1] > 0, b, c);
    case 'ignition':
      return choice(a[0] >= b[1], a[1] >= b[0], c, [0, 0]);
    default:
      return anything;
  }
}

/** They may be too wide where a symbol stands twice, but they close in as the ranges do. */
export function boundsOf(formula: Formula, rangeOf: (name: string) => Bounds): Bounds {
  return memoised<Bounds>((node, recurse) => {
    if (node.operation === 'constant') return [node.value, node.value];
    if (node.operation === 'symbol') return rangeOf(node.name);
    return combine(node, node.operands.map(recurse));
  })(formula);
}
