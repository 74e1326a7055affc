import { checkOptions } from '../../core/checks.js';
import type { Formula } from '../../core/formula.js';
import { createOperator, type Operator } from '../../core/operator.js';
import type { ParametersOf } from '../../core/parameter-types.js';
import { onceIgnited, parameter, symbols } from '../../core/parameter.js';
import { ignitionThreshold } from '../../core/shared-quantities.js';
import { coldestKelvin } from '../../core/units.js';
import type { Scalar } from '../../core/varying.js';

/** What every one-step reaction takes. */
export interface CombustionOptions {
  /** Heat released by burning, H, in J/kg. */
  readonly heatingValue: Scalar;
  /** Nothing burns below this temperature, T_pc, in K. */
  readonly ignitionTemperature: Scalar;
}

/** Options of {@link arrhenius}. */
export interface ArrheniusOptions extends CombustionOptions {
  /** A, in 1/s. */
  readonly preExponential: Scalar;
  /** The activation energy over the gas constant, T_ac, in K. */
  readonly activationTemperature: Scalar;
}

/** Options of {@link heaviside}. */
export interface HeavisideOptions extends CombustionOptions {
  /** The share of the remaining fuel that burns each second, A, in 1/s. */
  readonly reactionRate: Scalar;
}

const { temperature, biomass, density, ambientTemperature } = symbols;

export function heatingValueOf(value: Scalar): Formula {
  return parameter('heatingValue', value, { symbol: 'H', unit: 'J/kg', minimum: 0, suspectBelow: 6e4 });
}

export function ignitionTemperatureOf(value: Scalar): Formula {
  return parameter('ignitionTemperature', value, {
    symbol: 'T_\\mathrm{pc}',
    unit: 'K',
    minimum: 0,
    suspectBelow: ambientTemperature.plus(1).max(coldestKelvin),
  });
}

/** The ignition temperature for an operator that has no switch of its own: the one that it is given, or the model's. */
export function ignitionOf(
  { ignitionTemperature }: { readonly ignitionTemperature?: Scalar },
  assumed: number,
): Formula {
  return ignitionTemperature === undefined
    ? ignitionThreshold(assumed)
    : ignitionTemperatureOf(ignitionTemperature);
}

/** exp(−T_ac/T), with T_ac as a parameter. */
export function boltzmannFactor(name: string, value: Scalar, symbol = 'T_\\mathrm{ac}'): Formula {
  return parameter(name, value, { symbol, unit: 'K', minimum: 0 }).negate().over(temperature).exp();
}

/** Fuel that burns in one step, at a rate in 1/s. */
export function oneStep(name: string, rate: Formula, heatingValue: Formula): Operator {
  const burning = rate.times(biomass);
  return createOperator({
    name,
    kind: 'reaction',
    heating: density.times(heatingValue, burning),
    sources: { biomass: burning.negate() },
  });
}

export const arrheniusNames = [
  'preExponential',
  'heatingValue',
  'activationTemperature',
  'ignitionTemperature',
] as const;

/** Ψ, in 1/s. */
export function arrheniusRate(options: ArrheniusOptions): Formula {
  const factor = parameter('preExponential', options.preExponential, {
    symbol: 'A',
    unit: '1/s',
    minimum: 0,
  });
  const rate = factor.times(boltzmannFactor('activationTemperature', options.activationTemperature));
  return onceIgnited(ignitionTemperatureOf(options.ignitionTemperature), rate);
}

/** Combustion at the rate Ψ = A exp(−T_ac/T) from the ignition temperature up. */
export function arrhenius(options: ArrheniusOptions): Operator<ParametersOf<ArrheniusOptions>> {
  checkOptions('arrhenius', options, arrheniusNames);
  return oneStep('arrhenius', arrheniusRate(options), heatingValueOf(options.heatingValue));
}

/** Combustion at a constant rate from the ignition temperature up. */
export function heaviside(options: HeavisideOptions): Operator<ParametersOf<HeavisideOptions>> {
  checkOptions('heaviside', options, ['reactionRate', 'heatingValue', 'ignitionTemperature']);
  const rate = parameter('reactionRate', options.reactionRate, { symbol: 'A', unit: '1/s', minimum: 0 });
  const heatingValue = heatingValueOf(options.heatingValue);
  return oneStep(
    'heaviside',
    onceIgnited(ignitionTemperatureOf(options.ignitionTemperature), rate),
    heatingValue,
  );
}
