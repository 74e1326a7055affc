/** Competition for space in CTEM 2.0: equations 5 and 14 to 22 of Melton and Arora (2016). */
import { checkNumber, defined } from '../../../core/checks.js';
import { invalid } from '../../../core/errors.js';
import { constant, type Formula, type Operand, sum } from '../../../core/formula.js';
import { checkedLater, readOptions } from '../../../core/options.js';
import type { Declaration } from '../../../core/parameter.js';
import { formula } from '../../../core/parser.js';
import { allometry } from '../allometry.js';
import { carbonBalance, ramp, yielding } from '../carbon-balance.js';
import {
  createGrowthLaw,
  growthFamily,
  type GrowthForm,
  growthFormRules,
  type GrowthParameters,
} from '../growth-family.js';
import type { Define, GrowingTerms, GrowthSystem, PlantOptions, PlantRates } from '../growth-law.js';
import {
  checkAbove,
  constantsOf,
  declareConstants,
  parameterName,
  tagOf,
  type GrowthParameter,
} from '../plant-parameters.js';
import { type ByPlant, checkPlantName, plantEntries, type PlantName, ranks } from '../plants.js';
import { ctemConstants, type CtemType, ctemTypes } from './types.js';

/** Options of {@link ctem}. */
export interface CtemOptions extends PlantOptions {
  /** b, from 0 to 1. At 1 the equations are Lotka and Volterra's. At 0, the default, all types can coexist. */
  readonly exponent?: number;
  /** Whose constants each plant takes. */
  readonly types?: ByPlant<CtemType>;
  /** c, per year, in place of what follows from productivity and leaf area. It becomes a parameter such as `shrubColonisation`. */
  readonly colonisation?: ByPlant<number>;
  /** m, per year, in place of what follows from age and growth. It becomes a parameter such as `shrubMortality`. */
  readonly mortality?: ByPlant<number>;
}

interface CtemForm extends GrowthForm {
  readonly types: Readonly<Record<PlantName, CtemType>>;
  /** The plants whose rate of colonisation is a parameter. */
  readonly fixedColonisation: readonly PlantName[];
  /** Those whose mortality is one. */
  readonly fixedMortality: readonly PlantName[];
}

const label = 'ctem';

const lawRules = {
  exponent: { default: 0, symbol: '\\beta', minimum: 0, maximum: 1 },
  maximumSpreading: { default: 0.1, symbol: '\\lambda_\\mathrm{max}', minimum: 0, maximum: 1 },
  /** Ours. The faster coloniser of two dominates, and the default rounds off the switch within about 1% of a tie. */
  dominanceSharpness: { default: 400, symbol: 's', minimum: 0, maximum: 500 },
};
const colonisationRules = {
  saplingFactor: { symbol: 'S_\\mathrm{sap}', positive: true },
  /** CTEM's own least and greatest leaf area index, between which the share for colonising rises. */
  colonisingLeafArea: { symbol: 'L_1', minimum: 0 },
  fullColonisingLeafArea: { symbol: 'L_2', minimum: 0 },
};
const mortalityRules = {
  ageMortality: { symbol: 'm_\\mathrm{age}', unit: '1/yr', minimum: 0 },
  stressMortality: { symbol: 'm_\\mathrm{max}', unit: '1/yr', minimum: 0 },
};
const fixedRules = {
  colonisation: { default: 0, symbol: 'c', unit: '1/yr', minimum: 0 },
  mortality: { default: 0, symbol: 'm', unit: '1/yr', minimum: 0 },
};
const typeRules = { ...colonisationRules, ...mortalityRules };

type TypeConstants<Value = Operand> = Readonly<Record<keyof typeof typeRules, Value>>;

function usualConstants(type: CtemType): TypeConstants<number> {
  const { saplingFactor, minimumLeafArea, maximumLeafArea, maximumAge, stressMortality } = ctemConstants(
    label,
    type,
  );
  return {
    saplingFactor,
    colonisingLeafArea: minimumLeafArea,
    fullColonisingLeafArea: maximumLeafArea,
    // One in a hundred reaches the greatest age.
    ageMortality: 1 - Math.exp(-4.605 / maximumAge),
    stressMortality,
  };
}

function colonisationOf(
  { plant, leafAreaIndex, productivity, carbon }: GrowingTerms,
  type: TypeConstants,
  maximumSpreading: Operand,
  define: Define,
): Formula {
  const linear = ramp(leafAreaIndex, type.colonisingLeafArea, type.fullColonisingLeafArea).times(
    maximumSpreading,
  );
  const rising = define(
    'E',
    plant,
    formula`exp(0.115 * max(0, ${leafAreaIndex} - 0.25 * ${type.colonisingLeafArea}))`,
  );
  const spreading = define(
    '\\lambda_c',
    plant,
    formula`min(${maximumSpreading}, max(${linear}, (${rising} + 1 / ${rising}) / 2 - 1))`,
  );
  const rate = formula`${spreading} * max(0, ${productivity}) / (${type.saplingFactor} * max(0.25, min(5, ${carbon})))`;
  return define('c', plant, rate);
}

/** The growth of stem and roots over the last year is taken as their present rate of growth. */
function mortalityOf(
  { plant, leafAreaIndex }: GrowingTerms,
  type: TypeConstants,
  growth: Formula,
  define: Define,
): Formula {
  const { carbonSlope } = allometry(plant, leafAreaIndex);
  const efficiency = define(
    'g',
    plant,
    formula`1000 * max(0, ${growth}) * (1 - ${plant.leafCarbon} / ${carbonSlope}) / ${leafAreaIndex}`,
  );
  return define(
    'm',
    plant,
    formula`${type.ageMortality} + ${type.stressMortality} / (1 + 0.3 * ${efficiency})`,
  );
}

/** Per year. It decides nothing but a tie between two plants that do not colonise at all. */
const leastColonisation = 1e-12;

function rates(
  form: CtemForm,
  parameters: GrowthParameters,
  stand: readonly GrowingTerms[],
  define: Define,
): PlantRates[] {
  const { seedCover, exponent, maximumSpreading, dominanceSharpness } = parameters;
  // A copy of the law may be given plants for which it has no parameters.
  const types = stand.map(({ plant }) => ({
    ...usualConstants(form.types[plant.name]),
    ...defined(constantsOf(plant.name, typeRules, parameters)),
  }));
  const fixed = stand.map(({ plant }) => constantsOf(plant.name, fixedRules, parameters));
  const speeds = stand.map((each, i) =>
    constant(fixed[i].colonisation ?? colonisationOf(each, types[i], maximumSpreading, define)),
  );
  const invades = (i: number, j: number): Formula => {
    const order = ranks[stand[i].plant.form] - ranks[stand[j].plant.form];
    if (i === j || order !== 0) return constant(order > 0 ? 1 : 0);
    const share = yielding(
      speeds[j].plus(leastColonisation),
      speeds[i].plus(leastColonisation),
      dominanceSharpness,
    );
    return define(`\\delta_{${tagOf(stand[j].plant.name)}}`, stand[i].plant, share);
  };
  const pressures = stand.map(({ plant, cover }, i) =>
    define('P', plant, speeds[i].times(cover.pow(exponent))),
  );
  const bare = constant(1).minus(sum(stand.map(({ cover }) => cover)));

  return stand.map((each, i) => {
    const { plant, leafAreaIndex, cover, carbon } = each;
    const { spreading, growth } = carbonBalance(each, define);
    const room = bare.plus(...stand.map((other, j) => invades(i, j).times(other.cover)));
    const gain = define('G', plant, pressures[i].times(room));
    const death = constant(fixed[i].mortality ?? mortalityOf(each, types[i], growth, define));
    const loss = death.plus(...stand.map((_, j) => invades(j, i).times(pressures[j]))).times(cover);
    const thinning = formula`max(0, ${carbon} * ${gain} / max(${cover}, ${seedCover}) - ${spreading})`;
    return {
      leafAreaIndex: growth.minus(thinning).over(allometry(plant, leafAreaIndex).carbonSlope),
      cover: gain.minus(loss),
    };
  });
}

function checkForm(name: string, form: CtemForm): CtemForm {
  const growing = (list: string, plants: readonly PlantName[]): readonly PlantName[] => {
    if (!(plants instanceof Array)) throw invalid(list, 'an array of plant types', plants);
    return plants.map((plant) => checkPlantName(list, plant, form.plants));
  };
  return readOptions(name, form, {
    ...growthFormRules,
    types: { check: (_: string, types: ByPlant<CtemType>) => ctemTypes(name, types) },
    fixedColonisation: { check: growing },
    fixedMortality: { check: growing },
  });
}

function declarePlant(form: CtemForm, plant: PlantName): Declaration[] {
  const usual = usualConstants(form.types[plant]);
  const colonisation = form.fixedColonisation.includes(plant)
    ? declareConstants(plant, { colonisation: fixedRules.colonisation })
    : declareConstants(plant, colonisationRules, usual);
  const mortality = form.fixedMortality.includes(plant)
    ? declareConstants(plant, { mortality: fixedRules.mortality })
    : declareConstants(plant, mortalityRules, usual);
  return [...colonisation, ...mortality];
}

export const ctemFamily = growthFamily<CtemForm>({
  name: label,
  citations: [
    'Melton and Arora (2016). Competition between plant functional types in the Canadian Terrestrial Ecosystem Model ' +
      '(CTEM) v. 2.0. Geoscientific Model Development 9, 323–361.',
  ],
  checkForm,
  declare: (form) => [
    ...form.plants.flatMap((plant) => declarePlant(form, plant)),
    ...declareConstants('', lawRules),
  ],
  check({ plants }, values) {
    for (const plant of plants)
      checkAbove(label, values, plant, { lower: 'colonisingLeafArea', upper: 'fullColonisingLeafArea' });
  },
  rates,
});

/**
 * A growth law whose cover follows CTEM, and whose leaf area follows TRIFFID. New ground is stocked from TRIFFID's share
 * for spreading, and where that falls short, by thinning the plant.
 */
export function ctem(
  options: CtemOptions = {},
): GrowthSystem<
  | GrowthParameter<
      | 'saplingFactor'
      | 'colonisingLeafArea'
      | 'fullColonisingLeafArea'
      | 'ageMortality'
      | 'stressMortality'
      | 'colonisation'
      | 'mortality'
    >
  | 'exponent'
  | 'maximumSpreading'
  | 'dominanceSharpness'
> {
  const { plants, constants, exponent } = readOptions(label, options, {
    ...growthFormRules,
    overrides: checkedLater,
    exponent: lawRules.exponent,
    types: checkedLater,
    colonisation: checkedLater,
    mortality: checkedLater,
  });
  const values: Record<string, number> = { exponent };
  const fix = (rate: keyof typeof fixedRules): PlantName[] => {
    const given = new Map(plantEntries(`${label}: ${rate}`, options[rate] ?? {}, plants));
    for (const [plant, value] of given)
      values[parameterName(plant, rate)] = checkNumber(
        `${label}: ${rate}.${plant} (per year)`,
        value,
        fixedRules[rate],
      );
    return plants.filter((plant) => given.has(plant));
  };
  const form = {
    plants,
    constants,
    types: ctemTypes(label, options.types),
    fixedColonisation: fix('colonisation'),
    fixedMortality: fix('mortality'),
  };
  return createGrowthLaw(ctemFamily, options, form, values);
}
