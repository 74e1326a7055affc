import { derivative, namesIn, nodesOf, rewriter, substitute } from '../../core/algebra.js';
import type { Equations } from '../../core/equations.js';
import { constant, type Formula, isComparison, named, sum, where } from '../../core/formula.js';
import { withoutGradients } from '../../core/gradients.js';
import { symbols } from '../../core/parameter.js';
import { alongNormal, isIsotropic, isZeroTensor } from '../../core/tensor.js';
import { shift } from '../kernel/stencil.js';
import { type Axis, varying, widestSpacing } from './axes.js';
import type { Cell, Discretisation } from './cell.js';
import type { Values } from './inputs.js';

/** The temperature that the switch reads. It is a symbol of its own, so that derivatives leave the switch alone. */
export const switchTemperature = named('@switch');
/** The squared change of temperature over one cell, towards hotter neighbours. */
const rise = named('@rise');
/** The same towards colder ones. */
const drop = named('@drop');

/**
 * The share of the cell that is above the threshold, if the temperature is linear across it. The slope is the
 * length of the gradient, so that a front is treated alike whichever way it runs.
 */
function burningShare(threshold: Formula, narrowing: Formula): Formula {
  const excess = switchTemperature.minus(threshold);
  const hot = excess.atLeast(0);
  const squaredSlope = where(hot, drop, rise).times(narrowing);
  const crossed = squaredSlope.above(excess.times(2).pow(2));
  return where(crossed, excess.over(squaredSlope.sqrt()).plus(0.5), hot);
}

/**
 * 1/δ², where δ = √(α (T_pc − T∞) / q) is the thickness of a front, and q the rate at which fuel that has just
 * ignited heats itself. δ is 0.28 m in the base model, whose preheating zone α/c is 0.30 m.
 */
export function frontSharpness(equations: Equations, { direction }: Pick<Axis, 'direction'>): Formula {
  const { heating, conductivity, ambient, ignitionTemperature = ambient } = equations;
  const switches = nodesOf(heating).filter(({ operation }) => operation === 'ignition');
  const release = sum(switches.map((node) => derivative(heating, node).times(node.operands[2])));
  const conduction = alongNormal(conductivity, direction).times(ignitionTemperature.minus(ambient));
  const sharpness = withoutGradients(equations, release.abs().over(conduction.max(1e-100)));
  // Heat that goes far does not make a front thin.
  const distant = Object.fromEntries(equations.convolutions.map(({ name }) => [name, 0]));
  return substitute(substitute(sharpness, { temperature: ignitionTemperature }), distant);
}

/**
 * The temperature is not linear across a cell of more front thicknesses than this, so the switch spans no more: over
 * two, the excess ahead of a front has fallen to e⁻² of that at ignition.
 */
const widestSwitch = 2;

/** The factor on the squared slope that holds the switch to that width, on cells of a width along a direction. */
function narrowingOf(equations: Equations, axis: Axis): Formula {
  const fresh = Object.fromEntries(equations.fields.map(({ name, initial }) => [name, initial]));
  const sharpness = substitute(frontSharpness(equations, axis), fresh).times(axis.spacing.pow(2));
  return constant(widestSwitch ** 2).over(sharpness.max(widestSwitch ** 2));
}

/** Where the thickness of a front depends on its direction, each axis is narrowed by itself, in `switchValues`. */
function commonNarrowing({ equations, axes }: Discretisation): Formula {
  return isIsotropic(equations.conductivity)
    ? narrowingOf(equations, { ...axes[0], spacing: widestSpacing(axes) })
    : constant(1);
}

/** The range of temperatures over which the switch of a cell turns on, in K. */
export function switchSpan(cell: Cell): Formula {
  return cell.at(rise.max(drop).times(commonNarrowing(cell.space)).sqrt(), switchValues(cell));
}

/** A function that writes out the ignition switches in formulas of the model. */
export function switchWriter(space: Discretisation): (formula: Formula) => Formula {
  const { equations, ignition } = space;
  // The temperature is linear across a cell only if heat is conducted, and nothing caps it.
  const pointwise =
    ignition === 'pointwise' || isZeroTensor(equations.conductivity) || equations.maximumTemperature;
  const narrowing = commonNarrowing(space);
  const { temperature } = symbols;
  const atStart = Object.fromEntries(equations.fields.map(({ name }) => [name, named(`@start ${name}`)]));
  return rewriter((node) => {
    const {
      operation,
      operands: [tested, threshold, rate],
    } = node;
    // Tested within a step, a limit on a field would stop the field just short of it.
    if (isComparison(node) && !namesIn(node).has(temperature.name)) return substitute(node, atStart);
    if (operation !== 'ignition' || tested.name !== temperature.name) return undefined;
    const burning = substitute(rate, { temperature: temperature.max(threshold) });
    if (pointwise) return where(switchTemperature.atLeast(threshold), burning, 0);
    const share = burningShare(threshold, narrowing);
    return where(share.above(0), share.times(burning), 0);
  });
}

/** What the written-out switches read in a cell, and in the state from which its step starts. */
export function switchValues(cell: Cell, start = cell.state): Values {
  const { temperature, surroundings } = cell;
  const { equations, axes } = cell.space;
  const squared = (change: (back: Formula, ahead: Formula) => Formula): Formula =>
    sum(
      varying(axes).map((axis) =>
        change(shift(surroundings, axis.along, -1), shift(surroundings, axis.along, 1))
          .max(constant(0))
          .pow(2)
          .times(isIsotropic(equations.conductivity) ? 1 : cell.at(narrowingOf(equations, axis))),
      ),
    );
  return {
    ...Object.fromEntries(Object.entries(start).map(([name, value]) => [`@start ${name}`, value])),
    [switchTemperature.name]: temperature,
    [rise.name]: squared((back, ahead) => back.max(ahead).minus(temperature)),
    [drop.name]: squared((back, ahead) => temperature.minus(back.min(ahead))),
  };
}
