import type { Steps } from '../../core/steps.js';
import type { SpeedLimit, FrontRefinement } from './limit.js';
import { Budget } from './plane-front.js';
import { ownSpeed, settled, speedOf } from './speed.js';
import type { StripMethod, Strips } from './strip.js';

/** The error of one plane front under a run's own settings. */

/** One part of a fire's edge, as a plane front in the fuel and wind that it met. */
export interface FrontError {
  /** Which way it runs, as a unit vector `[east, north]`. */
  readonly direction: readonly number[];
  /** The biomass that it runs into. */
  readonly biomass: number;
  /** With the run's cells, step and method, in m/s. 0 if it goes out. */
  readonly speed: number;
  /** On infinitely fine cells, in m/s. 0 if it goes out, and `NaN` if that is unknown or has no limit. */
  readonly exactSpeed: number;
  /** `speed / exactSpeed − 1`. */
  readonly speedError: number;
  /** How far off `speedError` may be. */
  readonly uncertainty: number;
}

export interface MeasuredFront {
  readonly front: FrontError;
  /** The mean step of the run's own method, in s. */
  readonly step: number;
}

/** The error is wanted to a third of a point, or to a twelfth of itself: well within a point or a fifth. */
export function wantedUncertainty(error: number): number {
  return Math.max(0.0035, Math.abs(error) / 12);
}

/** A front that goes out, on this grid as on any other, has no error. */
export function* frontError(
  strips: Strips,
  refinement: FrontRefinement,
  scheme: StripMethod,
  budget: Budget,
): Steps<MeasuredFront> {
  const { medium } = refinement;
  const own = yield* ownSpeed(strips, refinement, scheme, budget);
  const errorFor = ({ speed }: SpeedLimit): number => (own.speed === speed ? 0 : own.speed / speed - 1);
  // A dead front is 100% off whatever the limit, which then serves only for the advice.
  const spreadOf = (limit: SpeedLimit): number =>
    limit.uncertainty < 0.2 ? (1 + errorFor(limit)) * (limit.uncertainty + own.uncertainty) : Infinity;
  const isEnough = (limit: SpeedLimit): boolean =>
    limit.speed === 0 ||
    (limit.uncertainty < 0.2 &&
      (1 + errorFor(limit)) * limit.uncertainty <= wantedUncertainty(errorFor(limit)));
  if (!Number.isNaN(own.speed)) yield* refinement.refine(isEnough, settled, budget);
  const { limit } = refinement;
  const uncertainty = limit.speed === 0 && own.speed >= 0 ? 0 : spreadOf(limit) + refinement.shortfall;
  const front = {
    direction: medium.conditions.direction,
    biomass: medium.ahead.biomass,
    speed: own.speed,
    exactSpeed: limit.speed,
    speedError: errorFor(limit),
    uncertainty: uncertainty >= 0 ? uncertainty : Infinity,
  };
  return { front, step: own.meanStep };
}

/** The same for a front that has no limit, of which only the speed on this grid can be told. */
export function* limitlessFront(
  strips: Strips,
  refinement: FrontRefinement,
  scheme: StripMethod,
  budget: Budget,
): Steps<MeasuredFront | undefined> {
  const { conditions, ahead, rest } = refinement.medium;
  const [velocity] = refinement.medium.velocitiesAt(rest);
  if (velocity <= 0) return undefined;
  const { speed, meanStep } = yield* speedOf(
    strips,
    refinement,
    scheme,
    new Budget(budget.limit / 20),
    10 * settled,
  );
  const front = {
    direction: conditions.direction,
    biomass: ahead.biomass,
    speed,
    exactSpeed: NaN,
    speedError: NaN,
    uncertainty: Infinity,
  };
  return { front, step: meanStep };
}
