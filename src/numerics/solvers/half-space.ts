/** Diffusion into a half-space whose surface follows a pulse. */
import type { Pulse } from './pulse.js';
import { findMaximum, rootBetween, sampleOf } from './roots.js';
import { erfc } from './special.js';

/** The exact solution, by Duhamel's principle. Depths are in m, and it starts from 0 everywhere. */
export class HalfSpace {
  private readonly surface: Pulse;
  private readonly start: number;
  readonly end: number;

  constructor(
    pulse: Pulse,
    /** In m²/s. */
    private readonly diffusivity: number,
  ) {
    this.start = pulse[0][0];
    this.end = pulse[pulse.length - 1][0];
    this.surface = [[this.start, 0], ...pulse, [this.end, 0]];
  }

  /** What a surface that jumped by 1 has caused after a while; or one that has risen at the rate 1. */
  private response(depth: number, elapsed: number, isRamp: boolean): number {
    if (elapsed <= 0) return 0;
    const z = depth / (2 * Math.sqrt(this.diffusivity * elapsed));
    if (!isRamp) return erfc(z);
    return elapsed * ((1 + 2 * z * z) * erfc(z) - (2 * z * Math.exp(-z * z)) / Math.sqrt(Math.PI));
  }

  at(depth: number, time: number): number {
    const { surface } = this;
    let rise = 0;
    let before = this.response(depth, time - this.start, true);
    for (let index = 1; index < surface.length && surface[index - 1][0] < time; index++) {
      const [from, low] = surface[index - 1];
      const [to, high] = surface[index];
      const after = this.response(depth, time - to, true);
      // A very steep ramp is a jump, or the difference would be all rounding.
      const isJump = to - from < 1e-5 * (time - from);
      rise +=
        (high - low) *
        (isJump ? this.response(depth, time - (from + to) / 2, false) : (before - after) / (to - from));
      before = after;
    }
    return rise;
  }

  /** The highest that a depth ever gets. */
  peak(depth: number): number {
    const { surface } = this;
    if (depth === 0) return surface.reduce((most, [, rise]) => Math.max(most, rise), 0);
    // A change takes about this long to arrive, so the peak follows one of the surface's within a few times that.
    const delay = depth ** 2 / (6 * this.diffusivity);
    const stride = Math.ceil(surface.length / 64);
    const times = surface
      .filter(
        ([, rise], at) => at % stride === 0 || (rise >= surface[at - 1][1] && rise > surface[at + 1]?.[1]),
      )
      .map(([time]) => time + delay);
    const all = new Set([this.start, ...times, ...[0.25, 1, 4].map((count) => this.end + count * delay)]);
    const rise = (time: number): number => this.at(depth, time);
    const samples = [...all].sort((a, b) => a - b).map((time) => sampleOf(rise, time));
    const best = samples.reduce((top, [, value], at) => (value > samples[top][1] ? at : top), 0);
    const [bestTime, bestRise] = samples[best];
    if (best === 0 || best === samples.length - 1) return bestRise;
    const tolerance = 1e-4 * delay + 1e-9 * Math.abs(bestTime);
    const [, peak] = findMaximum(rise, samples.slice(best - 1, best + 2), tolerance);
    return peak;
  }

  /** The depth down to which `riseAt` passes a threshold. It is 0 if the surface does not. */
  depthOf(riseAt: (depth: number) => number, threshold: number): number {
    if (!(riseAt(0) > threshold)) return 0;
    let deep = 2 * Math.sqrt(this.diffusivity * (this.end - this.start));
    while (riseAt(deep) > threshold) deep *= 2;
    return rootBetween((depth) => riseAt(depth) - threshold, 0, deep) ?? 0;
  }
}
