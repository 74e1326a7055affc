import { type Front, moved } from './front.js';
import { Linearisation } from './linearisation.js';
import type { Medium } from './medium.js';
import { remesh } from './mesh.js';
import { settings } from './moving-frame.js';
import { rough, settle, type Settled } from './settle.js';

/**
 * The least widths of a band of latent heat, as shares of the rise to it: during a search, and in the result. A sharp
 * band is a kink in the profile or a plateau, and Newton's method cannot turn one into the other; a wide one can be
 * anything between. The last width changes a speed by about 1e-8.
 */
export const [wideBand, sharpBand] = [0.15, 1e-6];

/** A plateau can be too flat to narrow that far. This width changes a speed by about 1e-5. */
const narrowEnough = 1e-3;

/** The front of the same speed once the bands have been narrowed, step by step. */
export function narrowed(medium: Medium, front: Front): Settled | undefined {
  let settled = settle(medium, front, 'boost', rough);
  for (let width = wideBand, factor = 3, tries = 0; settled && width > sharpBand; tries++) {
    if (tries === 60 || factor < 1.02) return undefined;
    const nudge = 1e-5;
    medium.set([[settings.narrowestBand, width]]);
    const before = new Linearisation(medium, settled.front, 'boost');
    medium.set([[settings.narrowestBand, width * (1 - nudge)]]);
    const slope = before.answerTo(new Linearisation(medium, settled.front));
    const next = Math.max(sharpBand, width / factor);
    // Temperatures change in proportion to the width, and lengths as a power of it.
    const [linear, power] = [(1 - next / width) / nudge, Math.log(width / next) / nudge];
    const guess = moved(
      settled.front,
      { ...slope, stretches: slope.stretches.map((each) => (each * power) / linear) },
      linear,
      Infinity,
    );
    medium.set([[settings.narrowestBand, next]]);
    const rezoned = (): Front | undefined => settled && remesh(medium, settled.front, rough);
    const from = (start?: Front): Settled | undefined => start && settle(medium, start, 'boost', rough);
    // The zones change if the edge of a band passes another switch.
    const narrower = from(guess) ?? from(rezoned());
    if (narrower) [settled, width, factor] = [narrower, next, Math.min(30, factor ** 1.5)];
    else if (width > narrowEnough) factor = Math.sqrt(factor);
    else {
      medium.set([[settings.narrowestBand, width]]);
      break;
    }
  }
  return settled;
}
