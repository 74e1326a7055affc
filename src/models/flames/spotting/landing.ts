import { invalid } from '../../../core/errors.js';
import { normalDistribution } from '../../../numerics/solvers/special.js';

/** How far firebrands fly: the logarithm of the distance ℓ is normal. */
export interface Landing {
  /** Half of the firebrands land within this distance, in m. */
  readonly median: number;
  /** σ, the standard deviation of ln ℓ. */
  readonly sigma: number;
}

/** The share of firebrands that land within a distance in m. */
export function landingDistribution(landing: Landing, distance: number): number {
  if (!(landing?.median > 0 && landing.sigma > 0)) {
    const remedy = landing === null ? 'In so light a wind no firebrand flies.' : undefined;
    throw invalid('landingDistribution: the law', '{ median, sigma }, both above 0', landing, remedy);
  }
  if (typeof distance !== 'number' || Number.isNaN(distance))
    throw invalid('landingDistribution: distance', 'a number', distance);
  return distance > 0 ? normalDistribution(Math.log(distance / landing.median) / landing.sigma) : 0;
}
