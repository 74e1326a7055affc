import type { Steps } from '../../core/steps.js';
import type { SolverSettings } from '../pde/settings.js';
import type { SpeedLimit, FrontRefinement } from './limit.js';
import type { StripMedium } from './medium.js';
import { Budget, type PlaneFront, planeFront } from './plane-front.js';
import { normalSpacing, type StripMethod, type Strips } from './strip.js';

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

/** A speed has settled once it changes by less than this share. */
export const settled = 0.001;

/** The order at which a scheme's error falls with the cells, once they resolve the front. */
export function orderOf(
  { ignition, scheme, integrator }: SolverSettings,
  { equations, thickness }: StripMedium,
): number {
  const isRough = (ignition === 'pointwise' && equations.ignitionTemperature) || thickness === Infinity;
  return isRough || scheme === 'upwind' || (integrator?.order ?? 2) < 2 ? 1 : 2;
}

export function scaled(scheme: StripMethod, factor: number): StripMethod {
  return { ...scheme, spacing: scheme.spacing.map((width) => width * factor) };
}

/** The speed of a scheme. It starts from a resolved profile where its cells can hold one. */
export function speedOf(
  strips: Strips,
  refinement: FrontRefinement,
  scheme: StripMethod,
  budget: Budget,
  precision = settled,
): Steps<PlaneFront> {
  const spacing = normalSpacing(scheme);
  const profile = refinement.profileFor(spacing);
  const fits = profile && profile.variables.enthalpy.length * profile.spacing >= 24 * spacing;
  return planeFront(strips, refinement.medium, scheme, fits ? profile : undefined, precision, budget);
}

/** The same for cells far finer than the front needs, which would be costly: from two coarser grids. */
function* extrapolatedSpeed(
  strips: Strips,
  refinement: FrontRefinement,
  scheme: StripMethod,
  factor: number,
  budget: Budget,
): Steps<PlaneFront> {
  const coarse = yield* speedOf(strips, refinement, scaled(scheme, 2 * factor), budget);
  const fine = yield* speedOf(strips, refinement, scaled(scheme, factor), budget);
  const order = orderOf(scheme.settings, refinement.medium);
  const rest = ((fine.speed - coarse.speed) * (1 - factor ** -order)) / (2 ** order - 1);
  const doubt = Math.abs(rest / fine.speed) / 3;
  if (doubt < 0.005) return { ...fine, speed: fine.speed + rest, uncertainty: fine.uncertainty + doubt };
  return yield* factor > 2.5
    ? extrapolatedSpeed(strips, refinement, scheme, factor / 2, budget)
    : speedOf(strips, refinement, scheme, budget);
}

/** Nothing if no front spreads, on this grid or any other. */
export function* frontError(
  strips: Strips,
  refinement: FrontRefinement,
  scheme: StripMethod,
  budget: Budget,
): Steps<MeasuredFront | undefined> {
  const { medium } = refinement;
  const spacing = normalSpacing(scheme);
  const passed = (): boolean => (refinement.levels.at(-1)?.spacing ?? Infinity) <= spacing;
  yield* refinement.refine((limit) => passed() || limit.uncertainty <= wantedUncertainty(0), settled, budget);
  const factor = (refinement.levels.at(-1)?.spacing ?? 0) / spacing;
  if (factor > 1 && refinement.limit.speed === 0) return undefined;
  // The run's own speed matters most, so it is not left to what the limit has not spent.
  const reserve = new Budget(Math.max(budget.limit / 3, budget.limit - budget.spent));
  const own = yield* factor > 1.6 && refinement.limit.uncertainty < 0.1
    ? extrapolatedSpeed(strips, refinement, scheme, factor, reserve)
    : speedOf(strips, refinement, scheme, reserve);
  budget.spent += reserve.spent;

  const errorFor = ({ speed }: SpeedLimit): number => own.speed / speed - 1;
  // A dead front is 100% off whatever the limit, which then serves only for the advice.
  const spreadOf = (limit: SpeedLimit): number =>
    limit.uncertainty < 0.2 ? (1 + errorFor(limit)) * (limit.uncertainty + own.uncertainty) : Infinity;
  const isEnough = (limit: SpeedLimit): boolean =>
    limit.speed === 0 ||
    (limit.uncertainty < 0.2 &&
      (1 + errorFor(limit)) * limit.uncertainty <= wantedUncertainty(errorFor(limit)));
  if (!Number.isNaN(own.speed)) yield* refinement.refine(isEnough, settled, budget);
  const { limit } = refinement;
  if (own.speed === 0 && limit.speed === 0) return undefined;
  const spreadsOnlyHere = limit.speed === 0 && own.speed > 0;
  const uncertainty = spreadsOnlyHere ? 0 : spreadOf(limit);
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
