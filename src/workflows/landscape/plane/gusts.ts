/** The fluctuations of the wind: normal, alike in every direction, and in proportion to its speed. */
import { checkNumber } from '../../../core/checks.js';
import { type Formula, named } from '../../../core/formula.js';

/** One fluctuation, along the mean wind and across it, as shares of its speed. */
export interface Gust {
  readonly along: number;
  readonly across: number;
  /** Its share of the time. */
  readonly weight: number;
}

/** Beyond 1 there is hardly a mean wind, and the value is probably in per cent. */
export function checkGustiness(label: string, gustiness: unknown): number {
  return checkNumber(`${label}: gustiness (a share: 0.3 is 30%)`, gustiness, { minimum: 0, maximum: 1 });
}

export const gustAlong = named('@gustAlong');
export const gustAcross = named('@gustAcross');

/**
 * The rule is a lattice of 57 points, in standard deviations. It is fine across the wind, since a flank's speed has a kink
 * where the wind turns from its back to its face. Against a dense rule it is within 0.7% for needles in 2 m/s, and 2% in 8.
 */
const lattice = { along: 3, across: 0.25, radius: Math.sqrt(13) };

export function gustsOf(gustiness: number): Gust[] {
  if (gustiness === 0) return [{ along: 0, across: 0, weight: 1 }];
  const gusts: Gust[] = [];
  const rows = Math.floor(lattice.radius / lattice.across);
  for (let row = -rows; row <= rows; row++) {
    for (const column of row % 2 === 0 ? [-1, 0, 1] : [-0.5, 0.5]) {
      const along = column * lattice.along;
      const across = row * lattice.across;
      const distance = Math.hypot(along, across);
      if (distance < lattice.radius)
        gusts.push({
          along: gustiness * along,
          across: gustiness * across,
          weight: Math.exp(-(distance ** 2) / 2),
        });
    }
  }
  const total = gusts.reduce((sum, { weight }) => sum + weight, 0);
  return gusts.map((gust) => ({ ...gust, weight: gust.weight / total }));
}

/** What takes the place of a wind's components in a gust. */
export function inGust(name: string): Record<string, Formula> {
  const east = named(`${name}.x`);
  const north = named(`${name}.y`);
  const stretch = gustAlong.plus(1);
  return {
    [east.name]: stretch.times(east).minus(gustAcross.times(north)),
    [north.name]: stretch.times(north).plus(gustAcross.times(east)),
  };
}
