import { checkOptions } from '../../core/checks.js';
import { where } from '../../core/formula.js';
import { createOperator, type Operator } from '../../core/operator.js';
import type { ParametersOf } from '../../core/parameter-types.js';
import { parameter, symbols } from '../../core/parameter.js';
import type { Scalar } from '../../core/varying.js';

/** Options of {@link newtonCooling}. */
export interface NewtonCoolingOptions {
  /** Heat lost to the air for each kelvin above ambient, h, in W/(m³ K). */
  readonly cooling: Scalar;
}

/** Heat lost to the air above: −h (T − T∞). */
export function newtonCooling(options: NewtonCoolingOptions): Operator<ParametersOf<NewtonCoolingOptions>> {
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

/** Options of {@link powerLawCooling}. */
export interface PowerLawCoolingOptions {
  /** h̄, in W/m³ per K to the power 1 + n. */
  readonly cooling: Scalar;
  /** n: ⅓, the default, for turbulent free convection, and ¼ for laminar. */
  readonly coolingExponent?: Scalar;
}

/** Heat lost by free convection, which strengthens as the fuel gets hotter: −h̄ |T − T∞|ⁿ (T − T∞). */
export function powerLawCooling(
  options: PowerLawCoolingOptions,
): Operator<ParametersOf<PowerLawCoolingOptions>> {
  checkOptions('powerLawCooling', options, ['cooling', 'coolingExponent']);
  const cooling = parameter('cooling', options.cooling, {
    symbol: '\\bar h',
    unit: 'W/(m³ Kⁿ⁺¹)',
    minimum: 0,
  });
  const exponent = parameter('coolingExponent', options.coolingExponent ?? 1 / 3, {
    symbol: 'n',
    minimum: 0,
  });
  const excess = symbols.temperature.minus(symbols.ambientTemperature);
  // One power, because the product of two would have the slope 0 × ∞ at ambient.
  const loss = where(excess.atLeast(0), 1, -1).times(excess.abs().pow(exponent.plus(1)));
  return createOperator({ name: 'powerLawCooling', kind: 'cooling', heating: cooling.times(loss).negate() });
}
