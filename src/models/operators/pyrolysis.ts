import { checkOptions } from '../../core/checks.js';
import { constant, type Formula, where } from '../../core/formula.js';
import { createOperator, type Operator } from '../../core/operator.js';
import type { ParametersOf } from '../../core/parameter-types.js';
import { onceIgnited, parameter, symbol, symbols } from '../../core/parameter.js';
import { burnOutBiomass } from '../../core/shared-quantities.js';
import type { Scalar } from '../../core/varying.js';
import { papers } from '../papers.js';
import { moistureRange } from './moisture.js';
import { ignitionOf, ignitionTemperatureOf, oneStep } from './reaction.js';

const { biomass, density } = symbols;

/** c_min of Asensio et al. (2021). */
const paperBurnOut = 0.1;

/** The biomass at which a flame goes out: the one that an operator is given, or the model's. */
export function burnOutOf({ burnOut }: { readonly burnOut?: Scalar }): Formula {
  if (burnOut === undefined) return burnOutBiomass(paperBurnOut);
  return parameter('burnOut', burnOut, { symbol: 'Y_\\mathrm{min}', positive: true, maximum: 1 });
}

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
export function halfLifeReaction(options: HalfLifeOptions): Operator<ParametersOf<HalfLifeOptions>> {
  checkOptions('halfLifeReaction', options, ['halfLife', 'ignitionTemperature', 'burnOut']);
  const rate = constant(Math.LN2).over(
    parameter('halfLife', options.halfLife, { symbol: 't_\\mathrm{half}', unit: 's', positive: true }),
  );
  const burnOut = burnOutOf({ burnOut: options.burnOut ?? paperBurnOut });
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
  /** In K. Only for a model without an ignition switch, whose threshold it otherwise takes. */
  readonly ignitionTemperature?: Scalar;
  /** The biomass at which a flame goes out. Only for a model whose reaction does not say. */
  readonly burnOut?: Scalar;
}

/**
 * The sharp limit of {@link moisture}: the temperature halts at boiling until the water is gone, and never passes the
 * model's ignition temperature. When the biomass falls to `burnOut`, the field `spent` turns 1, and the water and the
 * heat held beyond ignition are forgotten.
 */
export function multivaluedEnthalpy(
  options: MultivaluedEnthalpyOptions,
): Operator<ParametersOf<MultivaluedEnthalpyOptions>> {
  checkOptions('multivaluedEnthalpy', options, [
    'moisture',
    'boilingTemperature',
    'vaporisationHeat',
    'ignitionTemperature',
    'burnOut',
  ]);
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
  const spent = symbol('spent');
  const ignition = ignitionOf(options, 500);
  return createOperator({
    name: 'multivaluedEnthalpy',
    kind: 'moisture',
    citations: [papers.asensio2021],
    fields: { spent: { minimum: 0, maximum: 1 } },
    latentHeat: [
      { from: boiling, to: boiling, heat: density.times(content, latent, constant(1).minus(spent)) },
    ],
    maximumTemperature: ignition,
    updates: { spent: where(biomass.above(burnOutOf(options)), spent, 1) },
    positive: { 'the gap from boiling up to the ignition temperature': ignition.minus(boiling) },
  });
}
