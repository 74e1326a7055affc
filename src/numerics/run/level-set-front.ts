import { checkNumber } from '../../core/checks.js';
import { GridFront } from '../fronts/grid-front.js';
import type { SpreadLaw } from '../fronts/law.js';
import type { FrontProblem } from '../fronts/problem.js';
import type { FrontRunOptions, Resumed } from './front-options.js';
import type { FrontRun, FrontState } from './front-result.js';
import { runFront } from './front-run.js';

/** Options of {@link levelSetFront}. */
export interface LevelSetOptions<State = FrontState> extends FrontRunOptions<State> {
  /**
   * The longest step, in s. By default steps follow the front's speed and the law's changes, and land on the knots of
   * every series. Give one if a function of time has a gust shorter than 8 s, or one that covers only part of the fire.
   */
  readonly maximumStep?: number;
}

export function createGridFront(problem: FrontProblem, maximumStep: unknown): GridFront {
  const label = `${problem.speedField.label}: maximumStep (in s)`;
  return new GridFront(
    problem,
    maximumStep === undefined ? Infinity : checkNumber(label, maximumStep, { positive: true }),
  );
}

/**
 * Moves a front over a grid, under any law. On smooth ground it is a level set of second order. In patchy fuel it finds
 * the paths of least travel time, which is right at the map's own resolution. Ground that has burnt stays burnt.
 *
 * @example
 * ```ts
 * const law = rothermelLaw({ fuelModel: 1, moisture: { dead1h: 0.06 }, wind: [2, 0] });
 * const run = await levelSetFront(law, { grid, ignition: { center: [50, 80], radius: 10 }, until: 300 });
 * ```
 */
export function levelSetFront(
  law: SpreadLaw,
  options: LevelSetOptions | Resumed<LevelSetOptions>,
): Promise<FrontRun> {
  return runFront<object>(law, options, {
    name: 'levelSetFront',
    settingNames: ['maximumStep'],
    snapshotFields: 1,
    create: (problem, { maximumStep }) => createGridFront(problem, maximumStep),
  });
}
