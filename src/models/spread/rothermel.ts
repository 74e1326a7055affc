import type { FuelModel } from './fuel-models.js';

/** Water over dry mass, as a fraction: 0.06 is 6%. */
export interface FuelMoisture<Value = number> {
  /** Of dead fuel under 6 mm thick. */
  readonly dead1h: Value;
  /** Of dead fuel of 6 to 25 mm. Like the next three, it is needed only if the fuel holds that class. */
  readonly dead10h?: Value;
  /** Of dead fuel of 25 to 76 mm. */
  readonly dead100h?: Value;
  /** Of the live fuel in model 2. */
  readonly herbaceous?: Value;
  /** Of the live fuel in models 4, 5, 7 and 10. */
  readonly woody?: Value;
}

/** One ft/min, in m/s. The model's fits hold in feet, pounds, minutes and Btu. */
export const footPerMinute = 0.00508;
/** h, in Btu/lb. */
export const heatContent = 8000;
const particleDensity = 32;
const totalMinerals = 0.0555;
const mineralDamping = Math.min(1, 0.174 * 0.01 ** -0.19);

/** A fire without wind or slope, and how it responds to them. */
export interface CalmFire {
  /** R₀, in ft/min. */
  readonly rate: number;
  /** I_R, in Btu/(ft² min). */
  readonly intensity: number;
  /** In min. */
  readonly residenceTime: number;
  /** φ_w = windScale × U^windExponent, with U in ft/min. */
  readonly windScale: number;
  readonly windExponent: number;
  /** φ_s = slopeScale × |∇z|². */
  readonly slopeScale: number;
}

function moistureDamping(ratio: number): number {
  return ratio < 1 ? 1 - 2.59 * ratio + 5.11 * ratio ** 2 - 3.52 * ratio ** 3 : 0;
}

const live = 3;
const overDead = (term: (size: number) => number): number => term(0) + term(1) + term(2);
const overAll = (term: (size: number) => number): number => overDead(term) + term(live);

/** Rothermel (1972), as Albini (1976) revised it. The moistures are those of the fuel's four classes. */
export function calmFire(fuel: FuelModel, moisture: readonly number[]): CalmFire {
  const { loads, surfaceToVolume, depth, extinctionMoisture } = fuel;
  const surface = loads.map((load, size) => load * surfaceToVolume[size]);
  const mean = (over: typeof overAll, of: (size: number) => number): number =>
    over((size) => surface[size] * of(size)) / over((size) => surface[size]);
  const fineness = mean(overAll, (size) => surfaceToVolume[size]);
  const heated = surfaceToVolume.map((ratio) => Math.exp(-138 / ratio));
  const bulkDensity = overAll((size) => loads[size]) / depth;
  const packing = bulkDensity / particleDensity;
  const relativePacking = packing / (3.348 * fineness ** -0.8189);
  const sharpness = 133 * fineness ** -0.7913;
  const reactionVelocity =
    (fineness ** 1.5 / (495 + 0.0594 * fineness ** 1.5)) *
    (relativePacking * Math.exp(1 - relativePacking)) ** sharpness;

  const deadMoisture = mean(overDead, (size) => moisture[size]);
  let burning = mean(overDead, (size) => loads[size]) * moistureDamping(deadMoisture / extinctionMoisture);
  if (loads[live] > 0) {
    const fineDead = overDead((size) => loads[size] * heated[size]);
    const fineMoisture = overDead((size) => loads[size] * heated[size] * moisture[size]) / fineDead;
    const deadToLive = fineDead / (loads[live] * Math.exp(-500 / surfaceToVolume[live]));
    const liveExtinction = 2.9 * deadToLive * (1 - fineMoisture / extinctionMoisture) - 0.226;
    burning += loads[live] * moistureDamping(moisture[live] / Math.max(extinctionMoisture, liveExtinction));
  }
  const intensity = reactionVelocity * heatContent * mineralDamping * (1 - totalMinerals) * burning;
  const propagating =
    Math.exp((0.792 + 0.681 * Math.sqrt(fineness)) * (packing + 0.1)) / (192 + 0.2595 * fineness);
  const heatSink = bulkDensity * mean(overAll, (size) => heated[size] * (250 + 1116 * moisture[size]));
  return {
    rate: (intensity * propagating) / heatSink,
    intensity,
    residenceTime: 384 / fineness,
    windScale:
      7.47 *
      Math.exp(-0.133 * fineness ** 0.55) *
      relativePacking ** (-0.715 * Math.exp(-0.000359 * fineness)),
    windExponent: 0.02526 * fineness ** 0.54,
    slopeScale: 5.275 * packing ** -0.3,
  };
}

/** The midflame wind over the wind 20 ft above the fuel, without a canopy. */
export function windAdjustment({ depth }: FuelModel): number {
  return 1.83 / Math.log((20 + 0.36 * depth) / (0.13 * depth));
}

/** The shape that a point fire takes along the ground. */
export interface FireEllipse {
  /** In m/s. */
  readonly headRate: number;
  /** In m/s. */
  readonly backRate: number;
  /** How fast the half-width grows, in m/s. */
  readonly flankRate: number;
  /** From 1 to 8. */
  readonly lengthToBreadth: number;
  /** Where the head runs, as a unit vector `[east, north]`. East if the fire is round. */
  readonly direction: readonly [number, number];
}

/** The wind is at midflame height, in m/s. */
export function fireEllipse(
  { rate, intensity, windScale, windExponent, slopeScale }: CalmFire,
  wind: readonly number[],
  gradient: readonly number[],
  windLimit: boolean,
): FireEllipse {
  const windSpeed = Math.sqrt(wind[0] ** 2 + wind[1] ** 2);
  const byWind = windSpeed && (windScale * (windSpeed / footPerMinute) ** windExponent) / windSpeed;
  const bySlope = slopeScale * Math.sqrt(gradient[0] ** 2 + gradient[1] ** 2);
  const east = byWind * wind[0] + bySlope * gradient[0];
  const north = byWind * wind[1] + bySlope * gradient[1];
  const push = Math.sqrt(east ** 2 + north ** 2);
  const boost = windLimit ? Math.min(push, windScale * (0.9 * intensity) ** windExponent) : push;
  const effectiveWind = (boost / windScale) ** (1 / windExponent) * footPerMinute;
  const fit = 0.936 * Math.exp(0.2566 * effectiveWind) + 0.461 * Math.exp(-0.1548 * effectiveWind) - 0.397;
  const lengthToBreadth = boost > 0 ? Math.min(8, Math.max(1, fit)) : 1;
  const eccentricity = Math.sqrt(1 - lengthToBreadth ** -2);
  const headRate = rate * footPerMinute * (1 + boost);
  const halfLength = headRate / (1 + eccentricity);
  return {
    headRate,
    backRate: halfLength * (1 - eccentricity),
    flankRate: halfLength / lengthToBreadth,
    lengthToBreadth,
    direction: push > 0 ? [east / push, north / push] : [1, 0],
  };
}
