import { checkOptions } from '../../core/checks.js';
import { createOperator, type Operator } from '../../core/operator.js';
import { parameter, type Scalar, symbols } from '../../core/parameter.js';

/** Options of {@link newtonCooling}. */
export interface NewtonCoolingOptions {
  /** Heat lost to the air for each kelvin above ambient, h, in W/(m³ K). */
  readonly cooling: Scalar;
}

/** Heat lost to the air above: −h (T − T∞). */
export function newtonCooling(options: NewtonCoolingOptions): Operator {
  checkOptions('newtonCooling', options, ['cooling']);
  const { temperature, ambientTemperature, density, specificHeat } = symbols;
  const cooling = parameter('cooling', options.cooling, {
    symbol: 'h',
    unit: 'W/(m³ K)',
    minimum: 0,
    // Embers that would take about an hour to cool.
    suspectBelow: density.times(specificHeat, 3e-4),
  });
  return createOperator({
    name: 'newtonCooling',
    kind: 'cooling',
    heating: cooling.times(temperature.minus(ambientTemperature)).negate(),
  });
}
