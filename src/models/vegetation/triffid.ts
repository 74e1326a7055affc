/** The TRIFFID model of Cox (2001): growth, competition for space, and leaves that fall in the cold. */
import { checkChoice, checkOptions } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { constant, type Formula, sum, where } from '../../core/formula.js';
import { formula } from '../../core/parser.js';
import {
  allometry,
  type ByPlant,
  checkConstantSet,
  checkPlantName,
  type ConstantSet,
  createPlant,
  type Plant,
  type PlantConstants,
  plantEntries,
  type PlantName,
  plantNames,
  ranks,
  seedCover,
  yearLengths,
} from './plants.js';
import { withRecipe } from './recipe.js';

/** A plant type in a cell, as formulas. */
export interface GrowingPlant {
  readonly plant: Plant;
  /** L, in full leaf. */
  readonly leafAreaIndex: Formula;
  /** ν, the share of the ground. */
  readonly cover: Formula;
  /** p, the share of the leaves that are out. */
  readonly leafShare: Formula;
  /** C, in kg per m² of covered ground. */
  readonly carbon: Formula;
  /** In m. */
  readonly height: Formula;
  /** Π, in kg C per year and m² of covered ground. */
  readonly productivity: Formula;
  /** Of the leaves, in K. */
  readonly temperature: Formula;
}

/** How fast a plant type changes, per year. */
export interface PlantRates {
  readonly leafAreaIndex: Formula;
  readonly cover: Formula;
  readonly leafShare?: Formula;
}

/** How the plants of a cell grow. Whatever they produce and do not keep becomes litter, so no law can lose carbon. */
export interface GrowthLaw {
  readonly plants: readonly Plant[];
  /** In s. */
  readonly yearLength: number;
  /** The rates of each, in the order of `plants`. */
  readonly rates: (stand: readonly GrowingPlant[]) => readonly PlantRates[];
}

/** Which plants grow, and with what constants. */
export interface PlantOptions {
  /** All five by default. */
  readonly plants?: readonly PlantName[];
  /** `'cox'` by default. */
  readonly constants?: ConstantSet;
  /** Constants of your own. */
  readonly overrides?: ByPlant<Partial<PlantConstants>>;
}

/** Options of {@link triffid}. */
export interface TriffidOptions extends PlantOptions {
  /** Whether leaves fall in the cold. It needs the option `temperature` of the run. False by default. */
  readonly phenology?: boolean;
  /** As published, the two trees or the two grasses can cover more than all of the ground. This stops them. False by default. */
  readonly limitCover?: boolean;
}

export const plantOptionNames = ['plants', 'constants', 'overrides'];

export function plantsOf(label: string, options: PlantOptions): Omit<GrowthLaw, 'rates'> {
  const { plants = plantNames, constants = 'cox', overrides = {} } = options;
  const set = checkConstantSet(label, constants);
  if (!(plants instanceof Array) || plants.length === 0 || new Set(plants).size < plants.length)
    throw invalid(`${label}: plants`, 'an array of different plant types', plants);
  const names = plants.map((name) => checkPlantName(`${label}: plants`, name));
  plantEntries(`${label}: overrides`, overrides, names);
  return {
    plants: names.map((name) => createPlant(`${label}: overrides.${name}`, name, set, overrides[name])),
    yearLength: yearLengths[set],
  };
}

/** 0 up to one value of the leaf area index, and 1 from another. */
export function ramp(leafAreaIndex: Formula, from: number, to: number): Formula {
  return leafAreaIndex
    .minus(from)
    .times(1 / (to - from))
    .max(0)
    .min(1);
}

/** Equations 1, 4 and 9, in kg C per year and m² of covered ground: λΠ, Λ and dC/dt. */
export function carbonBalance(
  { plant, leafAreaIndex, productivity }: Pick<GrowingPlant, 'plant' | 'leafAreaIndex' | 'productivity'>,
  leafTurnover = constant(plant.leafTurnover),
): Record<'spreading' | 'litter' | 'growth', Formula> {
  const { leaf, stem } = allometry(plant, leafAreaIndex);
  const spreading = ramp(leafAreaIndex, plant.minimumLeafArea, plant.maximumLeafArea).times(productivity);
  const litter = leaf.times(leafTurnover.plus(plant.rootTurnover)).plus(stem.times(plant.stemTurnover));
  return { spreading, litter, growth: productivity.minus(spreading).minus(litter) };
}

/** How far one of two rivals yields to the other: near 1 if its `own` measure is the smaller. */
export function yielding(own: Formula, other: Formula, sharpness: number): Formula {
  return formula`1 / (1 + exp(${sharpness} * (${own} - ${other}) / (${own} + ${other})))`;
}

/** c_ij of equation 3. */
function competition(stand: readonly GrowingPlant[], i: number, j: number): Formula {
  const order = ranks[stand[j].plant.form] - ranks[stand[i].plant.form];
  if (i === j || order !== 0) return constant(+(order >= 0));
  // The two of a pair add up to 1, which saves an exponential.
  return i < j ? yielding(stand[i].height, stand[j].height, 20) : constant(1).minus(competition(stand, j, i));
}

/** Equations 10 to 13: dp/dt and γ_l. */
function coldLeaves({ plant, temperature, leafShare }: GrowingPlant): [change: Formula, turnover: Formula] {
  const { leafTurnover, leafOffTemperature, leafingRate } = plant;
  const mortality = formula`${leafTurnover} * (1 + 9 * max(0, ${leafOffTemperature} - ${temperature}))`;
  const isCold = mortality.above(2 * leafTurnover);
  const falling = where(leafShare.above(0), leafingRate, 0);
  return [
    where(isCold, falling.negate(), formula`${leafingRate} * (1 - ${leafShare})`),
    where(isCold, falling, leafShare.times(mortality)),
  ];
}

/** Ours. Under `limitCover`, the room of a plant is at most this many times the bare ground, which acts only when little is left. */
const crowding = 4;

/**
 * The growth law of TRIFFID.
 *
 * @example
 * ```ts
 * growVegetation({ growth: triffid({ plants: ['shrub', 'c3Grass'] }), productivity: 0.5, until: 50 });
 * ```
 */
export function triffid(options: TriffidOptions = {}): GrowthLaw {
  checkOptions('triffid', options, [...plantOptionNames, 'phenology', 'limitCover']);
  const [phenology, limitCover] = (['phenology', 'limitCover'] as const).map((name) =>
    checkChoice(`triffid: ${name}`, options[name] ?? false, [true, false]),
  );
  const rates = (stand: readonly GrowingPlant[]): PlantRates[] =>
    stand.map((each, i) => {
      const { plant, cover, carbon } = each;
      const [leafShare, leafTurnover] = phenology ? coldLeaves(each) : [];
      const { spreading, growth } = carbonBalance(each, leafTurnover);
      const room = constant(1).minus(
        sum(stand.map((other, j) => competition(stand, i, j).times(other.cover))),
      );
      const rivals = stand.filter((other) => ranks[other.plant.form] >= ranks[plant.form]);
      const bare = constant(1).minus(sum(rivals.map((other) => other.cover)));
      const open = limitCover ? room.min(bare.max(bare.times(crowding))) : room;
      return {
        leafAreaIndex: growth.over(allometry(plant, each.leafAreaIndex).carbonSlope),
        cover: formula`max(${cover}, ${seedCover}) * (${spreading} * ${open} / ${carbon} - ${plant.disturbance})`,
        leafShare,
      };
    });
  return withRecipe('triffid', options, { ...plantsOf('triffid', options), rates });
}
