/** Many fire cycles, on all cores or on a cluster. */
import { checkFunction, checkOptions, defined, isRecord, suggest } from '../../core/checks.js';
import { describe, type ErrorCode, invalid, type Warning, WildfireError } from '../../core/errors.js';
import { dispatch } from '../../execution/dispatch.js';
import { recipeOf } from '../../models/vegetation/recipe.js';
import { CallbackMonitor } from '../../numerics/run/callbacks.js';
import { checkList } from '../studies/designs.js';
import type { Failure, StudyProgress } from '../studies/results.js';
import { checkRunning, type Running, runningNames } from '../studies/running.js';
import { type Member, pick } from '../studies/subject.js';
import { fireNames, type FireOptions } from './burning.js';
import { regularFires } from './ignitions.js';
import { cycleJobs, measuresOf } from './job.js';
import { type FireCycleOptions, growthNames, type GrowthOptions } from './run.js';

/** What the members of a study of fire cycles may share or vary. */
export type CycleSetup = Partial<Omit<GrowthOptions, 'resume' | 'saveAt'> & FireOptions>;

/** Options of {@link sweepFireCycle}. */
export interface CycleSweepOptions<Values extends Member = Member>
  extends CycleSetup, Omit<Running, 'onProgress'> {
  /** From `fullGrid`, `latinHypercube` or `monteCarlo`, or written out. Each names options of `fireCycle`, or the `interval` of regular fires. */
  readonly members: readonly Values[];
  /** Turns a member with names of your own into options. The member's other known names still hold. */
  readonly derive?: (member: Values) => CycleSetup | Promise<CycleSetup>;
  /** Called as each member ends. */
  readonly onProgress?: (progress: Omit<StudyProgress, 'row'> & { readonly row: CycleRow }) => void;
}

/**
 * A member's own values, then what its run gave. A failed member's measures are `NaN`. Each plant type has a column such
 * as `shrubCover`. Covers and carbon are means over the second half of the run.
 */
export interface CycleRow {
  /** Its index, from 0. */
  readonly member: number;
  /** In kg per m² of ground. */
  readonly plantCarbon: number;
  readonly soilCarbon: number;
  readonly fires: number;
  /** How often a cell burnt, on average. */
  readonly timesBurnt: number;
  /** Of all fires, in kg C/m². */
  readonly emission: number;
  /** The codes of its warnings, with spaces between. */
  readonly warnings: string;
  /** Why it failed. Empty if it did not. */
  readonly error: string;
  readonly [column: string]: number | string | boolean;
}

/** The result of {@link sweepFireCycle}. */
export interface CycleStudy {
  /** A row for each member, in the order given. It goes straight into `plotTable` and `encodeCsv`. */
  readonly table: readonly CycleRow[];
  readonly failures: readonly Failure[];
  /** One for each code that any member had, and one if any failed. */
  readonly warnings: readonly Warning[];
}

const label = 'sweepFireCycle';
const setupNames = [...growthNames, ...fireNames].filter((name) => name !== 'resume' && name !== 'saveAt');

function checkMembers({ members, derive }: CycleSweepOptions): void {
  checkList(`${label}: members`, 'an array of at least one { name: value }, such as fullGrid gives', members);
  if (derive !== undefined) checkFunction(`${label}: derive`, derive);
  const known = [...setupNames, 'interval'];
  members.forEach((member, index) => {
    if (!isRecord(member)) throw invalid(`${label}: members[${index}]`, 'an object { name: value }', member);
    const stray = Object.keys(member).find((name) => !known.includes(name));
    if (derive || stray === undefined) return;
    const remedy = `${suggest(stray, known)} Names of your own need derive.`;
    throw new WildfireError(
      'unknown-parameter',
      `${label}: a member has '${stray}', which is no option. ${remedy}`,
    );
  });
}

function cellOf(value: unknown): number | string | boolean {
  if (typeof value === 'number' || typeof value === 'string' || typeof value === 'boolean') return value;
  return recipeOf(value)?.made ?? describe(value);
}

/**
 * Runs a fire cycle for every member, and keeps a row of each.
 *
 * @example
 * ```ts
 * const { table } = await sweepFireCycle({ growth, productivity: 0.5, fire, until: 300, members: fullGrid({ interval: [4, 8, 16] }) });
 * ```
 */
export function sweepFireCycle<Values extends Member>(
  options: CycleSweepOptions<Values>,
): Promise<CycleStudy>;
export async function sweepFireCycle(options: CycleSweepOptions): Promise<CycleStudy> {
  checkOptions(label, options, [...setupNames, ...runningNames, 'members', 'derive']);
  checkRunning(label, options);
  checkMembers(options);
  const { members, derive, onProgress } = options;
  const tasks: FireCycleOptions[] = [];
  const taskAt = async (index: number): Promise<FireCycleOptions> => {
    const member = members[index];
    const derived = derive ? await derive(member) : {};
    checkOptions(`${label}: what derive returns`, derived, setupNames);
    const regular =
      member.interval === undefined
        ? {}
        : { ignition: regularFires({ interval: member.interval as number }) };
    const task = {
      ...pick(options, setupNames),
      ...regular,
      ...pick(member, setupNames),
      ...defined(derived),
    };
    return (tasks[index] = task as FireCycleOptions);
  };

  const table: CycleRow[] = [];
  const failures: Failure[] = [];
  const noted: (readonly Warning[])[] = [];
  const counts = { finished: 0, failed: 0, resumed: 0, total: members.length };
  const callbacks = new CallbackMonitor();
  const receive = (
    index: number,
    outcome: Awaited<ReturnType<typeof cycleJobs.run>>,
    resumed: boolean,
  ): void => {
    const failure = 'error' in outcome ? outcome.error : undefined;
    const blank = (): object =>
      Object.fromEntries(measuresOf(tasks[index] ?? options).map((name) => [name, NaN]));
    const { values, warnings } = 'error' in outcome ? { values: blank(), warnings: [] } : outcome;
    const own = Object.entries(defined(members[index])).map(
      ([name, value]) => [name, cellOf(value)] as const,
    );
    const codes = warnings.map(({ code }) => code).join(' ');
    const row = {
      member: index,
      ...Object.fromEntries(own),
      ...values,
      warnings: codes,
      error: failure?.message ?? '',
    } as CycleRow;
    table[index] = row;
    noted[index] = warnings;
    if (failure) failures.push({ member: index, values: members[index], ...failure });
    Object.assign(counts, {
      finished: counts.finished + 1,
      failed: failures.length,
      resumed: counts.resumed + +resumed,
    });
    callbacks.rethrow();
    callbacks.watch(onProgress?.({ ...counts, fraction: counts.finished / counts.total, row }));
  };
  const running = await dispatch(label, { kind: cycleJobs, count: members.length, taskAt, receive }, options);
  await callbacks.settle(options.signal);

  failures.sort((a, b) => a.member - b.member);
  const [first] = failures;
  if (failures.length === members.length)
    throw new WildfireError(
      first.code === 'crashed' ? 'invalid-value' : (first.code as ErrorCode),
      `${label}: every member failed. The first said: ${first.message}`,
    );
  const kinds = new Map(
    noted
      .flat()
      .toReversed()
      .map((warning) => [warning.code, warning]),
  );
  const failed = first && {
    code: 'failed-members',
    message: `${failures.length} of ${members.length} members failed. The first said: ${first.message}`,
  };
  return { table, failures, warnings: [...running, ...kinds.values(), ...(failed ? [failed] : [])] };
}
