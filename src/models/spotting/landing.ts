import { normalDensity, normalDistribution, normalQuantile } from '../../numerics/special.js';

/** How far firebrands fly: the logarithm of the distance ℓ is normal. */
export interface Landing {
  /** Half of the firebrands land within this distance, in m. */
  readonly median: number;
  /** σ, the standard deviation of ln ℓ. */
  readonly sigma: number;
}

/** The share of firebrands that land in each metre at a distance, in 1/m. */
export function landingDensity({ median, sigma }: Landing, distance: number): number {
  return distance > 0 ? normalDensity(Math.log(distance / median) / sigma) / (sigma * distance) : 0;
}

/** The share of firebrands that land within a distance in m. */
export function landingDistribution({ median, sigma }: Landing, distance: number): number {
  return distance > 0 ? normalDistribution(Math.log(distance / median) / sigma) : 0;
}

/** The distance within which a share of the firebrands land, in m. */
export function landingQuantile({ median, sigma }: Landing, share: number): number {
  return median * Math.exp(sigma * normalQuantile(share));
}
