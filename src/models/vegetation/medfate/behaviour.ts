/** Fire behaviour by the Fuel Characteristic Classification System (FCCS): sections 24.4 to 24.6 of the medfate book. */
import { checkNumber } from '../../../core/checks.js';
import { invalid, type Warning } from '../../../core/errors.js';
import { readOptions } from '../../../core/options.js';
import { rootBetween } from '../../../numerics/solvers/roots.js';
import { crowningIntensity } from '../../spread/crown-fire.js';
import { flameLength } from '../../spread/rothermel.js';
import { foot, footPerMinute, reactionIntensityUnit } from '../../spread/units.js';
import { shareRule, total, weightedMean } from '../inputs.js';
import { type FuelLayer, readLayer } from './layer.js';
import type { Strata } from './strata.js';

/** Options of {@link fccsBehaviour}. */
export interface FccsOptions {
  /** At the height of the flames' middle, in m/s. */
  readonly wind: number;
  /** Of fine dead fuel, in kg/kg. */
  readonly deadMoisture: number;
  /** Rise over run. 0 by default. */
  readonly slope?: number;
  /** The share of the ground under trees. Without it, no crown fire is computed. */
  readonly canopyCover?: number;
}

/** The head of a fire. */
export interface FccsFire {
  /** In m/s. */
  readonly spreadRate: number;
  /** In W/m². */
  readonly reactionIntensity: number;
  /** In s. */
  readonly residenceTime: number;
  /** Byram's fireline intensity, in W/m. */
  readonly intensity: number;
  /** In m. */
  readonly flameLength: number;
}

/** The result of {@link fccsBehaviour}. */
export interface FccsBehaviour {
  readonly surface: FccsFire;
  /** As it would be once the canopy burns; `null` without a canopy or its cover. */
  readonly crown: FccsFire | null;
  /** Indices from 0 to 9, in the conditions given. Those of the crown are 0 where `crown` is `null`. */
  readonly potentials: Readonly<
    Record<
      'surface' | 'spread' | 'flame' | 'crown' | 'crownInitiation' | 'crownTransmission' | 'crownSpread',
      number
    >
  >;
  readonly warnings: readonly Warning[];
}

/** In ft/min. */
const benchmarkWind = 352;
/** The rise of a crown fire's plume, in ft/min. */
const stackSpeed = 900;

/** The potentials of FCCS end at 9. */
const potential = (index: number): number => Math.min(9, index);
const efficiencyAt = (relativePacking: number): number => relativePacking * Math.exp(1 - relativePacking);
const reactiveVolumeOf = ({ reactiveVolume }: FuelLayer): number => reactiveVolume;
const effectiveDepth = (layers: FuelLayer[]): number =>
  weightedMean(layers, reactiveVolumeOf, ({ depth }) => depth);

/** Equations 24.81 to 24.90. */
function relativePacking(layers: FuelLayer[]): number {
  return (
    total(layers, ({ volume, reactiveVolume }) => volume + 45 * reactiveVolume) / effectiveDepth(layers) || 0
  );
}

/** Equations 24.110 to 24.112. */
function fluxRatio(layers: FuelLayer[]): number {
  return 0.03 + 2.5 * Math.min(0.06, total(layers, reactiveVolumeOf) / effectiveDepth(layers) || 0);
}

/** In British units. */
interface StratumFire {
  readonly rate: number;
  readonly reaction: number;
  readonly sink: number;
  /** RT. */
  readonly thickness: number;
}

function inSI({ rate, reaction, thickness }: StratumFire): FccsFire {
  const spreadRate = rate * footPerMinute;
  const reactionIntensity = reaction * reactionIntensityUnit;
  const residenceTime = 60 * 192 * thickness;
  const intensity = reactionIntensity * spreadRate * residenceTime;
  return { spreadRate, reactionIntensity, residenceTime, intensity, flameLength: flameLength(intensity) };
}

/** Equations 24.68 to 24.136. */
function surfaceFire(layers: FuelLayer[], wind: number, slope: number): StratumFire & { isCapped: boolean } {
  const [shrub, herb, woody, litter] = layers;
  const upper = [shrub, herb, woody];
  const packing = relativePacking(upper);
  const low = efficiencyAt(relativePacking([herb, woody]));
  const efficiencies = [efficiencyAt(packing), low, low, litter.efficiency];
  const velocities = [
    ...[shrub, herb].map(({ surfaceToVolume }) => (9.495 * surfaceToVolume) / 488),
    9.495,
    15,
  ];
  const parts = layers.map((layer, at) => ({
    reaction: efficiencies[at] ** layer.exponent * velocities[at] * layer.heat,
    sink:
      (efficiencies[at] * layer.reactiveVolume * layer.particleDensity * layer.ignitionHeat) /
        Math.min(layer.depth, 1) || 0,
    thickness: layer.thickness,
  }));
  const reaction = total(parts, (part) => part.reaction);
  const sink = total(parts, (part) => part.sink);
  if (reaction === 0) return { rate: 0, reaction, sink, thickness: 0, isCapped: false };

  const exponent = 0.55 - 0.2 * ((shrub.area + herb.area) / total(upper, ({ area }) => area) || 0);
  // The book leaves the litter's relative packing undefined. Ours is the one above 1 that gives its efficiency.
  const litterPacking = rootBetween((at) => efficiencyAt(at) - litter.efficiency, 1, 800) ?? 1;
  const litterPart = parts[upper.length];
  const upperParts = parts.slice(0, upper.length);
  const carriers = [
    {
      weight: total(upperParts, (part) => part.reaction),
      relative: packing,
      packing: total(upper, (layer) => layer.packing),
    },
    { weight: litterPart.reaction, relative: litterPacking, packing: litter.packing },
  ];
  const mean = (valueOf: (carrier: (typeof carriers)[number]) => number): number =>
    weightedMean(carriers, ({ weight }) => weight, valueOf);
  const byWind = mean(({ relative }) => 8.8 * relative ** -exponent * (wind / benchmarkWind) ** 1.2);
  const bySlope = mean((carrier) => 5.275 * slope ** 2 * carrier.packing ** -0.3);
  const calm = Math.max(
    (reaction * fluxRatio(layers)) / sink,
    (litterPart.reaction * fluxRatio([litter])) / litterPart.sink || 0,
  );
  const free = calm * (1 + byWind + bySlope);
  const cap = wind * (1 + bySlope);
  const thickness = weightedMean(
    parts,
    (part) => part.reaction,
    (part) => part.thickness,
  );
  return { rate: Math.min(free, cap), reaction, sink, thickness, isCapped: cap < free };
}

function windAdjustment(wind: number): number {
  return wind / Math.hypot(wind, stackSpeed) / (benchmarkWind / Math.hypot(benchmarkWind, stackSpeed));
}

/** Equations 24.138 to 24.153. */
function crownFire(canopy: FuelLayer, cover: number, surface: StratumFire, wind: number): StratumFire {
  const { area, depth, thickness } = canopy;
  const efficiency = efficiencyAt((0.4 * area + canopy.packing * depth * cover) / depth);
  const reaction = surface.reaction + efficiency ** canopy.exponent * 15 * canopy.heat;
  const sink =
    surface.sink + (0.5 * area * thickness * canopy.particleDensity * canopy.ignitionHeat) / (cover * depth);
  const rate = (reaction * -Math.expm1(-area / (4 * depth)) * windAdjustment(wind)) / sink;
  return { rate, reaction, sink, thickness };
}

/** Equations 24.161 to 24.163. */
function transmission({ area, surfaceToVolume }: FuelLayer, cover: number, wind: number): number {
  const least = ((surfaceToVolume > 2000 ? 3.2868 : 2.6296) * Math.exp(-0.0019 * wind)) / (3 * Math.PI);
  const actual = cover * windAdjustment(wind) - 0.4;
  const full = windAdjustment(wind) - 0.4;
  return area < least || actual <= 0 ? 0 : 10 * (actual / full) ** 0.3;
}

/** The spread, intensity and flames of a fire in some strata, such as {@link fuelStrata} gives. */
export function fccsBehaviour(strata: Strata, options: FccsOptions): FccsBehaviour {
  const label = 'fccsBehaviour';
  const names = ['canopy', 'shrub', 'herb', 'woody', 'litter'] as const;
  if (names.every((name) => strata?.[name] === undefined))
    throw invalid(`${label}: the first argument`, `an object with some of ${names.join(', ')}`, strata);
  const { deadMoisture, slope, canopyCover, ...given } = readOptions(label, options, {
    wind: { unit: 'm/s', minimum: 0, maximum: 50 },
    deadMoisture: { unit: 'kg/kg, not per cent', minimum: 0, maximum: 1 },
    slope: { default: 0, unit: 'm of rise for each m of run', minimum: 0, maximum: 3 },
    canopyCover: { ...shareRule, default: 0 },
  });
  const [canopy, ...layers] = names.map((name) => readLayer(name, strata[name], deadMoisture));
  const wind = given.wind / footPerMinute;
  const burning = surfaceFire(layers, wind, slope);
  const surface = inSI(burning);
  const crown = canopy.area * canopyCover > 0 ? crownFire(canopy, canopyCover, burning, wind) : undefined;
  const { canopyGap } = strata;
  const gap =
    crown && canopyGap !== Infinity
      ? checkNumber(`${label}: canopyGap (in m)`, canopyGap, { minimum: 0 })
      : Infinity;
  const spread = potential(Math.sqrt(burning.rate));
  const flame = potential(Math.sqrt(surface.flameLength / foot));
  const crownInitiation = potential(
    4 * (surface.intensity / crowningIntensity(gap, canopy.liveMoisture) || 0) ** 0.2,
  );
  const crownTransmission = potential(transmission(canopy, canopyCover, wind));
  const crownSpread = potential(2.5 * (crown?.rate ?? 0) ** (1 / Math.E));
  const message =
    'FCCS lets no fire outrun the wind, and that limit sets the spread rate here. In calm air it gives no spread at all.';
  return {
    surface,
    crown: crown ? inSI(crown) : null,
    potentials: {
      surface: Math.max(spread, flame),
      spread,
      flame,
      crown: potential(0.4286 * (crownInitiation + crownTransmission / 3 + crownSpread)),
      crownInitiation,
      crownTransmission,
      crownSpread,
    },
    warnings: burning.isCapped ? [{ code: 'wind-limit', message }] : [],
  };
}
