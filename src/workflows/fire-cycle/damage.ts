/** Rules for what a fire does to plants. */
import { checkChoice, checkNumber, checkOptions, isRecord } from '../../core/checks.js';
import { WildfireError } from '../../core/errors.js';
import { readOptions } from '../../core/options.js';
import { ctemConstants, usualCtemTypes } from '../../models/vegetation/ctem/types.js';
import { share } from '../../models/vegetation/inputs.js';
import {
  type HeatTolerance,
  lethalTemperature,
  pulseOf,
  toleranceRules,
} from '../../models/vegetation/medfate/heat-damage.js';
import { type ByPlant, plantEntries, type PlantName, plantNames } from '../../models/vegetation/plants.js';
import { withRecipe } from '../../models/vegetation/recipe.js';
import { seibSurvival } from '../../models/vegetation/seib.js';
import { HalfSpace } from '../../numerics/solvers/half-space.js';
import type { DamageRule } from './rules.js';

/** Options of {@link proportionalDamage}. */
export interface ProportionalDamageOptions {
  /**
   * ζ: the share of cover that dies if all fuel burns. It is 1 by default, and for types that are left out. `'ctem'`
   * takes CTEM's share of stand-replacing fire, and `'seib'` what does not survive in SEIB.
   */
  readonly mortality?: number | 'ctem' | 'seib' | ByPlant<number>;
}

/** Our choice among SEIB's trees: the temperate evergreens, with shrubs as broadleaves. Its grass sprouts again. */
const seibMortality = {
  broadleaf: 1 - seibSurvival.TeBE,
  needleleaf: 1 - seibSurvival.TeNE,
  shrub: 1 - seibSurvival.TeBE,
  c3Grass: 0,
  c4Grass: 0,
};

/** Kills the share ζφ of each type's cover, where φ is the share of the fuel that burnt. */
export function proportionalDamage(options: ProportionalDamageOptions = {}): DamageRule {
  checkOptions('proportionalDamage', options, ['mortality']);
  const label = 'proportionalDamage: mortality';
  const { mortality = 1 } = options;
  if (isRecord(mortality)) plantEntries(label, mortality);
  const mortalityOf = (name: PlantName): number => {
    if (isRecord(mortality)) return checkNumber(`${label}.${name}`, mortality[name] ?? 1, share);
    if (typeof mortality !== 'string') return checkNumber(label, mortality, share);
    const source = checkChoice(label, mortality, ['ctem', 'seib']);
    return source === 'seib'
      ? seibMortality[name]
      : ctemConstants(label, usualCtemTypes[name]).standReplacing;
  };
  const shares = Object.fromEntries(plantNames.map((name) => [name, mortalityOf(name)]));
  return withRecipe<DamageRule>('proportionalDamage', options, ({ plant, consumed }) => ({
    killed: shares[plant] * consumed,
  }));
}

/**
 * Kills a type where the fire's heat reaches its cambium, as {@link heatDamage} has it, except for the share that
 * sprouts again. A type that is left out has no bark and does not sprout.
 */
export function necrosisDamage(plants: ByPlant<HeatTolerance>): DamageRule {
  const label = 'necrosisDamage';
  plantEntries(label, plants);
  const tolerances = Object.fromEntries(
    plantNames.map((name) => [name, readOptions(`${label}: ${name}`, plants[name] ?? {}, toleranceRules)]),
  );
  return withRecipe<DamageRule>(label, plants, ({ plant, history }) => {
    if (!history) {
      const message = `${label} does not apply: the fire kept no temperatures. Use lumpedFire, or pdeFire with history: true.`;
      throw new WildfireError('not-applicable', message);
    }
    const { ambientTemperature, barkThickness, barkDiffusivity, resprouting } = tolerances[plant];
    const bark = new HalfSpace(
      pulseOf(`${label}: history`, history(), ambientTemperature, 2e-3),
      barkDiffusivity,
    );
    return {
      killed: ambientTemperature + bark.peak(barkThickness) > lethalTemperature ? 1 - resprouting : 0,
    };
  });
}
