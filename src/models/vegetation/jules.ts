/** JULES's chain from weather and soil moisture to productivity (Clark et al. 2011). */
import { checkNumber, checkNumbers, type Range } from '../../core/checks.js';
import { alduchovEskridge1996, molarMassRatio, saturationPressure } from '../../core/constants.js';
import { invalid, WildfireError } from '../../core/errors.js';
import { constant, type Formula } from '../../core/formula.js';
import { checkedLater, readOptions } from '../../core/options.js';
import { formula } from '../../core/parser.js';
import { tissues } from './allometry.js';
import { clamp, outdoorKelvin, share, total } from './inputs.js';
import { createLeaf, type LeafRates } from './leaf.js';
import {
  checkPlantName,
  type ConstantSet,
  constantSetRule,
  createPlant,
  type Plant,
  type PlantName,
} from './plants.js';
import type { ProductivityLaw } from './productivity.js';
import { withRecipe } from './recipe.js';

/** Options of {@link photosynthesis}. */
export interface PhotosynthesisOptions {
  readonly plant: PlantName;
  /** `'jules'` by default. `'cox'` is the variant in Cox's appendix. */
  readonly constants?: ConstantSet;
  /** L, in full leaf. */
  readonly leafAreaIndex: number;
  /** Of the leaves, in K. */
  readonly temperature: number;
  /** Photosynthetically active radiation above the canopy, in mol/(m² s). Full sun is 0.002. */
  readonly light: number;
  /** At the leaves, in Pa. 42 by default. */
  readonly co2?: number;
  /** Saturated less actual specific humidity, in kg/kg. 0 by default. */
  readonly humidityDeficit?: number;
  /** c_i, in Pa, in place of what follows from `co2` and `humidityDeficit`. */
  readonly internalCo2?: number;
  /** β: 0 at the wilting point, and 1, the default, where water does not limit. */
  readonly droughtFactor?: number;
  /** In Pa. 100,000 by default. */
  readonly pressure?: number;
  /** In Pa. 21% of the pressure by default. */
  readonly oxygen?: number;
}

/** The result of {@link photosynthesis}. */
export interface Photosynthesis {
  /** At the top of the canopy. */
  readonly leaf: LeafRates;
  /** Gross primary productivity, in kg C per second and m² of covered ground. */
  readonly gross: number;
  /** Π, in the same unit. */
  readonly net: number;
}

/** In kg/mol. */
const carbonMass = 0.012;
const extinction = 0.5;
const growthRespiration = 0.25;
const pressureRange = { minimum: 3e4, maximum: 1.2e5 };
const oxygenShare = 0.21;
const leafConstantsRule = { ...constantSetRule, default: 'jules' } as const;

/** Of a top leaf, in mol of CO₂ per second and m². */
interface TopLeaf {
  /** βW. */
  readonly uptake: number;
  /** R_d. */
  readonly respiration: number;
  /** βR_d. */
  readonly stressedRespiration: number;
}

function topLeaf({ photosynthesis, darkRespiration }: LeafRates, drought: number): TopLeaf {
  return {
    uptake: drought * photosynthesis,
    respiration: darkRespiration,
    stressedRespiration: drought * darkRespiration,
  };
}

/** Equations 19 and 38 to 46. Being linear in the rates of the top leaf, it also holds for their means. */
function canopy(
  plant: Plant,
  leafAreaIndex: Formula,
  { uptake, respiration, stressedRespiration }: TopLeaf,
): { gross: Formula; net: Formula } {
  const { leaf, stem } = tissues(plant, leafAreaIndex);
  const leaves = formula`${carbonMass} * (1 - exp(-${extinction} * ${leafAreaIndex})) / ${extinction}`;
  const stemNitrogen = (plant.form === 'grass' ? 1 : 0.1) / plant.stemRatio;
  const upkeep = formula`${stressedRespiration} + ${respiration} * (1 + ${stemNitrogen} * ${stem} / ${leaf})`;
  return {
    gross: leaves.times(uptake),
    net: formula`${1 - growthRespiration} * ${leaves} * (${uptake} - ${upkeep})`,
  };
}

/** The carbon uptake of a plant type at one moment. */
export function photosynthesis(options: PhotosynthesisOptions): Photosynthesis {
  const label = 'photosynthesis';
  const { plant, constants, leafAreaIndex, droughtFactor, ...air } = readOptions(label, options, {
    leafAreaIndex: { positive: true, maximum: 20 },
    temperature: { unit: 'K', ...outdoorKelvin },
    light: { unit: 'mol/(m² s), not µmol or W', minimum: 0, maximum: 0.004 },
    co2: { default: 42, unit: 'Pa, about a tenth of the ppm', positive: true, maximum: 250 },
    humidityDeficit: { default: 0, unit: 'kg/kg', minimum: 0, maximum: 0.2 },
    droughtFactor: { default: 1, ...share },
    pressure: { default: 1e5, unit: 'Pa', ...pressureRange },
    oxygen: { default: oxygenShare * (options?.pressure ?? 1e5), unit: 'Pa', minimum: 1000, maximum: 1e5 },
    plant: { check: checkPlantName },
    constants: leafConstantsRule,
    internalCo2: { optional: true, unit: 'Pa', minimum: 0, maximum: 200 },
  });
  const leaf = createLeaf(plant, constants)(air);
  const { gross, net } = canopy(
    createPlant(label, plant, constants),
    constant(leafAreaIndex),
    topLeaf(leaf, droughtFactor),
  );
  return { leaf, gross: gross.value, net: net.value };
}

/**
 * Options of {@link weatherProductivity}. The arrays are means over the same equal intervals, which should be an hour
 * or a few, through day and night and all seasons. `resampleForcing` brings series to such intervals.
 */
export interface WeatherProductivityOptions {
  /** Of the air, which the leaves are taken to share, in K. */
  readonly temperature: number | readonly number[];
  /** Downward shortwave radiation, in W/m². */
  readonly shortwave: readonly number[];
  /** In kg/kg. */
  readonly specificHumidity: number | readonly number[];
  /** In Pa. 100,000 by default. */
  readonly pressure?: number | readonly number[];
  /** θ in the root zone, in m³/m³. By default water does not limit. */
  readonly soilMoisture?: number | readonly number[];
  /** θ_w, at which photosynthesis stops. 0.14 by default, as in a loam. */
  readonly wiltingMoisture?: number;
  /** θ_c, below which it starts to fall. 0.24 by default. */
  readonly criticalMoisture?: number;
  /** 420 by default. */
  readonly co2Ppm?: number;
  /** Those of the leaves. `'jules'` by default. */
  readonly constants?: ConstantSet;
}

/** In mol/J. Half of sunlight is photosynthetically active, and a joule of that is 4.57 µmol. */
const photonsPerJoule = 0.5 * 4.57e-6;

/** In kg/kg. */
function saturatedHumidity(temperature: number, pressure: number): number {
  const vapour = saturationPressure(temperature, alduchovEskridge1996).value;
  return (molarMassRatio * vapour) / (pressure - (1 - molarMassRatio) * vapour);
}

/** The mean productivity in some weather, for any plant type and leaf area. It goes wherever `productivity` does. */
export function weatherProductivity(options: WeatherProductivityOptions): ProductivityLaw {
  const label = 'weatherProductivity';
  const { wiltingMoisture, criticalMoisture, co2Ppm, constants } = readOptions(label, options, {
    wiltingMoisture: { default: 0.14, unit: 'm³/m³', ...share },
    criticalMoisture: { default: 0.24, unit: 'm³/m³', ...share },
    co2Ppm: { default: 420, minimum: 100, maximum: 2500 },
    temperature: checkedLater,
    shortwave: checkedLater,
    specificHumidity: checkedLater,
    pressure: checkedLater,
    soilMoisture: checkedLater,
    constants: leafConstantsRule,
  });
  if (criticalMoisture <= wiltingMoisture)
    throw invalid(
      `${label}: criticalMoisture`,
      `above wiltingMoisture, ${wiltingMoisture}`,
      criticalMoisture,
    );
  const shortwave = checkNumbers(`${label}: shortwave (in W/m²)`, options.shortwave, {
    minimum: 0,
    maximum: 1500,
  });
  if (!shortwave.some((flux) => flux < 1)) {
    const remedy =
      'Leaves saturate in bright light, so daily means or daylight alone would overstate productivity.';
    throw invalid(`${label}: shortwave`, 'a series through day and night', shortwave, remedy);
  }
  const column = (name: string, value: unknown, range: Range): number[] => {
    if (typeof value !== 'object') return shortwave.map(() => checkNumber(`${label}: ${name}`, value, range));
    const values = checkNumbers(`${label}: ${name}`, value, range);
    if (values.length === shortwave.length) return values;
    const message = `${label}: ${name} has ${values.length} values, but shortwave has ${shortwave.length}.`;
    throw new WildfireError('shape-mismatch', `${message} Bring them to one interval with resampleForcing.`);
  };
  const humidity = column('specificHumidity (in kg/kg)', options.specificHumidity, {
    minimum: 0,
    maximum: 0.06,
  });
  const pressure = column('pressure (in Pa)', options.pressure ?? 1e5, pressureRange);
  const soil = column('soilMoisture (in m³/m³)', options.soilMoisture ?? 1, share);
  const moments = column('temperature (in K)', options.temperature, outdoorKelvin).map((temperature, at) => ({
    temperature,
    light: photonsPerJoule * shortwave[at],
    pressure: pressure[at],
    oxygen: oxygenShare * pressure[at],
    co2: 1e-6 * co2Ppm * pressure[at],
    humidityDeficit: Math.max(0, saturatedHumidity(temperature, pressure[at]) - humidity[at]),
    drought: clamp((soil[at] - wiltingMoisture) / (criticalMoisture - wiltingMoisture)),
  }));
  const means: Partial<Record<PlantName, TopLeaf>> = {};
  const meansOf = (name: PlantName): TopLeaf => {
    const leaf = createLeaf(name, constants);
    const rows = moments.map((moment) => topLeaf(leaf(moment), moment.drought));
    const mean = (rate: keyof TopLeaf): number => total(rows, (row) => row[rate]) / rows.length;
    return {
      uptake: mean('uptake'),
      respiration: mean('respiration'),
      stressedRespiration: mean('stressedRespiration'),
    };
  };
  return withRecipe<ProductivityLaw>(label, options, {
    rate(plant, leafAreaIndex) {
      const leaf = means[plant.name] ?? meansOf(plant.name);
      means[plant.name] = leaf;
      return canopy(plant, leafAreaIndex, leaf).net;
    },
  });
}
