/** The speed at which a scheme moves a plane front. Cells that are costly to run are judged by wider ones. */
import type { Steps } from '../../core/steps.js';
import type { SolverSettings } from '../pde/settings.js';
import type { FrontRefinement } from './limit.js';
import type { StripMedium } from './medium.js';
import { type Budget, type PlaneFront, planeFront } from './plane-front.js';
import { normalSpacing, type StripMethod, type Strips } from './strip.js';

/** A speed has settled once it changes by less than this share. */
export const settled = 0.001;

/** An error below this share is known well enough to say what finer cells leave of it. */
const smallError = 0.0035;
/** Cells that are less than this many times wider than the run's save too little work to be run in their place. */
const worthSparing = 3;
/** A strip of more cells than this takes over 0.5 s, and each halving of them eight times as long. */
const costlyCells = 900;
/** The ratios of one level's error to the next at which it is falling as it should. Above them it is about to change sign. */
const trustedRatios = { low: 1.25, high: 6 };
/**
 * Wet fuel in a wind has a plateau of error, on which the ratio is about 1, until the cells resolve the layer in which it
 * dries. In six such fronts the plateau lay below 3%, and from then on each ratio was about 1.15 times the last or more, up to 1.8.
 */
const plateauRatio = 0.9;
const highestPlateau = 0.03;
const leavingPlateau = { growth: 1.15, ratio: 1.8 };

/** What is left of an error after so many halvings of the cells, if the last one divided it by a ratio. */
function shareLeft(lastRatio: number, halvings: number): number {
  let share = 1;
  for (let left = halvings, ratio = lastRatio; left > 0; left--) {
    ratio = Math.max(ratio, Math.min(leavingPlateau.ratio, ratio * leavingPlateau.growth));
    share /= ratio ** Math.min(1, left);
  }
  return share;
}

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

/** Runs the front. It starts from a resolved profile where its cells can hold one. */
function runFront(
  strips: Strips,
  refinement: FrontRefinement,
  scheme: StripMethod,
  budget: Budget,
  precision: number,
): Steps<PlaneFront> {
  const spacing = normalSpacing(scheme);
  const profile = refinement.profileFor(spacing);
  const length = (profile?.variables.enthalpy.length ?? 0) * (profile?.spacing ?? 0);
  const fits = profile?.spacing === spacing || length >= 24 * spacing;
  const method = { ...scheme, pulsation: refinement.wave?.pulsation };
  return planeFront(strips, refinement.medium, method, fits ? profile : undefined, precision, budget);
}

/** Whether the whole error of a scheme vanishes with its cells, since its steps shrink with them. */
function vanishes({ settings, longestStep }: StripMethod, { isExact, medium }: FrontRefinement): boolean {
  const isAutomatic = (settings.timeStep ?? settings.integrator ?? longestStep) === undefined;
  return isExact && isAutomatic && medium.thickness < Infinity;
}

/** The same scheme on cells whose normal spacing is a width in m. Each is run once. */
function* frontOnWidth(
  strips: Strips,
  refinement: FrontRefinement,
  scheme: StripMethod,
  width: number,
  budget: Budget,
  precision: number,
): Steps<PlaneFront> {
  const wider = scaled(scheme, width / normalSpacing(scheme));
  const { heading = [1], settings } = scheme;
  const shape = wider.spacing.map((each, axis) => (heading[axis] ? each.toPrecision(10) : 0));
  const key = JSON.stringify([shape.sort(), settings.scheme, settings.ignition]);
  const known = refinement.speeds.get(key);
  if (known && known.precision <= precision) return known.front;
  const front = yield* runFront(strips, refinement, wider, budget, precision);
  if (!budget.isSpent) refinement.speeds.set(key, { front, precision });
  return front;
}

/** Halves wide cells until their errors show what is left on the scheme's own. It gives nothing if they never do. */
function* speedFromWider(
  strips: Strips,
  refinement: FrontRefinement,
  scheme: StripMethod,
  budget: Budget,
  precision: number,
): Steps<PlaneFront | undefined> {
  const { medium, limit } = refinement;
  const spacing = normalSpacing(scheme);
  const isCostly = (width: number): boolean =>
    (refinement.wave?.profileOn(width)?.variables.enthalpy.length ?? Infinity) > costlyCells;
  const pays = (width: number): boolean =>
    width >= worthSparing * spacing || (width > 1.1 * spacing && isCostly(spacing));
  const roughly = (error: number): number =>
    Math.max(precision, Math.min(settled, Math.abs(error) / 10) || 0);
  let before = NaN;
  // On cells as wide as the front, an error is small only by chance. So the second level is the first that counts.
  let width = 2 ** Math.floor(Math.log2(medium.thickness));
  if (!pays(width / 2)) return undefined;
  for (; pays(width) && !budget.isSpent; width /= 2) {
    const front = yield* frontOnWidth(strips, refinement, scheme, width, budget, roughly(before));
    const error = front.speed / limit.speed - 1;
    const ratio = before / error;
    const isNoise = Math.max(Math.abs(before) / 2, Math.abs(error)) <= precision;
    const isFalling = ratio >= trustedRatios.low && ratio <= trustedRatios.high;
    before = error;
    const halvings = Math.log2(width / spacing);
    const isSmall = isNoise || (isFalling && Math.abs(error) <= smallError);
    const isLast = isCostly(width / 2) && Math.abs(error) < highestPlateau;
    if (!isSmall && !(isLast && ratio > plateauRatio && ratio <= trustedRatios.high)) continue;
    const fastest = 2 ** orderOf(scheme.settings, medium);
    const share = shareLeft(Math.min(fastest, isNoise ? 2 : ratio), halvings);
    const shorter = (spacing / width) ** 2;
    return {
      ...front,
      speed: limit.speed * (1 + share * error),
      uncertainty: share * (Math.abs(error) / 8 + front.uncertainty),
      isForeseen: !isSmall,
      shortestStep: shorter * front.shortestStep,
      meanStep: shorter * front.meanStep,
    };
  }
  return undefined;
}

/** The speed of a scheme. */
export function* speedOf(
  strips: Strips,
  refinement: FrontRefinement,
  scheme: StripMethod,
  budget: Budget,
  precision = settled,
): Steps<PlaneFront> {
  if (!vanishes(scheme, refinement)) return yield* runFront(strips, refinement, scheme, budget, precision);
  const foreseen = yield* speedFromWider(strips, refinement, scheme, budget, precision);
  if (foreseen) return foreseen;
  return yield* frontOnWidth(strips, refinement, scheme, normalSpacing(scheme), budget, precision);
}

/** Richardson's extrapolation from two coarser grids, of which the finer has cells a factor wider than the scheme's. */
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

/** The speed of a run's own method, which may have cells far finer than the front needs. */
export function* ownSpeed(
  strips: Strips,
  refinement: FrontRefinement,
  scheme: StripMethod,
  budget: Budget,
): Steps<Pick<PlaneFront, 'speed' | 'uncertainty' | 'meanStep'>> {
  if (vanishes(scheme, refinement)) return yield* speedOf(strips, refinement, scheme, budget);
  const spacing = normalSpacing(scheme);
  const { levels, isExact } = refinement;
  const passed = (): boolean => (levels.at(-1)?.spacing ?? Infinity) <= spacing;
  yield* isExact
    ? refinement.resolve(smallError, worthSparing * spacing, settled, budget)
    : refinement.refine((limit) => passed() || limit.uncertainty <= smallError, settled, budget);
  const { limit } = refinement;
  const last = levels.at(-1);
  const factor = (last?.spacing ?? 0) / spacing;
  if (factor > 1 && limit.speed === 0) return { speed: 0, uncertainty: 0, meanStep: NaN };
  const isResolved = isExact
    ? Math.abs((last?.speed ?? 0) / limit.speed - 1) <= smallError
    : limit.uncertainty < 0.1;
  // The run's own speed matters most, so it is not left to what the limit has not spent.
  const reserve = budget.reserve();
  const own = yield* factor > 1.6 && isResolved
    ? extrapolatedSpeed(strips, refinement, scheme, factor, reserve)
    : speedOf(strips, refinement, scheme, reserve);
  budget.spent += reserve.spent;
  return own;
}
