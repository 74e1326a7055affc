/** The TRIFFID model of Cox (2001): growth, competition for space, and leaves that fall in the cold. */
import { constant, type Formula, sum, where } from '../../core/formula.js';
import { checkedLater, flag, readOptions } from '../../core/options.js';
import { formula } from '../../core/parser.js';
import { allometry } from './allometry.js';
import { carbonBalance, yielding } from './carbon-balance.js';
import {
  createGrowthLaw,
  growthFamily,
  type GrowthForm,
  growthFormRules,
  type GrowthParameters,
} from './growth-family.js';
import type { Define, GrowingTerms, GrowthSystem, PlantOptions, PlantRates } from './growth-law.js';
import { declareConstants, tagOf, type GrowthParameter } from './plant-parameters.js';
import { ranks } from './plants.js';

/** Options of {@link triffid}. */
export interface TriffidOptions extends PlantOptions {
  /** Whether leaves fall in the cold. It needs the option `temperature` of the run. False by default. */
  readonly phenology?: boolean;
  /** As published, the two trees or the two grasses can cover more than all of the ground. This stops them. False by default. */
  readonly limitCover?: boolean;
}

interface TriffidForm extends GrowthForm {
  readonly phenology: boolean;
  readonly limitCover: boolean;
}

const formRules = { ...growthFormRules, phenology: flag(false), limitCover: flag(false) };

/** How abruptly the taller of two trees or two grasses comes to dominate (equation 3). */
const competitionRules = { dominanceSharpness: { default: 20, symbol: 's', minimum: 0, maximum: 500 } };
/** By how many times γ_0 the death of leaves rises for each K of cold (equation 10). */
const phenologyRules = { coldSensitivity: { default: 9, symbol: 'd_T', unit: '1/K', minimum: 0 } };
/** Ours. The room of a plant is at most this many times the bare ground, which acts only when little is left. */
const limitRules = { crowding: { default: 4, symbol: 'n', minimum: 1 } };

/** Equations 10 to 13: dp/dt and γ_l. */
function coldLeaves(
  { plant, temperature, leafShare }: GrowingTerms,
  { coldSensitivity }: GrowthParameters,
  define: Define,
): { change: Formula; turnover: Formula } {
  const { leafTurnover, leafOffTemperature, leafingRate } = plant;
  const mortality = define(
    '\\gamma_{lm}',
    plant,
    formula`${leafTurnover} * (1 + ${coldSensitivity} * max(0, ${leafOffTemperature} - ${temperature}))`,
  );
  const isCold = mortality.above(constant(2).times(leafTurnover));
  const falling = where(leafShare.above(0), leafingRate, 0);
  return {
    change: where(isCold, falling.negate(), formula`${leafingRate} * (1 - ${leafShare})`),
    turnover: define('\\gamma_l', plant, where(isCold, falling, leafShare.times(mortality))),
  };
}

function rates(
  { phenology, limitCover }: TriffidForm,
  parameters: GrowthParameters,
  stand: readonly GrowingTerms[],
  define: Define,
): PlantRates[] {
  const { seedCover, dominanceSharpness, crowding } = parameters;

  /** c_ij of equation 3. */
  const competition = (i: number, j: number): Formula => {
    const own = stand[i];
    const other = stand[j];
    const order = ranks[other.plant.form] - ranks[own.plant.form];
    if (i === j || order !== 0) return constant(order >= 0 ? 1 : 0);
    // The two of a pair add up to 1, which saves an exponential.
    if (i > j) return constant(1).minus(competition(j, i));
    const symbol = `c_{${tagOf(other.plant.name)}}`;
    return define(symbol, own.plant, yielding(own.height, other.height, dominanceSharpness));
  };

  /** The share of the ground into which a plant can spread. */
  const roomOf = (i: number): Formula => {
    const room = constant(1).minus(sum(stand.map((other, j) => competition(i, j).times(other.cover))));
    if (!limitCover) return room;
    const { plant } = stand[i];
    const rivals = stand.filter((other) => ranks[other.plant.form] >= ranks[plant.form]);
    const bare = define('B', plant, constant(1).minus(sum(rivals.map(({ cover }) => cover))));
    return room.min(bare.max(bare.times(crowding)));
  };

  return stand.map((each, i) => {
    const { plant, leafAreaIndex, cover, carbon } = each;
    const leaves = phenology ? coldLeaves(each, parameters, define) : undefined;
    const { spreading, growth } = carbonBalance(each, define, leaves?.turnover);
    return {
      leafAreaIndex: growth.over(allometry(plant, leafAreaIndex).carbonSlope),
      cover: formula`max(${cover}, ${seedCover}) * (${spreading} * ${roomOf(i)} / ${carbon} - ${plant.disturbance})`,
      leafShare: leaves?.change,
    };
  });
}

export const triffidFamily = growthFamily<TriffidForm>({
  name: 'triffid',
  citations: [],
  checkForm: (label, form) => readOptions(label, form, formRules),
  declare: ({ phenology, limitCover }) => [
    ...declareConstants('', competitionRules),
    ...(phenology ? declareConstants('', phenologyRules) : []),
    ...(limitCover ? declareConstants('', limitRules) : []),
  ],
  rates,
});

/**
 * The growth law of TRIFFID.
 *
 * @example
 * ```ts
 * const growth = triffid({ plants: ['shrub', 'c3Grass'] }).set({ shrubDisturbance: 0.05 });
 * growVegetation({ growth, productivity: 0.5, until: 50 });
 * ```
 */
export function triffid(
  options: TriffidOptions = {},
): GrowthSystem<GrowthParameter | 'dominanceSharpness' | 'coldSensitivity' | 'crowding'> {
  const { plants, constants, phenology, limitCover } = readOptions('triffid', options, {
    ...formRules,
    overrides: checkedLater,
  });
  return createGrowthLaw(triffidFamily, options, { plants, constants, phenology, limitCover });
}

let usual: GrowthSystem | undefined;

/** The law of a run that names none. */
export function usualGrowth(): GrowthSystem {
  return (usual ??= triffid());
}
