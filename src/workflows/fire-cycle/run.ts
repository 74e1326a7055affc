/** Vegetation through the years, with fire and without. */
import { checkNumber, checkOptions } from '../../core/checks.js';
import { brief, invalid, WildfireError } from '../../core/errors.js';
import { finish, type Steps } from '../../core/steps.js';
import { reasonOf } from '../../numerics/run/error.js';
import { checkSupervision, supervise, supervisionNames } from '../../numerics/run/supervision.js';
import type { Schedule } from '../../numerics/time/schedule.js';
import { type CycleFireOptions, fireNames } from './burning.js';
import type { InitialStand } from './cells.js';
import { Cycle } from './cycle.js';
import { VegetationError, type VegetationJSON, type VegetationRun } from './result.js';
import { GrowthSite, longestRun, siteNames, type SiteOptions } from './site.js';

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

/** Options of {@link fireCycle}. Without `fireRegime` and `fire`, nothing burns. */
export interface FireCycleOptions extends GrowthOptions, CycleFireOptions, CycleSupervision {}

export const growthNames = [...siteNames, 'initial', 'resume', 'until', 'saveAt', 'tolerance'] as const;

/** Checked in years. A resumed run is given the same list again, and passes over the times that lie behind it. */
function scheduleFrom(label: string, start: number, { saveAt = [], until }: GrowthOptions): Schedule {
  if (saveAt instanceof Array) {
    const range = { minimum: 0, maximum: until };
    return saveAt.filter(
      (time, at) => checkNumber(`${label}: saveAt[${at}] (in years)`, time, range) >= start,
    );
  }
  checkNumber(`${label}: saveAt.every (in years)`, saveAt?.every, { positive: true });
  return saveAt;
}

function begin(label: string, options: FireCycleOptions): { cycle: Cycle; work: Steps<void> } {
  const until = checkNumber(`${label}: until (in years)`, options.until, { minimum: 0, maximum: longestRun });
  const cycle = new Cycle(new GrowthSite(label, options), options);
  if (until < cycle.time)
    throw invalid(`${label}: until (in years)`, `at least ${cycle.time}, where resume ends`, until);
  return { cycle, work: cycle.runTo(until, scheduleFrom(label, cycle.time, options)) };
}

/** The library's own errors keep the last good state. */
function withState(cycle: Cycle, error: unknown): unknown {
  if (!(error instanceof WildfireError) || error instanceof VegetationError) return error;
  const mention = `The vegetation of year ${brief(cycle.ledger.time, 7)} is in error.run.`;
  return new VegetationError(error.code, reasonOf(error), { run: cycle.result(), cause: error, mention });
}

/** Hands a cycle's work to the driver, with its progress towards a time. Whatever ends it early keeps the vegetation. */
export async function inBackground<Result>(
  cycle: Cycle,
  work: Steps<Result>,
  until: number,
  supervision: CycleSupervision,
): Promise<Result> {
  const { label } = cycle.site;
  const { signal } = supervision;
  checkSupervision(label, supervision);
  const start = cycle.time;
  const report = (isDone: boolean): CycleProgress => ({
    time: cycle.time,
    fraction: isDone ? 1 : (cycle.time - start) / (until - start) || 0,
    fires: cycle.ledger.fires.length,
  });
  try {
    const finished = await supervise({ work, report }, supervision);
    if (finished) return finished.value;
  } catch (error) {
    // A fire that is cancelled rejects with an error of its own.
    if (!signal?.aborted) throw withState(cycle, error);
  }
  const message = `${label} was cancelled in year ${brief(cycle.time, 7)}.`;
  throw new VegetationError('aborted', message, { run: cycle.result(), cause: signal?.reason });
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
  const { cycle, work } = begin('growVegetation', options);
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
 *   fireRegime: regularFires({ interval: 15 }),
 *   fire: lumpedFire({ model: reisch2024(), temperature: 470 }),
 *   until: 100,
 * });
 * ```
 */
export async function fireCycle(options: FireCycleOptions): Promise<VegetationRun> {
  checkOptions('fireCycle', options, [...growthNames, ...fireNames, ...supervisionNames]);
  const { cycle, work } = begin('fireCycle', options);
  await inBackground(cycle, work, options.until, options);
  return cycle.result();
}
