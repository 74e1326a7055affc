/** How often the cells must be halved for a tolerance. It is measured on plane fronts, before the run. */
import { checkCoefficient } from '../../core/coefficient.js';
import { brief, WildfireError } from '../../core/errors.js';
import { cellCount } from '../../core/grid.js';
import { sample } from '../../core/sample.js';
import { centerOf, isShape } from '../../core/shapes.js';
import type { Steps } from '../../core/steps.js';
import { type FireHistory, type FrontSample, hotCellsOf, samplesOf } from '../accuracy/conditions.js';
import { wantedUncertainty } from '../accuracy/front-error.js';
import type { FrontRefinement, KnownFront } from '../accuracy/limit.js';
import { Budget } from '../accuracy/plane-front.js';
import {
  firstInARow,
  type Impasse,
  type Rung,
  SpacingSearch,
  surelyTooWide,
  usableShare,
} from '../accuracy/search.js';
import { orderOf } from '../accuracy/speed.js';
import { steadyPhysics } from '../accuracy/steady.js';
import { Strips } from '../accuracy/strip.js';
import { largestTolerance, type SolverSettings } from '../pde/settings.js';

/** Cells of 30 m then become 7 mm, and a step of the finest level takes microseconds of the fire's time. */
export const mostLevels = 12;
/** For the limit of one front, or its speed on one level, in cell steps: about three seconds. */
const budget = 2e8;
/** Cells that are too many to measure a front on are used only for a run of at most so many steps, which take minutes. */
const mostSteps = 4e6;
/** A level counts only if cells that are smaller by √2, which is half a level, serve too. */
const halfLevel = 0.5;

/** Whether the memory holds the start of a run. */
type Fits = (depth: number, tolerance: number) => boolean;

export interface DepthProblem extends Omit<FireHistory, 'arrivals'> {
  readonly label: string;
  /** The arrival times of the run that it goes on from. */
  readonly earlier?: Float64Array;
  readonly settings: SolverSettings & { readonly tolerance: number };
}

/** Arrival times that are the start in the cells of the ignition, even if it is smaller than they are. */
function litCells({ grid, initial: { temperature = 0 }, start }: DepthProblem): Float64Array {
  const label = 'initial.temperature';
  const heat = sample(label, checkCoefficient(label, temperature), grid);
  const isHot = hotCellsOf(heat);
  const arrivals = heat.map((_, cell) => (isHot(cell) ? start : Infinity));
  for (let shape = temperature; isShape(shape); shape = shape.outside) {
    const [column, row = 0] = centerOf(shape).map((place, axis) =>
      Math.max(
        0,
        Math.min(grid.cells[axis] - 1, Math.floor((place - grid.origin[axis]) / grid.spacing[axis])),
      ),
    );
    arrivals[row * grid.cells[0] + column] = start;
  }
  return arrivals;
}

/** The fire may go anywhere, but is sure to meet the ground around its ignition, however rare that is. */
function samplesFor(problem: DepthProblem): FrontSample[] {
  const model = steadyPhysics(problem.model);
  const anywhere = new Float64Array(cellCount(problem.grid)).fill(NaN);
  const lit = litCells(problem);
  // What a fire has left behind it is no fuel that it will meet.
  problem.earlier?.forEach((time, cell) => {
    if (!(time < Infinity)) return;
    anywhere[cell] = problem.start;
    lit[cell] = problem.start;
  });
  return distinct(
    [anywhere, lit].flatMap((arrivals) => samplesOf({ ...problem, model, arrivals, isForecast: true })),
  );
}

/** Without the fronts that would run as an earlier one does. */
function distinct(samples: readonly FrontSample[]): FrontSample[] {
  const crossed = ({ heading }: FrontSample): string => heading.map(Math.abs).join();
  return [...new Map(samples.map((each) => [each.medium.key + crossed(each), each])).values()];
}

function refusalOf({ label, settings }: DepthProblem, impasse: Impasse): WildfireError {
  if (impasse.kind === 'no-limit') {
    return new WildfireError(
      'not-applicable',
      `${label}: no cells meet a tolerance, because nothing in this model diffuses, so the speed of its front ` +
        'has no limit as they shrink. Add diffusion, or leave out tolerance.',
    );
  }
  const best = 2 * impasse.uncertainty;
  const remedy =
    best <= largestTolerance ? `The best possible is about ${brief(1.1 * best, 2)}.` : 'Leave out tolerance.';
  return new WildfireError(
    'no-convergence',
    `${label}: the front's speed does not settle to within a tolerance of ${settings.tolerance} on any cells ` +
      `that can be afforded. It may pulsate, or be close to going out. ${remedy}`,
  );
}

/** The search for a spacing among the halvings of a grid's cells, and what it offers if none serves. */
export class DepthSearch {
  /** Whether the levels that it found are the most that can be afforded, and not known to meet the tolerance. */
  fallsShort = false;
  private readonly search: SpacingSearch;
  /** The first level on which a resolved front has too many cells to be followed. Finer ones have more still. */
  private unmeasurable = Infinity;
  /** Whether that level was ruled out by the number of the run's steps. */
  private takesTooLong = false;

  constructor(
    private readonly problem: DepthProblem,
    private readonly samples: readonly FrontSample[] = samplesFor(problem),
    private readonly strips = new Strips(steadyPhysics(problem.model), problem.grid.cells.length),
    known?: ReadonlyMap<string, KnownFront>,
  ) {
    this.search = new SpacingSearch({
      strips,
      samples,
      tolerance: problem.settings.tolerance,
      scale: Math.min(...problem.grid.spacing),
      budget: () => new Budget(budget),
      known,
    });
  }

  /** A front whose speed does not settle is left out. The run's own measurement then says what is known of it. */
  private *findLimits(): Steps<Impasse | undefined> {
    const { label, settings } = this.problem;
    // Coarse levels can agree to a per cent by chance, far from the limit. So even a large tolerance asks for more.
    const wanted = Math.min(settings.tolerance / 5, wantedUncertainty(0));
    try {
      return yield* this.search.findLimits({ wanted, accepted: settings.tolerance / 2, mayLeaveOut: true });
    } catch (cause) {
      if (!(cause instanceof WildfireError)) throw cause;
      const message = `${label}: the plane front that finds the cells for a tolerance failed. ${cause.message}`;
      throw new WildfireError(cause.code, message, { cause });
    }
  }

  /** The largest error of any front on a level, with its uncertainty. It stops at the first that is above `enough`. */
  private *errorOn(level: number, enough = Infinity): Steps<number> {
    const { grid, settings, start, end } = this.problem;
    const spacing = grid.spacing.map((width) => width / 2 ** level);
    const trial = yield* this.search.tryCells({ settings, spacing }, enough);
    const { bound, isTooFine, isForeseen, shortestStep } = trial;
    const isTooLong = Number.isInteger(level) && isForeseen && end - start > mostSteps * shortestStep;
    if (isTooFine || isTooLong) this.unmeasurable = Math.min(this.unmeasurable, level);
    this.takesTooLong ||= isTooLong;
    if (isTooLong) return Infinity;
    return bound;
  }

  /** The least tolerance that so many levels meet, given their error. Each is tried, since a larger one is judged more roughly. */
  private *bestOn(depth: number, error: number): Steps<number | undefined> {
    const { problem, samples, strips } = this;
    for (let least = (1.05 * error) / usableShare; least <= largestTolerance; least *= 1.1) {
      const tolerance = Number(least.toPrecision(2));
      const search = new DepthSearch(
        { ...problem, settings: { ...problem.settings, tolerance } },
        samples,
        strips,
      );
      if ((yield* search.fewestLevels(depth)) !== undefined) return tolerance;
    }
    return undefined;
  }

  /** What can be had with at most so many levels, as a sentence. */
  private *offer(depth: number, fits: Fits): Steps<string> {
    const { grid } = this.problem;
    const error = Math.max(yield* this.errorOn(depth), yield* this.errorOn(depth + halfLevel));
    if (depth > 0 && depth + 1 > this.unmeasurable) return yield* this.offer(depth - 1, fits);
    const cells = `cells of ${brief(Math.max(...grid.spacing) / 2 ** depth)} m`;
    const tolerance = yield* this.bestOn(depth, Math.max(error, this.search.allowed));
    if (tolerance && depth > 0 && !fits(depth, tolerance)) return yield* this.offer(depth - 1, fits);
    if (tolerance) return `The best possible is a tolerance of about ${tolerance}, on ${cells}.`;
    // A small error on cells that meet no tolerance is chance.
    const isTelling = error > usableShare * largestTolerance && error < 1;
    return `The best possible are ${cells}, on which the front is ${isTelling ? `${brief(100 * error, 2)}% off` : 'not resolved'}.`;
  }

  /** The refusal of a tolerance that needs more than so many levels, with the best that is possible. */
  *refusal(depth: number, limit: string, remedy: string, fits: Fits = () => true): Steps<WildfireError> {
    const { label, settings } = this.problem;
    const best = yield* this.offer(depth, fits);
    return new WildfireError(
      'too-large',
      `${label}: a tolerance of ${settings.tolerance} needs ${limit}. ${best} ${remedy}`,
    );
  }

  /** A level whose cells are surely too wide. It may lie below 0, where fronts are cheaper than on the grid. */
  private firstLevel(): number {
    const { spacing } = this.problem.grid;
    const { fronts, head, allowed } = this.search;
    const widthFor = (refinement: FrontRefinement): number => {
      const { levels, limit, medium } = refinement;
      if (limit.speed !== 0) return 2 * surelyTooWide(refinement, allowed);
      // A fire that goes out has no speed to get right, but how it burns until then should not depend on the cells.
      return head ? Infinity : Math.min(medium.thickness, levels[0].spacing);
    };
    const width = Math.min(...fronts.map(({ refinement }) => widthFor(refinement)));
    const onGrid = head ? Math.min(...spacing) : Math.max(...spacing);
    return Math.min(mostLevels, Math.ceil(Math.log2(onGrid / width)));
  }

  private *ladder(most: number): Iterable<Rung> {
    for (let level = this.firstLevel(); level <= most && level < this.unmeasurable; level++) {
      yield { size: level };
      yield { size: level + halfLevel, onlyConfirms: true };
    }
  }

  private *levelIfServing(level: number): Steps<number | undefined> {
    const { allowed } = this.search;
    return (yield* this.errorOn(level, allowed)) <= allowed ? level : undefined;
  }

  /** The fewest levels that serve, if so many do. */
  private *fewestLevels(most: number): Steps<number | undefined> {
    const impasse = yield* this.findLimits();
    if (impasse) throw refusalOf(this.problem, impasse);
    if (this.search.fronts.length === 0) return 0;
    const served = yield* firstInARow(this.ladder(most), 2, (level) => this.levelIfServing(level));
    return served.length > 0 ? Math.max(0, served[0]) : undefined;
  }

  /** The fewest levels that serve. */
  *find(): Steps<number> {
    const depth = yield* this.fewestLevels(mostLevels);
    if (depth !== undefined) return depth;
    if (this.unmeasurable <= mostLevels) {
      const isRough = this.search.fronts.some(
        ({ refinement }) => orderOf(this.problem.settings, refinement.medium) < 2,
      );
      const finest = Math.max(0, Math.ceil(this.unmeasurable) - 1);
      // The run then goes ahead on the finest cells that can be afforded, and says what it may have missed.
      this.fallsShort = !isRough || this.takesTooLong;
      if (this.fallsShort) return finest;
      throw yield* this.refusal(
        Math.max(0, Math.floor(this.unmeasurable) - 1),
        'cells so small that the speed of a front on them cannot be measured',
        'Leave out the options ignition, scheme and integrator, since the error of their defaults falls faster.',
      );
    }
    const limit = `the cells halved more than ${mostLevels} times, which is the limit`;
    throw yield* this.refusal(mostLevels, limit, 'Use a grid with smaller cells.');
  }

  /** Whether there is any front for the tolerance to hold to. */
  get hasFronts(): boolean {
    return this.samples.length > 0;
  }

  /** Of the fastest front, in m/s, once the levels have been found. */
  get speed(): number {
    return Math.max(0, ...this.search.fronts.map(({ refinement }) => refinement.limit.speed));
  }

  /** A search that also knows the ground which the fire is expected to reach, if any of that is rare on the grid. */
  alongWith(arrivals: Float64Array): DepthSearch | undefined {
    const { problem, strips } = this;
    const met = samplesOf({ ...problem, model: strips.model, arrivals, isForecast: true });
    const samples = distinct([...this.samples, ...met]);
    return samples.length > this.samples.length
      ? new DepthSearch(problem, samples, strips, this.known)
      : undefined;
  }

  /** The fronts that were run to find the limits, by the key of their medium. */
  get known(): Map<string, KnownFront> {
    return new Map(this.search.fronts.map(({ refinement }) => [refinement.medium.key, refinement.known]));
  }
}
