import { checkAxes, checkFunction, checkOptions, isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { checkModel, type Model } from '../../core/model.js';
import { type Batch, dispatch } from '../../execution/dispatch.js';
import type { FireState } from '../../numerics/pde/state.js';
import { CallbackMonitor } from '../../numerics/run/callbacks.js';
import { checkDirection } from '../waves/problem.js';
import { checkList } from './designs.js';
import { checkBurntFraction, memberJobs } from './job.js';
import {
  baseTask,
  checkNames,
  type Member,
  memberTask,
  setupNames,
  type StudySetup,
  withDerived,
} from './members.js';
import { type Measured, type Study, StudyResults } from './results.js';
import { checkRunning, type Running, runningNames } from './running.js';
import { finalState, type Task } from './task.js';

/** Options of {@link sweep}. */
export interface SweepOptions<Values extends Member = Member> extends StudySetup, Running {
  /** From {@link fullGrid}, {@link latinHypercube} or {@link monteCarlo}, or written out. */
  readonly members: readonly Values[];
  /** Turns a member with names of your own, such as a bearing or a seed, into names that the model knows. The member's other known names still hold. */
  readonly derive?: (member: Values) => Member | Promise<Member>;
  /** Ends each run once this share of the fuel has burnt, and adds the column `burnTime`: `Infinity` if it never has. */
  readonly burntFraction?: number;
  /** Adds the column `speed`: that of {@link frontSpeed} along this vector. */
  readonly direction?: readonly number[];
  /** Adds columns of your own from each run's final state. It is called on this thread, with any executor. */
  readonly measure?: (
    fire: FireState,
    member: Values,
  ) => Readonly<Record<string, number>> | Promise<Readonly<Record<string, number>>>;
}

export async function runSweep(label: string, model: Model, options: SweepOptions): Promise<Study> {
  const { derive, measure, burntFraction, direction, onProgress } = options;
  checkRunning(label, options);
  if (derive !== undefined) checkFunction(`${label}: derive`, derive);
  if (measure !== undefined) checkFunction(`${label}: measure`, measure);
  if (direction !== undefined) checkDirection(label, direction);
  const base = {
    ...baseTask(label, model, options),
    burntFraction: burntFraction === undefined ? undefined : checkBurntFraction(label, burntFraction),
    direction: direction && checkAxes(`${label}: direction`, direction),
    keepFields: measure !== undefined,
  };
  const members = Array.from(options.members, (member, index) => {
    if (isRecord(member)) return { ...member };
    throw invalid(`${label}: members[${index}]`, 'an object { name: value }', member);
  });
  if (!derive) checkNames(label, base, new Set(members.flatMap((member) => Object.keys(member))));
  const results = new StudyResults(label, base, members);
  const callbacks = new CallbackMonitor();
  const batch: Batch<Task, Measured> = {
    kind: memberJobs,
    count: members.length,
    async taskAt(index) {
      const member = members[index];
      return memberTask(label, base, derive ? withDerived(base, member, await derive(member)) : member);
    },
    complete:
      measure &&
      (async (index, result) => ({
        ...result,
        own: await measure(finalState(result, base.grid), members[index]),
      })),
    receive(index, outcome, resumed) {
      const progress = results.record(index, outcome, resumed);
      callbacks.rethrow();
      callbacks.watch(onProgress?.(progress));
    },
  };
  const warnings = await dispatch(label, batch, options);
  await callbacks.settle(options.signal);
  return results.result(warnings);
}

/**
 * Simulates every member, on all cores, and keeps a row of each and a map of the burn probability.
 *
 * @example
 * ```ts
 * const { table } = await sweep(reisch2024(), {
 *   grid, initial, until: 300,
 *   members: fullGrid({ wind: [0, 0.05, 0.1], biomass: [0.7, 1] }),
 * });
 * ```
 */
export async function sweep<Values extends Member>(
  model: Model,
  options: SweepOptions<Values>,
): Promise<Study> {
  checkModel('sweep', model);
  const own = ['members', 'derive', 'burntFraction', 'direction', 'measure'];
  checkOptions('sweep', options, [...own, ...setupNames, ...runningNames]);
  checkList(
    'sweep: members',
    'an array of at least one { name: value }, such as fullGrid gives',
    options.members,
  );
  return runSweep('sweep', model, options as unknown as SweepOptions);
}
