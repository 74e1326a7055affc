/** Chooses the levels of a run with a tolerance: first for the speed of its fronts, and then for what its outcome hangs on. */
import type { Warning } from '../../core/errors.js';
import { cellCount } from '../../core/grid.js';
import type { Steps } from '../../core/steps.js';
import { describeFire } from '../outcome/fire.js';
import { depthForOutcome } from '../outcome/judge.js';
import { Trials } from '../outcome/scene.js';
import { expectedArrivals } from '../outcome/scenes.js';
import { type DepthProblem, DepthSearch, mostLevels } from './depth.js';

export interface Levels {
  /** How often the cells are halved around the front. */
  readonly depth: number;
  readonly search: DepthSearch;
  readonly trials: Trials;
  readonly warnings: readonly Warning[];
}

function warningsOf(search: DepthSearch, tolerance: number): Warning[] {
  const code = 'tolerance-not-met';
  if (!search.hasFronts) {
    const message =
      `The tolerance of ${tolerance} did not choose the cells. It holds the speed of a plane front, and heat alone sets ` +
      "none going in this model and fuel. The run kept the grid's own cells, so check it with gridConvergence.";
    return [{ code, message }];
  }
  const message =
    `The tolerance of ${tolerance} may have been missed, because cells that surely meet it would take the run too many ` +
    'steps. run.accuracy gives the error on those that it has. Allow a larger tolerance, or shorten the run.';
  return search.fallsShort ? [{ code, message }] : [];
}

export function* chooseLevels(
  problem: DepthProblem & { readonly until: number },
  /** Whether the initial fields are the user's own, and not the means that an earlier run left. */
  isFresh: boolean,
  /** Whether the memory holds the start of a run with so many levels. */
  fits: (depth: number) => boolean,
): Steps<Levels> {
  const { grid, settings } = problem;
  const trials = new Trials();
  let search = new DepthSearch(problem);
  let depth = yield* search.find();
  // A run without an end may go anywhere. This is longer than it needs to cross the grid.
  const isEndless = problem.until === Infinity && search.speed > 0;
  const end = isEndless ? problem.start + (2 * Math.hypot(...grid.size)) / search.speed : problem.end;
  const arrivals = new Float64Array(cellCount(grid)).fill(NaN);
  const fire = isFresh && describeFire({ ...problem, end, arrivals });
  if (fire) {
    const { speed } = search;
    const wider = speed > 0 && search.alongWith(expectedArrivals(fire, grid, speed));
    if (wider) {
      search = wider;
      depth = Math.max(depth, yield* search.find());
    }
    const course = { speed, isRepeatable: true };
    let wanted = Math.min(mostLevels, yield* depthForOutcome(fire, course, depth, trials));
    // If those levels do not fit, the run's own trials say what is left in doubt.
    while (wanted > depth && !fits(wanted)) wanted--;
    depth = wanted;
  }
  return { depth, search, trials, warnings: warningsOf(search, settings.tolerance) };
}
