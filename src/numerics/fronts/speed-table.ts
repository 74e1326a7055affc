import type { NormalSpeed } from './law.js';

/** A power of two. With 64, parabolas between the normals follow the longest ellipse of Rothermel's model to 1%. */
export const normalCount = 64;
/** The angle from one normal to the next. */
export const normalStep = (2 * Math.PI) / normalCount;
export const normalsEast = /* @__PURE__ */ Float64Array.from({ length: normalCount }, (_, index) =>
  Math.cos(index * normalStep),
);
export const normalsNorth = /* @__PURE__ */ Float64Array.from({ length: normalCount }, (_, index) =>
  Math.sin(index * normalStep),
);

/** Fills a table with F at each normal, and returns the largest. That is NaN if any is not a speed. */
export function tabulateSpeeds(speed: NormalSpeed, speeds: Float64Array): number {
  let fastest = 0;
  for (let normal = 0; normal < normalCount; normal++) {
    const value = speed(normalsEast[normal], normalsNorth[normal]);
    speeds[normal] = value;
    if (!(value >= 0 && value < Infinity)) return NaN;
    if (value > fastest) fastest = value;
  }
  return fastest;
}

/** The most that F may be at a normal, given its neighbours, if F + F″ ≥ 0. */
function convexLimit(speeds: Float64Array, normal: number): number {
  const last = normalCount - 1;
  return (speeds[(normal - 1) & last] + speeds[(normal + 1) & last]) / (2 * normalsEast[1]);
}

/** Whether a round fire stays smooth. The allowance is for laws that are themselves tables, good to 1e-4. */
export function isConvex(speeds: Float64Array): boolean {
  for (let normal = 0; normal < normalCount; normal++)
    if (speeds[normal] * (1 - 5e-4) > convexLimit(speeds, normal)) return false;
  return true;
}

/** Lowers the speeds to those of the shape that a point fire takes, which has corners where they were too high. */
export function makeConvex(speeds: Float64Array): void {
  // Each sweep reaches one normal further, and a law that stands still along half of them never settles.
  for (let sweep = 0; sweep < 8 * normalCount && !isConvex(speeds); sweep++)
    for (let normal = 0; normal < normalCount; normal++)
      speeds[normal] = Math.min(speeds[normal], convexLimit(speeds, normal));
}
