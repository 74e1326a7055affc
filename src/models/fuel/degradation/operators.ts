import { checkOptions } from '../../../core/checks.js';
import { fdsGasConstant, stefanBoltzmann } from '../../../core/constants.js';
import type { Formula } from '../../../core/formula.js';
import { createOperator, type Operator } from '../../../core/operator.js';
import type { ParametersOf } from '../../../core/parameter-types.js';
import { parameter, symbol, symbols } from '../../../core/parameter.js';
import { formula } from '../../../core/parser.js';
import type { Scalar } from '../../../core/varying.js';
import { moistureRange } from '../../operators/moisture.js';
import { kelvinRange } from '../forcing.js';
import { constantNames, declareConstants, type DegradationConstants } from './constants.js';

/** Options of {@link degradation}. */
export interface DegradationOptions extends DegradationConstants<Scalar> {
  /** Of a particle, σ, in 1/m. */
  readonly surfaceToVolume: Scalar;
  /** Of the dry solid, ρ₀, in kg/m³. The model's `density` is that of the bed. */
  readonly particleDensity: Scalar;
  /** M, in kg of water per kg of dry fuel. */
  readonly moisture: Scalar;
  /** Between a particle and the gas, h, in W/(m² K). It also sets how fast oxygen reaches the char. */
  readonly heatTransfer: Scalar;
  /** T_g, in K. The ambient temperature by default. */
  readonly gasTemperature?: Scalar;
  /** The mass fraction of oxygen in the gas, Y. 0.23 by default. The parameter is named `oxygenFraction`. */
  readonly oxygen?: Scalar;
  /** The radiation that falls on a particle's surface, U/4, in W/m². By default that of black surroundings at T_g. The parameter is named `fuelIrradiance`. */
  readonly irradiance?: Scalar;
  /** ε. 0.9 by default. The parameter is named `fuelEmissivity`. */
  readonly emissivity?: Scalar;
  /** The share of the fuel gas's heat that its flame gives back to the solid. 0 by default, as the paper has it in the solid's equations. */
  readonly flameShare?: Scalar;
}

const { temperature, biomass, density } = symbols;
const arrhenius = (factor: Formula, energy: Formula): Formula =>
  formula`${factor} * exp(-${energy} / (${fdsGasConstant} * temperature))`;

const thinParticles = {
  ranges: [[1000, 1e6]],
  note: 'A particle has one temperature here, which holds only for thin ones. The unit is 1/m.',
};

/** What burns a kg of the original dry fuel's char, in 1/s: kinetics at the surface, in series with the supply of oxygen. */
function charRate(
  constants: ReturnType<typeof declareConstants>,
  { area, transfer, oxygen }: Record<'area' | 'transfer' | 'oxygen', Formula>,
): Formula {
  const kinetic = arrhenius(constants.charFactor, constants.charEnergy);
  const supply = transfer.over(constants.gasSpecificHeat);
  const linear = formula`${constants.charOxygenDemand} * ${kinetic} + ${supply}`;
  const offered = supply.times(oxygen);
  // The positive root of the oxygen's balance, in the form that does not cancel.
  const atSurface = formula`2 * ${offered} / max(1e-300, ${linear} + sqrt(${linear}^2 + 4 * ${kinetic} * ${offered}))`;
  return formula`${symbol('char')} / ${constants.charYield} * ${area} * ${kinetic} * ${atSurface}`;
}

export function degradationOperators(label: string, options: DegradationOptions): Operator[] {
  const constants = declareConstants(label, options);
  const { charYield, ashYield } = constants;
  const [water, char, ash] = ['water', 'char', 'ash'].map((name) => symbol(name));
  const area = parameter('surfaceToVolume', options.surfaceToVolume, {
    symbol: '\\sigma',
    unit: '1/m',
    positive: true,
    validity: thinParticles,
  }).over(
    parameter('particleDensity', options.particleDensity, {
      symbol: '\\rho_0',
      unit: 'kg/m³',
      positive: true,
      suspectBelow: 20,
    }),
  );
  const transfer = parameter('heatTransfer', options.heatTransfer, {
    symbol: 'h',
    unit: 'W/(m² K)',
    minimum: 0,
  });
  const oxygen = parameter('oxygenFraction', options.oxygen ?? 0.23, {
    symbol: 'Y_O',
    minimum: 0,
    maximum: 1,
  });
  const gas = parameter('gasTemperature', options.gasTemperature ?? symbols.ambientTemperature, {
    symbol: 'T_g',
    unit: 'K',
    ...kelvinRange,
  });
  const irradiance = parameter('fuelIrradiance', options.irradiance ?? gas.pow(4).times(stefanBoltzmann), {
    symbol: 'q',
    unit: 'W/m²',
    minimum: 0,
    suspectBelow: 150,
  });
  const emissivity = parameter('fuelEmissivity', options.emissivity ?? 0.9, {
    symbol: '\\epsilon',
    minimum: 0,
    maximum: 1,
  });
  const flameShare = parameter('flameShare', options.flameShare ?? 0, {
    symbol: '\\chi',
    minimum: 0,
    maximum: 1,
  });
  const moisture = parameter('moisture', options.moisture, { ...moistureRange, symbol: 'M' });

  const drying = water
    .times(arrhenius(constants.dryingFactor, constants.dryingEnergy))
    .over(temperature.sqrt());
  const pyrolysis = biomass.times(arrhenius(constants.pyrolysisFactor, constants.pyrolysisEnergy));
  const burning = charRate(constants, { area, transfer, oxygen });
  // Ground without fuel is given the capacity of ash, so that it has one.
  const solid = biomass.plus(char, ash).max(charYield.times(ashYield, 0.999));
  return [
    {
      name: 'drying',
      kind: 'moisture',
      fields: { water: { initial: moisture.times(biomass), minimum: 0, symbol: 'W' } },
      heatCapacity: formula`density * (specificHeat * ${solid} + ${constants.waterSpecificHeat} * ${water})`,
      heating: density.times(constants.vaporisationHeat, drying).negate(),
      sources: { water: drying.negate() },
      excludes: { moisture: 'both evaporate the water, which would count its latent heat twice' },
    },
    {
      name: 'pyrolysis',
      kind: 'reaction',
      fields: { char: { minimum: 0, symbol: 'Y_c' }, ash: { minimum: 0, symbol: 'Y_a' } },
      heating: formula`density * ${pyrolysis} * (${flameShare} * (1 - ${charYield}) * ${constants.fuelGasHeat} - ${constants.pyrolysisHeat})`,
      sources: { biomass: pyrolysis.negate(), char: charYield.times(pyrolysis) },
      excludes: { reaction: 'both consume the fuel' },
    },
    {
      name: 'charOxidation',
      kind: 'smouldering',
      heating: density.times(constants.charHeat, burning),
      sources: { char: burning.negate(), ash: ashYield.times(burning) },
    },
    {
      name: 'particleHeating',
      kind: 'cooling',
      heating: formula`density * ${area} * (${transfer} * (${gas} - temperature) + ${emissivity} * (${irradiance} - ${stefanBoltzmann} * temperature^4))`,
    },
  ].map((operator) => createOperator(operator as Operator));
}

/**
 * Fuel that dries, pyrolyses to char and gas, and whose char burns to ash (Vanella et al. 2021): the operators `drying`,
 * `pyrolysis`, `charOxidation` and `particleHeating`. The biomass is the fuel that has not pyrolysed. The fields `water`,
 * `char` and `ash` are shares of the full dry load.
 *
 * @example
 * ```ts
 * const grass = degradation({ surfaceToVolume: 9770, particleDensity: 512, moisture: 0.06, heatTransfer: 20 });
 * const model = createModel({ density: 1.3, specificHeat: 1500, ambientTemperature: 300 }, grass);
 * ```
 */
export function degradation(
  options: DegradationOptions,
): Operator<
  | Exclude<ParametersOf<DegradationOptions>, 'oxygen' | 'irradiance' | 'emissivity'>
  | 'oxygenFraction'
  | 'fuelIrradiance'
  | 'fuelEmissivity'
>[] {
  checkOptions('degradation', options, [
    'surfaceToVolume',
    'particleDensity',
    'moisture',
    'heatTransfer',
    'gasTemperature',
    'oxygen',
    'irradiance',
    'emissivity',
    'flameShare',
    ...constantNames(),
  ]);
  return degradationOperators('degradation', options);
}
