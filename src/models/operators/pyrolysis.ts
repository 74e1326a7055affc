import { checkOptions } from '../../core/checks.js';
import { constant, where } from '../../core/formula.js';
import { createOperator, type Operator } from '../../core/operator.js';
import { onceIgnited, parameter, type Scalar, symbol, symbols } from '../../core/parameter.js';
import { moistureRange } from './moisture.js';
import { ignitionTemperatureOf, oneStep } from './reaction.js';

const { biomass, density } = symbols;

/** Options of {@link halfLifeReaction}. */
export interface HalfLifeOptions {
  /** t½, in s. */
  readonly halfLife: Scalar;
  /** T_p, in K. */
  readonly ignitionTemperature: Scalar;
  /** The biomass at which a flame goes out for good, c_min. 0.1 by default. Spread rates depend on it. */
  readonly burnOut?: Scalar;
}

/** Fuel that is lost at a constant rate once it has ignited, and gives no heat: that is left to {@link flameRadiation}. */
export function halfLifeReaction(options: HalfLifeOptions): Operator {
  checkOptions('halfLifeReaction', options, ['halfLife', 'ignitionTemperature', 'burnOut']);
  const rate = constant(Math.LN2).over(
    parameter('halfLife', options.halfLife, { symbol: 't_\\mathrm{half}', unit: 's', positive: true }),
  );
  const burnOut = parameter('burnOut', options.burnOut ?? 0.1, {
    symbol: 'Y_\\mathrm{min}',
    positive: true,
    maximum: 1,
  });
  const switched = onceIgnited(ignitionTemperatureOf(options.ignitionTemperature), rate);
  return oneStep('halfLifeReaction', where(biomass.above(burnOut), switched, 0), constant(0));
}

/** Options of {@link multivaluedEnthalpy}. */
export interface MultivaluedEnthalpyOptions {
  /** M_v, in kg of water per kg of dry fuel. */
  readonly moisture: Scalar;
  /** T_v, in K. 373.15 by default. */
  readonly boilingTemperature?: Scalar;
  /** Λ_v, in J/kg. 2.25e6 by default. */
  readonly vaporisationHeat?: Scalar;
}

/**
 * The sharp limit of {@link moisture}: the temperature halts at boiling until the water is gone, and never passes the
 * model's ignition temperature. When the biomass falls to `burnOut`, the field `spent` turns 1, and the water and the
 * heat held beyond ignition are forgotten.
 */
export function multivaluedEnthalpy(options: MultivaluedEnthalpyOptions): Operator {
  checkOptions('multivaluedEnthalpy', options, ['moisture', 'boilingTemperature', 'vaporisationHeat']);
  const content = parameter('moisture', options.moisture, { ...moistureRange, symbol: 'M' });
  const boiling = parameter('boilingTemperature', options.boilingTemperature ?? 373.15, {
    symbol: 'T_v',
    unit: 'K',
    positive: true,
  });
  const latent = parameter('vaporisationHeat', options.vaporisationHeat ?? 2.25e6, {
    symbol: '\\Lambda_v',
    unit: 'J/kg',
    minimum: 0,
    suspectBelow: 1e4,
  });
  const [spent, ignition] = [symbol('spent'), symbol('ignitionTemperature', 500)];
  return createOperator({
    name: 'multivaluedEnthalpy',
    kind: 'moisture',
    fields: { spent: { minimum: 0, maximum: 1 } },
    latentHeat: [
      { from: boiling, to: boiling, heat: density.times(content, latent, constant(1).minus(spent)) },
    ],
    maximumTemperature: ignition,
    updates: { spent: where(biomass.above(symbol('burnOut', 0.1)), spent, 1) },
    positive: { 'the gap from boiling up to the ignition temperature': ignition.minus(boiling) },
  });
}
