import { checkOptions } from '../../core/checks.js';
import { gravity } from '../../core/constants.js';
import type { Formula } from '../../core/formula.js';
import { createModel, type PresetModel } from '../../core/model.js';
import type { Noting } from '../../core/names.js';
import { createOperator, type Operator } from '../../core/operator.js';
import type { ParametersOf } from '../../core/parameter-types.js';
import { gradient, parameter, symbol, vectorParameter } from '../../core/parameter.js';
import { formula } from '../../core/parser.js';
import type { Scalar } from '../../core/varying.js';
import type { Vector } from '../../core/vector.js';
import { newtonCooling, type NewtonCoolingOptions } from '../operators/cooling.js';
import { diffusion, type DiffusionOptions } from '../operators/diffusion.js';
import { moistureWith } from '../operators/moisture.js';
import { heaviside, type HeavisideOptions } from '../operators/reaction.js';
import { papers } from '../papers.js';
import { type BedConstants, constantNames, declareConstants } from './bed-constants.js';
import { type BedProperties, declareProperties, propertyNames, referenceHeight } from './bed-properties.js';
import { bedValidity } from './bed-validity.js';
import { widthEffects } from './bed-width.js';

/** Options of {@link fuelBed}. Each may vary over a map. */
export interface FuelBedOptions extends BedProperties, Partial<BedConstants> {
  /**
   * In m/s: 2 m above open ground unless `windHeight` says otherwise, or the free stream of a wind tunnel. Do not reduce it
   * to midflame height. It points where the air goes. None by default.
   */
  readonly wind?: Vector;
  /** Height of the ground, Z, in m. Level by default. */
  readonly terrain?: Scalar;
  /** T∞, in K. 300 by default. */
  readonly ambientTemperature?: Scalar;
}

/** The parameters of {@link fuelBed} that are no options of it. */
export type BedDerived =
  | ParametersOf<DiffusionOptions & NewtonCoolingOptions & HeavisideOptions>
  | 'bedMoisture'
  | 'boilingTemperature'
  | 'draught'
  | 'heatYield'
  | 'lengthening'
  | 'liveFraction'
  | 'liveWater'
  | 'load'
  | 'meanSurfaceToVolume'
  | 'narrowing'
  | 'openness'
  | 'vaporisationHeat'
  | 'waterSpecificHeat'
  | 'heightFactor';

/** Of dry wood and leaves between ambient and ignition, in J/(kg K). */
const woodSpecificHeat = 1500;
/** Of cellulosic fuel under a pilot flame, in K. */
const ignitionTemperature = 600;
/** Anderson's (1969) flaming time, 75,590 s/m over σ, for each kg/m³ of his fuels' 450. */
const flamingTime = 75_590 / 450;
/** Burns at a moisture of 0.28 are slowed by their water's heat alone, so damping must set in late. This costs them 5%. */
const dampingPower = 10;
/**
 * Fuel that has not ignited lies in hot gas, and cools only at this share of the rate of burning. The burns are met as
 * well from 0.1 to 4, but from 0.25 on a strong wind has two fronts, one of which crawls as if in calm air.
 */
const unburntCooling = 0.1;
/** The roughness length of open, grassy ground, at which weather stations stand, in m. */
const openRoughness = 0.03;

/**
 * The heat that flames hold, `flameHeat`, in J/m³ of bed. The burning fuel gives it, the air carries it, and it returns
 * to the fuel within the flames' lifetime.
 */
function flames(release: Formula, lifetime: Formula, velocity: readonly Formula[]): Operator {
  const returning = symbol('flameHeat').over(lifetime);
  return createOperator({
    name: 'flames',
    kind: 'flames',
    fields: { flameHeat: { minimum: 0, symbol: 'q', unit: 'J/m³' } },
    heating: returning,
    sources: { flameHeat: formula`onceIgnited(${symbol('ignitionTemperature')}, ${release}) - ${returning}` },
    transport: { flameHeat: { velocity, form: 'conservative' } },
    needs: { reaction: 'its heat comes from the fuel, which nothing would consume' },
  });
}

/** The wind at the reference height, by the logarithmic profile over open ground. */
function referenceWind(wind: Vector, height: Formula): Formula[] {
  const growth = formula`log(${height} / ${referenceHeight}) / ${Math.log(referenceHeight / openRoughness)}`;
  const factor = parameter('heightFactor', formula`1 / (1 + ${growth})`, { symbol: '\\phi' });
  const given = vectorParameter('wind', wind, { symbol: 'U', unit: 'm/s', validity: bedValidity.wind });
  return given.map((part) => part.times(factor));
}

/**
 * A flame drifts with the wind, and leans by its own rise. The air that a wide fire draws in stands it up against a light
 * wind. On a slope it leans towards the bed as a wind would make it.
 */
function flameVelocity(
  wind: readonly Formula[],
  terrain: Scalar,
  draught: Formula,
  { flameRise: rise, slopeWind, indraft }: Record<keyof BedConstants, Formula>,
): Formula[] {
  const slope = gradient(
    parameter('terrain', terrain, { symbol: 'Z', unit: 'm', validity: bedValidity.terrain }),
  );
  const resistance = formula`sqrt(1 + (${indraft} * ${draught})^2 / (${wind[0]}^2 + ${wind[1]}^2 + ${rise}^2))`;
  const [east, north] = wind.map(
    (part, axis) => formula`${part} / ${resistance} + ${slopeWind} * ${slope[axis]}`,
  );
  const leaning = formula`1 + ${rise} / sqrt(${east}^2 + ${north}^2 + ${rise}^2)`;
  return [east.times(leaning), north.times(leaning)];
}

/** Dead and live fuel as one: their surface over their volume, and the water that live fuel adds, in kg/kg of both. */
function mixture(
  bed: Record<keyof BedProperties, Formula>,
  load: Formula,
  limit: Formula,
): { surfaceToVolume: Formula; liveWater: Formula } {
  const share = parameter('liveFraction', bed.liveLoad.over(load), { symbol: '\\alpha' });
  const mean = formula`${bed.surfaceToVolume} + ${share} * (${bed.liveSurfaceToVolume} - ${bed.surfaceToVolume})`;
  // A wet leaf ignites at its edges while it still holds water.
  const extra = formula`${share} * ${limit} * tanh((${bed.liveMoisture} - ${bed.moisture}) / ${limit})`;
  return {
    surfaceToVolume: parameter('meanSurfaceToVolume', mean, { symbol: '\\bar\\sigma', unit: '1/m' }),
    liveWater: parameter('liveWater', extra, { symbol: '\\Delta M', unit: 'kg/kg' }),
  };
}

/**
 * A model of fire in litter, grass or shrubs, from measured properties alone. Its constants were fitted to fires in the
 * laboratory and the field, and it warns outside their range. Give a fire in the field its `width`.
 *
 * @example
 * ```ts
 * const needles = { surfaceToVolume: 5700, depth: 0.05, packingRatio: 0.03, particleDensity: 510 };
 * travellingWave(fuelBed({ ...needles, moisture: 0.07, wind: 2 }))?.speed;
 * ```
 */
export function fuelBed<Given>(
  options: Noting<Given, FuelBedOptions>,
): PresetModel<FuelBedOptions, Given, BedDerived> {
  const label = 'fuelBed';
  checkOptions(label, options, [...propertyNames, 'wind', 'terrain', 'ambientTemperature', ...constantNames]);
  const bed = declareProperties(label, options);
  const { depth, packingRatio, particleDensity } = bed;
  const constants = declareConstants(options);
  const { ventilation, mixing, activeLoad, flameShare, flameLifetime, thickParticle } = constants;
  const { coolingRatio, extinctionMoisture, heatOfCombustion } = constants;

  const load = parameter('load', formula`density * ${depth}`, { symbol: 'w', unit: 'kg/m²' });
  const { surfaceToVolume, liveWater } = mixture(bed, load, constants.liveWaterLimit);
  const { narrowing, draught, lengthening } = widthEffects(bed.width, constants);
  const wind = referenceWind(options.wind ?? 0, bed.windHeight);
  const rate = symbol('reactionRate');
  const damping = formula`max(0, 1 - (${bed.moisture} / ${extinctionMoisture})^${dampingPower})`;
  const heat = parameter('heatYield', heatOfCombustion.times(damping), { symbol: 'H_M', unit: 'J/kg' });
  const eddy = formula`${mixing} * ${depth} * sqrt(${gravity} * ${depth}) / (1 + ${load} / ${activeLoad})`;
  // A dense bed slows the gas and holds it for as much longer, so the flames reach as far.
  const slowing = formula`sqrt(1 + density / ${constants.slowingDensity})`;
  // The moisture operator's `wet` is 1 until the fuel ignites.
  const exposure = formula`where(${symbol('wet')}, ${unburntCooling}, ${coolingRatio})`;
  const particleTime = formula`${flamingTime} * ${particleDensity} / ${surfaceToVolume} * ${narrowing}`;
  const airTime = formula`${load} / ${ventilation} * (1 - ${draught})`;
  return createModel(
    {
      density: formula`${packingRatio} * ${particleDensity} + ${bed.liveLoad} / ${depth}`,
      // Only the outer part of a thick particle is heated before it ignites, as in Rothermel's heating number.
      specificHeat: formula`${woodSpecificHeat} * exp(-${thickParticle} / ${surfaceToVolume})`,
      ambientTemperature: options.ambientTemperature ?? 300,
    },
    [
      diffusion({ conductivity: formula`${woodSpecificHeat} * density * ${eddy}` }),
      newtonCooling({ cooling: formula`${exposure} * density * specificHeat * ${rate}` }),
      heaviside({
        // A particle takes its own time to burn, and the bed can burn no faster than air reaches it.
        reactionRate: formula`1 / (${particleTime} + ${airTime})`,
        heatingValue: formula`(1 - ${flameShare}) * ${heat}`,
        ignitionTemperature,
      }),
      moistureWith({ moisture: options.moisture }, liveWater),
      flames(
        formula`${flameShare} * ${heat} * density * ${rate} * biomass`,
        formula`${slowing} * ${flameLifetime} * sqrt(${depth} / ${gravity}) * ${lengthening}`,
        flameVelocity(wind, options.terrain ?? 0, draught, constants).map((part) => part.over(slowing)),
      ),
    ],
    { citations: [papers.catchpole1998, papers.cheney1993, papers.anderson2015] },
  );
}
