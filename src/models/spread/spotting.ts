/** The firebrands of a front, which start new fires downwind. */
import { gravity } from '../../core/constants.js';
import { center, type Grid } from '../../core/grid.js';
import type { OptionTable } from '../../core/options.js';
import { createRandom } from '../../core/random.js';
import type { SpotSource } from '../../numerics/fronts/law.js';
import { flameGeometry } from '../flames/spotting/flames.js';
import type { Landing } from '../flames/spotting/landing.js';

/** How a fire throws firebrands. */
export interface SpotFireOptions {
  /**
   * How many firebrands that can start a fire rise from each hectare that burns with over 1.7 MW/m, on average. Nothing
   * predicts this well, so try several. None by default.
   */
  readonly spotsPerHectare?: number;
  /** Chooses the firebrands. 0 by default. */
  readonly spottingSeed?: number;
}

export const spottingOptions = {
  spotsPerHectare: { optional: true, minimum: 0, maximum: 1000 },
  spottingSeed: { optional: true, integer: true, minimum: 0, maximum: 2 ** 31 - 1 },
} as const satisfies OptionTable<SpotFireOptions>;

/** In W/m: the 500 Btu/(ft s) from which Rothermel (1983) expects spotting. */
const leastIntensity = 1.73e6;
/** The lightest wind in m/s, and the greatest intensity in W/m, that Sardoy et al. fitted. */
const fitted = { wind: 6.7, intensity: 50e6 };

/**
 * The distances of Sardoy et al. (2008), from a line of fire of an intensity in W/m, in a wind in m/s. Their fit grows
 * without bound as the wind dies, so below its range the distance falls in proportion to the wind.
 */
export function lineFireLanding(fireline: number, wind: number): Landing {
  const speed = Math.max(wind, fitted.wind);
  const intensity = Math.min(fireline, fitted.intensity);
  const power = intensity / 1e6;
  const plumeLength = Math.cbrt(2) * flameGeometry({ intensity }).length;
  const isBuoyant = speed ** 2 <= gravity * plumeLength;
  const logMedian = isBuoyant
    ? 1.47 * power ** 0.54 * speed ** -0.55 + 1.14
    : 1.32 * power ** 0.26 * speed ** 0.11 - 0.02;
  const sigma = isBuoyant
    ? 0.86 * power ** -0.21 * speed ** 0.44 + 0.19
    : 4.95 * power ** -0.01 * speed ** -0.02 - 3.48;
  return { median: (wind / speed) * Math.exp(logMedian), sigma };
}

/** A fire's intensity in W/m, and the wind above it in m/s. */
type Plume = { readonly intensity: number; readonly wind: readonly number[] } | undefined;

/** Each cell draws its own numbers, so its firebrands do not depend on the order in which cells burn. */
export function spotSource(
  { spotsPerHectare = 0, spottingSeed = 0 }: SpotFireOptions,
  grid: Grid,
  plumeOf: (cell: number, time: number, normal: number) => Plume,
): SpotSource {
  const { cells, spacing } = grid;
  const expected = (spotsPerHectare * spacing[0] * spacing[1]) / 1e4;
  return (cell, time, normal) => {
    const plume = plumeOf(cell, time, normal);
    const speed = plume ? Math.hypot(...plume.wind) : 0;
    if (!plume || plume.intensity < leastIntensity || speed === 0) return [];
    const { median, sigma } = lineFireLanding(plume.intensity, speed);
    const random = createRandom((Math.imul(spottingSeed, 0x9e3779b1) + cell) | 0);
    const exponential = (): number => -Math.log(1 - random());
    const spots = [];
    // Exponential gaps give Poisson's count, and Box and Muller's rule a normal score.
    for (let sum = exponential(); sum < expected; sum += exponential()) {
      const distance =
        median * Math.exp(sigma * Math.sqrt(2 * exponential()) * Math.cos(2 * Math.PI * random()));
      // The front overruns nearer ones, and the cells could not tell them from it.
      if (distance < Math.max(...spacing)) continue;
      const flight = distance / speed;
      const x = center(grid, 0, cell % cells[0]) + flight * plume.wind[0];
      const y = center(grid, 1, Math.floor(cell / cells[0])) + flight * plume.wind[1];
      spots.push({ x, y, flight });
    }
    return spots;
  };
}
