import { checkNumber, checkOptions } from '../../core/checks.js';
import type { Formula } from '../../core/formula.js';
import { createOperator, type Operator } from '../../core/operator.js';
import type { ParametersOf } from '../../core/parameter-types.js';
import { onceIgnited, parameter, symbol, symbols } from '../../core/parameter.js';
import { formula } from '../../core/parser.js';
import type { Scalar } from '../../core/varying.js';
import { boltzmannFactor, heatingValueOf, ignitionTemperatureOf, oneStep } from './reaction.js';

/** Options of {@link collisionReaction}. */
export interface CollisionOptions {
  /** Ā, in 1/(s √K). */
  readonly preExponential: Scalar;
  /** The activation energy over the gas constant, T_ac, in K. */
  readonly activationTemperature: Scalar;
  /** The net heat released by burning, H, in J/kg. */
  readonly heatingValue: Scalar;
  /** In K. None by default. A steady front needs one if the fuel reacts noticeably at the ambient temperature. */
  readonly ignitionTemperature?: Scalar;
}

/** Options of {@link twoStepReaction}. Those of {@link CollisionOptions} are for the first step. */
export interface TwoStepOptions extends CollisionOptions {
  /** The heat that the first step takes up, q_A, in J/kg. The second releases H + q_A. */
  readonly pyrolysisHeat: Scalar;
  /** B̄, in 1/(s √K). */
  readonly gasPreExponential: Scalar;
  /** In K. */
  readonly gasActivationTemperature: Scalar;
  /** The orders m and n of the two steps, each at least 1. `[1, 1]` by default. */
  readonly orders?: readonly [number, number];
}

const { temperature, biomass } = symbols;
const collisionNames = [
  'preExponential',
  'activationTemperature',
  'heatingValue',
  'ignitionTemperature',
] as const;

function frequency(name: string, value: Scalar, symbol: string): Formula {
  return parameter(name, value, { symbol, unit: '1/(s √K)', minimum: 0 }).times(temperature.sqrt());
}

/** The rate of the solid fuel, and a function that applies the ignition switch, if there is one. */
function solidRate(options: CollisionOptions): [Formula, (rate: Formula) => Formula] {
  const threshold =
    options.ignitionTemperature === undefined
      ? undefined
      : ignitionTemperatureOf(options.ignitionTemperature);
  const switched = (rate: Formula): Formula => (threshold ? onceIgnited(threshold, rate) : rate);
  const rate = frequency('preExponential', options.preExponential, '\\bar A').times(
    boltzmannFactor('activationTemperature', options.activationTemperature),
  );
  return [switched(rate), switched];
}

/** Combustion at the rate Ā √T exp(−T_ac/T) of collision theory. */
export function collisionReaction(options: CollisionOptions): Operator<ParametersOf<CollisionOptions>> {
  checkOptions('collisionReaction', options, collisionNames);
  return oneStep('collisionReaction', solidRate(options)[0], heatingValueOf(options.heatingValue));
}

/** Solid fuel takes up heat to become the field `gas`, which burns. Each step has the rate of {@link collisionReaction}. */
export function twoStepReaction(options: TwoStepOptions): Operator<ParametersOf<TwoStepOptions>> {
  const label = 'twoStepReaction';
  checkOptions(label, options, [
    ...collisionNames,
    'pyrolysisHeat',
    'gasPreExponential',
    'gasActivationTemperature',
    'orders',
  ]);
  const [solid, gas] = [biomass, symbol('gas')].map((field, step) => {
    const order = checkNumber(`${label}: orders[${step}]`, (options.orders ?? [1, 1])[step], { minimum: 1 });
    return order === 1 ? field : field.max(0).pow(order);
  });
  const [rate, switched] = solidRate(options);
  const gasRate = frequency('gasPreExponential', options.gasPreExponential, '\\bar B').times(
    boltzmannFactor('gasActivationTemperature', options.gasActivationTemperature, 'T_B'),
  );
  const pyrolysis = rate.times(solid);
  const burning = switched(gasRate).times(gas);
  const taken = parameter('pyrolysisHeat', options.pyrolysisHeat, {
    symbol: 'q_A',
    unit: 'J/kg',
    minimum: 0,
  });
  return createOperator({
    name: label,
    kind: 'reaction',
    fields: { gas: { minimum: 0, symbol: 'C_B' } },
    // The paper's (2.4) charges q_A + q_B for the first step, by which a complete burn would take up heat.
    heating: formula`density * ((${heatingValueOf(options.heatingValue)} + ${taken}) * ${burning} - ${taken} * ${pyrolysis})`,
    sources: { biomass: pyrolysis.negate(), gas: pyrolysis.minus(burning) },
  });
}
