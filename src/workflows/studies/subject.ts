/** What a study needs to know of the thing that it runs: a model, a front law, the gas or a fire cycle. */
import { defined, isRecord, suggest } from '../../core/checks.js';
import { invalid, type ErrorCode, type Warning, WildfireError } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import { ownerOf } from '../../core/parameter.js';
import type { JobKind } from '../../execution/job.js';
import type { MemberError, MemberOutcome, MemberResult, Request } from './outcome.js';

/**
 * How one run differs from the study's base. A name is one of:
 *
 * - a parameter of the model, law or gas, or a component such as `'wind.x'`;
 * - an initial field, such as `temperature` or `biomass`, or the `ignition`;
 * - `x` or `y`, which move the middle of the ignition there, in m, or without one that of the initial temperature's shape;
 * - a solver option, such as `scheme`.
 */
export type Member = Readonly<Record<string, unknown>>;

/** Some cells of a row of a study's table. */
export type RowValues = Record<string, number | string | boolean>;

export interface StudySubject<Task = unknown> {
  readonly jobs: JobKind<Task, MemberResult>;
  /** The measures that every run has. No member may use their names. */
  readonly columns: readonly string[];
  /** All the measures of a run, where they depend on it. There is no task if the member could not be made into one. */
  columnsOf?(task?: Task): readonly string[];
  /** A member's own values in the table, where they are not written as those of a model's are. */
  cellsOf?(member: Member): RowValues;
  /** All that a member may name. */
  readonly names: readonly string[];
  /** What those are, for a message. */
  readonly namesAre: string;
  /** The names whose values from `derive` take the place of this one's, beside its own. `member` has all values. */
  replacedBy(name: string, member: Member): readonly string[];
  /** `accuracy` asks the run to measure its error. */
  taskOf(member: Member, accuracy?: boolean): Task;
  /** Present if the study states each member's error. */
  readonly errors?: {
    /** Whether the place of an ignition decides what its fire meets. */
    readonly hasMaps: boolean;
    measureLate(result: MemberResult, task: Task, signal?: AbortSignal): Promise<MemberError>;
  };
  /** Those of the caller's own model or law. A copy that went through JSON may have others. */
  warningsOf?(task: Task): readonly Warning[];
  /** The code of the study's error if every member failed in the user's own code. `'not-applicable'` by default. */
  readonly crashCode?: ErrorCode;
}

/** One of the ignitions of a risk map. */
export interface RiskIgnition {
  readonly member: Member;
  /** Its centre, in m. */
  place(hasFailed: boolean): readonly number[];
}

/** A subject of which each member is one fire on a grid. */
export interface FireSubject<Task = unknown> extends StudySubject<Task> {
  readonly grid: Grid;
  /** What `measure` is given. */
  finalState(result: MemberResult): unknown;
  /** What an ignition of a risk map may be, for a message. */
  readonly ignitionsAre: string;
  readIgnition(label: string, ignition: unknown): RiskIgnition;
}

/** How things of one kind, such as front laws, are studied. */
export interface StudyKind<Source = unknown, Setup = object> {
  /** The options that its members share. */
  readonly setupNames: readonly string[];
  checkSource(label: string, source: Source): void;
  subjectOf(label: string, source: Source, setup: Setup, request: Request): FireSubject;
  /** Runs a job on a worker. */
  runJob(job: Record<string, unknown>): Promise<MemberOutcome>;
}

export function pick(values: object, names: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(Object.entries(defined(values)).filter(([name]) => names.includes(name)));
}

export function checkNames(
  label: string,
  { names: known, namesAre }: StudySubject,
  names: Iterable<string>,
): void {
  for (const name of names) {
    if (known.includes(name)) continue;
    throw new WildfireError(
      'unknown-parameter',
      `${label}: a member has '${name}', which is no ${namesAre}. ${suggest(name, known)} ` +
        'Names of your own need derive.',
    );
  }
}

/** Known names keep their meaning beside `derive`, since the table lists them, unless it sets the same thing. */
export function withDerived(label: string, subject: StudySubject, member: Member, derived: unknown): Member {
  if (!isRecord(derived)) throw invalid(`${label}: a member`, 'an object { name: value }', derived);
  const set = Object.keys(defined(derived));
  checkNames(label, subject, set);
  const whole = { ...member, ...defined(derived) };
  // A string is the mode of the switch, which places no fire.
  const others = set.filter((name) => typeof derived[name] !== 'string');
  const isReplaced = (name: string): boolean =>
    set.includes(ownerOf(name)) || subject.replacedBy(name, whole).some((other) => others.includes(other));
  const kept = subject.names.filter((name) => !isReplaced(name));
  return { ...pick(member, kept), ...defined(derived) };
}
