/** Measurements of the wind, and the ground that each speaks for. */

/** A measurement of the wind. */
export interface Station {
  /** `[x, y]` in the grid's coordinates, in m. */
  readonly position: readonly number[];
  /** `[east, north]` in m/s. {@link windFromBearing} makes it from a speed and a bearing. */
  readonly wind: readonly number[];
  /** Of the anemometer above the ground, in m. 10 by default. */
  readonly height?: number;
  /** For messages and results. Its place in the list by default. */
  readonly name?: string;
}

/** Where weather services measure the wind, in m above the ground. */
export const standardHeight = 10;

/** In m². It keeps a weight finite at the station itself. */
const leastSquaredDistance = 1e-30;

/** The bump ρ of Cascón et al., up to a factor, or nothing outside the station's disc. */
export function bump(squaredDistance: number, radius: number): number | undefined {
  const room = 1 - squaredDistance / radius ** 2;
  return room > 0 ? Math.exp(-1 / room) : undefined;
}

/** One component of the stations' mean wind, weighted by the inverse square of their distances from a point. */
export function inverseDistanceMean(
  stations: readonly Station[],
  axis: number,
  x: number,
  y: number,
): number {
  let sum = 0;
  let total = 0;
  for (const { position, wind } of stations) {
    const weight = 1 / ((x - position[0]) ** 2 + (y - position[1]) ** 2 + leastSquaredDistance);
    sum += weight * wind[axis];
    total += weight;
  }
  return sum / total;
}
