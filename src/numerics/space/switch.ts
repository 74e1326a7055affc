import { rewriter, substitute } from '../../core/algebra.js';
import { constant, type Formula, named, sum, where } from '../../core/formula.js';
import { symbols } from '../../core/parameter.js';
import { shift } from '../kernel/stencil.js';
import type { Cell, Ignition } from './cell.js';
import type { Values } from './inputs.js';

/** The temperature that the switch reads. It is a symbol of its own, so that derivatives leave the switch alone. */
export const switchTemperature = named('@switch');
/** The squared change of temperature over one cell, towards hotter and towards colder neighbours. */
const [rise, drop] = [named('@rise'), named('@drop')];

/**
 * The share of the cell that is above the threshold, if the temperature is linear across it. The slope is the
 * length of the gradient, so that a front is treated alike whichever way it runs.
 */
function burningShare(threshold: Formula): Formula {
  const excess = switchTemperature.minus(threshold);
  const hot = excess.atLeast(0);
  const squaredSlope = where(hot, drop, rise);
  const crossed = squaredSlope.above(excess.times(2).pow(2));
  return where(crossed, excess.over(squaredSlope.sqrt()).plus(0.5), hot);
}

/** A function that writes out the ignition switches in formulas of the model. */
export function switchWriter(ignition: Ignition): (formula: Formula) => Formula {
  const { temperature } = symbols;
  return rewriter(({ operation, operands: [tested, threshold, rate] }) => {
    if (operation !== 'ignition' || tested.name !== temperature.name) return undefined;
    const burning = substitute(rate, { temperature: temperature.max(threshold) });
    if (ignition === 'pointwise') return where(switchTemperature.atLeast(threshold), burning, 0);
    const share = burningShare(threshold);
    return where(share.above(0), share.times(burning), 0);
  });
}

/** What the written-out switches read in a cell. */
export function switchValues(cell: Cell): Values {
  const { temperature, surroundings } = cell;
  const axes = [...cell.space.grid.cells.keys()];
  const squared = (change: (back: Formula, ahead: Formula) => Formula): Formula =>
    sum(
      axes.map((axis) =>
        change(shift(surroundings, axis, -1), shift(surroundings, axis, 1))
          .max(constant(0))
          .pow(2),
      ),
    );
  return {
    [switchTemperature.name]: temperature,
    [rise.name]: squared((back, ahead) => back.max(ahead).minus(temperature)),
    [drop.name]: squared((back, ahead) => temperature.minus(back.min(ahead))),
  };
}
