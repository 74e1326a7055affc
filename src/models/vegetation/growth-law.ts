/** What a law of growth is. */
import type { Formula } from '../../core/formula.js';
import type { ParameterChanges, ParameterValues } from '../../core/parameter-types.js';
import type { System } from '../../core/system.js';
import type { ByPlant, ConstantSet, Plant, PlantConstants, PlantName, PlantTerms } from './plants.js';
import type { SoilConstants } from './soil.js';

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
  /** How fast the soil under them decays. Those of Cox (2001) by default. */
  readonly soilConstants?: SoilConstants;
  /** ν₀, the cover of a type that starts from seed. 0.01 by default. */
  readonly seedCover?: number;
  /** The rates of each, in the order of `plants`. */
  readonly rates: (stand: readonly GrowingPlant[]) => readonly PlantRates[];
}

/**
 * One of the library's laws of growth. Its constants are parameters: that of a plant type is named as in
 * `shrubLeafTurnover`. A changed copy, `{ ...law, rates }`, is a {@link GrowthLaw} and no more.
 */
export interface GrowthSystem<Parameter extends string = string> extends GrowthLaw, System {
  /** Every parameter's value, by name. */
  readonly parameters: ParameterValues<Parameter>;
  /** This law with other values for some parameters. */
  set<Given>(values: ParameterChanges<Given, Parameter>): GrowthSystem<Parameter>;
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

/** A plant type in a cell, whose constants may be symbols. */
export interface GrowingTerms extends Omit<GrowingPlant, 'plant'> {
  readonly plant: PlantTerms;
}

/**
 * Marks a quantity of a plant type that has a symbol of its own, in LaTeX. A solver goes on with the formula. Printed
 * equations give it a line, and go on with the symbol.
 */
export type Define = (symbol: string, plant: PlantTerms, value: Formula) => Formula;

export const inline: Define = (_symbol, _plant, value) => value;
