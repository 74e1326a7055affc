/** Many fire cycles, on all cores or on a cluster. */
import { checkOptions, defined } from '../../core/checks.js';
import { describe, type Warning } from '../../core/errors.js';
import type { ModelJSON } from '../../core/model-json.js';
import { mapValues } from '../../core/records.js';
import { type System, unknownParameter } from '../../core/system.js';
import { familyOf } from '../../core/system-family.js';
import { formerBed } from '../../models/fuel/former-bed.js';
import type { GrowthSystem } from '../../models/vegetation/growth-law.js';
import { recipeOf } from '../../models/vegetation/recipe.js';
import { usualGrowth } from '../../models/vegetation/triffid.js';
import { withoutNeeds } from '../studies/job-format.js';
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
  /** From `fullGrid`, `latinHypercube` or `monteCarlo`, or written out. Each names options of `fireCycle`, any of `growth.parameters`, or the `interval` of regular fires. */
  readonly members: readonly Values[];
  /** Turns a member with names of your own into options and parameters. The member's other known names still hold. */
  readonly derive?: (member: Values) => CycleSetup | Member | Promise<CycleSetup | Member>;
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
const regimeNames = ['fireRegime', 'ignition'];

function cellOf(value: unknown): number | string | boolean {
  if (typeof value === 'number' || typeof value === 'string' || typeof value === 'boolean') return value;
  return recipeOf(value)?.made ?? describe(value);
}

/** A law of the user's own has none. */
function parametersOf(growth: unknown): string[] {
  return familyOf(growth) ? Object.keys((growth as System).parameters) : [];
}

/** Under whichever of its names it was given. A member's own comes before its `interval`, and that before the study's. */
function regimeIn(setup: CycleSetup, member: Member): Member {
  const own = pick(member, regimeNames);
  if (Object.keys(own).length > 0) return own;
  if (member.interval === undefined) return pick(setup, regimeNames);
  return { ignition: regularFires({ interval: member.interval as number }) };
}

function withGrowthValues(task: FireCycleOptions, values: Member): FireCycleOptions {
  const [name] = Object.keys(values);
  if (name === undefined) return task;
  const { growth = usualGrowth() } = task;
  if (!familyOf(growth)) throw unknownParameter(label, name, { parameters: {} });
  return { ...task, growth: (growth as GrowthSystem).set(values as Record<string, number>) };
}

/** A job holds each model and law as a `text` of its own. */
function withEachSaved(job: string, change: (saved: ModelJSON) => unknown): string {
  return JSON.stringify(JSON.parse(job), (key, value: unknown) =>
    key === 'text' && typeof value === 'string'
      ? JSON.stringify(change(JSON.parse(value) as ModelJSON), withoutNeeds)
      : value,
  );
}

function write(task: FireCycleOptions): string {
  return withEachSaved(cycleJobs.write(task), (saved) => saved);
}

function formerText(job: string): string | undefined {
  const former = withEachSaved(job, (saved) => formerBed(saved) ?? saved);
  return former === job ? undefined : former;
}

function cycleSubject(options: CycleSweepOptions): StudySubject<FireCycleOptions> {
  const members = Array.isArray(options.members) ? (options.members as (Member | undefined)[]) : [];
  const laws = new Set([options.growth ?? usualGrowth(), ...members.map((member) => member?.growth)]);
  const parameters = [...new Set([...laws].flatMap(parametersOf))];
  const otherNames = setupNames.filter((name) => !regimeNames.includes(name));
  return {
    jobs: { ...cycleJobs, write, formerText },
    columns: [],
    columnsOf: (task) => measuresOf(task ?? (options as FireCycleOptions)),
    cellsOf: (member) => mapValues(defined(member), cellOf),
    names: [...setupNames, 'interval', ...parameters],
    namesAre: 'option, and no parameter of growth',
    crashCode: 'invalid-value',
    replacedBy(name) {
      if (parameters.includes(name)) return ['growth'];
      return regimeNames.includes(name) ? regimeNames : [];
    },
    taskOf(member) {
      const task = {
        ...pick(options, otherNames),
        ...pick(member, otherNames),
        ...regimeIn(options, member),
      };
      return withGrowthValues(task as unknown as FireCycleOptions, pick(member, parameters));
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
