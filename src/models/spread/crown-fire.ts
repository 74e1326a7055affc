/** When a surface fire climbs into the crowns, how fast it runs there, and what flames it has. */
import type { CanopyStand } from './canopy.js';
import {
  type CalmFire,
  effectiveWind,
  ellipseOf,
  type FireEllipse,
  fireEllipse,
  flameLength,
} from './rothermel.js';
import { footPerMinute, milePerHour } from './units.js';

/** The intensity of a surface fire that ignites the crowns above it, in W/m (Van Wagner, 1977). */
export function crowningIntensity(baseHeight: number, foliarMoisture: number): number {
  const heatOfIgnition = 460 + 2590 * foliarMoisture;
  return 1000 * (0.01 * baseHeight * heatOfIgnition) ** 1.5;
}

/** The least flow of foliage into a solid flame, in kg/(m² s) (Van Wagner 1977). */
const criticalMassFlow = 0.05;
/** Of foliage, in J/kg. */
const crownHeat = 18e6;
/** Rothermel's (1991) crown fires ran this many times as fast as fuel model 10 does in this share of the wind at 20 ft. */
const crownFactor = 3.34;
const crownWindShare = 0.4;
export const crownFuelModel = 10;

/** The crowns over one surface fire. Rates are along the ground, in m/s. */
export interface Crowns {
  /** R₀: the rate at which that fire ignites them. */
  readonly torchingRate: number;
  /** The least rate at which they carry a fire themselves. */
  readonly activeRate: number;
  /** What they release if all burn, in J/m². */
  readonly heatPerArea: number;
}

/** `surfaceHeat` is the surface fire's intensity over its rate, in J/m². It is `undefined` if the stand has no fuel. */
export function crownsOver(
  stand: CanopyStand,
  foliarMoisture: number,
  surfaceHeat: number,
): Crowns | undefined {
  const { height, baseHeight, bulkDensity } = stand;
  if (!(baseHeight > 0 && bulkDensity > 0)) return undefined;
  return {
    torchingRate: crowningIntensity(baseHeight, foliarMoisture) / surfaceHeat,
    activeRate: criticalMassFlow / bulkDensity,
    heatPerArea: crownHeat * bulkDensity * Math.max(0, height - baseHeight),
  };
}

/** The share of the crowns that burns (Van Wagner 1993). It is 0.9 at nine tenths of the way to the active rate. */
export function crownFraction({ torchingRate, activeRate }: Crowns, rate: number): number {
  if (!(rate > torchingRate)) return 0;
  if (activeRate <= torchingRate) return 1;
  return 1 - 0.1 ** ((rate - torchingRate) / (0.9 * (activeRate - torchingRate)));
}

/**
 * The ellipse of an active crown fire, or `undefined` if the crowns only torch. Its head lies between the surface
 * fire's and Rothermel's (1991) by the share of the crowns that burns (Finney 1998), and its shape is Rothermel's.
 *
 * @param timber The calm fire of fuel model 10.
 * @param openWind At 20 ft above the canopy, in m/s.
 */
export function activeEllipse(
  crowns: Crowns,
  surfaceRate: number,
  timber: CalmFire,
  { openWind, gradient }: { readonly openWind: readonly number[]; readonly gradient: readonly number[] },
): FireEllipse | undefined {
  if (!(timber.rate > 0)) return undefined;
  const wind = openWind.map((part) => crownWindShare * part);
  const { headRate, direction } = fireEllipse(timber, wind, gradient, false);
  const rate = surfaceRate + crownFraction(crowns, surfaceRate) * (crownFactor * headRate - surfaceRate);
  if (rate < crowns.activeRate || rate <= surfaceRate) return undefined;
  // A slope counts as the wind that would do as much, or a fire would run down a hill as fast as up.
  const boost = Math.max(0, headRate / (timber.rate * footPerMinute) - 1);
  const milesPerHour = effectiveWind(timber, boost) / crownWindShare / milePerHour;
  return ellipseOf(rate, 1 + 0.125 * milesPerHour, direction);
}

/**
 * In m, for an intensity in W/m. It goes from Byram's length to that of Thomas (1963), which Rothermel (1991) took for
 * crown fires, with the share of the crowns that burns.
 */
export function flameLengthWithCrowns(intensity: number, fraction: number): number {
  const surface = flameLength(intensity);
  return surface + fraction * (0.0266 * (intensity / 1000) ** (2 / 3) - surface);
}
