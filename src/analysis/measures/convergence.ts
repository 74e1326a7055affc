import { checkFunction, checkNumber, checkNumbers, checkOptions } from '../../core/checks.js';
import { brief, invalid, type Warning } from '../../core/errors.js';
import { checkGrid, createGrid, type Grid } from '../../core/grid.js';
import { checkModel, type Model } from '../../core/model.js';
import type { SolverOptions } from '../../numerics/pde/settings.js';
import { type FreshStart, simulationOptionNames, type Watching } from '../../numerics/run/options.js';
import type { Run } from '../../numerics/run/result.js';
import { simulate } from '../../numerics/run/simulate.js';
import type { Supervision } from '../../numerics/run/supervision.js';
import { rootBetween } from '../../numerics/solvers/roots.js';

/** What a {@link gridConvergence} study adds to the options of a simulation. */
export interface Refinement {
  /** The quantity to study, such as `(run) => frontSpeed(run).speed`. */
  readonly measure: (run: Run) => number;
  /** What to multiply the number of cells along each axis by: three or more rising factors. `[1, 2, 4]` by default. */
  readonly refinements?: readonly number[];
}

/** Options of {@link gridConvergence}. Fields must be shapes or functions, so that they fit every grid. */
export type GridConvergenceOptions = FreshStart & SolverOptions & Watching & Supervision & Refinement;

/** The result of {@link gridConvergence}. Its estimates come from the three finest grids. */
export interface GridConvergence {
  /** Δx in m, and what was measured, from the coarsest grid to the finest. */
  readonly levels: readonly { readonly spacing: number; readonly value: number }[];
  /** The observed order; `null` if the values do not converge steadily, which `warnings` then explains. */
  readonly order: number | null;
  /** Richardson's estimate of the value on an infinitely fine grid. */
  readonly extrapolated: number | null;
  /** Those of the finest run too. */
  readonly warnings: readonly Warning[];
}

function refine({ size, cells, origin, boundary }: Grid, factor: number): Grid {
  return createGrid({
    size,
    origin,
    boundary,
    cells: cells.map((count) => Math.max(1, Math.round(count * factor))),
  });
}

/** Runs a simulation on finer and finer grids, and estimates the order and the limit of a quantity. */
export async function gridConvergence(
  model: Model,
  options: GridConvergenceOptions,
): Promise<GridConvergence> {
  const label = 'gridConvergence';
  checkModel(label, model);
  checkOptions(label, options, [
    ...simulationOptionNames.filter((name) => name !== 'resume'),
    'onProgress',
    'signal',
    'measure',
    'refinements',
  ]);
  const { measure, refinements = [1, 2, 4], ...rest } = options;
  checkFunction(`${label}: measure`, measure);
  const base = checkGrid(`${label}: grid`, options.grid);
  const grids = checkNumbers(`${label}: refinements`, refinements, { positive: true }).map((factor) =>
    refine(base, factor),
  );
  if (
    grids.length < 3 ||
    grids.some(({ cells }, index) => index > 0 && cells[0] <= grids[index - 1].cells[0])
  ) {
    throw invalid(`${label}: refinements`, 'three or more factors that give ever more cells', refinements);
  }
  const levels = [];
  let warnings: readonly Warning[] = [];
  for (const grid of grids) {
    const run = await simulate(model, { ...rest, grid });
    levels.push({
      spacing: grid.spacing[0],
      value: checkNumber(`${label}: what measure returns`, measure(run)),
    });
    warnings = run.warnings;
  }

  const [coarse, middle, fine] = levels.slice(-3);
  const drop = (order: number, from: typeof fine, to: typeof fine): number =>
    (from.spacing / fine.spacing) ** order - (to.spacing / fine.spacing) ** order;
  const ratio = (coarse.value - middle.value) / (middle.value - fine.value);
  const order = rootBetween(
    (each) => drop(each, coarse, middle) / drop(each, middle, fine) - ratio,
    0.05,
    20,
  );
  if (order !== undefined) {
    return {
      levels,
      order,
      extrapolated: fine.value - (middle.value - fine.value) / drop(order, middle, fine),
      warnings,
    };
  }
  const values = [coarse, middle, fine].map(({ value }) => brief(value, 8)).join(', ');
  const message = `The values ${values} do not approach a limit steadily. Refine further, unless they already agree.`;
  return {
    levels,
    order: null,
    extrapolated: null,
    warnings: [...warnings, { code: 'no-convergence', message }],
  };
}
