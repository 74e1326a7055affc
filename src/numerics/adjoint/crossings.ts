/**
 * Whatever happens when a cell crosses a threshold within a step: its arrival, a flag that flips, or a rate that jumps.
 * The run takes a jump in whole steps, so its result is a fine staircase in each parameter, and the slope of each tread
 * misses the jump's share. That share is what a delay of one step would change, times the slope of the time of crossing.
 */
import { namesIn, nodesOf, rewriter, substitute } from '../../core/algebra.js';
import { localRates, updatedState } from '../../core/enthalpy.js';
import type { Equations } from '../../core/equations.js';
import { constant, type Formula, isZero, sum, where } from '../../core/formula.js';
import { symbols } from '../../core/parameter.js';
import { mapValues } from '../../core/records.js';
import { Normaliser } from '../kernel/canonical.js';
import { Load, type Variable } from '../kernel/stencil.js';
import type { Storage } from '../mesh/storage.js';
import { progress } from '../pde/record.js';
import { Cell } from '../space/cell.js';
import { timeStep, type Values } from '../space/inputs.js';
import { switchSpan, switchValues, switchWriter } from '../space/switch.js';
import { comparisonsOfState, isConstantInStep } from './jumps.js';
import type { Output } from './pull-back.js';

/**
 * The ignition switch is a ramp across a cell. If the temperature passes all of it in less than this share of a step, as
 * in a level field, the stages hardly ever see the ramp, and it counts as a jump.
 */
const abruptShare = 0.02;

/** A jump that is less than this share of a step's change is only a kink, whose two sides differ by rounding. */
const leastJump = 0.01;

/** Only makes equal formulas one object. */
class Merger extends Normaliser {
  protected isVariable(): boolean {
    return false;
  }
}

/** A comparison, with the model's rates and updates while it fails and while it holds. */
export interface Jump {
  readonly comparison: Formula;
  readonly rates: readonly Values[];
  readonly updates: readonly Values[];
  readonly isIgnition: boolean;
}

const outcomes = [0, 1];

export function jumpsOf(equations: Equations): Jump[] {
  const merged = new Merger().of;
  const rates = mapValues(localRates(equations), merged);
  const updates = mapValues(updatedState(equations, false), merged);
  const constantNames = equations.fields.filter(isConstantInStep).map(({ name }) => name);
  const changingNames = ['temperature', ...equations.fields.map(({ name }) => name)].filter(
    (name) => !constantNames.includes(name),
  );
  const changes = (node: Formula): boolean => changingNames.some((name) => namesIn(node).has(name));
  const comparisons = comparisonsOfState(equations, ...Object.values(rates), ...Object.values(updates));
  // One that holds another flips when that does.
  const innermost = comparisons.filter(
    (node) => changes(node) && !comparisonsOfState(equations, ...node.operands).some(changes),
  );
  const ofFlags = comparisons.filter((node) => !changes(node));
  const ofComparisons = innermost.map((comparison): Jump => {
    const updated = outcomes.map((outcome) =>
      mapValues(
        updates,
        rewriter((node) => (node === comparison ? outcome : undefined)),
      ),
    );
    const decided = (node: Formula, outcome: number): Formula | number | undefined => {
      if (node === comparison) return outcome;
      return ofFlags.includes(node) ? substitute(node, updated[outcome]) : undefined;
    };
    return {
      comparison,
      updates: updated,
      rates: outcomes.map((outcome) =>
        mapValues(
          rates,
          rewriter((node) => decided(node, outcome)),
        ),
      ),
      isIgnition: false,
    };
  });
  const switches = nodesOf(...Object.values(rates)).filter(({ operation }) => operation === 'ignition');
  const ofSwitches = [...new Set(switches.map(({ operands }) => operands[1]))].map((threshold): Jump => {
    const decided = ({ operation, operands }: Formula, outcome: number): Formula | undefined =>
      operation === 'ignition' && operands[1] === threshold ? operands[2].times(outcome) : undefined;
    return {
      comparison: symbols.temperature.atLeast(threshold),
      updates: [{}, {}],
      rates: outcomes.map((outcome) =>
        mapValues(
          rates,
          rewriter((node) => decided(node, outcome)),
        ),
      ),
      isIgnition: true,
    };
  });
  return [...ofComparisons, ...ofSwitches];
}

/** The start of a step and its end, before the updates. */
export interface StepEnds {
  readonly start: Cell;
  readonly end: Cell;
}

/** 1 where the step crosses a jump, and 0 elsewhere. */
export function isCrossed({ comparison, isIgnition }: Jump, { start, end }: StepEnds): Formula {
  const flips = end.at(comparison).minus(start.at(comparison)).abs();
  if (!isIgnition) return flips;
  const change = end.temperature.minus(start.temperature).abs();
  return where(flips, change.times(abruptShare).above(switchSpan(end)), 0);
}

/** The share of the step after which the two sides of a comparison are equal. */
function shareBefore({ operands: [left, right] }: Formula, { start, end }: StepEnds): Formula {
  const before = start.at(left.minus(right));
  return before.over(before.minus(end.at(left.minus(right))));
}

/** For each variable, what the jump adds to its change in one step. It is taken at the moment of crossing. */
function rateJumps({ comparison, rates }: Jump, ends: StepEnds): Values {
  const { start, end } = ends;
  const share = shareBefore(comparison, ends);
  const between = mapValues(end.state, (value, name) =>
    value.minus(start.state[name]).times(share).plus(start.state[name]),
  );
  const values = { ...switchValues(end), ...between, temperature: new Cell(end.space, between).temperature };
  const write = switchWriter(end.space);
  return mapValues(rates[1], (rate, name) =>
    rate === rates[0][name] ? constant(0) : end.at(write(rate.minus(rates[0][name])), values).times(timeStep),
  );
}

/** The time of crossing as a share of the step, and what the objective gains if it is later by a whole step. */
export function delayOf(jump: Jump, ends: StepEnds, cotangents: Values): Output {
  const { comparison, updates } = jump;
  const ofUpdates = mapValues(updates[1], (value, name) => ends.end.at(value.minus(updates[0][name])));
  const gains = [rateJumps(jump, ends), ofUpdates].flatMap((jumps) =>
    Object.entries(jumps).map(([name, size]) => size.times(cotangents[name])),
  );
  return {
    formula: where(isCrossed(jump, ends), shareBefore(comparison, ends), 0),
    cotangent: sum(gains).times(where(ends.start.at(comparison), 1, -1)),
  };
}

/** 1 where the step crosses a jump that changes a rate. */
export function isFelt(jump: Jump, ends: StepEnds): Formula {
  const felt = Object.entries(rateJumps(jump, ends))
    .filter(([, size]) => !isZero(size))
    .map(([name, size]) =>
      size.abs().above(ends.end.state[name].minus(ends.start.state[name]).abs().times(leastJump)),
    );
  return where(isCrossed(jump, ends), sum(felt).min(1), 0);
}

/** The arrival time, in the cells that the fire first reaches in this step. The time is that of the step's end. */
export function arrivalOf(storage: Storage, { start, end }: StepEnds, weights: Variable): Output[] {
  const earlier = progress(storage, start);
  const now = progress(storage, end);
  if (!earlier || !now) return [];
  const time = symbols.time.minus(now.over(now.minus(earlier)).times(timeStep));
  // A cell may cross more than once, and only the first time is its arrival.
  const isFirst = timeStep.times(0.5).above(new Load(storage.arrival).minus(time).abs());
  const crosses = where(constant(0).above(earlier), now.atLeast(0), 0);
  return [{ formula: where(crosses, where(isFirst, time, 0), 0), cotangent: new Load(weights) }];
}
