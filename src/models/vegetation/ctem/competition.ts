/** Competition for space in CTEM 2.0: equations 5 and 14 to 22 of Melton and Arora (2016). */
import { checkNumber, checkOptions } from '../../../core/checks.js';
import { constant, type Formula, sum } from '../../../core/formula.js';
import { formula } from '../../../core/parser.js';
import { notNegative, share } from '../inputs.js';
import { allometry, type ByPlant, plantEntries, type PlantName, ranks, seedCover } from '../plants.js';
import { withRecipe } from '../recipe.js';
import {
  carbonBalance,
  type GrowingPlant,
  type GrowthLaw,
  plantOptionNames,
  type PlantOptions,
  type PlantRates,
  plantsOf,
  ramp,
  yielding,
} from '../triffid.js';
import { type CtemConstants, ctemConstants, type CtemType, ctemTypes } from './types.js';

/** Options of {@link ctem}. */
export interface CtemOptions extends PlantOptions {
  /** b, from 0 to 1. At 1 the equations are Lotka and Volterra's. At 0, the default, all types can coexist. */
  readonly exponent?: number;
  /** Whose constants each plant takes. */
  readonly types?: ByPlant<CtemType>;
  /** c, per year, in place of what follows from productivity and leaf area. */
  readonly colonisation?: ByPlant<number>;
  /** m, per year, in place of what follows from age and growth. */
  readonly mortality?: ByPlant<number>;
}

/** λ_max. */
const mostSpreading = 0.1;
/** Ours. The faster coloniser of two dominates, and this rounds off the switch within about 1% of a tie. */
const dominanceSharpness = 400;

function colonisationOf({ leafAreaIndex, productivity, carbon }: GrowingPlant, type: CtemConstants): Formula {
  const linear = ramp(leafAreaIndex, type.minimumLeafArea, type.maximumLeafArea).times(mostSpreading);
  const rising = formula`exp(0.115 * max(0, ${leafAreaIndex} - ${0.25 * type.minimumLeafArea}))`;
  const spreading = formula`min(${mostSpreading}, max(${linear}, (${rising} + 1 / ${rising}) / 2 - 1))`;
  return formula`${spreading} * max(0, ${productivity}) / (${type.saplingFactor} * max(0.25, min(5, ${carbon})))`;
}

/** The growth of stem and roots over the last year is taken as their present rate of growth. */
function mortalityOf({ plant, leafAreaIndex }: GrowingPlant, type: CtemConstants, growth: Formula): Formula {
  const { carbonSlope } = allometry(plant, leafAreaIndex);
  const efficiency = formula`1000 * max(0, ${growth}) * (1 - ${plant.leafCarbon} / ${carbonSlope}) / ${leafAreaIndex}`;
  return formula`${1 - Math.exp(-4.605 / type.maximumAge)} + ${type.stressMortality} / (1 + 0.3 * ${efficiency})`;
}

/**
 * A growth law whose cover follows CTEM, and whose leaf area follows TRIFFID. New ground is stocked from TRIFFID's share
 * for spreading, and where that falls short, by thinning the plant.
 */
export function ctem(options: CtemOptions = {}): GrowthLaw {
  const label = 'ctem';
  checkOptions(label, options, [...plantOptionNames, 'exponent', 'types', 'colonisation', 'mortality']);
  const exponent = checkNumber(`${label}: exponent`, options.exponent ?? 0, share);
  const base = plantsOf(label, options);
  const names = base.plants.map(({ name }) => name);
  const types = ctemTypes(label, options.types);
  const [colonisation, mortality] = (['colonisation', 'mortality'] as const).map((rate) => {
    const given = plantEntries(`${label}: ${rate}`, options[rate] ?? {}, names);
    return new Map<PlantName, Formula>(
      given.map(([name, value]) => [
        name,
        constant(checkNumber(`${label}: ${rate}.${name} (per year)`, value, notNegative)),
      ]),
    );
  });

  const rates = (stand: readonly GrowingPlant[]): PlantRates[] => {
    const constants = stand.map(({ plant }) => ctemConstants(label, types[plant.name]));
    const speeds = stand.map(
      (each, i) => colonisation.get(each.plant.name) ?? colonisationOf(each, constants[i]),
    );
    const invades = (i: number, j: number): Formula => {
      const order = ranks[stand[i].plant.form] - ranks[stand[j].plant.form];
      if (i === j || order !== 0) return constant(+(order > 0));
      return yielding(speeds[j].plus(1e-12), speeds[i].plus(1e-12), dominanceSharpness);
    };
    const pressures = stand.map(({ cover }, i) => speeds[i].times(cover.pow(exponent)));
    const bare = constant(1).minus(sum(stand.map(({ cover }) => cover)));
    return stand.map((each, i) => {
      const { plant, cover, carbon } = each;
      const { spreading, growth } = carbonBalance(each);
      const gain = pressures[i].times(
        bare.plus(...stand.map((other, j) => invades(i, j).times(other.cover))),
      );
      const death = mortality.get(plant.name) ?? mortalityOf(each, constants[i], growth);
      const loss = death.plus(...stand.map((_, j) => invades(j, i).times(pressures[j]))).times(cover);
      const thinning = formula`max(0, ${carbon} * ${gain} / max(${cover}, ${seedCover}) - ${spreading})`;
      return {
        leafAreaIndex: growth.minus(thinning).over(allometry(plant, each.leafAreaIndex).carbonSlope),
        cover: gain.minus(loss),
      };
    });
  };
  return withRecipe(label, options, { ...base, rates });
}
