/** A fuel bed, in the units of its source. */
export interface FuelModel {
  /** w of the 1 h, 10 h, 100 h and live fuel, in lb/ft². */
  readonly loads: readonly number[];
  /** σ of the same four classes, in 1/ft. */
  readonly surfaceToVolume: readonly number[];
  /** D, in ft. */
  readonly depth: number;
  /** M_x of the dead fuel. */
  readonly extinctionMoisture: number;
  readonly live: 'herbaceous' | 'woody';
}

function bed(
  loads: number[],
  finest: number,
  depth: number,
  extinctionMoisture: number,
  live: FuelModel['live'] = 'woody',
): FuelModel {
  return { loads, surfaceToVolume: [finest, 109, 30, 1500], depth, extinctionMoisture, live };
}

/** The 13 models of Albini (1976) and Anderson (1982), by their number. */
export const fuelModels: Readonly<Record<number, FuelModel>> = {
  1: bed([0.034, 0, 0, 0], 3500, 1, 0.12), // short grass
  2: bed([0.092, 0.046, 0.023, 0.023], 3000, 1, 0.15, 'herbaceous'), // timber grass
  3: bed([0.138, 0, 0, 0], 1500, 2.5, 0.25), // tall grass
  4: bed([0.23, 0.184, 0.092, 0.23], 2000, 6, 0.2), // chaparral
  5: bed([0.046, 0.023, 0, 0.092], 2000, 2, 0.2), // brush
  6: bed([0.069, 0.115, 0.092, 0], 1750, 2.5, 0.25), // dormant brush
  7: bed([0.052, 0.086, 0.069, 0.017], 1750, 2.5, 0.4), // southern rough
  8: bed([0.069, 0.046, 0.115, 0], 2000, 0.2, 0.3), // closed timber litter
  9: bed([0.134, 0.019, 0.007, 0], 2500, 0.2, 0.25), // hardwood litter
  10: bed([0.138, 0.092, 0.23, 0.092], 2000, 1, 0.25), // timber with understory
  11: bed([0.069, 0.207, 0.253, 0], 1500, 1, 0.15), // light slash
  12: bed([0.184, 0.644, 0.759, 0], 1500, 2.3, 0.2), // medium slash
  13: bed([0.322, 1.058, 1.288, 0], 1500, 3, 0.25), // heavy slash
};

/** No fuel, and LANDFIRE's urban, snow and ice, agriculture, water and barren. */
export const unburnableCodes: readonly number[] = [0, 91, 92, 93, 98, 99];
