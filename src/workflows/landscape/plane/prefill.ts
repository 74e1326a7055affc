/**
 * Solves most of the fronts that a run will need before it starts, when that can still be cancelled and spread over
 * threads. The run solves the rest as it goes, and the values are the same either way.
 */
import { WildfireError } from '../../../core/errors.js';
import { center, type Grid } from '../../../core/grid.js';
import type { Model } from '../../../core/model.js';
import { awaited, type Steps } from '../../../core/steps.js';
import { cellAt } from '../../../numerics/fronts/grid-lines.js';
import type { LocalSpread, Passage } from '../../../numerics/fronts/law.js';
import type { Variation } from './axes.js';
import type { FrontSupply, Wanted } from './supply.js';
import { TableThreads } from './threads.js';

/** Scouts run out from each start in so many directions, which are also the normals that they try. */
const directionCount = 12;
const stepCount = 16;
/** Threads take about as long to start and warm up as so many waves, or one simulated front. They start only after that. */
const wavesBeforeThreads = 400;

const directions = Array.from({ length: directionCount }, (_, index) => {
  const angle = (2 * Math.PI * index) / directionCount;
  return [Math.cos(angle), Math.sin(angle)];
});

/** A point that runs along a straight line as fast as a fire would that had just started there. */
interface Scout {
  x: number;
  y: number;
  time: number;
  readonly step: number;
  readonly direction: readonly number[];
}

export interface Prefilling {
  readonly supply: FrontSupply;
  readonly spread: LocalSpread;
  /** A model with the law's formulas, for threads. */
  readonly model: () => Model;
  readonly variation: Variation;
}

/** Moves a scout on until it is done, which it says, or until it lacks some fronts. */
function advance(
  scout: Scout,
  { supply, spread }: Prefilling,
  grid: Grid,
  until: number,
  wanted: Wanted,
): boolean {
  const [east, north] = scout.direction;
  while (scout.time < until) {
    const cell = cellAt(grid, scout.x, scout.y);
    const speed = cell < 0 ? null : supply.trial(wanted, () => spread(cell, scout.time));
    if (!speed) return speed === null;
    const paces = directions.map(([x, y]) =>
      supply.trial(wanted, () => speed(x, y) / Math.max(0, x * east + y * north)),
    );
    if (paces.includes(undefined)) return false;
    const pace = Math.min(...(paces as number[]).filter((each) => each >= 0));
    scout.x += east * pace * scout.step;
    scout.y += north * pace * scout.step;
    scout.time += scout.step;
  }
  return true;
}

function textOf(model: () => Model): string | undefined {
  try {
    return JSON.stringify(model());
  } catch (error) {
    // It holds a function, which only this thread can call.
    if (error instanceof WildfireError) return undefined;
    throw error;
  }
}

export function* prefill(
  law: Prefilling,
  grid: Grid,
  starts: readonly Passage[],
  until: number,
): Steps<void> {
  const { supply } = law;
  const [columns] = grid.cells;
  let scouts = starts.flatMap(({ cell, time }) =>
    directions.map((direction): Scout => {
      const x = center(grid, 0, cell % columns);
      const y = center(grid, 1, Math.floor(cell / columns));
      return { x, y, time, step: (until - time) / stepCount, direction };
    }),
  );
  let work = 0;
  let mayOpen = true;
  let threads: TableThreads | undefined;
  try {
    while (scouts.length > 0) {
      const wanted: Wanted = new Map();
      scouts = scouts.filter((scout) => !advance(scout, law, grid, until, wanted));
      for (const [table, knots] of wanted) work += knots.size * (table.isSimulated ? wavesBeforeThreads : 1);
      if (mayOpen && work > wavesBeforeThreads) {
        mayOpen = false;
        const model = textOf(law.model);
        if (model) threads = yield* awaited(TableThreads.open({ model, variation: law.variation }));
      }
      if (threads) yield* threads.solve(wanted, supply.onSolved, () => supply.checkCancelled());
      for (const [table, knots] of wanted)
        for (const knot of knots.values()) yield void supply.frontsAt(table, [knot]);
    }
  } finally {
    void threads?.close();
  }
}
