import { checkChoice, checkOptions } from '../../core/checks.js';
import { constant } from '../../core/formula.js';
import { createOperator, type Operator } from '../../core/operator.js';
import type { ParametersOf } from '../../core/parameter-types.js';
import { parameter, symbols } from '../../core/parameter.js';
import { formula } from '../../core/parser.js';
import type { Scalar } from '../../core/varying.js';

/** Options of {@link mixture}. */
export interface MixtureOptions {
  /** `'frozen'` keeps the capacity of the unburnt bed. `'evolving'` puts air in the place of burnt fuel. */
  readonly form: 'frozen' | 'evolving';
  /** The share of the bed's volume that is solid fuel at full load, R₀. */
  readonly solidFraction: Scalar;
  /** ρ_a, in kg/m³. 1 by default. */
  readonly airDensity?: Scalar;
  /** c_a, in J/(kg K). 1000 by default. */
  readonly airSpecificHeat?: Scalar;
}

/** The heat capacity of fuel and air together, ρC Y + ρ_a c_a (1 − R₀Y). Without it, the fuel alone counts: ρC. */
export function mixture(options: MixtureOptions): Operator<ParametersOf<MixtureOptions> | 'heatedFuel'> {
  checkOptions('mixture', options, ['form', 'solidFraction', 'airDensity', 'airSpecificHeat']);
  const { biomass } = symbols;
  const evolving = checkChoice('mixture: form', options.form, ['frozen', 'evolving']) === 'evolving';
  // A parameter, so that moisture can scale its water alike.
  const fuel = evolving ? parameter('heatedFuel', biomass, { symbol: 'Y_c' }) : constant(1);
  const solid = parameter('solidFraction', options.solidFraction, { symbol: 'R_0', minimum: 0, maximum: 1 });
  const air = parameter('airDensity', options.airDensity ?? 1, {
    symbol: '\\rho_a',
    unit: 'kg/m³',
    positive: true,
  }).times(
    parameter('airSpecificHeat', options.airSpecificHeat ?? 1000, {
      symbol: 'c_a',
      unit: 'J/(kg K)',
      positive: true,
      suspectBelow: 20,
    }),
  );
  return createOperator({
    name: 'mixture',
    kind: 'mixture',
    heatCapacity: formula`density * specificHeat * ${fuel} + ${air} * (1 - ${solid} * ${fuel})`,
  });
}
