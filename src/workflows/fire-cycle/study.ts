/** Many fire cycles, on all cores or on a cluster. */
import { checkOptions, defined } from '../../core/checks.js';
import { describe, type Warning } from '../../core/errors.js';
import { mapValues } from '../../core/records.js';
import { recipeOf } from '../../models/vegetation/recipe.js';
import type { Failure, StudyProgress } from '../studies/results.js';
import { type MemberOptions, runMembers } from '../studies/run-members.js';
import { checkRunning, type Running, runningNames } from '../studies/running.js';
import { type Member, pick, type StudySubject } from '../studies/subject.js';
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

function cellOf(value: unknown): number | string | boolean {
  if (typeof value === 'number' || typeof value === 'string' || typeof value === 'boolean') return value;
  return recipeOf(value)?.made ?? describe(value);
}

function cycleSubject(setup: CycleSetup): StudySubject<FireCycleOptions> {
  return {
    jobs: cycleJobs,
    columns: [],
    columnsOf: (task) => measuresOf(task ?? (setup as FireCycleOptions)),
    cellsOf: (member) => mapValues(defined(member), cellOf),
    names: [...setupNames, 'interval'],
    namesAre: 'option',
    movable: [],
    crashCode: 'invalid-value',
    taskOf(member) {
      const interval = member.interval as number | undefined;
      const regular = interval === undefined ? {} : { ignition: regularFires({ interval }) };
      return { ...pick(setup, setupNames), ...regular, ...pick(member, setupNames) } as FireCycleOptions;
    },
  };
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
  const study = await runMembers(label, cycleSubject(options), options as unknown as MemberOptions);
  return study as unknown as CycleStudy;
}
