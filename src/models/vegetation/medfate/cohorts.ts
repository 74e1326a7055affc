/** From a forest inventory to leaves and crowns: section 21.2 of the medfate book. */
import { checkChoice, checkNumber, checkOptions, defined } from '../../../core/checks.js';
import { invalid } from '../../../core/errors.js';
import { checkedLater, readOptions } from '../../../core/options.js';
import { normalDistribution } from '../../../numerics/solvers/special.js';
import { clamp, share, shareRule, total } from '../inputs.js';
import { readSpecies, type Species, type Traits } from './species.js';

/** Plants of one species and size. */
export interface Cohort {
  /** In m. */
  readonly height: number;
  readonly species?: Species;
  /** The crown's length over the height, in place of the allometry's. */
  readonly crownRatio?: number;
  /** Dry leaves in kg per m² of ground, in place of the allometry's. */
  readonly foliage?: number;
  /** Of the living fuel, in kg/kg. 1 by default. */
  readonly liveMoisture?: number;
  /** The share of the fuel that is dead. 0 by default. */
  readonly deadShare?: number;
  /** The species' own coefficients, by the book's names and in its units: `afbt`, `bfbt` and so on. */
  readonly allometry?: Readonly<Record<string, number>>;
}

/** A cohort of trees. */
export interface TreeCohort extends Cohort {
  /** It chooses the default allometry. */
  readonly group: 'gymnosperm' | 'angiosperm';
  /** At breast height. */
  readonly diameterCm: number;
  readonly stemsPerHectare: number;
}

/** A cohort of shrubs. */
export interface ShrubCohort extends Cohort {
  /** It chooses the default allometry. `'phanerophyte'`, the default, is a species that stays under 3 m. */
  readonly lifeForm?: 'chamaephyte' | 'phanerophyte' | 'tallPhanerophyte' | 'cryptophyte';
  /** The share of the ground. */
  readonly cover: number;
}

/** A cohort as fuel. */
export interface Crown extends Traits {
  readonly height: number;
  readonly crownBase: number;
  readonly foliage: number;
  readonly liveMoisture: number;
  readonly deadShare: number;
}

/** Section A.3.3. */
const treeCoefficients = {
  gymnosperm: {
    afbt: 0.13,
    bfbt: 1.2285,
    cfbt: -0.0147,
    acw: 0.747,
    bcw: 0.672,
    acr: 1.995,
    b1cr: -0.649,
    b2cr: -0.02,
    b3cr: -0.00012,
    c1cr: -0.004,
    c2cr: -0.159,
  },
  angiosperm: {
    afbt: 0.0527,
    bfbt: 1.5782,
    cfbt: -0.0066,
    acw: 0.839,
    bcw: 0.735,
    acr: 1.506,
    b1cr: -0.706,
    b2cr: -0.078,
    b3cr: 0.00018,
    c1cr: -0.007,
    c2cr: 0,
  },
};

/** Section A.3.2. */
const shrubCoefficients = {
  chamaephyte: { aash: 24.5888, bash: 1.1662, absh: 0.7963, bbsh: 0.3762, cr: 0.8076 },
  phanerophyte: { aash: 1.0083, bash: 1.87, absh: 0.79, bbsh: 0.6942, cr: 0.663 },
  tallPhanerophyte: { aash: 5.8458, bash: 1.4944, absh: 0.3596, bbsh: 0.7138, cr: 0.719 },
  cryptophyte: { aash: 24.5888, bash: 1.1662, absh: 0.7963, bbsh: 0.3762, cr: 0.95 },
};

export const moistureRule = { unit: 'kg/kg, not per cent', minimum: 0, maximum: 4 };
const commonRules = {
  liveMoisture: { ...moistureRule, default: 1 },
  deadShare: { default: 0, ...share },
  species: checkedLater,
  crownRatio: checkedLater,
  foliage: checkedLater,
  allometry: checkedLater,
};
const treeRules = {
  height: { unit: 'm', positive: true, maximum: 120 },
  diameterCm: { minimum: 1, maximum: 1000 },
  stemsPerHectare: { positive: true },
  ...commonRules,
  group: checkedLater,
};
const shrubRules = {
  height: { unit: 'm', positive: true, maximum: 12 },
  cover: shareRule,
  ...commonRules,
  lifeForm: checkedLater,
};

/** The share of a crown's fuel that lies below a height. It is a Gaussian, cut off 1.5 standard deviations to each side. */
export function shareBelow(
  { crownBase, height }: Pick<Crown, 'crownBase' | 'height'>,
  level: number,
): number {
  const tail = normalDistribution(-1.5);
  if (level <= crownBase || level >= height) return +(level >= height);
  return clamp(
    (normalDistribution((3 * (level - crownBase)) / (height - crownBase) - 1.5) - tail) / (1 - 2 * tail),
  );
}

/** What is left of the fuel of plants under these crowns. */
export function shading(crowns: readonly Crown[]): number {
  return Math.exp(-0.235 * leafAreaOf(crowns));
}

export function leafAreaOf(crowns: readonly Crown[]): number {
  return total(crowns, ({ foliage, specificLeafArea }) => foliage * specificLeafArea);
}

function coefficientsOf<Group extends string, Row extends object>(
  label: string,
  table: Record<Group, Row>,
  option: string,
  group: unknown,
  { allometry = {} }: Cohort,
): Row {
  const usual = table[checkChoice(`${label}.${option}`, group, Object.keys(table) as Group[])];
  checkOptions(`${label}.allometry`, allometry, Object.keys(usual));
  for (const [name, value] of Object.entries(defined(allometry)))
    checkNumber(`${label}.allometry.${name}`, value);
  return { ...usual, ...defined(allometry) };
}

/** What the user measured goes before the allometry. */
function measured(
  label: string,
  cohort: Cohort,
  crownRatio: number,
  foliage: number,
): Pick<Crown, 'crownBase' | 'foliage'> {
  const ratio = checkNumber(`${label}.crownRatio`, cohort.crownRatio ?? crownRatio, {
    positive: true,
    maximum: 1,
  });
  return {
    crownBase: (1 - ratio) * cohort.height,
    foliage: checkNumber(`${label}.foliage (in kg/m²)`, cohort.foliage ?? foliage, {
      minimum: 0,
      maximum: 20,
    }),
  };
}

function labelled<Item>(label: string, items: readonly Item[]): [string, Item][] {
  if (!(items instanceof Array)) throw invalid(label, 'an array of cohorts', items);
  return items.map((item, index) => [`${label}[${index}]`, item]);
}

/** Equations 21.1, 21.2 and 21.11 to 21.14. */
export function treeCrowns(name: string, cohorts: readonly TreeCohort[]): Crown[] {
  const trees = labelled(name, cohorts).map(([label, cohort]) => {
    const sizes = readOptions(label, cohort, treeRules);
    return {
      label,
      cohort,
      ...sizes,
      fit: coefficientsOf(label, treeCoefficients, 'group', cohort.group, cohort),
    };
  });
  const crowding = total(
    trees,
    ({ stemsPerHectare, diameterCm, fit }) =>
      (stemsPerHectare * Math.PI * (fit.acw * diameterCm ** fit.bcw) ** 2) / 400,
  );
  return trees.map(({ label, cohort, fit, height, diameterCm, stemsPerHectare, liveMoisture, deadShare }) => {
    const basalArea = total(
      trees.filter((other) => other.diameterCm >= diameterCm),
      (other) => other.stemsPerHectare * Math.PI * (other.diameterCm / 200) ** 2,
    );
    const perTree =
      fit.afbt * diameterCm ** fit.bfbt * Math.exp(fit.cfbt * basalArea - 1e-4 * stemsPerHectare);
    const ofSize =
      fit.acr + (fit.b1cr * height) / diameterCm + fit.b2cr * height + fit.b3cr * diameterCm ** 2;
    const crownRatio = 1 / (1 + Math.exp(-ofSize - fit.c1cr * basalArea - fit.c2cr * Math.log(crowding)));
    return {
      ...readSpecies(`${label}.species`, cohort.species),
      height,
      liveMoisture,
      deadShare,
      ...measured(label, cohort, crownRatio, (perTree * stemsPerHectare) / 1e4),
    };
  });
}

/** Equations 21.3 to 21.7. */
export function shrubCrowns(name: string, cohorts: readonly ShrubCohort[], trees: readonly Crown[]): Crown[] {
  return labelled(name, cohorts).map(([label, cohort]) => {
    const { cover, height, liveMoisture, deadShare } = readOptions(label, cohort, shrubRules);
    const fit = coefficientsOf(
      label,
      shrubCoefficients,
      'lifeForm',
      cohort.lifeForm ?? 'phanerophyte',
      cohort,
    );
    const traits = readSpecies(`${label}.species`, cohort.species);
    const area = 1e-4 * fit.aash * (100 * height) ** fit.bash;
    // The volume is in m³. In the book's cm³, a shrub of 1 m would weigh eight tonnes.
    const load = ((fit.absh * (area * height) ** fit.bbsh * cover) / area) * shading(trees);
    return {
      ...traits,
      height,
      liveMoisture,
      deadShare,
      ...measured(label, cohort, fit.cr, load / traits.fineFuelRatio),
    };
  });
}
