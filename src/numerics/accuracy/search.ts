/** The one search for cells on which some plane fronts keep their speeds to within a tolerance. */
import type { Steps } from '../../core/steps.js';
import type { FrontSample } from './conditions.js';
import { type FrontRefinement, type KnownFront, Refinements } from './limit.js';
import { hasNoLimit } from './medium.js';
import type { Budget } from './plane-front.js';
import { settled, speedOf } from './speed.js';
import type { StripMethod, Strips } from './strip.js';

/** The share of the tolerance that the cells and the step may use. The rest allows for the start-up of a real run. */
export const usableShare = 0.9;

export interface SearchProblem {
  readonly strips: Strips;
  readonly samples: readonly FrontSample[];
  readonly tolerance: number;
  /** A spacing to start from, in m, if nothing diffuses. */
  readonly scale: number;
  /** For the limit of one front, or its speed on some cells. It may be the same each time. */
  readonly budget: () => Budget;
  /** What has been found already, by the key of the medium. */
  readonly known?: ReadonlyMap<string, KnownFront>;
}

/** How well the speeds on infinitely fine cells must be known, as shares of them. */
export interface LimitDemands {
  /** The uncertainty at which refining stops. */
  readonly wanted: number;
  /** The largest with which a front is still of use, if its budget runs out first. */
  readonly accepted: number;
  /** Whether a front beyond that is left out, provided that another has been accepted. */
  readonly mayLeaveOut: boolean;
}

/** Why no cells can be found. */
export type Impasse =
  { readonly kind: 'no-limit' } | { readonly kind: 'unsettled'; readonly uncertainty: number };

/** What the fronts do on some cells. */
export interface CellTrial {
  /** The largest relative error in speed, with its sign. */
  readonly error: number;
  /** The most that any may be, with its uncertainty. `Infinity` if a front could not be followed. */
  readonly bound: number;
  /** The shortest step of any front that spreads, in s. */
  readonly shortestStep: number;
  /** Whether a front could not be followed on cells that resolve it. It has too many, and finer ones are more still. */
  readonly isTooFine: boolean;
  /** Whether wider cells had to stand for them. */
  readonly isForeseen: boolean;
}

export class SpacingSearch {
  /** Those whose limits are known. */
  readonly fronts: { readonly refinement: FrontRefinement; readonly heading: readonly number[] }[] = [];
  /** The largest bound of cells that serve. */
  readonly allowed: number;
  private readonly precision: number;

  constructor(private readonly problem: SearchProblem) {
    this.allowed = usableShare * problem.tolerance;
    this.precision = Math.min(settled, problem.tolerance / 30);
  }

  /** The first front that spreads on fine cells, if any does. */
  get head(): FrontRefinement | undefined {
    return this.fronts.find(({ refinement }) => refinement.limit.speed > 0)?.refinement;
  }

  /** Finds each front's speed on infinitely fine cells, or else says what prevents that. */
  *findLimits({ wanted, accepted, mayLeaveOut }: LimitDemands): Steps<Impasse | undefined> {
    const { strips, samples, scale, budget, known } = this.problem;
    const refinements = new Refinements(strips, scale, known);
    const unsettled = new Set<string>();
    for (const { medium, heading } of samples) {
      if (hasNoLimit(medium)) return { kind: 'no-limit' };
      if (unsettled.has(medium.key)) continue;
      const refinement = refinements.of(medium);
      yield* refinement.refine((limit) => limit.uncertainty <= wanted, this.precision, budget());
      // The search for cells begins where these levels end.
      if (refinement.isExact)
        yield* refinement.resolve(2 * this.allowed, medium.thickness / 4, this.precision, budget());
      const { uncertainty } = refinement.limit;
      if (uncertainty <= accepted) this.fronts.push({ refinement, heading });
      else if (mayLeaveOut && this.fronts.length > 0) unsettled.add(medium.key);
      else return { kind: 'unsettled', uncertainty };
    }
    return undefined;
  }

  /** Runs the fronts on some cells. It stops at the first whose bound is above `enough`. */
  *tryCells(method: Omit<StripMethod, 'heading'>, enough = this.allowed): Steps<CellTrial> {
    const { strips, budget } = this.problem;
    const trial = { error: 0, bound: 0, shortestStep: Infinity, isTooFine: false, isForeseen: false };
    for (const { refinement, heading } of this.fronts) {
      const { limit, levels } = refinement;
      const isResolved =
        levels.length > 0 && levels.every(({ spacing }) => Math.max(...method.spacing) < spacing);
      // It has gone out on wider cells than these.
      if (isResolved && limit.speed === 0) continue;
      const front = yield* speedOf(strips, refinement, { ...method, heading }, budget(), this.precision);
      const error = front.speed === limit.speed ? 0 : front.speed / limit.speed - 1;
      const bound = Math.abs(error) + limit.uncertainty / 2 + front.uncertainty;
      trial.bound = Math.max(trial.bound, Number.isNaN(bound) ? Infinity : bound);
      if (Math.abs(error) > Math.abs(trial.error)) trial.error = error;
      if (limit.speed > 0) trial.shortestStep = Math.min(trial.shortestStep, front.shortestStep);
      if (isResolved && Number.isNaN(front.speed)) trial.isTooFine = true;
      if (front.isForeseen) trial.isForeseen = true;
      if (trial.bound > enough) break;
    }
    return trial;
  }
}

/** Where a search can begin: the finest spacing known, in m, that is off by twice an error, or else the coarsest. */
export function surelyTooWide({ levels, limit, medium }: FrontRefinement, error: number): number {
  const last = levels.findLastIndex(({ speed }) => Math.abs(speed / limit.speed - 1) > 2 * error);
  return levels[Math.max(0, last)]?.spacing ?? medium.thickness;
}

/** Cells to try, in some measure of their own. */
export interface Rung {
  readonly size: number;
  /** Whether they cannot be the answer, and are tried only to confirm wider ones. */
  readonly onlyConfirms?: boolean;
}

/**
 * The first so many rungs in a row that serve, on a ladder of ever finer cells, or none if it ends before. One is not
 * enough, because errors change sign on coarse cells, and so may be small by chance.
 */
export function* firstInARow<Result>(
  ladder: Iterable<Rung>,
  count: number,
  /** It gives nothing for cells that do not serve. */
  attempt: (size: number) => Steps<Result | undefined>,
): Steps<Result[]> {
  let served: Result[] = [];
  for (const { size, onlyConfirms } of ladder) {
    if (onlyConfirms && served.length === 0) continue;
    const result = yield* attempt(size);
    served = result === undefined ? [] : [...served, result];
    if (served.length === count) return served;
  }
  return [];
}
