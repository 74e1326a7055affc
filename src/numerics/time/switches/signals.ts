/** The plain functions of time in a model and its grid, as signals in which to look for switches. */
import { evaluate, namesIn, nodesOf } from '../../../core/algebra.js';
import { type Equations, localFormulas } from '../../../core/equations.js';
import type { Formula } from '../../../core/formula.js';
import { cellCount, centerOfCell, type Grid } from '../../../core/grid.js';
import { isTimeLaw } from '../../../core/series.js';
import { readsTime } from '../../../core/signature.js';
import { SourceCall } from '../../../core/source-call.js';
import { type Component, somePart } from '../../../core/varying.js';
import { cellValues, symbolSamplers } from '../../space/symbols.js';
import { digestOf, digestOver, numbersIn, type Signal } from './functions.js';

type PlaceAndTime = (x: number, y: number, time: number) => unknown;

/** These shares of the way through the cells are read more often than the whole grid can be. */
const watchedCells = [0, 0.382, 0.618, 0.999];
/** A source is read at rest, and this many times as hot, since a loss is nothing at rest. */
const heatings = [1, 3];

/** One signal for all cells, and one for a few. */
function signalsOver(
  grid: Grid,
  valueAt: (cell: number, time: number) => number,
  hints: readonly number[],
): Signal[] {
  const cells = cellCount(grid);
  const watched = watchedCells.map((share) => Math.floor(share * cells));
  const all = { at: (time: number) => digestOver(cells, (cell) => valueAt(cell, time)), cost: cells, hints };
  if (cells <= watched.length) return [all];
  return [
    all,
    { at: (time) => digestOver(watched.length, (at) => valueAt(watched[at], time)), cost: watched.length },
  ];
}

function signalsOfPart(part: unknown, grid: Grid, start: number): Signal[] {
  if (isTimeLaw(part)) {
    const isUniform = [part.atTime(start)].flat().every((each) => typeof each === 'number');
    const at = (time: number): number => digestOf(part.atTime(time), grid);
    return [{ at, cost: isUniform ? 1 : cellCount(grid), hints: numbersIn(part.atTime) }];
  }
  if (typeof part !== 'function' || !readsTime(part as PlaceAndTime)) return [];
  const law = part as PlaceAndTime;
  const valueAt = (cell: number, time: number): number => {
    const [x, y] = centerOfCell(grid, cell);
    return digestOf(law(x, y, time), grid);
  };
  return signalsOver(grid, valueAt, numbersIn(law));
}

/** Of the values of parameters, or of edges. */
export function signalsOfValues(values: readonly unknown[], grid: Grid, start: number): Signal[] {
  const parts = new Set<unknown>();
  somePart(values, (part) => !parts.add(part));
  return [...parts].flatMap((part) => signalsOfPart(part, grid, start));
}

/** What a source is given in fresh fuel at the start, at a multiple of the ambient temperature. */
function argumentsOf(
  call: SourceCall,
  equations: Equations,
  grid: Grid,
  start: number,
  heating: number,
): Component[] {
  const samplerOf = symbolSamplers(equations, grid, start);
  const state = new Map(equations.fields.map(({ name, initial }) => [name, initial]));
  state.set('temperature', equations.ambient.max(1).times(heating));
  const known = new Map<string, Component>();
  const valueOf = (name: string): Component => {
    const formula = state.get(name);
    const value = known.get(name) ?? (formula ? valuesOf(formula) : samplerOf(name).at(start));
    known.set(name, value);
    return value;
  };
  const valuesOf = (formula: Formula): Component => {
    if (formula.operation === 'symbol') return valueOf(formula.name);
    const inputs = [...namesIn(formula)].map((name) => [name, valueOf(name)] as const);
    if (inputs.every(([, value]) => typeof value === 'number'))
      return evaluate(formula, ({ name }) => valueOf(name) as number);
    const spread = (value: Component): Float64Array =>
      typeof value === 'number' ? new Float64Array(cellCount(grid)).fill(value) : value;
    const maps = Object.fromEntries(inputs.map(([name, value]) => [name, { data: spread(value) }]));
    return cellValues(equations, formula, { grid, time: start }, maps);
  };
  return call.operands.map(valuesOf);
}

function signalsOfSource(call: SourceCall, equations: Equations, grid: Grid, start: number): Signal[] {
  const clock = call.operands.findIndex(({ name }) => name === 'time');
  if (clock < 0) return [];
  const states = heatings.map((heating) => argumentsOf(call, equations, grid, start, heating));
  const values = call.operands.map(() => 0);
  const valueAt = (cell: number, time: number): number => {
    let total = 0;
    for (const state of states) {
      for (let at = 0; at < values.length; at++) {
        const value = state[at];
        values[at] = typeof value === 'number' ? value : value[cell];
      }
      values[clock] = time;
      try {
        total += call.callback(...values) || 0;
      } catch {
        // It need not allow for a state that the run never has.
      }
    }
    return total;
  };
  const hints = [...numbersIn(call.source), ...states[0].filter((value) => typeof value === 'number')];
  const signals = signalsOver(grid, valueAt, hints);
  const before = call.clock.readings;
  signals[0].at(start);
  return call.clock.readings > before ? signals : [];
}

/** Of the sources that are plain functions, and ask for the time. */
export function signalsOfSources(equations: Equations, grid: Grid, start: number): Signal[] {
  return nodesOf(...localFormulas(equations))
    .filter((node) => node instanceof SourceCall)
    .flatMap((call) => signalsOfSource(call, equations, grid, start));
}
