/** Rules for when fires come. */
import { checkOptions } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { checkedLater, readOptions } from '../../core/options.js';
import { type CtemConditions, ctemFire, representativeArea } from '../../models/vegetation/ctem/fire.js';
import { type CtemType, ctemTypes } from '../../models/vegetation/ctem/types.js';
import type { PlantState } from '../../models/vegetation/equilibrium.js';
import { total } from '../../models/vegetation/inputs.js';
import { type ByPlant, forms, type PlantName } from '../../models/vegetation/plants.js';
import { withRecipe } from '../../models/vegetation/recipe.js';
import { seibFire, type SeibFireOptions } from '../../models/vegetation/seib.js';
import type { Stand } from '../../models/vegetation/stand.js';
import type { FireRegime } from './rules.js';

/** Options of {@link regularFires}. */
export interface RegularFiresOptions {
  /** In years. */
  readonly interval: number;
  /** The time of the first, in years. One interval by default. */
  readonly first?: number;
}

/** A fire at equal intervals. */
export function regularFires(options: RegularFiresOptions): FireRegime {
  const { interval, first } = readOptions('regularFires', options, {
    interval: { unit: 'years', minimum: 0.01 },
    first: { default: options?.interval, unit: 'years', minimum: 0 },
  });
  return withRecipe<FireRegime>('regularFires', options, ({ year }) => {
    const earlier = Math.max(0, Math.floor((year - first) / interval) - 1);
    // Rounded, so that ten intervals of 0.3 end with the third year.
    return Array.from({ length: Math.ceil(1 / interval) + 3 }, (_, index) =>
      Number((first + (earlier + index) * interval).toPrecision(14)),
    ).filter((time) => Math.floor(time) === year);
  });
}

const plantsIn = ({ plants }: Stand): [PlantName, PlantState][] =>
  Object.entries(plants) as [PlantName, PlantState][];

/** In kg C per m² of covered ground. */
const aboveGround = ({ carbon, rootCarbon }: PlantState): number => carbon - rootCarbon;

/** SEIB's rule: at most one fire in a year, in its middle, and none in the next. Shrubs count as trees. */
export function seibIgnition(options: Pick<SeibFireOptions, 'saturation'>): FireRegime {
  checkOptions('seibIgnition', options, ['saturation']);
  const { saturation } = options;
  seibFire({ saturation });
  return withRecipe<FireRegime>('seibIgnition', options, ({ year, stand, lastFire, random }) => {
    let grass = 0;
    let trunks = 0;
    for (const [name, state] of plantsIn(stand)) {
      const carbon = state.cover * aboveGround(state);
      if (forms[name] === 'grass') grass += carbon;
      else trunks += carbon;
    }
    const { probability } = seibFire({ saturation, trunks, grass, litter: stand.litter });
    return lastFire < year - 1 && random() < probability ? [year + 0.5] : [];
  });
}

/** Options of {@link ctemIgnition}. */
export interface CtemIgnitionOptions {
  /** The conditions through a year, in equal parts: one for each day, say, or for each month. */
  readonly conditions: readonly CtemConditions[];
  /**
   * For a fire that spreads over a map: the map's area, so that fires start as often as CTEM has them start on it.
   * Without it they come as often as CTEM has any one point burn, which suits a lumped fire.
   */
  readonly areaKm2?: number;
  /** Whose constants each plant takes. */
  readonly types?: ByPlant<CtemType>;
}

/** Fires at random times, at the rate of CTEM's scheme for the stand at the start of each year. */
export function ctemIgnition(options: CtemIgnitionOptions): FireRegime {
  const label = 'ctemIgnition';
  const { areaKm2 } = readOptions(label, options, {
    conditions: checkedLater,
    areaKm2: { optional: true, positive: true, maximum: 1e4 },
    types: checkedLater,
  });
  const { conditions } = options;
  if (!(conditions instanceof Array) || conditions.length === 0)
    throw invalid(
      `${label}: conditions`,
      'an array of at least one { rootWetness, topWetness, windKmh, … }',
      conditions,
    );
  const names = ['rootWetness', 'topWetness', 'windKmh', 'flashes', 'latitude', 'population', 'snow'];
  conditions.forEach((each, index) => {
    checkOptions(`${label}: conditions[${index}]`, each, names);
    ctemFire({ ...each, type: 'C3-GRASS' });
  });
  const types = ctemTypes(label, options.types);
  return withRecipe<FireRegime>(label, options, ({ year, stand, random }) =>
    conditions.flatMap((each, part) => {
      const daily = total(plantsIn(stand), ([name, state]) => {
        const fire = ctemFire({
          ...each,
          type: types[name],
          stems: aboveGround(state),
          litter: stand.litter,
        });
        return (
          state.cover *
          (areaKm2 === undefined ? fire.burntShare : (fire.probability * areaKm2) / representativeArea)
        );
      });
      const expected = (daily * 365) / conditions.length;
      const wait = (): number => -Math.log(1 - random()) / expected;
      const times: number[] = [];
      for (let share = wait(); share < 1; share += wait())
        times.push(year + (part + share) / conditions.length);
      return times;
    }),
  );
}
