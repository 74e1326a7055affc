import { checkNumber } from '../../core/checks.js';
import type { SpreadLaw } from '../fronts/law.js';
import { NarrowBand } from '../fronts/narrow-band.js';
import { defaultMaximumStep, type FrontProblem } from '../fronts/problem.js';
import { type FrontRun, type FrontRunOptions, type FrontState, runFront } from './front-run.js';

/** Options of {@link levelSetFront}. */
export interface LevelSetOptions<State = FrontState> extends FrontRunOptions<State> {
  /**
   * The longest step, in s. Each cell takes shorter ones if its speed needs them. By default there is no limit if the
   * law is steady, and otherwise it is a 200th of the run: give less if the wind changes faster than that.
   */
  readonly maximumStep?: number;
}

export function createBand(start: FrontProblem, maximumStep = defaultMaximumStep(start)): NarrowBand {
  return new NarrowBand(
    start,
    checkNumber(`${start.speedField.label}: maximumStep (in s)`, maximumStep, { positive: true }),
  );
}

/**
 * Moves a front as the zero line of a function on the grid. It is of second order, takes any law, and suits patchy
 * landscapes. SpeedField that has burnt stays burnt.
 *
 * @example
 * ```ts
 * const law = rothermelLaw({ fuelModel: 1, moisture: { dead1h: 0.06 }, wind: [2, 0] });
 * const run = await levelSetFront(law, { grid, ignition: { center: [50, 80], radius: 10 }, until: 300 });
 * ```
 */
export function levelSetFront(law: SpreadLaw, options: LevelSetOptions): Promise<FrontRun> {
  return runFront<object>('levelSetFront', law, options, ['maximumStep'], (start) => {
    const band = createBand(start, options.maximumStep);
    return { step: (time, stop) => band.step(time, stop), extras: {} };
  });
}
