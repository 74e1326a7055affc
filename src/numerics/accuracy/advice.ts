import type { Steps } from '../../core/steps.js';
import type { FrontError } from './front-error.js';
import type { FrontRefinement } from './limit.js';
import { Budget } from './plane-front.js';
import { scaled, settled, speedOf } from './speed.js';
import { normalSpacing, type StripMethod, type Strips } from './strip.js';

/** What is to blame for an error, and settings that cure it. */

/** Settings under which a front's speed is right. Any other solver option is meant to have its default. */
export interface Advice {
  /** In m. */
  readonly spacing: number;
  /** In s. Absent if automatic steps will do. */
  readonly timeStep?: number;
}

export interface Diagnosis {
  readonly cause: 'grid' | 'step' | 'both';
  /** A step that cures the error on the run's own grid, with its own method, in s. */
  readonly curingStep?: number;
  readonly advice?: Advice;
}

/** Advice aims at this error, so that its own uncertainty leaves it under 2%. */
export const aim = 0.012;

/** To two digits, and never more. */
export function roundedDown(value: number): number {
  const digit = 10 ** Math.floor(Math.log10(value) - 1);
  return Number((Math.floor(value / digit + 1e-9) * digit).toPrecision(2));
}

/** The widest cells on which the default scheme is within the aim, as it is on all finer levels. */
export function* adviceFrom(refinement: FrontRefinement, budget: Budget): Steps<Advice | undefined> {
  if (refinement.isExact) yield* refinement.resolve(aim, 0, settled, budget);
  const { levels, limit, medium } = refinement;
  if (!(limit.speed > 0)) {
    const lastAlive = levels.findLastIndex(({ speed }) => speed > 0);
    return limit.speed === 0
      ? { spacing: roundedDown(levels[Math.min(levels.length - 1, lastAlive + 2)].spacing) }
      : undefined;
  }
  if (limit.uncertainty > 0.2 || !levels.at(-1)?.speed) return undefined;
  const errors = levels.map(({ speed }) => Math.abs(speed / limit.speed - 1));
  const first = Math.min(levels.length - 1, errors.findLastIndex((error) => error > aim) + 1);
  const hasScale = medium.thickness < Infinity;
  const order = hasScale ? Math.max(1, Math.min(2, Math.log2(errors[first - 1] / errors[first]) || 2)) : 1;
  const spacing = roundedDown(levels[first].spacing * Math.min(1, (aim / errors[first]) ** (1 / order)));
  // Where nothing diffuses, automatic steps do not shrink with the cells.
  return hasScale
    ? { spacing }
    : { spacing, timeStep: roundedDown((levels[first].meanStep * spacing) / levels[first].spacing) };
}

/** Runs the front again with shorter steps, to see how much of its error is theirs. */
export function* diagnose(
  strips: Strips,
  refinement: FrontRefinement,
  method: StripMethod,
  front: FrontError,
  step: number,
  budget: Budget,
): Steps<Diagnosis> {
  const advice = yield* adviceFrom(refinement, new Budget(budget.limit));
  const { timeStep, integrator } = method.settings;
  const isChosen =
    timeStep !== undefined || integrator !== undefined || refinement.medium.thickness === Infinity;
  if (!isChosen || !(front.exactSpeed > 0 && step > 0)) return { cause: 'grid', advice };
  let error = front.speedError;
  let curingStep: number | undefined;
  for (let longestStep = step / 4; !budget.isSpent; longestStep /= 4) {
    const shorter = yield* speedOf(strips, refinement, { ...method, longestStep }, budget, 3 * settled);
    if (Number.isNaN(shorter.speed)) break;
    const before = error;
    error = shorter.speed / front.exactSpeed - 1;
    // The errors of the step and of the grid may cancel at one step, so a shorter one must serve too. The advice lies between.
    const serves = Math.abs(error) <= 1.5 * aim;
    if (serves && curingStep) break;
    curingStep = serves ? roundedDown(longestStep / 2) : undefined;
    if (serves) continue;
    // A front that a long step has put out says nothing yet.
    const isStillDead = shorter.speed === 0 && longestStep * front.exactSpeed > 0.05 * normalSpacing(method);
    if (!isStillDead && Math.abs(error - before) < Math.max(aim, Math.abs(error) / 4)) break;
  }
  if (curingStep) return { cause: 'step', curingStep, advice };
  return {
    cause:
      Math.abs(error - front.speedError) > Math.max(0.02, Math.abs(front.speedError) / 4) ? 'both' : 'grid',
    advice,
  };
}

/** What smaller cells do to a front whose limit is out of reach. */
export interface Trend {
  /** How many times smaller they were. */
  readonly refinement: number;
  /** In m/s. */
  readonly speed: number;
}

/** Halves the cells up to three times. It gives nothing unless each halving moves the speed the same way. */
export function* trendOf(
  strips: Strips,
  refinement: FrontRefinement,
  method: StripMethod,
  front: FrontError,
  budget: Budget,
): Steps<Trend | undefined> {
  const speeds = [front.speed];
  const settings = { ...method.settings, timeStep: undefined, integrator: undefined };
  while (speeds.length < 4 && !budget.isSpent) {
    const finer = scaled({ ...method, settings }, 2 ** -speeds.length);
    const { speed, uncertainty } = yield* speedOf(strips, refinement, finer, budget, 10 * settled);
    if (!(speed > 0 && uncertainty < 0.02)) break;
    speeds.push(speed);
  }
  const ways = new Set(speeds.slice(1).map((speed, index) => Math.sign(speed - speeds[index])));
  return speeds.length > 2 && ways.size === 1
    ? { refinement: 2 ** (speeds.length - 1), speed: speeds[speeds.length - 1] }
    : undefined;
}
