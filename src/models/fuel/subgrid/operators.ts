/** The equations of Marshall et al. The model's temperature is the gas's; the two pools of fuel have fields of their own. */
import { derivative } from '../../../core/algebra.js';
import { checkOptions } from '../../../core/checks.js';
import { stefanBoltzmann } from '../../../core/constants.js';
import { type Formula, type Operand, where } from '../../../core/formula.js';
import { createOperator, type Operator } from '../../../core/operator.js';
import { declareOptions } from '../../../core/options.js';
import type { ParametersOf } from '../../../core/parameter-types.js';
import { parameter, symbol, symbols, vectorParameter } from '../../../core/parameter.js';
import { formula } from '../../../core/parser.js';
import type { Scalar } from '../../../core/varying.js';
import type { Vector } from '../../../core/vector.js';
import { type SubgridConstants, subgridConstants } from './constants.js';

/** Options of {@link subgridFuel}. */
export interface SubgridFuelOptions extends SubgridConstants<Scalar> {
  /** Of the wet fuel, r, in kg of water per kg of dry fuel. It must be above 0. */
  readonly moisture: Scalar;
  /** In the bed, in m/s. It carries the gas and its oxygen, and its speed U sets the convection and the mixing. */
  readonly wind: Vector;
  /** The standard deviation of the gas's temperature within a cell, √V_g, in K. By default a quarter of T − T∞, which is our choice. */
  readonly gasDeviation?: Scalar;
}

type Constants = Record<keyof SubgridConstants, Formula>;

/** Fuel whose temperatures are spread evenly about their mean. */
interface FuelPool {
  /** Of the full load. */
  readonly share: Formula;
  readonly mean: Formula;
  readonly variance: Formula;
  readonly deviation: Formula;
  readonly specificHeat: Formula;
}

const { temperature, biomass, density, ambientTemperature } = symbols;

/** In kg/m³. */
export const freshOxygen = 0.21;
/** In kg/m³. Below this a pool's temperatures stand still. */
export const leastDensity = 1e-6;
/** Of a top-hat distribution, over its standard deviation. */
export const halfWidth = Math.sqrt(3);
/** Where the paper's straight line for the air's viscosity reaches zero, in K. */
export const coldestGas = 3.37e-5 / 1.66e-7;

function poolOf(name: 'wet' | 'dry', share: Formula, specificHeat: Formula): FuelPool {
  const variance = symbol(`${name}Variance`);
  // The floor keeps the root's slope finite.
  return {
    share,
    mean: symbol(`${name}Temperature`),
    variance,
    deviation: variance.max(1e-12).sqrt(),
    specificHeat,
  };
}

const whilePresent = ({ share }: FuelPool, rate: Operand): Formula =>
  where(density.times(share).above(leastDensity), rate, 0);

/** By how much a pool's hottest fuel exceeds a temperature, in K. */
const excessOver = ({ mean, deviation }: FuelPool, limit: Formula): Formula =>
  mean.plus(deviation.times(halfWidth)).minus(limit);

/** The share of a pool that is above a temperature: R for boiling, and ψ for ignition. */
const shareAbove = (pool: FuelPool, limit: Formula): Formula =>
  excessOver(pool, limit)
    .over(pool.deviation.times(2 * halfWidth))
    .max(0)
    .min(1);

/** h, in W/(m² K): equation (25). Its slope in the temperature is equation (27). */
export function convectionOf(speed: Operand, size: Operand): Formula {
  const conductivity = formula`5.55e-5 * temperature + 9.59e-3`;
  return formula`${0.25 * 0.683} * (${speed} * ${size})^0.466 * (1.66e-7 * temperature - 3.37e-5)^-0.466 * ${conductivity} / ${size}`;
}

/** What the gas and the sky do to a pool: the rates of its mean and its variance, and the heat that the gas gains. */
function exchange(
  pool: FuelPool,
  constants: Constants,
  convection: Formula,
  gasVariance: Formula,
): Record<'mean' | 'variance' | 'gasHeating', Formula> {
  const { mean, variance } = pool;
  const area = formula`2 / (${constants.particleSize} * ${constants.particleDensity})`;
  const emission = constants.fuelEmissivity.times(stefanBoltzmann);
  const radiated = formula`${emission} * (${mean}^4 + 6 * ${mean}^2 * ${variance} + 1.8 * ${variance}^2 - ambientTemperature^4)`;
  const convected = convection.times(temperature.minus(mean));
  const gained = convected.plus(derivative(convection, 'temperature').times(gasVariance)).minus(radiated);
  const correlation = formula`1 - exp(-5 * ${convection} / 25)`;
  const widening = formula`${convection} * (${correlation} * (${gasVariance} + ${variance}) / 2 - ${variance}) - 4 * ${emission} * ${mean}^3 * ${variance}`;
  const rateFrom = (flux: Formula): Formula => whilePresent(pool, flux.times(area).over(pool.specificHeat));
  return {
    mean: rateFrom(gained),
    variance: rateFrom(widening.times(2)),
    gasHeating: density.times(pool.share, area, convected).negate(),
  };
}

/** After a step, the heat that took the wet fuel beyond boiling evaporates water, and what it dries joins the dry pool. */
function evaporation(
  wet: FuelPool,
  dry: FuelPool,
  moisture: Formula,
  constants: Constants,
): Record<string, Formula> {
  const { boilingTemperature: boiling, vaporisationHeat, evaporationPower } = constants;
  // The kelvins that would dry the whole pool.
  const depth = moisture.times(vaporisationHeat).over(wet.specificHeat);
  const drop = whilePresent(wet, excessOver(wet, boiling).max(0).min(depth));
  const dried = wet.share.times(drop).over(depth);
  const newcomers = dried.over(dry.share.plus(dried).max(1e-300));
  const superheat = dry.mean.minus(boiling);
  const narrowing = formula`${2 * halfWidth} * ${drop} * ${wet.deviation} * (1 - ${shareAbove(wet, boiling)})^${evaporationPower}`;
  return {
    dryFuel: dry.share.plus(dried).max(0),
    wetTemperature: where(drop.atLeast(depth), wet.mean.minus(drop).min(boiling), wet.mean.minus(drop)),
    wetVariance: wet.variance.minus(narrowing).max(0),
    dryTemperature: formula`${dry.mean} - ${newcomers} * ${superheat} * (1 + ${dry.deviation} / ${dry.mean})`,
    dryVariance: formula`max(0, ${dry.variance} - 2 * ${newcomers} * (${dry.variance} + ${dry.deviation} * ${superheat}^2 / ${dry.mean}))`,
  };
}

/** FIRETEC's rate, which is limited by turbulent mixing, on the dry fuel that is above the ignition temperature. */
function reaction(dry: FuelPool, speed: Formula, constants: Constants): Operator {
  const { fuelShare, productHeat, solidHeatShare } = constants;
  const oxygen = symbol('oxygen').max(0);
  const fuel = density.times(dry.share.max(0));
  const lit = shareAbove(dry, constants.ignitionTemperature);
  // σ_c/(ρ_ref s_x²), with σ_c = s_c √k_c / 2, s_c = 0.1 m, k_c = 0.001 U², ρ_ref = 1 kg/m³ and s_x = 0.005 m.
  const mixing = speed.times((0.5 * 0.1 * Math.sqrt(0.001)) / 0.005 ** 2);
  const balance = formula`${fuel} * ${oxygen} / max(1e-12, ${fuel} / ${fuelShare} + ${oxygen} / (1 - ${fuelShare}))^2`;
  const perFuel = constants.reactionConstant.times(oxygen, mixing, lit, balance);
  const rate = perFuel.times(fuel);
  const loss = fuelShare.times(rate).over(density).negate();
  const warming = whilePresent(dry, solidHeatShare.times(productHeat, perFuel).over(dry.specificHeat));
  return createOperator({
    name: 'subgridReaction',
    kind: 'reaction',
    heating: formula`(1 - ${solidHeatShare}) * ${productHeat} * ${rate}`,
    sources: {
      biomass: loss,
      dryFuel: loss,
      oxygen: fuelShare.minus(1).times(rate),
      dryTemperature: warming,
      dryVariance: formula`2 * 0.7 * ${warming} * ${dry.deviation} * (1 - ${lit})`,
    },
    excludes: { reaction: 'both burn the fuel' },
  });
}

export function subgridOperators(options: SubgridFuelOptions): Operator[] {
  const constants = declareOptions(subgridConstants, options);
  const moisture = parameter('moisture', options.moisture, {
    symbol: 'r',
    unit: 'kg/kg',
    positive: true,
    maximum: 4,
  });
  const validity = { ranges: [[0.1, 4]], note: 'Without wind it has neither convection nor burning.' };
  const velocity = vectorParameter('wind', options.wind, { symbol: 'U', unit: 'm/s', validity });
  const speed = formula`sqrt(${velocity[0]}^2 + ${velocity[1]}^2)`;
  const gasVariance = parameter(
    'gasDeviation',
    options.gasDeviation ?? temperature.minus(ambientTemperature).abs().over(4),
    {
      symbol: 's_g',
      unit: 'K',
      minimum: 0,
    },
  ).pow(2);
  const convection = convectionOf(speed, constants.particleSize);
  const dry = poolOf('dry', symbol('dryFuel'), symbols.specificHeat);
  const wet = poolOf(
    'wet',
    biomass.minus(dry.share).max(0),
    symbols.specificHeat.plus(moisture.times(constants.waterSpecificHeat)),
  );
  const ofWet = exchange(wet, constants, convection, gasVariance);
  const ofDry = exchange(dry, constants, convection, gasVariance);
  const oxygen = symbol('oxygen');
  return [
    createOperator({
      name: 'subgridFuel',
      kind: 'moisture',
      fields: {
        dryFuel: { minimum: 0, maximum: 1, symbol: 'Y_d' },
        wetTemperature: { initial: ambientTemperature, symbol: 'T_w', unit: 'K' },
        dryTemperature: { initial: constants.boilingTemperature, symbol: 'T_d', unit: 'K' },
        wetVariance: { minimum: 0, symbol: 'V_w', unit: 'K²' },
        dryVariance: { minimum: 0, symbol: 'V_d', unit: 'K²' },
      },
      heating: ofWet.gasHeating.plus(ofDry.gasHeating),
      sources: {
        wetTemperature: ofWet.mean,
        wetVariance: ofWet.variance,
        dryTemperature: ofDry.mean,
        dryVariance: ofDry.variance,
      },
      updates: evaporation(wet, dry, moisture, constants),
      positive: {
        "the gas temperature's excess over 203 K, where the air's viscosity would vanish,":
          temperature.minus(coldestGas),
      },
      excludes: { moisture: 'both evaporate the water, which would count its latent heat twice' },
    }),
    reaction(dry, speed, constants),
    createOperator({
      name: 'subgridGas',
      kind: 'advection',
      fields: { oxygen: { initial: freshOxygen, minimum: 0, symbol: 'O', unit: 'kg/m³' } },
      // c_v, times the density of air at 300 K, scaled as an ideal gas.
      heatCapacity: formula`${718 * 1.1614 * 300} / temperature`,
      heating: formula`-max(0, 1 - ${oxygen} / ${freshOxygen}) * ${stefanBoltzmann} * temperature^4`,
      velocity,
      transport: { oxygen: { velocity, boundary: freshOxygen } },
      updates: { oxygen: oxygen.max(0) },
      excludes: { advection: 'both carry the gas' },
    }),
  ];
}

/**
 * Fuel that is partly wet and partly dry within each cell, with a spread of temperatures in both parts (Marshall et al.):
 * the operators `subgridFuel`, `subgridReaction` and `subgridGas`. They take the place of moisture, reaction and advection.
 * The model's temperature is then the gas's, and its density and specific heat are the dry fuel's.
 *
 * @example
 * ```ts
 * const model = createModel({ density: 0.5, specificHeat: 2500, ambientTemperature: 300 }, subgridFuel({ moisture: 0.05, wind: 2 }));
 * ```
 */
export function subgridFuel(options: SubgridFuelOptions): Operator<ParametersOf<SubgridFuelOptions>>[] {
  checkOptions('subgridFuel', options, [
    'moisture',
    'wind',
    'gasDeviation',
    ...Object.keys(subgridConstants),
  ]);
  return subgridOperators(options);
}
