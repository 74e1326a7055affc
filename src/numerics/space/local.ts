import { derivative, namesIn, nodesOf, rewriter, substitute } from '../../core/algebra.js';
import { localRates, temperatureFromEnthalpy } from '../../core/enthalpy.js';
import { type Equations, type FieldEquation, localFormulas } from '../../core/equations.js';
import { constant, type Formula, isZero, named, where } from '../../core/formula.js';
import { mapValues } from '../../core/records.js';
import { Canonical } from '../kernel/canonical.js';
import { shared } from '../kernel/stencil.js';
import { Cell, type Discretisation } from './cell.js';
import type { Values } from './inputs.js';
import { switchTemperature, switchValues, switchWriter } from './switch.js';
import { sourceGradients } from './upwind-gradients.js';

/** The local rates of the enthalpy and the fields that have any, with the switches written out. */
export function switchedRates(space: Discretisation): Record<string, Formula> {
  const write = switchWriter(space);
  const rates = Object.entries(localRates(space.equations)).filter(([, rate]) => !isZero(rate));
  return Object.fromEntries(rates.map(([name, rate]) => [name, write(rate)]));
}

/**
 * A function that gives each costly switched rate a loop of its own, since the processor overlaps short chains of
 * arithmetic better than one long one.
 */
function createStager({ varied }: Discretisation): (formula: Formula) => Formula {
  // The canonical form writes powers in operations whose slopes at zero are not the power's.
  if (varied) return (formula) => formula;
  const canonical = new Canonical(false);
  const stage = rewriter((node) => {
    const costly =
      node.operation === 'where' &&
      isZero(node.operands[2]) &&
      nodesOf(node).some(({ operation }) => operation === 'exp');
    return costly ? shared(node) : undefined;
  });
  return (formula) => stage(canonical.of(formula));
}

/** Whether the local terms read the gradient of any field. */
export function readsGradients(cell: Cell): boolean {
  return cell.gradientsIn(...localFormulas(cell.space.equations)).length > 0;
}

/** The gradients that the local terms read. */
function gradientsOf(cell: Cell): Values {
  return readsGradients(cell) ? sourceGradients(cell, switchedRates(cell.space), switchValues(cell)) : {};
}

/** The rate of change of each variable from the local terms. */
export function localChange(cell: Cell): Values {
  const around = { ...switchValues(cell), ...gradientsOf(cell) };
  const staged = createStager(cell.space);
  return mapValues(switchedRates(cell.space), (rate) => staged(cell.at(rate, around)));
}

const withoutBurning = (rate: Formula): Formula =>
  rewriter((node) => (node.operation === 'ignition' ? 0 : undefined))(rate);

/**
 * How fast each variable relaxes under the local terms, in 1/s. Growth counts as zero. For the enthalpy, burning
 * is left out: it is its fuel that makes a reaction stiff.
 */
export function dampingRates(equations: Equations): Record<string, Formula> {
  return mapValues(localRates(equations), (rate, name) => {
    const slope =
      name === 'enthalpy' ? derivative(withoutBurning(rate), 'temperature') : derivative(rate, name);
    return slope.negate().max(0);
  });
}

/** y′ = gain − loss·y, where the gain of a field that cannot be negative is what it gets when it has run out. */
interface GainAndLoss {
  readonly gain: Formula;
  readonly loss: Formula;
}

function balanceOf({ name, minimum }: FieldEquation, rate: Formula, { varied }: Discretisation): GainAndLoss {
  const loss = derivative(rate, name).negate();
  const gain = substitute(rate, { [name]: 0 });
  if (!namesIn(loss).has(name)) return { gain, loss };
  if (minimum !== 0) return { gain: rate.plus(loss.times(named(name))), loss };
  const share = gain.minus(rate).over(named(name).max(1e-300));
  // Where the field has run out, the slope of that quotient is 1e300.
  return { gain, loss: varied ? where(named(name).above(1e-100), share, 0) : share };
}

/**
 * The mean of y over a step. The exponential is replaced by 1 / (1 + z + z²/2), which is accurate to second
 * order, positive, and tends to zero.
 */
function meanOver(step: Formula, start: Formula, { gain, loss }: GainAndLoss): Formula {
  const half = loss.times(step.times(0.5));
  const denominator = loss.times(step).times(half.plus(1)).plus(1);
  return start
    .times(half.plus(1))
    .over(denominator)
    .plus(gain.times(step.times(half.plus(0.5)).over(denominator)));
}

/** A cheaper mean, for a first estimate: half a step of the implicit Euler method. */
function roughMeanOver(step: Formula, start: Formula, { gain, loss }: GainAndLoss): Formula {
  return start.plus(gain.times(step.times(0.5))).over(loss.times(step.times(0.5)).max(0).plus(1));
}

/**
 * Has the convolutions in some formulas made, with some symbols taking other values, and returns them. Those of
 * different rounds can be read together.
 */
export type Convolve = (round: number, formulas: readonly Formula[], overrides: Values) => Values;

/**
 * A second-order step of the local terms that keeps fields positive however stiff they are. It estimates the mean
 * of each variable over the step, and evaluates all rates once, there. So whatever the rates conserve, it conserves.
 * Gradients are those of the state `halfway`. Convolutions are taken of each estimate in turn.
 */
export function positiveStep(cell: Cell, step: Formula, convolve: Convolve, halfway = cell): Values {
  const { space, state } = cell;
  const { equations } = space;
  const rates = switchedRates(space);
  const around = { ...switchValues(cell), ...gradientsOf(halfway) };
  const all = Object.values(rates);
  const ofFields = equations.fields.map(({ source }) => source);
  convolve(0, readsGradients(cell) ? all : ofFields, {});
  const meansAt = (temperature: Formula, mean: typeof meanOver, convolved: Values = {}): Values => {
    const means: Record<string, Formula> = {
      ...around,
      ...convolved,
      temperature,
      [switchTemperature.name]: temperature,
    };
    for (const field of equations.fields) {
      const { name } = field;
      if (name in rates)
        means[name] = cell.at(mean(step, named(name), balanceOf(field, rates[name], space)), means);
    }
    return means;
  };
  const staged = createStager(cell.space);
  const early = meansAt(cell.temperature, roughMeanOver);
  const convolved = convolve(1, all, early);
  let temperature = cell.temperature;
  if (rates.enthalpy) {
    const gained = meanOver(step, constant(0), {
      gain: rates.enthalpy,
      loss: dampingRates(equations).enthalpy,
    });
    const enthalpy = state.enthalpy.plus(cell.at(gained, { ...early, ...convolved }));
    temperature = shared(staged(cell.at(temperatureFromEnthalpy(equations), { ...early, enthalpy })));
  }
  const estimates = meansAt(temperature, meanOver, convolved);
  const means = { ...estimates, ...convolve(2, all, estimates) };
  return mapValues(rates, (rate, name) => staged(state[name].plus(cell.at(rate, means).times(step))));
}

/** Gaussian elimination on formulas. The matrix I − Δt J of decaying variables needs no pivoting. */
function solve(matrix: Formula[][], right: Formula[]): Formula[] {
  if (right.length === 0) return [];
  const [[pivot, ...top], ...rows] = matrix;
  const rest = solve(
    rows.map(([first, ...row]) =>
      row.map((entry, column) => entry.minus(first.over(pivot).times(top[column]))),
    ),
    rows.map(([first], row) => right[row + 1].minus(first.over(pivot).times(right[0]))),
  );
  return [
    top.reduce((value, entry, column) => value.minus(entry.times(rest[column])), right[0]).over(pivot),
    ...rest,
  ];
}

/**
 * Newton's correction to `iterate` for u = start + Δt f(u). The switches and the gradients are held as they are in
 * `guess`: across a jump the equation may have no solution, or two.
 */
export function newtonCorrection(
  space: Discretisation,
  start: Values,
  guess: Values,
  iterate: Values,
  step: Formula,
  convolved: Values,
): Values {
  const temperature = temperatureFromEnthalpy(space.equations);
  const rates = mapValues(switchedRates(space), (rate) => substitute(rate, { temperature }));
  const names = Object.keys(rates);
  const held = new Cell(space, guess);
  const values = { ...iterate, ...switchValues(held, start), ...gradientsOf(held), ...convolved };
  const at = (formula: Formula): Formula => space.inputs.place(formula, values).times(step);
  const matrix = names.map((row) =>
    names.map((column) => constant(+(row === column)).minus(at(derivative(rates[row], column)))),
  );
  const correction = solve(
    matrix,
    names.map((name) => start[name].minus(iterate[name]).plus(at(rates[name]))),
  );
  return Object.fromEntries(names.map((name, index) => [name, correction[index]]));
}
