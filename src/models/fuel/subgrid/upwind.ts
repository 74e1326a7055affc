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

type Gas = readonly [temperature: Formula | Forcing, oxygen: Formula | Forcing];

/** Equations (54), (55), (59) and (60). The ramp, and the high fire's `fade`, are ours: they follow the paper's text. */
function passingFire(rise: number, fade: number, width: number, ramp: number): Gas {
  const strength = formula`1 - 0.95 * tanh((time - ${fade}) / ${width})`;
  return [
    formula`300 + ${rise / 2} * ${strength} * min(1, time / ${ramp})`,
    formula`0.15 + 0.045 * (2 - ${strength})`,
  ];
}

function gasOf(label: string, upwind: Upwind): Gas {
  if (typeof upwind === 'object') {
    checkOptions(label, upwind, ['temperature', 'oxygen']);
    return [upwind.temperature, upwind.oxygen ?? freshOxygen];
  }
  const name = checkChoice(label, upwind, ['high', 'low', 'oscillating']);
  if (name !== 'oscillating')
    return name === 'high' ? passingFire(700, 150, 50, 15) : passingFire(200, 500, 120, 100);
  const wave = formula`sin(${Math.PI / 30} * (time - 15))`;
  return [wave.times(450).plus(750), wave.times(-0.06).plus(0.18)];
}

/** √V_g: equation (52) for the low fire, and else (53). */
export function paperDeviation(upwind: Upwind): Formula {
  return upwind === 'low' ? formula`30 + (temperature - 243.59) / 3` : formula`60 + (temperature - 300) / 6`;
}

/** Advection for a cell without neighbours: the upwind gas replaces the cell's at a rate, in 1/s. */
export function inflow(label: string, upwind: Upwind, rate: number, capacity: Formula): Operator {
  const [hot, fresh] = gasOf(label, upwind);
  const temperature = parameter('upwindTemperature', hot, {
    unit: 'K',
    ...kelvinRange,
    minimum: Math.ceil(coldestGas),
  });
  const oxygen = parameter('upwindOxygen', fresh, { unit: 'kg/m³', minimum: 0, maximum: 1.5 });
  return createOperator({
    name: 'inflow',
    kind: 'inflow',
    heating: formula`${capacity} * ${rate} * (${temperature} - temperature)`,
    sources: { oxygen: oxygen.minus(symbol('oxygen')).times(rate) },
  });
}
