/** What medfate needs to know of a species, with the defaults of its book's appendix A.3. */
import { checkChoice } from '../../../core/checks.js';
import { invalid } from '../../../core/errors.js';
import { checkedLater, readOptions } from '../../../core/options.js';
import { shareRule } from '../inputs.js';

/** The shape and size of leaves. Small is under 225 mm², and large over 2025 mm². */
export type LeafType =
  | 'broadLarge'
  | 'broadMedium'
  | 'broadSmall'
  | 'needleLarge'
  | 'needleMedium'
  | 'needleSmall'
  | 'spines'
  | 'scale';

/** The kinds of litter of the Fuel Characteristic Classification System. */
export type LitterType = 'shortPine' | 'longPine' | 'otherConifer' | 'hardwood';

/** The traits of a species. Those without a stated default take that of the leaf type. */
export interface Species {
  /** `'broadSmall'` by default. */
  readonly leaf?: LeafType;
  readonly litter?: LitterType;
  /** r_6.35: leaves and twigs under 6.35 mm, over leaves alone. 2 by default. */
  readonly fineFuelRatio?: number;
  /** σ of leaves and twigs, in 1/m. */
  readonly surfaceToVolume?: number;
  /** In J/kg. */
  readonly heatContent?: number;
  /** The share of the leaves that is lignin. */
  readonly lignin?: number;
  /** In m²/kg. */
  readonly specificLeafArea?: number;
  /** In kg/m³. 400 by default. */
  readonly leafDensity?: number;
  /** In kg/m³. 400 by default. */
  readonly woodDensity?: number;
  /** How long leaves last, in years. 1 by default. */
  readonly leafDuration?: number;
}

interface LeafTraits {
  /** In 1/m. */
  readonly surfaceToVolume: number;
  /** In kJ/kg. */
  readonly heatKj: number;
  readonly ligninPercent: number;
  /** In m²/kg. */
  readonly specificLeafArea: number;
  /** Our choice. */
  readonly litter: LitterType;
}

const leafTypes: Record<LeafType, LeafTraits> = {
  broadLarge: {
    surfaceToVolume: 5740,
    heatKj: 19_740,
    ligninPercent: 15.5,
    specificLeafArea: 16.039,
    litter: 'hardwood',
  },
  broadMedium: {
    surfaceToVolume: 4039,
    heatKj: 19_825,
    ligninPercent: 20.21,
    specificLeafArea: 11.499,
    litter: 'hardwood',
  },
  broadSmall: {
    surfaceToVolume: 4386,
    heatKj: 20_062,
    ligninPercent: 22.32,
    specificLeafArea: 9.54,
    litter: 'hardwood',
  },
  needleLarge: {
    surfaceToVolume: 3620,
    heatKj: 18_250,
    ligninPercent: 24.52,
    specificLeafArea: 9.024,
    litter: 'longPine',
  },
  needleMedium: {
    surfaceToVolume: 4758,
    heatKj: 21_182,
    ligninPercent: 24.52,
    specificLeafArea: 9.024,
    litter: 'longPine',
  },
  needleSmall: {
    surfaceToVolume: 6697,
    heatKj: 21_888,
    ligninPercent: 18.55,
    specificLeafArea: 9.024,
    litter: 'shortPine',
  },
  spines: {
    surfaceToVolume: 6750,
    heatKj: 20_433,
    ligninPercent: 14.55,
    specificLeafArea: 9.024,
    litter: 'otherConifer',
  },
  scale: {
    surfaceToVolume: 1120,
    heatKj: 20_504,
    ligninPercent: 14.55,
    specificLeafArea: 4.544,
    litter: 'otherConifer',
  },
};

/** Equations 24.19, 24.20, 24.41 to 24.44, 24.65 to 24.67 and 24.92 to 24.94, in SI. */
export const litterTypes = {
  shortPine: { bulkDensity: 26.43, surfaceToVolume: 6562, flamingLoad: 0.3248, efficiency: 0.18 },
  longPine: { bulkDensity: 26.43, surfaceToVolume: 4921, flamingLoad: 0.6496, efficiency: 0.27 },
  otherConifer: { bulkDensity: 26.43, surfaceToVolume: 8202, flamingLoad: 0.3248, efficiency: 0.18 },
  hardwood: { bulkDensity: 13.3, surfaceToVolume: 8202, flamingLoad: 0.3472, efficiency: 0.11 },
};

/** Of herbs, twigs and litter, in kg/m³. */
export const usualDensity = 400;
/** Of the same, in J/kg. */
export const usualHeatContent = 18_608e3;
/** In 1/m. */
export const herbSurfaceToVolume = 11_483;
/** In 1/m. */
export const twigSurfaceToVolume = 1601.05;
export const shrubSurfaceToVolume = leafTypes.broadSmall.surfaceToVolume;
/** The heat that a kg of water takes from a fire, in J (equation 24.54). */
export const waterHeat = 2596e3;

export const particleRules = {
  surfaceToVolume: { unit: '1/m', minimum: 200, maximum: 50_000 },
  heatContent: { unit: 'J/kg', minimum: 1e6, maximum: 5e7 },
  particleDensity: { unit: 'kg/m³', minimum: 50, maximum: 1600 },
} as const;

export type Traits = Required<Omit<Species, 'leaf'>> & { readonly particleDensity: number };

export function readSpecies(label: string, species: Species = {}): Traits {
  const leaf = checkChoice(
    `${label}.leaf`,
    species?.leaf ?? 'broadSmall',
    Object.keys(leafTypes) as LeafType[],
  );
  const { surfaceToVolume, heatKj, ligninPercent, specificLeafArea, litter } = leafTypes[leaf];
  const traits = readOptions(label, species, {
    fineFuelRatio: { default: 2, minimum: 1 },
    surfaceToVolume: { ...particleRules.surfaceToVolume, default: surfaceToVolume },
    heatContent: { ...particleRules.heatContent, default: 1000 * heatKj },
    lignin: { ...shareRule, default: ligninPercent / 100 },
    specificLeafArea: { default: specificLeafArea, unit: 'm²/kg', positive: true, maximum: 100 },
    leafDensity: { ...particleRules.particleDensity, default: usualDensity },
    woodDensity: { ...particleRules.particleDensity, default: usualDensity },
    leafDuration: { default: 1, unit: 'years', positive: true, maximum: 50 },
    leaf: checkedLater,
    litter: { default: litter, choices: Object.keys(litterTypes) as LitterType[] },
  });
  const { fineFuelRatio, leafDensity, woodDensity } = traits;
  return {
    ...traits,
    // Mass over volume. The book's equation 24.24 has the two densities exchanged.
    particleDensity: fineFuelRatio / (1 / leafDensity + (fineFuelRatio - 1) / woodDensity),
  };
}

/** Options of {@link litterDecay}. */
export interface LitterDecayOptions {
  /** Actual evapotranspiration in a year. 1000 by default. */
  readonly evapotranspirationMm?: number;
  /** The share of the leaves that is lignin. */
  readonly lignin: number;
}

export const evapotranspirationRule = { default: 1000, minimum: 0, maximum: 3000 };

/** The rate at which leaf litter decays, per year, by the regression of Meentemeyer (1978). */
export function litterDecay(options: LitterDecayOptions): number {
  const { evapotranspirationMm: water, lignin } = readOptions('litterDecay', options, {
    evapotranspirationMm: evapotranspirationRule,
    lignin: shareRule,
  });
  const rate = -0.5365 + 0.00241 * water - (-0.01586 + 0.000056 * water) * 100 * lignin;
  if (rate > 0) return rate;
  const remedy = `The regression does not reach to ${water} mm of evapotranspiration with a lignin share of ${lignin}.`;
  throw invalid("The litter's rate of decay", 'above 0', Number(rate.toPrecision(3)), remedy);
}
