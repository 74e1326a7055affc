import { type Front, moved } from './front.js';
import { Linearisation, type Unknown } from './linearisation.js';
import type { Medium } from './medium.js';
import { remesh, type Resolution, resolves } from './mesh.js';
import { Scales } from './scales.js';
import { keepsItsZones, pastMeeting, vanishingZone } from './zones.js';

/** For finding a wave. Its speed is good to about 1e-5. */
export const rough: Resolution = { degree: 4, jump: 1e-2, tails: [1e-4, 1e-2] };
/** For the result. Tuned so that the speeds of the reference table are met to their ten digits. */
export const fine: Resolution = { degree: 8, jump: 1e-6, tails: [1e-12, 1e-9] };

/** A steady front, with its equations as they were before the last small correction. */
export interface Settled {
  readonly front: Front;
  readonly linearisation: Linearisation;
  readonly unknown: Unknown;
  readonly iterations: number;
}

/** The largest relative change that one iteration may make. */
const longestStep = 0.5;

/** Newton's method from a nearby front, on a mesh that follows the solution. It returns nothing if it fails. */
export function settle(
  medium: Medium,
  guess: Front,
  unknown: Unknown,
  resolution: Resolution,
): Settled | undefined {
  const suits = guess.basis.nodes.length === resolution.degree + 1;
  let front = suits ? guess : remesh(medium, guess, resolution);
  for (
    let iterations = 1, setbacks = 0, shrank = 0, met = false, previous = Infinity;
    front && iterations <= 80;
    iterations++
  ) {
    const linearisation = new Linearisation(medium, front, unknown);
    const change = linearisation.step();
    const size = new Scales(medium, front).of(change);
    if (!Number.isFinite(size)) return undefined;
    if (size > 0.9 * previous && ++setbacks > 6) return undefined;
    const vanishing = vanishingZone(change);
    // Only once, and if it goes on shrinking: far from the solution, a step may overshoot.
    const passed: Front | false | undefined =
      vanishing > 0 && vanishing === shrank && !met && size > 0.7 * previous && pastMeeting(front, vanishing);
    if (passed) {
      [front, met, previous] = [passed, true, Infinity];
      continue;
    }
    shrank = vanishing;
    front = moved(front, change, Math.min(1, longestStep / size));
    if (!(front.speed > 0)) return undefined;
    previous = size;
    const zoned = keepsItsZones(medium, front);
    if (size > 0.2 && (zoned || iterations % 4 > 0)) continue;
    if (zoned && resolves(medium, front, resolution)) {
      // Convergence is quadratic, so the error is now about the square of this, as is that of the mesh.
      if (size < resolution.jump / 3) return { front, linearisation, unknown, iterations };
      continue;
    }
    front = remesh(medium, front, resolution);
    if (zoned) previous = Infinity;
  }
  return undefined;
}
