import { WildfireError } from '../../core/errors.js';
import type { CurveScheme } from '../fronts/curve/curve-step.js';
import { Curves, type Perimeter } from '../fronts/curve/curves.js';
import type { SpreadLaw } from '../fronts/law.js';
import type { FrontRunOptions, Resumed } from './front-options.js';
import type { FrontRun, FrontState } from './front-result.js';
import { runFront } from './front-run.js';

/** Options of {@link lagrangianFront}. */
export interface LagrangianOptions extends FrontRunOptions<FrontState & Perimeter> {
  /** The largest mean distance between nodes, in m. At most the width of a cell, which is the default. */
  readonly spacing?: number;
  /** A fixed τ, in s. By default the fastest node moves a quarter of the spacing in each step. */
  readonly timeStep?: number;
  /** `'corrected'` by default. */
  readonly scheme?: CurveScheme;
}

/**
 * Moves a front as closed curves, by the method of Balažovjech et al. (2012). Nodes slide along the curves to stay
 * evenly spaced, and curves split and merge where they cross. It is of first order in time, and the grid serves only
 * to hold the law and the arrival times. The law must be convex, or have a `curvatureLength`.
 */
export function lagrangianFront(
  law: SpreadLaw,
  options: LagrangianOptions | Resumed<LagrangianOptions>,
): Promise<FrontRun<Perimeter> & Perimeter> {
  return runFront<Perimeter>(law, options, {
    name: 'lagrangianFront',
    settingNames: ['spacing', 'timeStep', 'scheme'],
    snapshotFields: 1,
    // As measured in Node 20.
    snapshotBytes: ({ curves }) => curves.reduce((bytes, curve) => bytes + 80 * curve.length, 1300),
    create(problem, settings) {
      if (!problem.speedField.spotSource) return new Curves(problem, settings);
      throw new WildfireError(
        'not-applicable',
        'lagrangianFront starts no spot fires. Use levelSetFront for a law with spotsPerHectare.',
      );
    },
  });
}
