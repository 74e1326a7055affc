/** The daily fire scheme of CTEM 2.0: equations A61 to A87 of Melton and Arora (2016). */
import { checkNumber, defined, isRecord } from '../../../core/checks.js';
import { invalid } from '../../../core/errors.js';
import { checkedLater, flag, readOptions } from '../../../core/options.js';
import { clamp, notNegative, share, total } from '../inputs.js';
import { ctemConstants, type CtemType } from './types.js';

/** What decides a day's fires, apart from the fuel. */
export interface CtemConditions {
  /** φ_root: the root zone's water, from 0 at the wilting point to 1 at field capacity. See {@link soilWetness}. */
  readonly rootWetness: number;
  /** φ₁: the same for the top soil. */
  readonly topWetness: number;
  readonly windKmh: number;
  /** Lightning, in flashes per km² and month. 0 by default. */
  readonly flashes?: number;
  /** In degrees. With it, `flashes` counts all lightning, and without it only that from cloud to ground. */
  readonly latitude?: number;
  /** People per km². 0 by default. */
  readonly population?: number;
  /** Nothing burns under snow. False by default. */
  readonly snow?: boolean;
}

/** Options of {@link ctemFire}. Carbon is in kg per m² of covered ground, and 0 by default. */
export interface CtemFireOptions extends CtemConditions {
  readonly type: CtemType;
  readonly leaves?: number;
  /** Of grass. */
  readonly brownLeaves?: number;
  readonly stems?: number;
  readonly roots?: number;
  readonly litter?: number;
  /** Of each gas or aerosol that you name, in g per kg of dry fuel. */
  readonly emissionFactors?: Readonly<Record<string, number>>;
}

/** The result of {@link ctemFire}. What is per m² is per m² of the ground that the type covers. */
export interface CtemFire {
  /** P_f: the chance of a fire in a day on 500 km². It is the product of the next three. */
  readonly probability: number;
  /** P_b. */
  readonly fuelProbability: number;
  /** P_i. */
  readonly ignitionProbability: number;
  /** P_m. */
  readonly drynessProbability: number;
  readonly lengthToBreadth: number;
  readonly headToBack: number;
  /** g(u). */
  readonly windFactor: number;
  readonly headSpeedKmh: number;
  /** What a fire burns on its first day. */
  readonly firstDayAreaKm2: number;
  /** q: the chance that a fire goes out on any day. */
  readonly extinguishing: number;
  /** What a fire burns in all, on average. */
  readonly fireAreaKm2: number;
  /** The share of the type's ground that burns in a day. */
  readonly burntShare: number;
  /** The share that is left bare in a day. */
  readonly baredShare: number;
  /** In kg C/m² a day. */
  readonly emission: number;
  /** In kg C/m² a day. */
  readonly newLitter: number;
  /** For each of `emissionFactors`, in g/m² a day. */
  readonly emissions: Readonly<Record<string, number>>;
}

/** a_rep, in km². */
export const representativeArea = 500;
/** Of dry plants, in kg/kg. */
export const carbonShare = 0.45;
/** E_V: the wetness at which plants stop burning. */
const plantExtinction = 0.3;
/** E_D: the same for duff. */
const duffExtinction = 0.5;

/** Equations A63 to A67. */
function ignitionChance(groundFlashes: number, population: number): number {
  const lightning = clamp((groundFlashes - 0.25) / (10 - 0.25));
  const logistic = (at: number): number => 1 / (1 + Math.exp((0.8 - at) / 0.1));
  const natural = logistic(lightning) - logistic(0) * (1 - lightning) + lightning * (1 - logistic(1));
  return clamp(natural + (1 - natural) * Math.min(1, (population / 300) ** 0.43));
}

const pool = { default: 0, unit: 'kg C/m²', minimum: 0, maximum: 150 };
const fireRules = {
  leaves: pool,
  brownLeaves: pool,
  stems: pool,
  roots: pool,
  litter: pool,
  rootWetness: share,
  topWetness: share,
  windKmh: notNegative,
  flashes: { default: 0, unit: 'flashes per km² and month', minimum: 0 },
  latitude: { default: 0, unit: 'degrees', minimum: -90, maximum: 90 },
  population: { default: 0, unit: 'people per km²', minimum: 0 },
  type: checkedLater,
  snow: flag(false),
  emissionFactors: checkedLater,
};

/** The chance of fire on a day, the area that it burns, and what it does to one plant type. */
export function ctemFire(options: CtemFireOptions): CtemFire {
  const label = 'ctemFire';
  const given = readOptions(label, options, fireRules);
  const { leaves, brownLeaves, stems, roots, litter, population, snow } = given;
  const type = ctemConstants(`${label}: type`, options.type);
  const { emissionFactors = {} } = options;
  if (!isRecord(emissionFactors))
    throw invalid(`${label}: emissionFactors`, 'an object { name: g/kg }', emissionFactors);

  const fuel = leaves + brownLeaves + stems + litter;
  const duff = fuel && (brownLeaves + litter) / fuel;
  const mixed = (effect: (wetness: number) => number): number =>
    (1 - duff) * effect(given.rootWetness / plantExtinction) +
    duff * effect(given.topWetness / duffExtinction);
  const grounded = options.latitude === undefined ? 1 : 0.22 * Math.exp(0.0059 * Math.abs(given.latitude));
  const fuelProbability = clamp((fuel - 0.2) / (1 - 0.2));
  const ignitionProbability = ignitionChance(grounded * given.flashes, population);
  const drynessProbability = snow ? 0 : mixed((wetness) => 1 - Math.tanh((1.75 * wetness) ** 2));
  const probability = fuelProbability * ignitionProbability * drynessProbability;

  const lengthToBreadth = 1 + 10 * (1 - Math.exp(-0.06 * given.windKmh));
  const headToBack = (lengthToBreadth + Math.sqrt(lengthToBreadth ** 2 - 1)) ** 2;
  // With g(0) rounded to 0.05, it would reach 1.098.
  const windFactor = Math.min(1, (0.05 * 2 * lengthToBreadth) / (1 + 1 / headToBack));
  const headSpeedKmh = type.topSpeedKmh * windFactor * mixed((wetness) => (1 - Math.min(1, wetness)) ** 2);
  const firstDayAreaKm2 = (Math.PI * (24 * headSpeedKmh * (1 + 1 / headToBack)) ** 2) / (4 * lengthToBreadth);
  const extinguishing = 0.5 + Math.max(0, 0.9 - Math.exp(-0.025 * population)) / 2;
  const fireAreaKm2 = (firstDayAreaKm2 * (1 - extinguishing) * (2 - extinguishing)) / extinguishing ** 2;
  const burntShare = (probability * fireAreaKm2) / representativeArea;

  const burnt =
    type.leavesBurnt * leaves + 0.24 * brownLeaves + type.stemsBurnt * stems + type.litterBurnt * litter;
  const killed =
    type.leavesKilled * leaves + 0.02 * brownLeaves + type.stemsKilled * stems + type.rootsKilled * roots;
  const emissions = Object.entries(defined(emissionFactors)).map(([name, factor]): [string, number] => [
    name,
    (checkNumber(`${label}: emissionFactors.${name} (in g/kg)`, factor, notNegative) * burnt * burntShare) /
      carbonShare,
  ]);
  return {
    probability,
    fuelProbability,
    ignitionProbability,
    drynessProbability,
    lengthToBreadth,
    headToBack,
    windFactor,
    headSpeedKmh,
    firstDayAreaKm2,
    extinguishing,
    fireAreaKm2,
    burntShare,
    baredShare: type.standReplacing * burntShare,
    emission: burnt * burntShare,
    newLitter: killed * burntShare,
    emissions: Object.fromEntries(emissions),
  };
}

/** A layer of soil. Water is in m³/m³. */
export interface SoilLayer {
  readonly moisture: number;
  readonly wiltingMoisture: number;
  readonly fieldCapacity: number;
  /** The share of the roots that lie in it. */
  readonly roots: number;
}

/** The two wetnesses of {@link ctemFire} from the layers of a soil, the top one first. */
export function soilWetness(
  layers: readonly SoilLayer[],
): Pick<CtemConditions, 'rootWetness' | 'topWetness'> {
  if (!(layers instanceof Array)) throw invalid('soilWetness: its argument', 'an array of layers', layers);
  const water = { unit: 'm³/m³', ...share };
  const rules = { moisture: water, wiltingMoisture: water, fieldCapacity: water, roots: share };
  const soil = layers.map((layer, index) => {
    const label = `soilWetness: layers[${index}]`;
    const { moisture, wiltingMoisture, fieldCapacity, roots } = readOptions(label, layer, rules);
    if (fieldCapacity <= wiltingMoisture)
      throw invalid(`${label}: fieldCapacity`, 'above wiltingMoisture', fieldCapacity);
    return { roots, wetness: clamp((moisture - wiltingMoisture) / (fieldCapacity - wiltingMoisture)) };
  });
  const allRoots = total(soil, ({ roots }) => roots);
  if (Math.abs(allRoots - 1) > 0.01)
    throw invalid("soilWetness: the sum of the layers' roots", '1', allRoots);
  return {
    rootWetness: total(soil, ({ roots, wetness }) => roots * wetness) / allRoots,
    topWetness: soil[0].wetness,
  };
}
