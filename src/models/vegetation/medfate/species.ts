/** What medfate needs to know of a species, with the defaults of its book's appendix A.3. */
import { checkChoice } from '../../../core/checks.js';
import { invalid } from '../../../core/errors.js';
import { type Input, readNumbers } from '../inputs.js';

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

/** σ, heat content in kJ/kg, per cent of lignin, and specific leaf area. The kind of litter is our choice. */
const leafTypes: Record<LeafType, readonly [number, number, number, number, LitterType]> = {
  broadLarge: [5740, 19_740, 15.5, 16.039, 'hardwood'],
  broadMedium: [4039, 19_825, 20.21, 11.499, 'hardwood'],
  broadSmall: [4386, 20_062, 22.32, 9.54, 'hardwood'],
  needleLarge: [3620, 18_250, 24.52, 9.024, 'longPine'],
  needleMedium: [4758, 21_182, 24.52, 9.024, 'longPine'],
  needleSmall: [6697, 21_888, 18.55, 9.024, 'shortPine'],
  spines: [6750, 20_433, 14.55, 9.024, 'otherConifer'],
  scale: [1120, 20_504, 14.55, 4.544, 'otherConifer'],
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
export const shrubSurfaceToVolume = leafTypes.broadSmall[0];
/** The heat that a kg of water takes from a fire, in J (equation 24.54). */
export const waterHeat = 2596e3;

export const particleInputs = {
  surfaceToVolume: ['in 1/m', { minimum: 200, maximum: 50_000 }],
  heatContent: ['in J/kg', { minimum: 1e6, maximum: 5e7 }],
  particleDensity: ['in kg/m³', { minimum: 50, maximum: 1600 }],
} as const;

export function withDefault([unit, range]: Input, fallback: number): Input {
  return [unit, range, fallback];
}

export type Traits = Required<Omit<Species, 'leaf'>> & { readonly particleDensity: number };

export function readSpecies(label: string, species: Species = {}): Traits {
  const leaf = checkChoice(
    `${label}.leaf`,
    species?.leaf ?? 'broadSmall',
    Object.keys(leafTypes) as LeafType[],
  );
  const [surfaceToVolume, heatContent, lignin, specificLeafArea, litter] = leafTypes[leaf];
  const traits = readNumbers(
    label,
    species,
    {
      fineFuelRatio: ['', { minimum: 1 }, 2],
      surfaceToVolume: withDefault(particleInputs.surfaceToVolume, surfaceToVolume),
      heatContent: withDefault(particleInputs.heatContent, 1000 * heatContent),
      lignin: ['a share, not per cent', { minimum: 0, maximum: 1 }, lignin / 100],
      specificLeafArea: ['in m²/kg', { positive: true, maximum: 100 }, specificLeafArea],
      leafDensity: withDefault(particleInputs.particleDensity, usualDensity),
      woodDensity: withDefault(particleInputs.particleDensity, usualDensity),
      leafDuration: ['in years', { positive: true, maximum: 50 }, 1],
    },
    ['leaf', 'litter'],
  );
  const { fineFuelRatio, leafDensity, woodDensity } = traits;
  return {
    ...traits,
    litter: checkChoice(
      `${label}.litter`,
      species.litter ?? litter,
      Object.keys(litterTypes) as LitterType[],
    ),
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

/** The rate at which leaf litter decays, per year, by the regression of Meentemeyer (1978). */
export function litterDecay(options: LitterDecayOptions): number {
  const { evapotranspirationMm: water, lignin } = readNumbers('litterDecay', options, {
    evapotranspirationMm: ['', { minimum: 0, maximum: 3000 }, 1000],
    lignin: ['a share, not per cent', { minimum: 0, maximum: 1 }],
  });
  const rate = -0.5365 + 0.00241 * water - (-0.01586 + 0.000056 * water) * 100 * lignin;
  if (rate > 0) return rate;
  const remedy = `The regression does not reach to ${water} mm of evapotranspiration with a lignin share of ${lignin}.`;
  throw invalid("The litter's rate of decay", 'above 0', Number(rate.toPrecision(3)), remedy);
}
