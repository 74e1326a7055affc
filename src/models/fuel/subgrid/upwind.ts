import { checkChoice, checkOptions } from '../../../core/checks.js';
import type { Formula } from '../../../core/formula.js';
import { createOperator, type Operator } from '../../../core/operator.js';
import { parameter, symbol } from '../../../core/parameter.js';
import { formula } from '../../../core/parser.js';
import { type Forcing, kelvinRange } from '../forcing.js';
import { coldestGas, freshOxygen } from './operators.js';

/** The gas that blows into a cell: one of the paper's three fires, or your own. */
export type Upwind =
  | 'high'
  | 'low'
  | 'oscillating'
  | {
      /** In K. */
      readonly temperature: Forcing;
      /** In kg/m³. 0.21 by default. */
      readonly oxygen?: Forcing;
    };

interface UpwindGas {
  readonly temperature: Formula | Forcing;
  readonly oxygen: Formula | Forcing;
}

/** A fire's rise in K, and in s when it fades, over what time, and how long it takes to come. */
const passingFires = {
  high: { rise: 700, fade: 150, width: 50, ramp: 15 },
  low: { rise: 200, fade: 500, width: 120, ramp: 100 },
};

/** Equations (54), (55), (59) and (60). The ramp, and the high fire's `fade`, are ours: they follow the paper's text. */
function passingFire({ rise, fade, width, ramp }: typeof passingFires.high): UpwindGas {
  const strength = formula`1 - 0.95 * tanh((time - ${fade}) / ${width})`;
  return {
    temperature: formula`300 + ${rise / 2} * ${strength} * min(1, time / ${ramp})`,
    oxygen: formula`0.15 + 0.045 * (2 - ${strength})`,
  };
}

function gasOf(label: string, upwind: Upwind): UpwindGas {
  if (typeof upwind === 'object') {
    checkOptions(label, upwind, ['temperature', 'oxygen']);
    return { temperature: upwind.temperature, oxygen: upwind.oxygen ?? freshOxygen };
  }
  const name = checkChoice(label, upwind, ['high', 'low', 'oscillating']);
  if (name !== 'oscillating') return passingFire(passingFires[name]);
  const wave = formula`sin(${Math.PI / 30} * (time - 15))`;
  return { temperature: wave.times(450).plus(750), oxygen: wave.times(-0.06).plus(0.18) };
}

/** √V_g: equation (52) for the low fire, and else (53). */
export function paperDeviation(upwind: Upwind): Formula {
  return upwind === 'low' ? formula`30 + (temperature - 243.59) / 3` : formula`60 + (temperature - 300) / 6`;
}

/** Advection for a cell without neighbours: the upwind gas replaces the cell's at a rate, in 1/s. */
export function inflow(label: string, upwind: Upwind, rate: number, capacity: Formula): Operator {
  const gas = gasOf(label, upwind);
  const temperature = parameter('upwindTemperature', gas.temperature, {
    unit: 'K',
    ...kelvinRange,
    minimum: Math.ceil(coldestGas),
  });
  const oxygen = parameter('upwindOxygen', gas.oxygen, { unit: 'kg/m³', minimum: 0, maximum: 1.5 });
  return createOperator({
    name: 'inflow',
    kind: 'inflow',
    heating: formula`${capacity} * ${rate} * (${temperature} - temperature)`,
    sources: { oxygen: oxygen.minus(symbol('oxygen')).times(rate) },
  });
}
