import type { Steps } from '../../core/steps.js';
import { checkSolverOptions } from '../pde/settings.js';
import type { StripMedium } from './medium.js';
import { type Budget, type PlaneFront, planeFront } from './plane-front.js';
import type { Profile, Strips } from './strip.js';

/** The speed of a plane front in the limit of fine cells and short steps, by halving both until it settles. */

export interface ResolvedFront extends PlaneFront {
  /** In m. */
  readonly spacing: number;
  /** In s. */
  readonly longestStep: number;
}

/** In m/s, and as a share of that. The speed is 0 if no front spreads. */
export interface SpeedLimit {
  readonly speed: number;
  readonly uncertainty: number;
}

const unknown: SpeedLimit = { speed: NaN, uncertainty: Infinity };
/** The front crosses at most this share of a cell in a step, so that errors of the step fade with those of the cells. */
const courantNumber = 0.25;
/** A fire that is dead on this many cells to its least thickness, and on half as many, is dead. */
const cellsWhenDead = 8;
/** With no thickness to go by, it must be dead on cells this many times smaller than the run's. */
const refinementWhenDead = 32;

/** Richardson's extrapolation, if three levels converge at an order of about one to three. */
function extrapolated([coarse, middle, fine]: readonly ResolvedFront[]): SpeedLimit {
  const [first, second] = [middle.speed - coarse.speed, fine.speed - middle.speed].map(
    (step) => step / fine.speed,
  );
  const noise = fine.uncertainty + middle.uncertainty / 2;
  const ratio = first / second;
  // Errors are not monotone on coarse cells, so two levels may agree by chance. Three do so far less often.
  if (!(ratio > 1.5 && ratio < 10))
    return {
      speed: fine.speed,
      uncertainty: (ratio > 0 && ratio <= 1.5 ? 4 : 1) * Math.abs(second) + Math.abs(first) / 10 + noise,
    };
  const rest = second / (Math.min(ratio, 4) - 1);
  // The orders that occur are one and two, so the distance from the nearer shows how far from its limit the ratio is.
  const doubt = Math.min(Math.abs(rest - second), Math.abs(rest - second / 3));
  return {
    speed: fine.speed * (1 + rest),
    uncertainty: doubt + 0.15 * Math.abs(second) + Math.abs(first) / 60 + noise,
  };
}

/** Whether two fronts went out at much the same place, after many cells. Finer cells would not save them. */
function diesAlike(middle: ResolvedFront, fine: ResolvedFront): boolean {
  return middle.distance >= 16 * middle.spacing && Math.abs(fine.distance / middle.distance - 1) < 0.1;
}

/** The fronts of one medium on ever finer cells, with the default scheme. It refines only as far as it is asked to. */
export class FrontRefinement {
  private readonly coarsest: number;
  private readonly finestWhenDead: number;

  constructor(
    private readonly strips: Strips,
    readonly medium: StripMedium,
    /** The run's spacing, in m, which sets the scale where nothing diffuses. */
    private readonly spacing: number,
    readonly levels: ResolvedFront[] = [],
  ) {
    const { thickness } = medium;
    const hasScale = thickness < Infinity;
    this.coarsest = hasScale ? 2 ** Math.round(Math.log2(2 * thickness)) : 2 * spacing;
    this.finestWhenDead = hasScale ? thickness / cellsWhenDead : spacing / refinementWhenDead;
  }

  get limit(): SpeedLimit {
    const last = this.levels.slice(-3);
    const fine = last.at(-1);
    if (last.length === 3 && last.every(({ speed }) => speed > 0)) return extrapolated(last);
    const middle = last.at(-2);
    if (
      fine?.speed === 0 &&
      middle?.speed === 0 &&
      (fine.spacing <= this.finestWhenDead || diesAlike(middle, fine))
    )
      return { speed: 0, uncertainty: 0 };
    return fine && fine.speed > 0 ? { speed: fine.speed, uncertainty: Infinity } : unknown;
  }

  /** The profile of the coarsest living level that is at least as fine as a spacing, or else of the finest. */
  profileFor(spacing: number): Profile | undefined {
    const alive = this.levels.filter(({ speed }) => speed > 0);
    return (alive.find((level) => level.spacing <= spacing) ?? alive.at(-1))?.profile;
  }

  /** Adds levels until the limit is good enough, and says whether it is. */
  *refine(isEnough: (limit: SpeedLimit) => boolean, precision: number, budget: Budget): Steps<boolean> {
    const settings = checkSolverOptions('The plane front', {});
    while (!isEnough(this.limit)) {
      if (budget.isSpent) return false;
      const previous = this.levels.at(-1);
      const spacing = previous ? previous.spacing / 2 : this.coarsest;
      const longestStep = previous?.speed ? (courantNumber * spacing) / previous.speed : Infinity;
      const start = previous?.speed ? previous.profile : undefined;
      const front = yield* planeFront(
        this.strips,
        this.medium,
        { settings, spacing: [spacing], longestStep },
        start,
        precision,
        budget,
      );
      if (Number.isNaN(front.speed)) return false;
      const before = this.limit;
      this.levels.push({ ...front, spacing, longestStep });
      // A level that was cut short may say less than those before it.
      if (budget.isSpent && this.limit.uncertainty > before.uncertainty) this.levels.pop();
    }
    return true;
  }
}

/** The refinements of some media. Those that have the same exact front share its levels. */
export class Refinements {
  private readonly levels = new Map<string, ResolvedFront[]>();

  constructor(
    private readonly strips: Strips,
    /** As for a {@link FrontRefinement}. */
    private readonly spacing: number,
    /** Plane fronts that have been run already, by the key of their medium. */
    private readonly known?: ReadonlyMap<string, readonly ResolvedFront[]>,
  ) {}

  of(medium: StripMedium): FrontRefinement {
    const levels = this.levels.get(medium.key) ?? this.known?.get(medium.key)?.slice() ?? [];
    this.levels.set(medium.key, levels);
    return new FrontRefinement(this.strips, medium, this.spacing, levels);
  }
}
