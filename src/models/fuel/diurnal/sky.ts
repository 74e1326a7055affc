/** The radiation of the sky, for stations that do not measure it. Cloud is the covered share of the sky. */
import { stefanBoltzmann } from '../../../core/constants.js';

/** On level ground, in W/m²: the clear sky of Haurwitz (1945), dimmed as Kasten and Czeplak (1980) found. */
export function sunshineUnder(cloud: number, cosZenith: number): number {
  if (cosZenith <= 0) return 0;
  return 1098 * cosZenith * Math.exp(-0.057 / cosZenith) * (1 - 0.75 * cloud ** 3.4);
}

/**
 * The sky's thermal radiation, in W/m², over air of a temperature in K and a vapour pressure in Pa: Brutsaert's (1975)
 * clear sky, with the clouds of Unsworth and Monteith (1975).
 */
export function longwaveUnder(cloud: number, temperature: number, vapourPressure: number): number {
  const clear = Math.min(1, 1.24 * (vapourPressure / 100 / temperature) ** (1 / 7));
  return ((1 - 0.84 * cloud) * clear + 0.84 * cloud) * stefanBoltzmann * temperature ** 4;
}

/** The mean path of skylight through a layer, over its thickness (Elsasser 1942). */
export const slantOfSky = 1.66;

/** The share of the light that passes a canopy, on a path so many times as long as the vertical one, by Beer's law. */
export function gapFraction(cover: number, slant: number): number {
  return (1 - cover) ** slant;
}

/** How fast a cloud's droplets settle on low plants, in m/s. Dollard and Unsworth (1983) measured some cm/s over grass. */
export const fogDeposition = 0.02;
