/** TRIFFID's five plant types, and their constants. */
import { defined, isRecord, suggest } from '../../core/checks.js';
import { describe, invalid, WildfireError } from '../../core/errors.js';
import type { Operand } from '../../core/formula.js';
import { type OptionTable, readOptions } from '../../core/options.js';
import { mapValues } from '../../core/records.js';

/** Broadleaf and needleleaf are trees. */
export type PlantName = 'broadleaf' | 'needleleaf' | 'c3Grass' | 'c4Grass' | 'shrub';

/** A value for some of the plant types. */
export type ByPlant<Value> = { readonly [Name in PlantName]?: Value };

/** Whose constants: those of Cox (2001), or those of JULES (Clark et al. 2011). */
export type ConstantSet = 'cox' | 'jules';

/** The constants of a plant type. Rates are per year. */
export interface PlantConstants {
  /** a_wl: the stem's carbon at a leaf area index of 1, in kg C/m². */
  readonly stemCoefficient: number;
  /** b: the power of the leaf area index in the stem's carbon. */
  readonly stemExponent: number;
  /** a_ws: the whole stem over its respiring part. */
  readonly stemRatio: number;
  /** σ: the carbon of a m² of leaf, in kg. */
  readonly leafCarbon: number;
  /** γ_ν: the rate at which cover is lost to disturbance other than the fires of a cycle. */
  readonly disturbance: number;
  /** γ_w. */
  readonly stemTurnover: number;
  /** γ_r. */
  readonly rootTurnover: number;
  /** γ_0, in full leaf. */
  readonly leafTurnover: number;
  /** L_min: below this leaf area index, all production goes to growth. */
  readonly minimumLeafArea: number;
  /** L_max: above this, all goes to spreading. */
  readonly maximumLeafArea: number;
  /** T_off: below this temperature leaves die faster, in K. */
  readonly leafOffTemperature: number;
  /** γ_p: the rate at which leaves fall and return. */
  readonly leafingRate: number;
  /** r_6.35: leaves and twigs under 6.35 mm, over leaves alone. */
  readonly fineFuelRatio: number;
}

/** A plant type. */
export interface Plant extends PlantConstants {
  readonly name: PlantName;
  /** Trees displace shrubs, and both displace grass. */
  readonly form: 'tree' | 'shrub' | 'grass';
}

/** A plant type whose constants may be symbols, so that one formula is both solved and printed. */
export type PlantTerms = Pick<Plant, 'name' | 'form'> & Readonly<Record<keyof PlantConstants, Operand>>;

export const plantNames: readonly PlantName[] = ['broadleaf', 'needleleaf', 'c3Grass', 'c4Grass', 'shrub'];
export const forms = {
  broadleaf: 'tree',
  needleleaf: 'tree',
  c3Grass: 'grass',
  c4Grass: 'grass',
  shrub: 'shrub',
} as const;
export const ranks = { grass: 0, shrub: 1, tree: 2 };

/** A plant spreads as if it had at least this cover. */
export const seedCover = 0.01;
export const coverFloor = 1e-6;
/** Ours. It keeps a starved plant's carbon above zero. */
export const leafAreaFloor = 1e-3;
/** In s. JULES counts 360 days. */
export const yearLengths = { cox: 365.25 * 86_400, jules: 360 * 86_400 };

/** Constants by name: one for all types, or one for each in the order of `plantNames`. */
export type PlantTable<Name extends string> = Readonly<Record<Name, number | readonly number[]>>;

export function columnOf<Name extends string>(
  table: PlantTable<Name>,
  plant: PlantName,
): Record<Name, number> {
  const entries = Object.entries<number | readonly number[]>(table).map(([name, row]) => [
    name,
    typeof row === 'number' ? row : row[plantNames.indexOf(plant)],
  ]);
  return Object.fromEntries(entries) as Record<Name, number>;
}

/** Tables 1 and 2 of Cox (2001). The ratio of fine fuel is medfate's default. */
const cox: PlantTable<keyof PlantConstants> = {
  stemCoefficient: [0.65, 0.65, 0.005, 0.005, 0.1],
  stemExponent: 5 / 3,
  stemRatio: [10, 10, 1, 1, 10],
  leafCarbon: [0.0375, 0.1, 0.025, 0.05, 0.05],
  disturbance: [0.004, 0.004, 0.1, 0.1, 0.03],
  stemTurnover: [0.01, 0.01, 0.2, 0.2, 0.05],
  rootTurnover: 0.25,
  leafTurnover: 0.25,
  minimumLeafArea: [3, 3, 1, 1, 1],
  maximumLeafArea: [9, 9, 4, 4, 4],
  leafOffTemperature: [273.15, 243.15, 0, 0, 0],
  leafingRate: 20,
  fineFuelRatio: 2,
};

/** Tables 5 to 7 of Clark et al. (2011). */
const jules: typeof cox = {
  ...cox,
  stemExponent: 1.667,
  disturbance: [0.005, 0.007, 0.2, 0.2, 0.05],
  stemTurnover: [0.005, 0.005, 0.2, 0.2, 0.05],
  rootTurnover: [0.25, 0.15, 0.25, 0.25, 0.25],
  minimumLeafArea: 1,
  maximumLeafArea: [9, 5, 4, 4, 3],
  leafOffTemperature: [278.15, 233.15, 278.15, 278.15, 233.15],
  leafingRate: [15, 20, 20, 20, 20],
};

export const plantConstantRules = {
  stemCoefficient: { symbol: 'a_{wl}', unit: 'kg C/m²', positive: true },
  stemExponent: { symbol: 'b', minimum: 1, maximum: 3 },
  stemRatio: { symbol: 'a_{ws}', positive: true },
  leafCarbon: { symbol: '\\sigma', unit: 'kg C/m²', positive: true },
  disturbance: { symbol: '\\gamma_\\nu', unit: '1/yr', minimum: 0 },
  stemTurnover: { symbol: '\\gamma_w', unit: '1/yr', minimum: 0 },
  rootTurnover: { symbol: '\\gamma_r', unit: '1/yr', minimum: 0 },
  leafTurnover: { symbol: '\\gamma_0', unit: '1/yr', positive: true },
  minimumLeafArea: { symbol: 'L_\\mathrm{min}', minimum: 0 },
  maximumLeafArea: { symbol: 'L_\\mathrm{max}', minimum: 0 },
  leafOffTemperature: { symbol: 'T_\\mathrm{off}', unit: 'K', minimum: 0 },
  leafingRate: { symbol: '\\gamma_p', unit: '1/yr', minimum: 0 },
  fineFuelRatio: { symbol: 'r', minimum: 1 },
} as const satisfies OptionTable<PlantConstants>;

export const constantSetRule = { default: 'cox', choices: ['cox', 'jules'] } as const;

export function checkPlantName(label: string, name: unknown, known = plantNames): PlantName {
  if (known.includes(name as PlantName)) return name as PlantName;
  if (typeof name !== 'string') throw invalid(label, `one of ${known.join(', ')}`, name);
  const problem = plantNames.includes(name as PlantName) ? 'is not among those that grow here' : 'is unknown';
  throw new WildfireError(
    'invalid-value',
    `${label}: the plant type ${describe(name)} ${problem}. ${suggest(name, known)}`,
  );
}

/** The entries of an object whose keys must be plant types. */
export function plantEntries<Value>(
  label: string,
  values: ByPlant<Value>,
  known = plantNames,
): [PlantName, Value][] {
  if (!isRecord(values)) throw invalid(label, 'an object with plant types as its keys', values);
  return Object.entries(defined(values)).map(([name, value]) => [checkPlantName(label, name, known), value]);
}

function readOverrides(label: string, overrides: Partial<PlantConstants>): Partial<PlantConstants> {
  const table = mapValues(plantConstantRules, (rule) => ({ ...rule, optional: true }));
  return defined(readOptions(label, overrides, table as OptionTable<PlantConstants>));
}

export function createPlant(
  label: string,
  name: PlantName,
  set: ConstantSet,
  overrides?: Partial<PlantConstants>,
): Plant {
  const own = overrides === undefined ? {} : readOverrides(label, overrides);
  const plant = { name, form: forms[name], ...columnOf({ cox, jules }[set], name), ...own };
  if (plant.maximumLeafArea <= plant.minimumLeafArea)
    throw invalid(
      `${label}.maximumLeafArea`,
      `above minimumLeafArea, ${plant.minimumLeafArea}`,
      plant.maximumLeafArea,
    );
  return Object.freeze(plant);
}
