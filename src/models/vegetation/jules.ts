/** JULES's chain from weather and soil moisture to productivity (Clark et al. 2011). */
import { checkNumber, checkNumbers, type Range } from '../../core/checks.js';
import { alduchovEskridge1996, molarMassRatio, saturationPressure } from '../../core/constants.js';
import { invalid, WildfireError } from '../../core/errors.js';
import { constant, type Formula } from '../../core/formula.js';
import { formula } from '../../core/parser.js';
import { allometry } from './allometry.js';
import { clamp, outdoorKelvin, readNumbers, share, total } from './inputs.js';
import { createLeaf, type LeafRates } from './leaf.js';
import {
  checkConstantSet,
  checkPlantName,
  type ConstantSet,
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

/** Equations 19 and 38 to 46, from a top leaf's βW and R_d, and βR_d. Being linear in these, it also holds for their means. */
function canopy(plant: Plant, leafAreaIndex: Formula, [uptake, respiration, stressed]: number[]): Formula[] {
  const { leaf, stem } = allometry(plant, leafAreaIndex);
  const leaves = formula`${carbonMass} * (1 - exp(-${extinction} * ${leafAreaIndex})) / ${extinction}`;
  const stemNitrogen = (plant.form === 'grass' ? 1 : 0.1) / plant.stemRatio;
  const upkeep = formula`${stressed} + ${respiration} * (1 + ${stemNitrogen} * ${stem} / ${leaf})`;
  return [leaves.times(uptake), formula`${1 - growthRespiration} * ${leaves} * (${uptake} - ${upkeep})`];
}

function canopyInputs({ photosynthesis, darkRespiration }: LeafRates, drought: number): number[] {
  return [drought * photosynthesis, darkRespiration, drought * darkRespiration];
}

/** The carbon uptake of a plant type at one moment. */
export function photosynthesis(options: PhotosynthesisOptions): Photosynthesis {
  const label = 'photosynthesis';
  const { leafAreaIndex, droughtFactor, ...air } = readNumbers(
    label,
    options,
    {
      leafAreaIndex: ['', { positive: true, maximum: 20 }],
      temperature: ['in K', outdoorKelvin],
      light: ['in mol/(m² s), not µmol or W', { minimum: 0, maximum: 0.004 }],
      co2: ['in Pa, about a tenth of the ppm', { positive: true, maximum: 250 }, 42],
      humidityDeficit: ['in kg/kg', { minimum: 0, maximum: 0.2 }, 0],
      droughtFactor: ['', share, 1],
      pressure: ['in Pa', pressureRange, 1e5],
      oxygen: ['in Pa', { minimum: 1000, maximum: 1e5 }, oxygenShare * (options?.pressure ?? 1e5)],
    },
    ['plant', 'constants', 'internalCo2'],
  );
  const { internalCo2 } = options;
  if (internalCo2 !== undefined)
    checkNumber(`${label}: internalCo2 (in Pa)`, internalCo2, { minimum: 0, maximum: 200 });
  const name = checkPlantName(`${label}: plant`, options.plant);
  const set = checkConstantSet(label, options.constants ?? 'jules');
  const leaf = createLeaf(name, set)({ ...air, internalCo2 });
  const [gross, net] = canopy(
    createPlant(label, name, set),
    constant(leafAreaIndex),
    canopyInputs(leaf, droughtFactor),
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
  const { wiltingMoisture, criticalMoisture, co2Ppm } = readNumbers(
    label,
    options,
    {
      wiltingMoisture: ['in m³/m³', share, 0.14],
      criticalMoisture: ['in m³/m³', share, 0.24],
      co2Ppm: ['', { minimum: 100, maximum: 2500 }, 420],
    },
    ['temperature', 'shortwave', 'specificHumidity', 'pressure', 'soilMoisture', 'constants'],
  );
  if (criticalMoisture <= wiltingMoisture)
    throw invalid(
      `${label}: criticalMoisture`,
      `above wiltingMoisture, ${wiltingMoisture}`,
      criticalMoisture,
    );
  const set = checkConstantSet(label, options.constants ?? 'jules');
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
  const means: Partial<Record<PlantName, number[]>> = {};
  const meansOf = (name: PlantName): number[] => {
    const leaf = createLeaf(name, set);
    const rows = moments.map((moment) => canopyInputs(leaf(moment), moment.drought));
    return rows[0].map((_, index) => total(rows, (row) => row[index]) / rows.length);
  };
  return withRecipe<ProductivityLaw>(label, options, {
    rate: (plant, leafAreaIndex) =>
      canopy(plant, leafAreaIndex, (means[plant.name] ??= meansOf(plant.name)))[1],
  });
}
