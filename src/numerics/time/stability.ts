import type { Part } from './integrator.js';
import { type TracedStage, stagesOf } from './trace.js';

/** The fastest decay that each part of the model causes, in 1/s. */
export type Decay = Record<Part, number>;

/** What one step multiplies u by, if one part is u′ = −(z/Δt) u and the others are absent. */
function amplification(stages: readonly TracedStage[], part: Part, z: number): number {
  const values = new Map<TracedStage, number>();
  const valueOf = (stage: TracedStage): number => values.get(stage) ?? 0;
  for (const stage of stages) {
    const { origin } = stage;
    if (origin.kind === 'start') values.set(stage, 1);
    else if (origin.kind === 'sum') {
      values.set(
        stage,
        origin.terms.reduce((total, [term, factor]) => total + factor * valueOf(term), 0),
      );
    } else {
      const own = origin.parts.includes(part) ? z * origin.share : 0;
      const factors = {
        change: -own,
        implicit: 1 / (1 + own),
        linearised: 1 / (1 + own),
        traced: Math.exp(-own),
        positive: 1 / (1 + own + own ** 2 / 2),
      };
      values.set(stage, factors[origin.kind] * valueOf(origin.input));
    }
  }
  return valueOf(stages[stages.length - 1]);
}

/** The largest z up to which the amplification stays within 1. */
function stableRange(stages: readonly TracedStage[], part: Part): number {
  const stable = (z: number): boolean => Math.abs(amplification(stages, part, z)) <= 1 + 1e-12;
  let high = 0.01;
  const growth = (): number => (high < 0.5 || high > 100 ? 4 : 1.25);
  let low = 0;
  while (high < 1e6 && stable(high)) {
    low = high;
    high = high * growth();
  }
  if (high >= 1e6) return Infinity;
  for (let round = 0; round < 32; round++) {
    const middle = (low + high) / 2;
    if (stable(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** How long a traced method's steps may be. */
export class Stability {
  /** The length of its stability interval on the negative real axis, for each part. */
  readonly range: Decay;
  /** Whether the local terms share their stages with transport. */
  private readonly unsplit: boolean;

  constructor(result: TracedStage) {
    const stages = stagesOf(result);
    this.range = {
      advection: stableRange(stages, 'advection'),
      diffusion: stableRange(stages, 'diffusion'),
      local: stableRange(stages, 'local'),
    };
    this.unsplit = stages.some(
      ({ origin }) => 'parts' in origin && origin.parts.includes('local') && origin.parts.length > 1,
    );
  }

  /** The longest stable step, in s. */
  limit({ advection, diffusion, local }: Decay): number {
    const transport = advection / this.range.advection + diffusion / this.range.diffusion;
    const reaction = this.range.local === Infinity ? 0 : local / this.range.local;
    return 1 / (this.unsplit ? transport + reaction : Math.max(transport, reaction));
  }
}
