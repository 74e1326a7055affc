/** The annual fire rule of SEIB-DGVM (Sato, Itoh and Kohyama 2007), which is that of Thonicke et al. (2001). */
import { checkNumber, checkNumbers } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { checkedLater, readOptions } from '../../core/options.js';
import { share, total } from './inputs.js';

/** SEIB's trees: tropical, temperate or boreal; broad or needle leaves; evergreen, raingreen or summergreen. */
export type SeibTree = 'TrBE' | 'TrBR' | 'TeNE' | 'TeBE' | 'TeBS' | 'BoNE' | 'BoNS' | 'BoBS';

/** M₃, the chance that a tree survives a fire. */
export const seibSurvival: Readonly<Record<SeibTree, number>> = {
  TrBE: 0.12,
  TrBR: 0.5,
  TeNE: 0.12,
  TeBE: 0.5,
  TeBS: 0.12,
  BoNE: 0.12,
  BoNS: 0.12,
  BoBS: 0.12,
};

/** Options of {@link seibFire}. Carbon is in kg per m² of ground, and 0 by default. */
export interface SeibFireOptions {
  /** m: the water of the top soil as a share of saturation, on each day of a year or on all. */
  readonly saturation: number | readonly number[];
  readonly treeLeaves?: number;
  readonly trunks?: number;
  readonly treeRoots?: number;
  /** Above the ground. */
  readonly grass?: number;
  readonly litter?: number;
  /** `'TeNE'` by default. */
  readonly tree?: SeibTree;
}

/** The result of {@link seibFire}. */
export interface SeibFire {
  /** s: the length of the fire season, as a share of the year. */
  readonly season: number;
  /** P: the chance of a fire in a year that does not follow one. */
  readonly probability: number;
  /** Fires per year in the long run, P/(1 + P). */
  readonly frequency: number;
  /** The share of the trees that survive a fire. */
  readonly survival: number;
  /** Of a fire, in kg C/m². */
  readonly emission: number;
  /** What a fire leaves of the trees that it kills, in kg C/m². */
  readonly newLitter: number;
}

/** In kg C/m². */
const leastFuel = 0.2;

/** The chance of fire in a year, and what a fire does. */
export function seibFire(options: SeibFireOptions): SeibFire {
  const label = 'seibFire';
  const pool = { default: 0, unit: 'kg C/m²', minimum: 0, maximum: 150 };
  const { treeLeaves, trunks, treeRoots, grass, litter, tree } = readOptions(label, options, {
    treeLeaves: pool,
    trunks: pool,
    treeRoots: pool,
    grass: pool,
    litter: pool,
    saturation: checkedLater,
    tree: { default: 'TeNE', choices: Object.keys(seibSurvival) as SeibTree[] },
  });
  const days =
    typeof options.saturation === 'object'
      ? checkNumbers(`${label}: saturation`, options.saturation, share)
      : [checkNumber(`${label}: saturation`, options.saturation, share)];
  if (days.length === 0) throw invalid(`${label}: saturation`, 'at least one value', days);
  const standing = treeLeaves + trunks + grass;
  const extinction = 0.2 + 0.1 * (standing && (treeLeaves + trunks) / standing);
  const season = total(days, (water) => Math.exp(-Math.PI * (water / extinction) ** 2)) / days.length;
  const x = season - 1;
  const probability =
    standing + litter < leastFuel
      ? 0
      : season * Math.exp(x / (0.45 * x ** 3 + 2.83 * x ** 2 + 2.96 * x + 1.04));
  const survival = seibSurvival[tree];
  const deadTrunks = (1 - survival) * trunks;
  return {
    season,
    probability,
    frequency: probability / (1 + probability),
    survival,
    emission: treeLeaves + grass + (deadTrunks + litter) / 2,
    newLitter: deadTrunks / 2 + (1 - survival) * treeRoots,
  };
}
