/** From rates along the ground to speeds on the map. */
import type { NormalSpeed } from '../../numerics/fronts/law.js';
import type { FireEllipse } from './rothermel.js';

/** A vector along the ground as it is seen from above, where its uphill part is shorter by the cosine of the slope. */
export function seenFromAbove(gradient: readonly number[], east: number, north: number): number[] {
  const secant = Math.sqrt(1 + gradient[0] ** 2 + gradient[1] ** 2);
  // (1 − cos) / tan², in a form that holds on the flat.
  const lost = (east * gradient[0] + north * gradient[1]) / (secant * (1 + secant));
  return [east - lost * gradient[0], north - lost * gradient[1]];
}

/** The support function of the ellipse on the map. */
export function normalSpeed(ellipse: FireEllipse, gradient: readonly number[]): NormalSpeed {
  const { headRate, backRate, flankRate, direction } = ellipse;
  const halfLength = (headRate + backRate) / 2;
  const long = seenFromAbove(gradient, halfLength * direction[0], halfLength * direction[1]);
  const wide = seenFromAbove(gradient, -flankRate * direction[1], flankRate * direction[0]);
  const longEast = long[0];
  const longNorth = long[1];
  const wideEast = wide[0];
  const wideNorth = wide[1];
  const eccentricity = (headRate - backRate) / (headRate + backRate);
  return (east, north) => {
    const along = longEast * east + longNorth * north;
    const across = wideEast * east + wideNorth * north;
    return Math.sqrt(along * along + across * across) + eccentricity * along;
  };
}
