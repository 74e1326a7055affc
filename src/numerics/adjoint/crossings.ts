/**
 * Whatever happens when a cell crosses a threshold within a step: its arrival, a flag that flips, or a rate that jumps.
 * A run takes a jump in whole steps or stages, so its result is a fine staircase in each parameter, and the slope of a
 * tread misses the jump's share. That share is what the jump in the rates is worth in a step, times the slope of the step
 * at which it happens: the saltation of Aizerman and Gantmakher (1958).
 */
import { namesIn } from '../../core/algebra.js';
import { updatedState } from '../../core/enthalpy.js';
import { constant, type Formula, sum, where } from '../../core/formula.js';
import { symbols } from '../../core/parameter.js';
import { mapValues } from '../../core/records.js';
import { Load, shift, type Variable } from '../kernel/stencil.js';
import type { Storage } from '../mesh/storage.js';
import { progress } from '../pde/record.js';
import { varying } from '../space/axes.js';
import { Cell } from '../space/cell.js';
import { timeStep, type Values } from '../space/inputs.js';
import { switchSpan, switchValues, switchWriter } from '../space/switch.js';
import { partsOf } from '../time/method.js';
import { changeOf } from '../time/passes.js';
import type { Jump } from './jumps.js';
import type { Output } from './pull-back.js';

/**
 * The ignition switch is a ramp across a cell. If the temperature passes all of it in less than this share of a step, as
 * in a level field, the stages hardly ever see the ramp, and it counts as a jump.
 */
const abruptShare = 0.02;

/** A jump that is less than this share of a step's change is only a kink, whose two sides differ by rounding. */
const leastJump = 0.01;

/** The start of a step and its end, before the updates. */
export interface StepEnds {
  readonly start: Cell;
  readonly end: Cell;
}

/** A crossing, as an output whose cotangent is what the objective gains by it. */
export interface Delay extends Output {
  /** The part of a cell by which a delay of one step shifts its front. */
  readonly roughness: Formula;
  /** 1 where a jump is crossed that changes a rate. */
  readonly isFelt: Formula;
}

function gapOf({ comparison }: Jump): Formula {
  return comparison.operands[0].minus(comparison.operands[1]);
}

/** Above zero where a flag's comparison makes a difference, as it does not once `wet` is 0. */
function stakeOf({ sides }: Jump, cell: Cell): Formula {
  const flags = Object.keys(sides[1]).filter((name) => name !== 'enthalpy');
  return cell.at(sum(flags.map((name) => sides[1][name].minus(sides[0][name]).abs())));
}

/** 1 where the step crosses a jump, and 0 elsewhere. */
export function isCrossed(jump: Jump, { start, end }: StepEnds): Formula {
  const flips = end.at(jump.comparison).minus(start.at(jump.comparison)).abs();
  if (jump.kind === 'rate') return flips;
  if (jump.kind === 'flag') return where(flips, stakeOf(jump, end).above(0), 0);
  const change = end.temperature.minus(start.temperature).abs();
  return where(flips, change.times(abruptShare).above(switchSpan(end)), 0);
}

/** Δt times the rates of a state. */
function eulerChange({ space, state }: Cell): Values {
  return changeOf(space, state, { parts: partsOf(space), share: 1 });
}

/** What some changes of a cell's variables add to the gap, to first order. */
function gapChange(jump: Jump, from: Cell, changes: Values): Formula {
  // A short way only, since the temperature may have a kink in the enthalpy just at the threshold.
  const share = 2 ** -10;
  const state = mapValues(from.state, (value, name) => value.plus(constant(changes[name] ?? 0).times(share)));
  return new Cell(from.space, state)
    .at(gapOf(jump))
    .minus(from.at(gapOf(jump)))
    .over(share);
}

/** What a step at a cell's rates adds to the gap. Near a grazing crossing that says too little, and the real step is taken. */
function approachOf(jump: Jump, { start, end }: StepEnds, from: Cell, changes: Values): Formula {
  const atRates = gapChange(jump, from, changes);
  const inStep = end.at(gapOf(jump)).minus(start.at(gapOf(jump)));
  const least = from.at(gapOf(jump)).abs().times(0.25);
  return where(where(inStep, atRates, atRates.negate()).above(least), atRates, inStep);
}

/** 1 where the jump in some variable's change is more than a kink. */
function isLarge(jumps: Values, changes: Values): Formula {
  const tests = Object.entries(jumps).map(([name, size]) =>
    size.abs().above(changes[name].abs().times(leastJump)),
  );
  return sum(tests).min(1);
}

function largest(values: readonly Formula[]): Formula {
  return values.reduce((most, each) => most.max(each));
}

function neighboursOf({ space }: Cell, value: Formula): Formula[] {
  return varying(space.axes).flatMap(({ along }) => [-1, 1].map((way) => shift(value, along, way)));
}

/**
 * The part of a cell by which a jump's delay of one step shifts its front. The error of a crossing's share is of that
 * order, and adds up along the front's path if the compared field moves.
 */
function roughnessOf(jump: Jump, cell: Cell, jumps: Values): Formula {
  const names = namesIn(jump.comparison);
  if (!cell.space.equations.transports.some(({ name }) => names.has(name))) return constant(0);
  const gap = cell.at(gapOf(jump));
  const acrossCell = largest(neighboursOf(cell, gap).map((other) => other.minus(gap).abs()));
  const shifted = gapChange(jump, cell, jumps).abs();
  // In a level field all cells cross together, and none passes its error on.
  return jump.kind === 'ignition'
    ? constant(0)
    : where(acrossCell.above(shifted.times(leastJump)), shifted.over(acrossCell), 0);
}

/** For each variable, what a jump in the local rates adds to its change in a step, at the moment of crossing. */
function rateJumps(jump: Jump, { start, end }: StepEnds): Values {
  const before = start.at(gapOf(jump));
  const share = before.over(before.minus(end.at(gapOf(jump))));
  const between = mapValues(end.state, (value, name) =>
    value.minus(start.state[name]).times(share).plus(start.state[name]),
  );
  const values = { ...switchValues(end), ...between, temperature: new Cell(end.space, between).temperature };
  const write = switchWriter(end.space);
  const [off, on] = jump.sides;
  return mapValues(on, (rate, name) => {
    if (rate === off[name]) return constant(0);
    const size = end.at(write(rate.minus(off[name])), values).times(timeStep);
    // A rate such as exp(−B / (T − T∞)) sets in smoothly, but is infinite a rounding error before it does.
    return where(constant(1e100).above(size.abs()), size, 0);
  });
}

/** The stages feel such a jump, so it is the start of the step that still has the earlier rates. */
function delayOfRates(jump: Jump, ends: StepEnds, cotangents: Values): Delay {
  const { start, end } = ends;
  const jumps = rateJumps(jump, ends);
  const gain = sum(Object.entries(jumps).map(([name, size]) => size.times(cotangents[name])));
  const approach = approachOf(jump, ends, start, eulerChange(start));
  const crossed = isCrossed(jump, ends);
  const inStep = mapValues(jumps, (_, name) => end.state[name].minus(start.state[name]));
  return {
    when: crossed.above(0),
    formula: start.at(gapOf(jump)),
    cotangent: gain.times(where(start.at(jump.comparison), -1, 1)).over(approach),
    roughness: where(crossed, roughnessOf(jump, end, jumps), 0),
    isFelt: where(crossed, isLarge(jumps, inStep), 0),
  };
}

/** The earlier rates last until the end of the step, and it is their difference there that a tread's slope counts. */
function delayOfFlag(jump: Jump, ends: StepEnds, cotangents: Values): Delay {
  const { end } = ends;
  const updated = mapValues(updatedState(end.space.equations, false), (update) => end.at(update));
  const earlier = eulerChange(end);
  const later = eulerChange(new Cell(end.space, { ...end.state, ...updated }));
  const jumps = mapValues(earlier, (change, name) => later[name].minus(change));
  const gain = sum(Object.entries(jumps).map(([name, size]) => size.times(cotangents[name])));
  const crossed = isCrossed(jump, ends);
  const gap = end.at(gapOf(jump));
  return {
    when: crossed.above(0),
    formula: gap,
    cotangent: gain.over(approachOf(jump, ends, end, earlier)),
    roughness: where(crossed, roughnessOf(jump, end, jumps), 0),
    isFelt: where(crossed, isLarge(jumps, earlier), 0),
  };
}

/** The gap between the sides of a comparison where it is crossed, and what that gap is worth by moving the jump. */
export function delayOf(jump: Jump, ends: StepEnds, cotangents: Values): Delay {
  return (jump.kind === 'flag' ? delayOfFlag : delayOfRates)(jump, ends, cotangents);
}

/**
 * 1 in the cells that still wait for a flag which a neighbour has flipped, and that are not about to flip it. A small
 * change may decide whether such a cell ever does, and no slope holds that.
 *
 * @param horizon - How many steps count as soon.
 */
export function isStalled(jump: Jump, ends: StepEnds, horizon: number): Formula {
  if (jump.kind !== 'flag') return constant(0);
  const { start, end } = ends;
  const stake = stakeOf(jump, end);
  const isAtEdge = largest(neighboursOf(end, stake).map((other) => constant(0).atLeast(other)));
  const before = start.at(gapOf(jump));
  const projected = end.at(gapOf(jump)).minus(before).times(horizon).plus(before);
  return where(stake, where(isAtEdge, before.times(projected).above(0), 0), 0);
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
