/** The heat that a surface without mass passes on to the body below it. */
export interface SurfaceLaw {
  /** In W/m², at a temperature of the surface. */
  net(temperature: number): number;
  /** How fast that falls as the surface warms, in W/(m² K), at the last call of `net`. */
  readonly falling: number;
}

/** In K. */
const tolerance = 0.001;
const mostRounds = 100;

/** By Newton's method, the temperature at which that heat flows through a resistance to `below`. NaN if it fails. */
export function balanceSurface(law: SurfaceLaw, guess: number, below: number, resistance: number): number {
  let temperature = guess;
  for (let round = 0; round < mostRounds; round++) {
    const excess = resistance * law.net(temperature) - (temperature - below);
    const change = excess / (1 + resistance * law.falling);
    temperature += change;
    if (Math.abs(change) < tolerance) return temperature;
  }
  return NaN;
}
