/** The four replaceable parts of a fire in a cycle: when it comes, what it finds, how it burns, and what it does. */
import type { Warning } from '../../core/errors.js';
import type { Field } from '../../core/field.js';
import type { Grid } from '../../core/grid.js';
import type { Model } from '../../core/model.js';
import type { PlantState } from '../../models/vegetation/equilibrium.js';
import type { TemperatureHistory } from '../../models/vegetation/medfate/heat-damage.js';
import type { PlantName } from '../../models/vegetation/plants.js';
import type { Stand, StandFuel } from '../../models/vegetation/stand.js';

/** What a fire regime knows at the start of a year. */
export interface FireYear {
  /** A whole number, from 0. */
  readonly year: number;
  /** On a map, the mean. */
  readonly stand: Stand;
  /** When the last fire came, in years; `-Infinity` before the first. */
  readonly lastFire: number;
  /** Numbers in [0, 1) that depend on the seed and the year alone. */
  readonly random: () => number;
}

/** The times of a year's fires, from `year` up to but not including `year + 1`. */
export type FireRegime = (year: FireYear) => readonly number[];

/** Another name for {@link FireRegime}. */
export type IgnitionRule = FireRegime;

/** What the fuel of a cell is to a fire. */
export interface MappedFuel {
  /** Y₀, from 0 to 1. */
  readonly biomass: number;
  /** Values for parameters of the fire's model. Every cell must name the same ones. */
  readonly parameters?: Readonly<Record<string, number>>;
  /** Types whose leaves are no part of this fuel, and so are not consumed. */
  readonly spared?: readonly PlantName[];
  readonly warnings?: readonly Warning[];
}

/** From the fuel of a cell to what the fire's model needs. A front has no model. */
export type FuelMap = (fuel: StandFuel, model?: Model) => MappedFuel;

/** What a fire finds. At a point, each field has one cell. */
export interface FireScene {
  /** In years. */
  readonly time: number;
  readonly grid?: Grid;
  /** w, in kg/m². */
  readonly load: Field;
  /** δ, in m. */
  readonly depth: Field;
  /** Y₀. */
  readonly biomass: Field;
  /** Those of the fuel map. */
  readonly parameters: Readonly<Record<string, Field>>;
  /** Numbers in [0, 1) that depend on the seed and on how many fires came before. */
  readonly random: () => number;
  readonly signal?: AbortSignal;
}

/** What a fire did. */
export interface FireOutcome {
  /** φ: the share of its fuel that each cell lost, running along x first. Where it is 0, the fire did not come. */
  readonly consumed: ArrayLike<number>;
  /** The temperature of a cell through the fire. */
  readonly history?: (cell: number) => TemperatureHistory;
  readonly warnings?: readonly Warning[];
}

/** A way to burn: {@link lumpedFire}, {@link pdeFire}, {@link frontFire}, or your own. */
export interface Fire {
  /** It is handed to the fuel map. */
  readonly model?: Model;
  readonly burn: (scene: FireScene) => FireOutcome | Promise<FireOutcome>;
}

/** A plant type in a cell that has burnt. */
export interface PlantExposure {
  readonly plant: PlantName;
  /** Before the fire. */
  readonly state: PlantState;
  /** φ, the share of the cell's fuel. */
  readonly consumed: number;
  /** The cell's temperature through the fire, if the fire kept it. */
  readonly history?: () => TemperatureHistory;
}

/** What a fire does to a plant type. */
export interface Damage {
  /** μ: the share of its cover that dies. */
  readonly killed: number;
  /** The share of its fine fuel that burns. By default that of the cell's. */
  readonly consumed?: number;
}

/** From what a plant type went through to what it loses. */
export type DamageRule = (exposure: PlantExposure) => Damage;
