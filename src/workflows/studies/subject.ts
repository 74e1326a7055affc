/** What a study needs to know of the thing that it runs: a model or a front law. */
import { defined, isRecord, suggest } from '../../core/checks.js';
import { invalid, type Warning, WildfireError } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import { ownerOf } from '../../core/parameter.js';
import type { JobKind } from '../../execution/job.js';
import type { MemberError, Success } from './outcome.js';

/**
 * How one run differs from the study's base. A name is one of:
 *
 * - a parameter of the model or law, or a component such as `'wind.x'`;
 * - an initial field, such as `temperature` or `biomass`, or a front's `ignition`;
 * - `x` or `y`, which move the centre of the initial temperature's shape, or of the ignition, there, in m;
 * - a solver option, such as `scheme`.
 */
export type Member = Readonly<Record<string, unknown>>;

export interface StudySubject<Task = unknown> {
  readonly grid: Grid;
  readonly jobs: JobKind<Task, Success>;
  /** The measures of each run. */
  readonly columns: readonly string[];
  /** All that a member may name. */
  readonly names: readonly string[];
  /** The name of what `x` and `y` move. */
  readonly movable: string;
  /** `accuracy` asks the run to measure its error. */
  taskOf(member: Member, accuracy?: boolean): Task;
  /** Present if the study states each member's error. */
  readonly errors?: {
    /** Whether the place of an ignition decides what its fire meets. */
    readonly hasMaps: boolean;
    measureLate(result: Success, task: Task, signal?: AbortSignal): Promise<MemberError>;
  };
  /** Those of the caller's own model or law. A copy that went through JSON may have others. */
  warningsOf(task: Task): readonly Warning[];
  /** What `measure` is given. */
  finalState(result: Success): unknown;
}

export function pick(values: object, names: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(Object.entries(defined(values)).filter(([name]) => names.includes(name)));
}

export function checkNames(label: string, { names: known }: StudySubject, names: Iterable<string>): void {
  for (const name of names) {
    if (known.includes(name)) continue;
    throw new WildfireError(
      'unknown-parameter',
      `${label}: a member has '${name}', which is no parameter or initial field. ${suggest(name, known)} ` +
        'Names of your own need derive.',
    );
  }
}

/** Known names keep their meaning beside `derive`, since the table lists them, unless it sets the same thing. */
export function withDerived(label: string, subject: StudySubject, member: Member, derived: unknown): Member {
  if (!isRecord(derived)) throw invalid(`${label}: a member`, 'an object { name: value }', derived);
  const set = Object.keys(defined(derived));
  checkNames(label, subject, set);
  const isReplaced = (name: string): boolean =>
    set.includes(name === 'x' || name === 'y' ? subject.movable : ownerOf(name));
  return {
    ...pick(
      member,
      subject.names.filter((name) => !isReplaced(name)),
    ),
    ...defined(derived),
  };
}
