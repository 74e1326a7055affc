import { checkNumber } from '../../core/checks.js';
import { constant } from '../../core/formula.js';
import { checkedLater, readOptions } from '../../core/options.js';
import { rootBetween } from '../../numerics/solvers/roots.js';
import { allometry } from './allometry.js';
import { type CarbonBalance, carbonBalance } from './carbon-balance.js';
import {
  checkPlantName,
  type ConstantSet,
  constantSetRule,
  createPlant,
  leafAreaFloor,
  type PlantConstants,
  type PlantName,
  yearLengths,
} from './plants.js';
import { checkProductivityUnit, isProductivityLaw, type ProductivityLaw } from './productivity.js';

/** Options of {@link triffidEquilibrium}. */
export interface EquilibriumOptions {
  readonly plant: PlantName;
  /** Π: net primary productivity, in kg C per year and m² of covered ground. */
  readonly productivity: number | ProductivityLaw;
  /** `'cox'` by default. */
  readonly constants?: ConstantSet;
  /** Constants of your own. */
  readonly overrides?: Partial<PlantConstants>;
}

/** The state of a plant type. Carbon is per m² of the ground that it covers. */
export interface PlantState<Value = number> {
  /** L, in full leaf. */
  readonly leafAreaIndex: Value;
  /** C, in kg/m². */
  readonly carbon: Value;
  /** ν, the share of the ground. */
  readonly cover: Value;
  /** In m. */
  readonly height: Value;
  /** F: the carbon of leaves and twigs, or of all grass above the ground, in kg/m². */
  readonly fineFuel: Value;
  /** In kg/m². The leaves hold as much. */
  readonly rootCarbon: Value;
}

/** The result of {@link triffidEquilibrium}. */
export interface Equilibrium extends PlantState {
  /** r: the rate at which sparse cover grows, per year. If it is negative, the plant cannot hold any ground. */
  readonly recoveryRate: number;
  /** All litter, in kg C per year and m² of ground. */
  readonly litterfall: number;
}

/**
 * Where one plant type settles in TRIFFID, alone and without fire.
 *
 * @example
 * ```ts
 * triffidEquilibrium({ plant: 'shrub', productivity: 0.5 }).cover; // 0.9169…
 * ```
 */
export function triffidEquilibrium(options: EquilibriumOptions): Equilibrium {
  const label = 'triffidEquilibrium';
  const { plant: name, constants: set } = readOptions(label, options, {
    plant: { check: checkPlantName },
    productivity: checkedLater,
    constants: constantSetRule,
    overrides: checkedLater,
  });
  const plant = createPlant(`${label}: overrides`, name, set, options.overrides);
  const given = options.productivity;
  if (!isProductivityLaw(given)) {
    checkNumber(`${label}: productivity (in kg C/(m² yr))`, given, { minimum: 0 });
    checkProductivityUnit(`${label}: productivity`, given);
  }
  // Formulas of constants fold to their values.
  const balanceAt = (leafArea: number): CarbonBalance => {
    const leafAreaIndex = constant(leafArea);
    const productivity = isProductivityLaw(given)
      ? given.rate(plant, leafAreaIndex).times(yearLengths[set])
      : constant(given);
    return carbonBalance({ plant, leafAreaIndex, productivity });
  };
  const leafAreaIndex =
    rootBetween((at) => balanceAt(at).growth.value, leafAreaFloor, plant.maximumLeafArea) ?? 0;
  const { carbon, height, fineFuel, leaf } = allometry(plant, constant(leafAreaIndex));
  const { spreading, litter } = balanceAt(leafAreaIndex);
  const colonisation = leafAreaIndex && spreading.value / carbon.value;
  const recoveryRate = colonisation - plant.disturbance;
  const cover = recoveryRate > 0 ? recoveryRate / colonisation : 0;
  return {
    leafAreaIndex,
    carbon: carbon.value,
    cover,
    height: height.value,
    fineFuel: fineFuel.value,
    rootCarbon: leaf.value,
    recoveryRate,
    litterfall: cover && cover * (litter.value + spreading.value),
  };
}
