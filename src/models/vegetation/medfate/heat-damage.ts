/** What a history of temperature does to leaves, buds and cambium. */
import { checkNumbers, isRecord } from '../../../core/checks.js';
import { zeroCelsius } from '../../../core/constants.js';
import { invalid, type Warning, WildfireError } from '../../../core/errors.js';
import { readOptions } from '../../../core/options.js';
import { HalfSpace } from '../../../numerics/solvers/half-space.js';
import { laggedPeak, type Pulse, simplified } from '../../../numerics/solvers/pulse.js';
import type { Sample } from '../../../numerics/solvers/roots.js';

/** The temperature around a plant, which is linear between the times. The trajectory of `lumpedBurn` is one. */
export interface TemperatureHistory {
  /** In s. */
  readonly time: readonly number[];
  /** In K. */
  readonly temperature: readonly number[];
  readonly warnings?: readonly Warning[];
}

/** How well a plant withstands heat. */
export interface HeatTolerance {
  /** In m²/kg. Thin leaves heat faster. 4 by default. */
  readonly specificLeafArea?: number;
  /** In m. 0 by default. */
  readonly barkThickness?: number;
  /** In m²/s. The book gives none, and ours is 1.3e-7. */
  readonly barkDiffusivity?: number;
  /** The share of the plants with a dead stem that sprout again. 0 by default. */
  readonly resprouting?: number;
  /** Of the air and the plant before the fire, in K. 300 by default. */
  readonly ambientTemperature?: number;
}

/** The result of {@link heatDamage}. Peaks are in K, and tissue dies at 333.15 K. */
export interface HeatDamage {
  readonly leafPeak: number;
  readonly budPeak: number;
  /** Under the bark. */
  readonly cambiumPeak: number;
  /** How deep the bark is ever heated to death, in m. */
  readonly necrosisDepth: number;
  readonly stemKilled: boolean;
  /** The share of the plants that live on, with those that sprout again. */
  readonly survival: number;
  readonly warnings: readonly Warning[];
}

export const lethalTemperature = zeroCelsius + 60;
/** The thermal factor of buds, in 1/s. */
export const budFactor = 0.13;
/** That of leaves, for each m²/kg (equation 17.47). */
export const leafFactor = 130 / 2500;

export const toleranceRules = {
  specificLeafArea: { default: 4, unit: 'm²/kg', positive: true, maximum: 100 },
  barkThickness: { default: 0, unit: 'm', minimum: 0, maximum: 0.5 },
  barkDiffusivity: { default: 1.3e-7, unit: 'm²/s', minimum: 1e-9, maximum: 1e-5 },
  resprouting: { default: 0, minimum: 0, maximum: 1 },
  ambientTemperature: { default: 300, unit: 'K', minimum: 220, maximum: 330 },
} as const;

/** A checked history above ambient, to within a share of its highest rise. */
export function pulseOf(
  label: string,
  history: TemperatureHistory,
  ambient: number,
  tolerance: number,
): Pulse {
  if (!isRecord(history))
    throw invalid(label, '{ time, temperature }, such as temperatureHistory gives', history);
  const time = checkNumbers(`${label}.time (in s)`, history.time);
  const temperature = checkNumbers(`${label}.temperature (in K)`, history.temperature, { minimum: 200 });
  if (time.length !== temperature.length || time.length === 0)
    throw new WildfireError(
      'shape-mismatch',
      `${label} must have arrays time and temperature of one length, not empty.`,
    );
  if (time.some((each, at) => each < time[at - 1])) throw invalid(`${label}.time`, 'in rising order', time);
  const pulse = time.map((each, at): Sample => [each, temperature[at] - ambient]);
  return simplified(pulse, tolerance * pulse.reduce((most, [, rise]) => Math.max(most, rise), 0));
}

/** The heat that reaches a plant's tissues. After the history's end, its surroundings are at ambient again. */
export function heatDamage(history: TemperatureHistory, plant: HeatTolerance = {}): HeatDamage {
  const { ambientTemperature: ambient, ...traits } = readOptions('heatDamage', plant, toleranceRules);
  const pulse = pulseOf('heatDamage: history', history, ambient, 1e-4);
  const bark = new HalfSpace(pulse, traits.barkDiffusivity);
  const cambiumPeak = ambient + bark.peak(traits.barkThickness);
  const stemKilled = cambiumPeak > lethalTemperature;
  return {
    leafPeak: ambient + laggedPeak(pulse, leafFactor * traits.specificLeafArea),
    budPeak: ambient + laggedPeak(pulse, budFactor),
    cambiumPeak,
    necrosisDepth: bark.depthOf((depth) => bark.peak(depth), lethalTemperature - ambient),
    stemKilled,
    survival: stemKilled ? traits.resprouting : 1,
    warnings: history.warnings ?? [],
  };
}
