import { type ErrorCode, WildfireError } from '../../core/errors.js';
import type { Steps } from '../../core/steps.js';
import type { Physics } from '../mesh/storage.js';
import type { SolverSettings } from '../pde/settings.js';
import { roundedDown } from './advice.js';
import type { FrontSample } from './conditions.js';
import { settled, speedOf } from './front-error.js';
import { type FrontRefinement, Refinements } from './limit.js';
import { hasNoLimit } from './measure.js';
import { Budget } from './plane-front.js';
import { Strips } from './strip.js';
import { noLimitWarning } from './warnings.js';

/** The widest cells and the longest step that keep some plane fronts within a tolerance. */

/** Settings that meet a tolerance. */
export interface Resolution {
  /** The width of square cells, in m. */
  readonly spacing: number;
  /** A fixed step that is stable and accurate on those cells, in s. Automatic steps meet the tolerance too. */
  readonly timeStep: number;
  /** The largest relative error in speed that is left, with its sign. */
  readonly speedError: number;
  /** The speed of the first front on infinitely fine cells, in m/s: that of the head, in 2D. */
  readonly speed: number;
}

export interface ResolutionProblem {
  readonly model: Physics;
  readonly samples: readonly FrontSample[];
  readonly settings: SolverSettings;
  readonly tolerance: number;
  /** A spacing to start from, in m, if nothing diffuses. */
  readonly scale: number;
}

/** In cell steps: about half a minute. */
const largestBudget = 2e9;
/** Spacings are tried in steps of this factor, so the answer is at most that much finer than it need be. */
const rung = 2 ** (1 / 3);
/** The share of the tolerance that the settings may use. The rest allows for the start-up of a real run. */
const usable = 0.9;
/** An ignition is hotter than the front that follows, and so may need a shorter step. */
const stepMargin = 0.8;

function refusal(code: ErrorCode, reason: string): WildfireError {
  return new WildfireError(code, `requiredResolution: ${reason}.`);
}

class ResolutionSearch {
  private readonly budget = new Budget(largestBudget);
  private readonly strips: Strips;
  private readonly precision: number;
  private readonly fronts: { refinement: FrontRefinement; heading: readonly number[] }[] = [];

  constructor(private readonly problem: ResolutionProblem) {
    this.strips = new Strips(problem.model, problem.samples[0]?.heading.length ?? 1);
    this.precision = Math.min(settled, problem.tolerance / 30);
  }

  private outOfBudget(): WildfireError {
    return refusal(
      'no-convergence',
      `the front's speed does not settle to within ${this.problem.tolerance} on any grid that can be afforded. ` +
        'It may pulsate, or be close to going out. Allow a larger tolerance',
    );
  }

  *findLimits(): Steps<void> {
    const { samples, scale, tolerance } = this.problem;
    const refinements = new Refinements(this.strips, scale);
    for (const { medium, heading } of samples) {
      if (hasNoLimit(medium)) throw refusal('not-applicable', noLimitWarning.message.slice(0, -1));
      const refinement = refinements.of(medium);
      if (
        !(yield* refinement.refine(
          ({ uncertainty }) => uncertainty <= tolerance / 5,
          this.precision,
          this.budget,
        ))
      )
        throw this.outOfBudget();
      this.fronts.push({ refinement, heading });
    }
    if (!this.fronts.some(({ refinement }) => refinement.limit.speed > 0))
      throw refusal('not-applicable', 'no front spreads in this model, however fine the cells');
  }

  /** The worst error of all fronts and their shortest step, or nothing if any is beyond the tolerance. */
  private *attempt(
    spacing: number,
    longestStep?: number,
    timeStep?: number,
  ): Steps<{ error: number; step: number } | undefined> {
    const settings = { ...this.problem.settings, timeStep };
    let error = 0;
    let step = Infinity;
    for (const { refinement, heading } of this.fronts) {
      const method = { settings, spacing: heading.map(() => spacing), heading, longestStep };
      const front = yield* speedOf(this.strips, refinement, method, this.budget, this.precision);
      if (this.budget.isSpent) throw this.outOfBudget();
      const { speed, uncertainty } = refinement.limit;
      const own = front.speed === speed ? 0 : front.speed / speed - 1;
      if (!(Math.abs(own) + uncertainty / 2 + front.uncertainty <= usable * this.problem.tolerance))
        return undefined;
      error = Math.abs(own) > Math.abs(error) ? own : error;
      step = speed > 0 ? Math.min(step, front.shortestStep) : step;
    }
    return { error, step };
  }

  /** Whether some step serves on these cells. Where automatic ones do not, steps as short as the limit's are tried. */
  private *serves(spacing: number): Steps<{ error: number; step: number } | undefined> {
    const { timeStep } = this.problem.settings;
    const automatic = yield* this.attempt(spacing, timeStep);
    const { medium, limit } = this.head;
    const shrinks = medium.thickness < Infinity && this.problem.settings.integrator === undefined;
    return automatic || shrinks
      ? automatic
      : yield* this.attempt(
          spacing,
          Math.min(timeStep ?? Infinity, (this.problem.tolerance * spacing) / limit.speed),
        );
  }

  private get head(): FrontRefinement {
    return (this.fronts.find(({ refinement }) => refinement.limit.speed > 0) ?? this.fronts[0]).refinement;
  }

  /** Errors change sign on coarse cells, so a spacing counts only if the two next finer ones serve as well. */
  *widest(): Steps<Resolution> {
    const { levels, limit } = this.head;
    let spacing =
      1.5 *
      levels[
        Math.max(
          0,
          levels.findLastIndex(({ speed }) => Math.abs(speed / limit.speed - 1) > 2 * this.problem.tolerance),
        )
      ].spacing;
    const served: { spacing: number; error: number; step: number }[] = [];
    for (; served.length < 3; spacing /= rung) {
      const result = yield* this.serves(roundedDown(spacing));
      if (result) served.push({ ...result, spacing: roundedDown(spacing) });
      else served.length = 0;
    }
    // The search may have begun on cells that were finer than need be.
    for (let wider = 0; wider < 24; wider++) {
      const result = yield* this.serves((spacing = roundedDown(served[0].spacing * rung)));
      if (!result) break;
      served.unshift({ ...result, spacing });
    }
    for (const { spacing, error, step } of served) {
      for (const share of [stepMargin, stepMargin / 2, stepMargin / 4]) {
        const timeStep = roundedDown(Math.min(this.problem.settings.timeStep ?? Infinity, share * step));
        const fixed = yield* this.attempt(spacing, undefined, timeStep);
        if (fixed)
          return {
            spacing,
            timeStep,
            speedError: Math.abs(fixed.error) > Math.abs(error) ? fixed.error : error,
            speed: limit.speed,
          };
      }
    }
    throw this.outOfBudget();
  }
}

export function* findResolution(problem: ResolutionProblem): Steps<Resolution> {
  const search = new ResolutionSearch(problem);
  yield* search.findLimits();
  return yield* search.widest();
}
