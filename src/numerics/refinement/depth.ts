/** How often the cells must be halved for a tolerance. It is measured on plane fronts, before the run. */
import { checkCoefficient } from '../../core/coefficient.js';
import { finiteRange } from '../../core/display.js';
import { brief, WildfireError } from '../../core/errors.js';
import { cellCount } from '../../core/grid.js';
import { sample } from '../../core/sample.js';
import { centerOf, isShape } from '../../core/shapes.js';
import type { Steps } from '../../core/steps.js';
import { type FireHistory, type FrontSample, samplesOf } from '../accuracy/conditions.js';
import { orderOf, settled, speedOf, wantedUncertainty } from '../accuracy/front-error.js';
import { type ResolvedFront, type FrontRefinement, Refinements } from '../accuracy/limit.js';
import { hasNoLimit } from '../accuracy/measure.js';
import { Budget } from '../accuracy/plane-front.js';
import { steadyPhysics } from '../accuracy/steady.js';
import { Strips } from '../accuracy/strip.js';
import { largestTolerance, type SolverSettings } from '../pde/settings.js';

/** Cells of 30 m then become 7 mm, and a step of the finest level takes microseconds of the fire's time. */
export const mostLevels = 12;
/** For the limit of one front, or its speed on one level, in cell steps: about three seconds. */
const budget = 2e8;
/** The share of the tolerance that the cells may use. The rest allows for the start-up of a real run. */
const usable = 0.9;
/** Errors change sign on coarse cells, so a level counts only if cells this much smaller serve too. */
const closer = 2 ** -0.5;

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
  const [coldest, hottest] = finiteRange(heat);
  const arrivals = heat.map((value) => (2 * value > coldest + hottest ? start : Infinity));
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
    if (time < Infinity) anywhere[cell] = lit[cell] = problem.start;
  });
  const samples = [anywhere, lit].flatMap((arrivals) =>
    samplesOf({ ...problem, model, arrivals, isForecast: true }),
  );
  const crossed = ({ heading }: FrontSample): string => heading.map(Math.abs).join();
  return [...new Map(samples.map((each) => [each.medium.key + crossed(each), each])).values()];
}

export class DepthSearch {
  private readonly precision: number;
  private readonly fronts: { refinement: FrontRefinement; heading: readonly number[] }[] = [];
  /** The first level on which a resolved front has too many cells to be followed. Finer ones have more still. */
  private unmeasurable = Infinity;

  constructor(
    private readonly problem: DepthProblem,
    private readonly samples: readonly FrontSample[] = samplesFor(problem),
    private readonly strips = new Strips(steadyPhysics(problem.model), problem.grid.cells.length),
  ) {
    this.precision = Math.min(settled, problem.settings.tolerance / 30);
  }

  /** A front whose speed does not settle is left out. The run's own measurement then says what is known of it. */
  private *findLimits(): Steps<void> {
    const { label, grid, settings } = this.problem;
    const refinements = new Refinements(this.strips, Math.min(...grid.spacing));
    const unsettled = new Set<string>();
    // Coarse levels can agree to a per cent by chance, far from the limit. So even a large tolerance asks for more.
    const wanted = Math.min(settings.tolerance / 5, wantedUncertainty(0));
    for (const { medium, heading } of this.samples) {
      if (hasNoLimit(medium)) {
        throw new WildfireError(
          'not-applicable',
          `${label}: no cells meet a tolerance, because nothing in this model diffuses, so the speed of its front ` +
            'has no limit as they shrink. Add diffusion, or leave out tolerance.',
        );
      }
      if (unsettled.has(medium.key)) continue;
      const refinement = refinements.of(medium);
      try {
        yield* refinement.refine(
          ({ uncertainty }) => uncertainty <= wanted,
          this.precision,
          new Budget(budget),
        );
      } catch (cause) {
        if (!(cause instanceof WildfireError)) throw cause;
        const message = `${label}: the plane front that finds the cells for a tolerance failed. ${cause.message}`;
        throw new WildfireError(cause.code, message, { cause });
      }
      if (refinement.limit.uncertainty <= settings.tolerance / 2) this.fronts.push({ refinement, heading });
      else if (this.fronts.length > 0) unsettled.add(medium.key);
      else {
        const best = 2 * refinement.limit.uncertainty;
        throw new WildfireError(
          'no-convergence',
          `${label}: the front's speed does not settle to within a tolerance of ${settings.tolerance} on any cells ` +
            'that can be afforded. It may pulsate, or be close to going out. ' +
            (best <= largestTolerance
              ? `The best possible is about ${brief(1.1 * best, 2)}.`
              : 'Leave out tolerance.'),
        );
      }
    }
  }

  /** The largest error of any front on a level, with its uncertainty. It stops at the first that is above `enough`. */
  *errorOn(level: number, enough = Infinity): Steps<number> {
    const { grid, settings } = this.problem;
    const spacing = grid.spacing.map((width) => width / 2 ** level);
    let worst = 0;
    for (const { refinement, heading } of this.fronts) {
      const method = { settings, spacing, heading };
      const front = yield* speedOf(this.strips, refinement, method, new Budget(budget), this.precision);
      const { limit, levels } = refinement;
      const { speed, uncertainty } = limit;
      const isResolved = Math.max(...spacing) < Math.min(...levels.map((each) => each.spacing));
      if (isResolved && Number.isNaN(front.speed)) this.unmeasurable = Math.min(this.unmeasurable, level);
      const error = front.speed === speed ? 0 : Math.abs(front.speed / speed - 1);
      worst = Math.max(worst, Number.isNaN(error) ? Infinity : error + uncertainty / 2 + front.uncertainty);
      if (worst > enough) break;
    }
    return worst;
  }

  /** The least tolerance that so many levels meet, given their error. Each is tried, since a larger one is judged more roughly. */
  private *bestOn(depth: number, error: number): Steps<number | undefined> {
    const { problem, samples, strips } = this;
    for (let least = (1.05 * error) / usable; least <= largestTolerance; least *= 1.1) {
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
    const { grid, settings } = this.problem;
    const error = Math.max(yield* this.errorOn(depth), yield* this.errorOn(depth - Math.log2(closer)));
    if (depth > 0 && depth + 1 > this.unmeasurable) return yield* this.offer(depth - 1, fits);
    const cells = `cells of ${brief(Math.max(...grid.spacing) / 2 ** depth)} m`;
    const tolerance = yield* this.bestOn(depth, Math.max(error, usable * settings.tolerance));
    if (tolerance && depth > 0 && !fits(depth, tolerance)) return yield* this.offer(depth - 1, fits);
    if (tolerance) return `The best possible is a tolerance of about ${tolerance}, on ${cells}.`;
    // A small error on cells that meet no tolerance is chance.
    const isTelling = error > usable * largestTolerance && error < 1;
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

  /** The fewest levels that serve, if so many do. */
  private *fewestLevels(most: number): Steps<number | undefined> {
    const { grid, settings } = this.problem;
    const allowed = usable * settings.tolerance;
    yield* this.findLimits();
    if (this.fronts.length === 0) return 0;
    // The search begins on cells that are surely too wide. They may be wider than the grid's, and are then cheaper.
    const widths = this.fronts.map(({ refinement: { levels, limit, medium } }) => {
      // A fire that goes out has no speed to get right, but how it burns until then should not depend on the cells.
      if (limit.speed === 0) return this.spreads ? Infinity : Math.min(medium.thickness, levels[0].spacing);
      const off = levels.findLastIndex(({ speed }) => Math.abs(speed / limit.speed - 1) > 2 * allowed);
      return 2 * levels[Math.max(0, off)].spacing;
    });
    const widest = this.spreads ? Math.min(...grid.spacing) : Math.max(...grid.spacing);
    for (
      let level = Math.min(mostLevels, Math.ceil(Math.log2(widest / Math.min(...widths))));
      level <= most && level < this.unmeasurable;
      level++
    ) {
      const serves =
        (yield* this.errorOn(level, allowed)) <= allowed &&
        (yield* this.errorOn(level - Math.log2(closer), allowed)) <= allowed;
      if (serves) return Math.max(0, level);
    }
    return undefined;
  }

  /** The fewest levels that serve. */
  *find(): Steps<number> {
    const depth = yield* this.fewestLevels(mostLevels);
    if (depth !== undefined) return depth;
    if (this.unmeasurable <= mostLevels) {
      const isRough = this.fronts.some(
        ({ refinement }) => orderOf(this.problem.settings, refinement.medium) < 2,
      );
      throw yield* this.refusal(
        Math.max(0, Math.floor(this.unmeasurable) - 1),
        'cells so small that the speed of a front on them cannot be measured',
        isRough
          ? 'Leave out the options ignition, scheme and integrator, since the error of their defaults falls faster.'
          : 'Allow a larger tolerance.',
      );
    }
    const limit = `the cells halved more than ${mostLevels} times, which is the limit`;
    throw yield* this.refusal(mostLevels, limit, 'Use a grid with smaller cells.');
  }

  /** The fronts that were run to find the limits, by the key of their medium. */
  get known(): Map<string, readonly ResolvedFront[]> {
    return new Map(this.fronts.map(({ refinement: { medium, levels } }) => [medium.key, levels]));
  }

  private get spreads(): boolean {
    return this.fronts.some(({ refinement }) => refinement.limit.speed > 0);
  }
}
