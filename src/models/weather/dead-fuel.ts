/** The moisture of shaded dead fuel, which follows the air's with a time lag: dm/dt = (E − m) / τ (Byram 1963). */
import { WildfireError } from '../../core/errors.js';
import { minutesPerDay, type WeatherHour } from './hour.js';

/** E in rain. It is what the US fire danger rating system gives to fine fuel that is wet (Cohen and Deeming 1985). */
export const wetMoisture = 0.35;
/** In mm/h. Less is below what gauges resolve, and is taken to dry at once. */
const leastRain = 0.1;

/** E, the equilibrium moisture of wood (Simard 1968), as a fraction of its dry mass. */
export function equilibriumMoisture(temperatureC: number, humidityPercent: number): number {
  const t = 1.8 * temperatureC + 32;
  const h = humidityPercent;
  if (h < 10) return (0.03229 + 0.281073 * h - 0.000578 * h * t) / 100;
  if (h < 50) return (2.22749 + 0.160107 * h - 0.01478 * t) / 100;
  return (21.0606 + 0.005565 * h * h - 0.00035 * h * t - 0.483199 * h) / 100;
}

/** What a moisture becomes in so many time lags, while E goes linearly from one value to another. It is exact. */
export function laggedMoisture(moisture: number, from: number, to: number, timeLags: number): number {
  const lag = (to - from) / timeLags;
  return to - lag + (moisture - from + lag) * Math.exp(-timeLags);
}

/**
 * The moisture at each row from `first` on, of fuel with a time lag τ in hours. It starts at the mean of E over the first τ, or
 * over the first day if that is shorter. Before `first`, a row that lacks a value keeps the E of the row before.
 */
export function deadFuelSeries(
  label: string,
  hours: readonly WeatherHour[],
  minutes: readonly number[],
  timeLag: number,
  first: number,
): number[] {
  const equilibria = hours.map(({ time, temperatureC, humidityPercent }, index) => {
    if (temperatureC !== undefined && humidityPercent !== undefined)
      return equilibriumMoisture(temperatureC, humidityPercent);
    if (index < first) return NaN;
    const lacking = temperatureC === undefined ? 'temperature' : 'humidity';
    throw new WildfireError(
      'invalid-value',
      `${label} must be given, since the weather at ${time} has no ${lacking}.`,
    );
  });
  const begin = equilibria.findIndex((value) => !Number.isNaN(value));
  const early = equilibria.filter(
    (value, index) =>
      !Number.isNaN(value) && minutes[index] < minutes[begin] + Math.min(60 * timeLag, minutesPerDay),
  );
  const moistures = new Array<number>(begin + 1).fill(
    early.reduce((total, value) => total + value) / early.length,
  );
  for (let index = begin + 1; index < hours.length; index++) {
    if (Number.isNaN(equilibria[index])) equilibria[index] = equilibria[index - 1];
    const duration = (minutes[index] - minutes[index - 1]) / 60;
    const isWet = (hours[index].rainMm ?? 0) >= leastRain * duration;
    const from = isWet ? wetMoisture : equilibria[index - 1];
    const to = isWet ? wetMoisture : equilibria[index];
    moistures.push(laggedMoisture(moistures[index - 1], from, to, duration / timeLag));
  }
  return moistures.slice(first);
}
