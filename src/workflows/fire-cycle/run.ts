/** Vegetation through the years, with fire and without. */
import { checkFunction, checkNumber, checkOptions } from '../../core/checks.js';
import { brief, invalid, WildfireError } from '../../core/errors.js';
import { checkSignal, finish, inSlices, type Steps, timeSlice } from '../../core/steps.js';
import { CallbackMonitor } from '../../numerics/run/callbacks.js';
import { reasonOf } from '../../numerics/run/error.js';
import { checkSnapshots } from '../../numerics/run/snapshots.js';
import { createCursor } from '../../numerics/time/schedule.js';
import { fireNames, type FireOptions } from './burning.js';
import type { InitialStand } from './cells.js';
import { Cycle } from './cycle.js';
import { VegetationError, type VegetationJSON, type VegetationRun } from './result.js';
import { GrowthSite, siteNames, type SiteOptions } from './site.js';

/** Options of {@link growVegetation}. */
export interface GrowthOptions extends SiteOptions {
  /** By default every plant type starts from seed, on bare ground. */
  readonly initial?: InitialStand;
  /** An earlier run to go on from, in place of `initial`. Give the other options again; they may differ, but for the plants and the grid. */
  readonly resume?: VegetationRun | VegetationJSON;
  /** When to end, in years from the start of the first run. At most 100,000. */
  readonly until: number;
  /** When to keep the map, in years: a list, or `{ every }`. */
  readonly saveAt?: readonly number[] | { readonly every: number };
  /** The relative error allowed in each step of growth. By default 1e-9 at a point, and 1e-5 on a map. */
  readonly tolerance?: number;
}

/** How far a cycle has come. */
export interface CycleProgress {
  /** In years. */
  readonly time: number;
  /** From 0 to 1. */
  readonly fraction: number;
  readonly fires: number;
}

/** What only a run in the background takes. */
export interface CycleSupervision {
  /** Called at the start, up to twenty times a second, and at the end. */
  readonly onProgress?: (progress: CycleProgress) => void;
  /** Cancels the run: the promise rejects with a {@link VegetationError} of code `'aborted'`. */
  readonly signal?: AbortSignal;
}

/** Options of {@link fireCycle}. Without `ignition` and `fire`, nothing burns. */
export interface FireCycleOptions extends GrowthOptions, Partial<FireOptions>, CycleSupervision {}

export const longestRun = 100_000;
export const growthNames = [...siteNames, 'initial', 'resume', 'until', 'saveAt', 'tolerance'];

function begin(label: string, options: FireCycleOptions): [Cycle, Steps<void>] {
  const until = checkNumber(`${label}: until (in years)`, options.until, { minimum: 0, maximum: longestRun });
  const cycle = new Cycle(new GrowthSite(label, options), options);
  const { site, ledger } = cycle;
  if (until < ledger.time)
    throw invalid(`${label}: until (in years)`, `at least ${ledger.time}, where resume ends`, until);
  for (const series of site.series) series.checkCovers(ledger.time, until);
  const { saveAt = [] } = options;
  const later =
    saveAt instanceof Array
      ? saveAt.filter(
          (time, at) =>
            checkNumber(`${label}: saveAt[${at}] (in years)`, time, { minimum: 0, maximum: until }) >=
            ledger.time,
        )
      : {
          ...saveAt,
          every: checkNumber(`${label}: saveAt.every (in years)`, saveAt?.every, { positive: true }),
        };
  const saving = createCursor(`${label}: saveAt`, later, ledger.time, until);
  checkSnapshots(label, saving.count, {
    fields: site.grid ? 6 * site.names.length + 2 : site.names.length,
    cells: site.cells,
  });
  return [cycle, cycle.runTo(until, saving)];
}

/** The library's own errors keep the last good state. */
function withState(cycle: Cycle, error: unknown): unknown {
  if (!(error instanceof WildfireError) || error instanceof VegetationError) return error;
  const mention = `The vegetation of year ${brief(cycle.ledger.time, 7)} is in error.run.`;
  return new VegetationError(error.code, reasonOf(error), { run: cycle.result(), cause: error, mention });
}

/** Does a cycle's work in the background, and reports its progress towards a time. */
export async function supervise<Result>(
  cycle: Cycle,
  work: Steps<Result>,
  until: number,
  { onProgress, signal }: CycleSupervision,
): Promise<Result> {
  const { ledger, site } = cycle;
  if (onProgress !== undefined) checkFunction(`${site.label}: onProgress`, onProgress);
  checkSignal(site.label, signal);
  const start = ledger.time;
  const callbacks = new CallbackMonitor();
  let due = 0;
  const report = (fraction: number): void => {
    callbacks.rethrow();
    callbacks.watch(onProgress?.({ time: ledger.time, fraction, fires: ledger.fires.length }));
    due = performance.now() + timeSlice;
  };
  const next = (): IteratorResult<unknown, Result> => {
    if (performance.now() >= due) report((ledger.time - start) / (until - start) || 0);
    return work.next();
  };
  const finished = await inSlices({ next }, signal).catch((error: unknown) => {
    if (!signal?.aborted) throw withState(cycle, error);
  });
  if (!finished) {
    const message = `${site.label} was cancelled in year ${brief(ledger.time, 7)}.`;
    throw new VegetationError('aborted', message, { run: cycle.result(), cause: signal?.reason });
  }
  report(1);
  await callbacks.settle(signal);
  return finished.value;
}

/**
 * Grows vegetation without fire, at a point or on a map.
 *
 * @example
 * ```ts
 * const run = growVegetation({ growth: triffid({ plants: ['shrub', 'c3Grass'] }), productivity: 0.5, until: 50 });
 * ```
 */
export function growVegetation(options: GrowthOptions): VegetationRun {
  checkOptions('growVegetation', options, growthNames);
  const [cycle, work] = begin('growVegetation', options);
  try {
    finish(work);
  } catch (error) {
    throw withState(cycle, error);
  }
  return cycle.result();
}

/**
 * Grows vegetation, maps it to fuel, burns it, applies the damage, and grows it again.
 *
 * @example
 * ```ts
 * const run = await fireCycle({
 *   growth: triffid({ plants: ['shrub', 'c3Grass'] }),
 *   productivity: 0.5,
 *   ignition: regularFires({ interval: 15 }),
 *   fire: lumpedFire({ model: reisch2024(), temperature: 470 }),
 *   until: 100,
 * });
 * ```
 */
export async function fireCycle(options: FireCycleOptions): Promise<VegetationRun> {
  checkOptions('fireCycle', options, [...growthNames, ...fireNames, 'onProgress', 'signal']);
  const [cycle, work] = begin('fireCycle', options);
  await supervise(cycle, work, options.until, options);
  return cycle.result();
}
