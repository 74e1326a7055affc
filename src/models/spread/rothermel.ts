import type { FuelModel } from './fuel-models.js';
import { foot, footPerMinute, reactionIntensityUnit } from './units.js';

/** Water over dry mass, as a fraction: 0.06 is 6%. */
export interface FuelMoisture<Value = number> {
  /** Of dead fuel under 6 mm thick. */
  readonly dead1h: Value;
  /** Of dead fuel of 6 to 25 mm. Like the next three, it is needed only if the fuel holds that class. */
  readonly dead10h?: Value;
  /** Of dead fuel of 25 to 76 mm. */
  readonly dead100h?: Value;
  /** Of live grass and herbs. In Scott and Burgan's models it also sets how much has cured: all at 0.3, none at 1.2. */
  readonly herbaceous?: Value;
  /** Of the leaves and twigs of live shrubs. */
  readonly woody?: Value;
}

/** S_T, the share of the dry mass that is mineral, and η_s for the share of 0.01 that is not silica. */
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

export function moistureDamping(ratio: number): number {
  return ratio < 1 ? 1 - 2.59 * ratio + 5.11 * ratio ** 2 - 3.52 * ratio ** 3 : 0;
}

/** One kind of particle in a bed. */
interface Particle {
  /** w, in lb/ft². */
  readonly load: number;
  /** σ, in 1/ft. */
  readonly fineness: number;
  readonly moisture: number;
}

/** The share of a fuel's herbs that has cured, at a moisture of theirs. */
export function curedShare({ cures }: Pick<FuelModel, 'cures'>, moisture: number): number {
  return cures ? Math.min(1, Math.max(0, 1.333 - 1.11 * moisture)) : 0;
}

/** The dead and the live particles of a bed. Cured herbs are dead, and as dry as the 1 h fuel. */
function particlesOf(
  { loads, surfaceToVolume, cures }: FuelModel,
  moistures: readonly number[],
): Particle[][] {
  const [fine, medium, coarse, herbs, woody] = loads.map((load, index) => ({
    load,
    fineness: surfaceToVolume[index],
    moisture: moistures[index],
  }));
  const cured = herbs.load * curedShare({ cures }, herbs.moisture);
  return [
    [fine, medium, coarse, { load: cured, fineness: herbs.fineness, moisture: fine.moisture }],
    [{ load: herbs.load - cured, fineness: herbs.fineness, moisture: herbs.moisture }, woody],
  ].map((particles) => particles.filter(({ load }) => load !== 0));
}

const sum = (particles: Particle[], of: (particle: Particle) => number): number =>
  particles.reduce((total, particle) => total + of(particle), 0);

/** Weighted by their surface. */
const mean = (particles: Particle[], of: (particle: Particle) => number): number =>
  sum(particles, (particle) => particle.load * particle.fineness * of(particle)) /
  sum(particles, ({ load, fineness }) => load * fineness);

/** The bounds of Albini's classes of size, in 1/ft. */
const sizeBounds = [16, 48, 96, 192, 1200];

function sizeOf({ fineness }: Particle): number {
  let size = -1;
  while (size + 1 < sizeBounds.length && fineness >= sizeBounds[size + 1]) size++;
  return size;
}

/** The load that burns in the front, damped by its moisture. Loads of one size add, and the sizes are averaged. */
function burningLoad(particles: Particle[], extinctionMoisture: number): number {
  const ofSameSize = (particle: Particle): number =>
    sum(particles, (other) => (sizeOf(other) === sizeOf(particle) && sizeOf(other) >= 0 ? other.load : 0));
  return (
    mean(particles, ofSameSize) *
    moistureDamping(mean(particles, ({ moisture }) => moisture) / extinctionMoisture)
  );
}

/** ε, the share of a particle that is heated by the time that it ignites. */
const heated = ({ fineness }: Particle): number => Math.exp(-138 / fineness);

function liveExtinctionMoisture(dead: Particle[], live: Particle[], extinctionMoisture: number): number {
  const fineDead = sum(dead, (particle) => particle.load * heated(particle));
  const fineMoisture =
    sum(dead, (particle) => particle.load * heated(particle) * particle.moisture) / fineDead;
  const deadToLive = fineDead / sum(live, ({ load, fineness }) => load * Math.exp(-500 / fineness));
  return Math.max(extinctionMoisture, 2.9 * deadToLive * (1 - fineMoisture / extinctionMoisture) - 0.226);
}

/** Rothermel (1972), as Albini (1976) revised it. The moistures are those of the fuel's five classes. */
export function calmFire(fuel: FuelModel, moistures: readonly number[]): CalmFire {
  const { depth, extinctionMoisture, heatContent, particleDensity } = fuel;
  const [dead, live] = particlesOf(fuel, moistures);
  const all = [...dead, ...live];
  const fineness = mean(all, (particle) => particle.fineness);
  const bulkDensity = sum(all, ({ load }) => load) / depth;
  const packing = bulkDensity / particleDensity;
  const relativePacking = packing / (3.348 * fineness ** -0.8189);
  const sharpness = 133 * fineness ** -0.7913;
  const reactionVelocity =
    (fineness ** 1.5 / (495 + 0.0594 * fineness ** 1.5)) *
    (relativePacking * Math.exp(1 - relativePacking)) ** sharpness;

  let burning = burningLoad(dead, extinctionMoisture);
  if (live.length > 0) burning += burningLoad(live, liveExtinctionMoisture(dead, live, extinctionMoisture));
  const intensity = reactionVelocity * heatContent * mineralDamping * (1 - totalMinerals) * burning;
  const propagating =
    Math.exp((0.792 + 0.681 * Math.sqrt(fineness)) * (packing + 0.1)) / (192 + 0.2595 * fineness);
  const heatSink = bulkDensity * mean(all, (particle) => heated(particle) * (250 + 1116 * particle.moisture));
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

/** Byram's (1959) heat release for each metre of a front that moves at a rate in m/s, in W/m. */
export function firelineIntensity({ intensity, residenceTime }: CalmFire, rate: number): number {
  return intensity * reactionIntensityUnit * residenceTime * 60 * rate;
}

/** Byram's length of the flames, in m, for a fireline intensity in W/m. His fit is in feet and Btu/(ft s). */
export function flameLength(intensity: number): number {
  return 0.45 * (intensity / (reactionIntensityUnit * 60 * foot)) ** 0.46 * foot;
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

export function ellipseOf(
  headRate: number,
  lengthToBreadth: number,
  direction: FireEllipse['direction'],
): FireEllipse {
  const eccentricity = Math.sqrt(1 - lengthToBreadth ** -2);
  const halfLength = headRate / (1 + eccentricity);
  return {
    headRate,
    backRate: halfLength * (1 - eccentricity),
    flankRate: halfLength / lengthToBreadth,
    lengthToBreadth,
    direction,
  };
}

/** The midflame wind that alone would give a φ, in m/s. */
export function effectiveWind({ windScale, windExponent }: CalmFire, boost: number): number {
  return (boost / windScale) ** (1 / windExponent) * footPerMinute;
}

/** φ at Rothermel's limit of the wind, 0.9 I_R. */
const limitedBoost = ({ intensity, windScale, windExponent }: CalmFire): number =>
  windScale * (0.9 * intensity) ** windExponent;

/** The head's rate at that limit, in m/s. */
export function limitedRate(calm: CalmFire): number {
  return calm.rate * footPerMinute * (1 + limitedBoost(calm));
}

/** The wind is at midflame height, in m/s. */
export function fireEllipse(
  calm: CalmFire,
  wind: readonly number[],
  gradient: readonly number[],
  windLimit: boolean,
): FireEllipse {
  const { rate, windScale, windExponent, slopeScale } = calm;
  const windSpeed = Math.sqrt(wind[0] ** 2 + wind[1] ** 2);
  const byWind = windSpeed && (windScale * (windSpeed / footPerMinute) ** windExponent) / windSpeed;
  const bySlope = slopeScale * Math.sqrt(gradient[0] ** 2 + gradient[1] ** 2);
  const east = byWind * wind[0] + bySlope * gradient[0];
  const north = byWind * wind[1] + bySlope * gradient[1];
  const push = Math.sqrt(east ** 2 + north ** 2);
  const boost = windLimit ? Math.min(push, limitedBoost(calm)) : push;
  const effective = effectiveWind(calm, boost);
  const fit = 0.936 * Math.exp(0.2566 * effective) + 0.461 * Math.exp(-0.1548 * effective) - 0.397;
  return ellipseOf(
    rate * footPerMinute * (1 + boost),
    boost > 0 ? Math.min(8, Math.max(1, fit)) : 1,
    push > 0 ? [east / push, north / push] : [1, 0],
  );
}
