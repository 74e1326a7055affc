import { checkChoice } from '../../core/checks.js';
import { checkedLater, type OptionTable } from '../../core/options.js';
import { checkComponents } from '../../models/wind/components.js';
import type { SolverAdvice } from '../../numerics/elliptic/convergence.js';
import type { ProjectionSettings } from '../../numerics/elliptic/projection.js';

/** What the mass-consistent models on a grid have in common. */
export interface ProjectionOptions {
  /**
   * The diagonal of S: the cost of changing each component of the guess. Only their ratio matters, and the
   * correction goes into the cheaper one. Equal by default. The papers' α is the square root of a weight.
   */
  readonly weights?: readonly number[];
  /**
   * `'held'` keeps the guess's flow through the sides (the papers' E2). `'open'` lets it change, with λ = 0 there
   * (E1). Held by default, and open with padding.
   */
  readonly sides?: 'held' | 'open';
  /**
   * Cells added beyond the sides, and the top of a slice, and then cut off. Functions are evaluated there, and
   * fields keep their edge values. None by default.
   */
  readonly padding?: number;
}

export const projectionOptions = {
  weights: checkedLater,
  sides: checkedLater,
  padding: { default: 0, integer: true },
} as const satisfies OptionTable<ProjectionOptions>;

/** The options whose defaults depend on the axes and the padding. */
export function checkProjection(
  label: string,
  options: ProjectionOptions,
  axes: readonly string[],
): ProjectionSettings {
  const { weights = axes.map(() => 1), sides = options.padding ? 'open' : 'held' } = options;
  return {
    weights: checkComponents(`${label}: weights`, weights, axes, true),
    held: checkChoice(`${label}: sides`, sides, ['held', 'open']) === 'held',
  };
}

export function projectionAdvice(label: string): SolverAdvice {
  return { label, remedy: 'Bring the weights closer together, or smooth the terrain.' };
}
