import { scottBurgan } from './scott-burgan.js';

/** The classes of fuel, in the order of a model's lists. Each has a moisture of its own. */
export const fuelClasses = ['dead1h', 'dead10h', 'dead100h', 'herbaceous', 'woody'] as const;
export type FuelClass = (typeof fuelClasses)[number];

/** A fuel bed, in the units in which Rothermel's fits hold. */
export interface FuelModel {
  /** For messages. */
  readonly name: string;
  /** w of each class, in lb/ft². */
  readonly loads: readonly number[];
  /** σ of each class, in 1/ft. */
  readonly surfaceToVolume: readonly number[];
  /** D, in ft. */
  readonly depth: number;
  /** M_x of the dead fuel. */
  readonly extinctionMoisture: number;
  /** h, in Btu/lb. */
  readonly heatContent: number;
  /** ρ_p, in lb/ft³. */
  readonly particleDensity: number;
  /** Whether herbaceous fuel turns into dead fuel as it dries. */
  readonly cures: boolean;
}

/** What the standard models have in common. */
export const standardFuel = {
  heatContent: 8000,
  particleDensity: 32,
  tenHour: 109,
  hundredHour: 30,
} as const;

/** The 13 models of Albini (1976) and Anderson (1982): the loads, σ of the 1 h fuel, D and M_x. */
const anderson: readonly (readonly [number[], number, number, number])[] = [
  [[0.034, 0, 0, 0, 0], 3500, 1, 0.12], // short grass
  [[0.092, 0.046, 0.023, 0.023, 0], 3000, 1, 0.15], // timber grass
  [[0.138, 0, 0, 0, 0], 1500, 2.5, 0.25], // tall grass
  [[0.23, 0.184, 0.092, 0, 0.23], 2000, 6, 0.2], // chaparral
  [[0.046, 0.023, 0, 0, 0.092], 2000, 2, 0.2], // brush
  [[0.069, 0.115, 0.092, 0, 0], 1750, 2.5, 0.25], // dormant brush
  [[0.052, 0.086, 0.069, 0, 0.017], 1750, 2.5, 0.4], // southern rough
  [[0.069, 0.046, 0.115, 0, 0], 2000, 0.2, 0.3], // closed timber litter
  [[0.134, 0.019, 0.007, 0, 0], 2500, 0.2, 0.25], // hardwood litter
  [[0.138, 0.092, 0.23, 0, 0.092], 2000, 1, 0.25], // timber with understory
  [[0.069, 0.207, 0.253, 0, 0], 1500, 1, 0.15], // light slash
  [[0.184, 0.644, 0.759, 0, 0], 1500, 2.3, 0.2], // medium slash
  [[0.322, 1.058, 1.288, 0, 0], 1500, 3, 0.25], // heavy slash
];

/** One lb/ft², in tons per acre. */
const tonsPerAcre = 21.78;

/** The standard models, by their numbers. */
export function standardModels(): Map<number, FuelModel> {
  const { heatContent, particleDensity, tenHour, hundredHour } = standardFuel;
  const models = new Map<number, FuelModel>();
  anderson.forEach(([loads, finest, depth, extinctionMoisture], index) =>
    models.set(index + 1, {
      name: `fuel model ${index + 1}`,
      loads,
      surfaceToVolume: [finest, tenHour, hundredHour, 1500, 1500],
      depth,
      extinctionMoisture,
      heatContent,
      particleDensity,
      cures: false,
    }),
  );
  for (const [number, code, depth, extinctionMoisture, heatContent, loads, [finest, ...live]] of scottBurgan)
    models.set(number, {
      name: `fuel model ${number} (${code})`,
      loads: loads.map((load) => load / tonsPerAcre),
      surfaceToVolume: [finest, tenHour, hundredHour, ...live],
      depth,
      extinctionMoisture,
      heatContent,
      particleDensity,
      cures: true,
    });
  return models;
}

/** No fuel, and Scott and Burgan's NB1 to NB9: urban, snow and ice, agriculture, water and barren. */
export const unburnableCodes: readonly number[] = [0, 91, 92, 93, 98, 99];

/** The number of a code such as `'GR4'` or `'NB8'`. */
export function numberOfCode(code: string): number | undefined {
  const name = code.trim().toUpperCase();
  const unburnable = unburnableCodes.find((number) => name === `NB${number - 90}`);
  return unburnable ?? scottBurgan.find((row) => row[1] === name)?.[0];
}

export const standardChoices =
  "one of Anderson's models, from 1 to 13, or of Scott and Burgan's, from 101 ('GR1') to 204 ('SB4')";
