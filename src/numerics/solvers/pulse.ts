/** A signal that is linear between its samples, and what follows it with a lag. */
import type { Sample } from './roots.js';

/** Times, each with a value. It is linear between them, and 0 before and after. */
export type Pulse = readonly Sample[];

/** Without the points that a straight line passes within `tolerance` of, by the method of Douglas and Peucker. */
export function simplified(pulse: Pulse, tolerance: number): Pulse {
  const kept = new Set([0, pulse.length - 1]);
  const spans = [{ first: 0, last: pulse.length - 1 }];
  for (let span = spans.pop(); span; span = spans.pop()) {
    const { first, last } = span;
    const [start, low] = pulse[first];
    const [end, high] = pulse[last];
    let worst = 0;
    let distance = tolerance;
    for (let at = first + 1; at < last; at++) {
      const [time, value] = pulse[at];
      const off = Math.abs(value - low - ((high - low) * (time - start)) / (end - start || 1));
      if (off > distance) {
        worst = at;
        distance = off;
      }
    }
    if (worst === 0) continue;
    kept.add(worst);
    spans.push({ first, last: worst }, { first: worst, last });
  }
  return pulse.filter((_, at) => kept.has(at));
}

/** The exact peak of dθ/dt = factor (T − θ) under a pulse T. It lies where θ meets a falling T. */
export function laggedPeak(pulse: Pulse, factor: number): number {
  let follower = 0;
  let peak = 0;
  for (let at = 1; at < pulse.length; at++) {
    const [from, low] = pulse[at - 1];
    const [to, high] = pulse[at];
    if (to === from) continue;
    const span = factor * (to - from);
    const lag = low - follower;
    const slope = (high - low) / span;
    const meeting = slope < 0 && lag > 0 ? Math.log1p(-lag / slope) : Infinity;
    if (meeting < span) peak = Math.max(peak, low + slope * meeting);
    follower += high - low - (lag - slope) * Math.expm1(-span);
    peak = Math.max(peak, follower);
  }
  return peak;
}
