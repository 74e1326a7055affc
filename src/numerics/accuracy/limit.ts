import type { Steps } from '../../core/steps.js';
import { checkSolverOptions } from '../pde/settings.js';
import { type ExactWave, exactWave } from './exact.js';
import type { StripMedium } from './medium.js';
import { type Budget, type PlaneFront, planeFront } from './plane-front.js';
import type { Profile, Strips } from './strip.js';

/**
 * The speed of a plane front in the limit of fine cells and short steps. It is that of the exact wave, if there is a
 * stable one. Otherwise both are halved until it settles.
 */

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

/** What has been found of one medium's front. */
export interface KnownFront {
  readonly wave?: ExactWave;
  readonly levels: ResolvedFront[];
  /** The fronts of other schemes and cells, by a key of those, and how precisely each was followed. */
  readonly speeds: Map<string, { readonly front: PlaneFront; readonly precision: number }>;
}

const unknown: SpeedLimit = { speed: NaN, uncertainty: Infinity };

/*
 * Only the two ratios of the orders follow from theory. The other constants were chosen by judgement, and no derivation
 * is known. Where a comment says what another value does, that was measured afterwards: the 150 fronts of `randomFront`
 * in the tests, with the seeds from 1000, were refined without their waves to an uncertainty of 0.35% and compared with `travellingWave`.
 * With the present values, 4 of them end more than 1% off, and none 2%. Of the 299 limits that are stated on the way, 73%
 * are within their uncertainty and 86% within twice that, so it is a typical error and no bound.
 */

/**
 * The front crosses at most this share of a cell in a step, so that errors of the step fade with those of the cells.
 * Where heat diffuses it hardly matters: with half of it, or with no limit, the same number of fronts end 1% off.
 */
const courantNumber = 0.25;
/**
 * The first cells, in least thicknesses of the front, before they are rounded to a power of two. With 4, one front ends
 * 7% off, because three coarse levels agree by chance. With 1, 2 fronts end 1% off.
 */
const coarsestInThicknesses = 2;
/** With no thickness to go by, the first cells are this many times the run's. Not measured. */
const coarsestInSpacings = 2;

/**
 * A fire that is dead on this many cells to its least thickness, and on half as many, is dead. None of the measured
 * fronts dies even on its first cells, so they show only that this is enough for them.
 */
const cellsWhenDead = 8;
/** With no thickness to go by, it must be dead on cells this many times smaller than the run's. Not measured. */
const refinementWhenDead = 32;
/**
 * A fire is given up sooner if it crosses so many cells on one level, and dies within this share of that distance on the
 * next. Not measured.
 */
const dyingAlike = { leastCells: 16, share: 0.1 };

/** Halving the cells divides an error of order p by 2^p. The schemes' errors are of the orders one and two. */
const firstOrderRatio = 2;
const secondOrderRatio = 4;
/**
 * The ratios of one change in speed to the next that are extrapolated, which are the orders from 0.6 to 3.3. The share
 * of limits within their uncertainty is 71% or 80% with a low end of 1 or 2, and 77% or 66% with a high end of 5 or none.
 */
const trustedRatios = { low: 1.5, high: 10 };
/** Below those ratios, so many times the last change may be left. It is the tail of a ratio of 1.25. With 1, the share is 71%. */
const slowTail = 4;
/** An extrapolated limit is also doubted by this share of the last change. Without it, the share is 62%. */
const lastChangeMargin = 0.15;
/** And by the change before that, over this. Without it the share is 67%, and without either 54%. */
const earlierChangeDivisor = 60;
/** The same for a limit that is not extrapolated. Without it, 9 limits and not 4 pass as good to 0.35% that are 1% off. */
const untrustedChangeDivisor = 10;

/** What is left to change after a last change, if each is a ratio times the next. */
function tailOf(lastChange: number, ratio: number): number {
  return lastChange / (ratio - 1);
}

/** Richardson's extrapolation from three levels, or the finest speed if they do not converge as they should. */
function extrapolated([coarse, middle, fine]: readonly ResolvedFront[]): SpeedLimit {
  const earlierChange = (middle.speed - coarse.speed) / fine.speed;
  const lastChange = (fine.speed - middle.speed) / fine.speed;
  const ratio = earlierChange / lastChange;
  const earlier = Math.abs(earlierChange);
  const last = Math.abs(lastChange);
  // The middle speed weighs a third in a limit of second order, and one in a limit of first. A half lies between.
  const noise = fine.uncertainty + middle.uncertainty / 2;
  const isTrusted = ratio > trustedRatios.low && ratio < trustedRatios.high;
  if (!isTrusted) {
    const isSlow = ratio > 0 && ratio <= trustedRatios.low;
    const tail = isSlow ? slowTail * last : last;
    // Errors are not monotone on coarse cells, so two levels may agree by chance. Three do so far less often.
    return { speed: fine.speed, uncertainty: tail + earlier / untrustedChangeDivisor + noise };
  }
  const tail = tailOf(lastChange, Math.min(ratio, secondOrderRatio));
  // The distance from the nearer of the two orders that occur shows how far from its limit the ratio is.
  const doubt = Math.min(
    Math.abs(tail - tailOf(lastChange, firstOrderRatio)),
    Math.abs(tail - tailOf(lastChange, secondOrderRatio)),
  );
  return {
    speed: fine.speed * (1 + tail),
    uncertainty: doubt + lastChangeMargin * last + earlier / earlierChangeDivisor + noise,
  };
}

/** Whether two fronts went out at much the same place, after many cells. Finer cells would not save them. */
function diesAlike(middle: ResolvedFront, fine: ResolvedFront): boolean {
  const wentFar = middle.distance >= dyingAlike.leastCells * middle.spacing;
  return wentFar && Math.abs(fine.distance / middle.distance - 1) < dyingAlike.share;
}

/** The fronts of one medium on ever finer cells, with the default scheme. It refines only as far as it is asked to. */
export class FrontRefinement implements KnownFront {
  readonly wave?: ExactWave;
  readonly levels: KnownFront['levels'];
  readonly speeds: KnownFront['speeds'];
  private readonly coarsest: number;
  private readonly finestWhenDead: number;

  constructor(
    private readonly strips: Strips,
    readonly medium: StripMedium,
    /** The run's spacing, in m, which sets the scale where nothing diffuses. */
    private readonly spacing: number,
    readonly known: KnownFront = { levels: [], speeds: new Map() },
    /** The most that the front may cross in a step, in cells. */
    private readonly courant = courantNumber,
  ) {
    this.wave = known.wave;
    this.levels = known.levels;
    this.speeds = known.speeds;
    const { thickness } = medium;
    const hasScale = thickness < Infinity;
    this.coarsest = hasScale
      ? 2 ** Math.round(Math.log2(coarsestInThicknesses * thickness))
      : coarsestInSpacings * spacing;
    this.finestWhenDead = hasScale ? thickness / cellsWhenDead : spacing / refinementWhenDead;
  }

  get isExact(): boolean {
    return this.wave?.isStable ?? false;
  }

  get limit(): SpeedLimit {
    if (this.wave?.isStable) return { speed: this.wave.speed, uncertainty: 0 };
    const limit = this.limitOfLevels;
    // A pulled front nears its speed so slowly that any strip falls short of it.
    const { linearSpeed } = this.medium;
    return limit.speed < linearSpeed ? { speed: linearSpeed, uncertainty: limit.uncertainty } : limit;
  }

  /** The share by which a strip is too slow because it is short, whatever its cells. */
  get shortfall(): number {
    return this.isExact ? 0 : 1 - this.limitOfLevels.speed / this.limit.speed || 0;
  }

  private get limitOfLevels(): SpeedLimit {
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

  /** The wave's profile, or that of the coarsest living level that is at least as fine as a spacing, or of the finest. */
  profileFor(spacing: number): Profile | undefined {
    const exact = this.isExact ? this.wave?.profileOn(spacing) : undefined;
    if (exact) return exact;
    const alive = this.levels.filter(({ speed }) => speed > 0);
    return (alive.find((level) => level.spacing <= spacing) ?? alive.at(-1))?.profile;
  }

  /** Adds levels until one is within an error of the limit, or the next would have cells below a width in m. */
  resolve(error: number, finest: number, precision: number, budget: Budget): Steps<boolean> {
    const isEnough = ({ speed }: SpeedLimit): boolean => {
      const last = this.levels.at(-1);
      if (!last) return this.coarsest < finest;
      // On cells that are wider than the front, an error is small only by chance.
      const isNear = Math.abs(last.speed / speed - 1) <= error && last.spacing <= this.medium.thickness;
      return isNear || last.spacing / 2 < finest;
    };
    return this.refine(isEnough, precision, budget);
  }

  /** Adds levels until the limit is good enough, and says whether it is. */
  *refine(isEnough: (limit: SpeedLimit) => boolean, precision: number, budget: Budget): Steps<boolean> {
    const settings = checkSolverOptions('The plane front', {});
    while (!isEnough(this.limit)) {
      if (budget.isSpent) return false;
      const previous = this.levels.at(-1);
      const spacing = previous ? previous.spacing / 2 : this.coarsest;
      const longestStep = previous?.speed ? (this.courant * spacing) / previous.speed : Infinity;
      const start = previous?.speed || this.isExact ? this.profileFor(spacing) : undefined;
      const front = yield* planeFront(
        this.strips,
        this.medium,
        { settings, spacing: [spacing], longestStep, pulsation: this.wave?.pulsation },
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
  private readonly fronts = new Map<string, KnownFront>();

  constructor(
    private readonly strips: Strips,
    /** As for a {@link FrontRefinement}. */
    private readonly spacing: number,
    /** What has been found already, by the key of the medium. */
    private readonly known?: ReadonlyMap<string, KnownFront>,
  ) {}

  of(medium: StripMedium): FrontRefinement {
    const { key } = medium;
    let front = this.fronts.get(key);
    if (!front) {
      const known = this.known?.get(key);
      const wave = known ? known.wave : exactWave(this.strips.model, medium);
      front = { wave, levels: [...(known?.levels ?? [])], speeds: new Map(known?.speeds) };
      this.fronts.set(key, front);
    }
    return new FrontRefinement(this.strips, medium, this.spacing, front);
  }
}
