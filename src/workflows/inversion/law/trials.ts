/** The fires of a fit. They run as the members of a study do. */
import type { Misfit } from '../../../analysis/gradients/misfit.js';
import { type ErrorCode, WildfireError } from '../../../core/errors.js';
import type { FireResult } from '../../../core/result.js';
import type { Dispatcher } from '../../../execution/dispatch.js';
import type { FrontState } from '../../../numerics/run/front-result.js';
import type { FireSubject, Member } from '../../studies/subject.js';
import type { LawNumber } from './numbers.js';

export interface LawTrial {
  /** One for each number. */
  readonly values: readonly number[];
  readonly fire: FireResult;
  /** Of the observations, over their uncertainties. */
  readonly residuals: Float64Array;
}

/** What the fires of a fit are run with, and compared with. */
export interface TrialGround {
  readonly subject: FireSubject;
  readonly misfit: Misfit;
}

export function memberOf(numbers: readonly LawNumber[], values: readonly number[]): Member {
  return Object.fromEntries(numbers.map(({ name }, index) => [name, values[index]]));
}

export class LawTrials {
  /** How many fires have been tried. */
  count = 0;

  constructor(
    readonly numbers: readonly LawNumber[],
    private readonly ground: TrialGround,
    private readonly dispatcher: Dispatcher,
    private readonly onTrial: () => void,
  ) {}

  /** A fire for each list of values, or why there is none. It throws only if it is cancelled. */
  async run(
    points: readonly (readonly number[])[],
    ground = this.ground,
  ): Promise<(LawTrial | WildfireError)[]> {
    const { subject, misfit } = ground;
    const trials: (LawTrial | WildfireError)[] = [];
    const ended = await this.dispatcher.run({
      kind: subject.jobs,
      // The first batch decides how many workers start, and the largest is that of the differences.
      count: Math.max(points.length, 2 * this.numbers.length),
      stages: [[...points.keys()]],
      taskAt: (index) => subject.taskOf(memberOf(this.numbers, points[index])),
      receive: (index, outcome) => {
        if ('error' in outcome) {
          const { code, message } = outcome.error;
          trials[index] = new WildfireError(
            code === 'crashed' ? 'not-applicable' : (code as ErrorCode),
            message,
          );
        } else {
          const fire = { ...(subject.finalState(outcome) as FrontState), warnings: outcome.warnings };
          trials[index] = { values: points[index], fire, residuals: misfit.residuals(fire).values };
        }
        this.count++;
        this.onTrial();
      },
    });
    if (ended < points.length) throw new WildfireError('aborted', 'invert was cancelled.');
    return trials;
  }
}

export function isTrial(trial: LawTrial | WildfireError): trial is LawTrial {
  return !(trial instanceof WildfireError);
}
