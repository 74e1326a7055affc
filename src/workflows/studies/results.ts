/** Gathers outcomes, in any order, into a result that does not depend on that order. */
import { isRecord } from '../../core/checks.js';
import { describe, type ErrorCode, invalid, type Warning, WildfireError } from '../../core/errors.js';
import { isNdArray } from '../../core/field.js';
import { Formula } from '../../core/formula.js';
import type { DeclaredKeys, TableRows } from '../../core/rows.js';
import { centerOf, isShape } from '../../core/shapes.js';
import type { WarningList } from '../../core/warning-list.js';
import { failureOf, type JobFailure } from '../../execution/job.js';
import type { BurnProbability } from './burn-probability.js';
import type { MemberResult } from './outcome.js';
import type { Member, RowValues, StudySubject } from './subject.js';

/** A member's own values, then what its run gave. A failed member's measures are `NaN`. */
export interface StudyRow {
  /** Its index, from 0. */
  readonly member: number;
  /** When the run ended, in s. */
  readonly time: number;
  /** The share of the initial fuel that was consumed by then. */
  readonly burntFraction: number;
  /** Of the cells that the fire reached, in m², or in m on a 1D grid. */
  readonly burntArea: number;
  /** The highest anywhere at any time, in K. */
  readonly peakTemperature: number;
  /** The relative error in its front's speed, as in a run's `accuracy`. `NaN` if that is unknown, or there is no front. */
  readonly speedError: number;
  /** The codes of its warnings, with spaces between. */
  readonly warnings: string;
  /** Why it failed. Empty if it did not. */
  readonly error: string;
  readonly [column: string]: number | string | boolean;
}

/** A row of a study of a front law, which has no temperature. */
export interface FrontStudyRow extends Pick<StudyRow, 'member' | 'time' | 'warnings' | 'error'> {
  /** Of the ground that can burn. */
  readonly burntFraction: number;
  /** In m². */
  readonly burntArea: number;
  readonly [column: string]: number | string | boolean;
}

/** The result of {@link sweep} for a front law. */
export interface FrontStudy<Given extends string = string, Measured extends string = never> extends Omit<
  Study,
  'table' | 'warnings'
> {
  /** One for each code that any member had, and one if any failed. */
  readonly warnings: readonly Warning[];
  readonly table: TableRows<FrontStudyRow, Given, Measured | DeclaredKeys<FrontStudyRow>>;
}

/** A row of a study of the gas, whose error is not measured. */
export interface GasStudyRow extends FrontStudyRow {
  /** The share of the initial fuel that was consumed. */
  readonly burntFraction: number;
  /** The highest anywhere at any time, in K. */
  readonly peakTemperature: number;
}

/** The result of {@link sweep} for the gas. */
export interface GasStudy<Given extends string = string, Measured extends string = never> extends Omit<
  Study,
  'table'
> {
  readonly table: TableRows<GasStudyRow, Given, Measured | DeclaredKeys<GasStudyRow>>;
}

/** A member that gave no result. */
export interface Failure {
  /** Its index. */
  readonly member: number;
  /** The member as it was given. */
  readonly values: Member;
  /** An {@link ErrorCode}, or `'crashed'` for any other error. */
  readonly code: string;
  readonly message: string;
}

/** How far a study has come. */
export interface StudyProgress {
  /** Members that have ended, with the failed and the resumed ones. */
  readonly finished: number;
  readonly failed: number;
  /** Members that were read from `stateFolder`. */
  readonly resumed: number;
  readonly total: number;
  /** From 0 to 1. */
  readonly fraction: number;
  /** Of the member that has just ended. */
  readonly row: StudyRow;
}

/** The result of {@link sweep}. */
export interface Study<Given extends string = string, Measured extends string = never> {
  /** A row for each member, in the order given. It goes straight into `plotTable` and `encodeCsv`. */
  readonly table: TableRows<StudyRow, Given, Measured | DeclaredKeys<StudyRow>>;
  /** Over the members that did not fail, each at the end of its run. */
  readonly burnProbability: BurnProbability;
  readonly failures: readonly Failure[];
  /** One for each code that any member had, and one if any failed. */
  readonly warnings: WarningList;
}

/** What every study gives. */
export type StudyTable = Omit<Study, 'burnProbability'>;

/** A result, with what the user's `measure` made of it. */
export interface MeasuredResult extends MemberResult {
  readonly own?: unknown;
}

/** Members as columns. A vector is split, and a shape, field or function is numbered in order of appearance, as '#0' where numbers stand beside it. */
function tabulate(members: readonly Member[]): RowValues[] {
  const seen = new Map<string, Map<unknown, number>>();
  const numeric = new Set(
    members.flatMap((member) => Object.keys(member).filter((name) => typeof member[name] === 'number')),
  );
  const cellsOf = ([name, value]: [string, unknown]): [string, RowValues[string]][] => {
    if (value === undefined) return [];
    if (typeof value === 'number' || typeof value === 'string' || typeof value === 'boolean')
      return [[name, value]];
    if (Array.isArray(value) && value.length <= 2 && value.every((part) => typeof part === 'number'))
      return value.map((part, axis) => [`${name}.${'xy'[axis]}`, part]);
    const known = seen.get(name) ?? new Map<unknown, number>();
    const serial = known.get(value) ?? known.size;
    known.set(value, serial);
    seen.set(name, known);
    return [[name, numeric.has(name) ? `#${serial}` : serial]];
  };
  return members.map((member) => Object.fromEntries(Object.entries(member).flatMap(cellsOf)));
}

function describeValue(value: unknown): string {
  if (isShape(value)) return `a ${value.shape} at ${describe(centerOf(value))}`;
  if (value instanceof Formula) return 'a formula';
  return isNdArray(value) ? 'a field' : describe(value);
}

export class StudyResults {
  private readonly given: RowValues[];
  private readonly taken: string[];
  private readonly rows: StudyRow[] = [];
  private readonly failures: Failure[] = [];
  /** For each code, its first member's message and how many had it. */
  private readonly warnings = new Map<string, { member: number; message: string; count: number }>();
  private hasOwnMeasures = false;
  private finished = 0;
  private resumed = 0;

  constructor(
    private readonly label: string,
    private readonly subject: StudySubject,
    private readonly members: readonly Member[],
    private readonly onSuccess?: (result: MemberResult) => void,
  ) {
    this.given = subject.cellsOf ? members.map((member) => subject.cellsOf!(member)) : tabulate(members);
    this.taken = ['member', ...subject.columns, 'warnings', 'error'];
    for (const cells of this.given) this.checkFree('a member', Object.keys(cells));
  }

  private checkFree(source: string, names: readonly string[], given: RowValues = {}): void {
    const name = names.find((each) => this.taken.includes(each) || Object.hasOwn(given, each));
    if (name === undefined) return;
    const message = `${this.label}: ${source} has '${name}', which is a column already. Choose another name.`;
    throw new WildfireError('invalid-value', message);
  }

  /** A column of the user's own that has this name keeps it. */
  private error(member: number, speedError?: string): RowValues {
    return this.subject.errors && !('speedError' in this.given[member])
      ? { speedError: Number(speedError) }
      : {};
  }

  private measured(member: number, outcome: MeasuredResult, columns: readonly string[]): RowValues {
    const own = 'own' in outcome ? outcome.own : {};
    if (!isRecord(own) || Object.values(own).some((value) => typeof value !== 'number'))
      throw invalid(`${this.label}: what measure returns`, 'an object of numbers', own);
    this.checkFree('the result of measure', Object.keys(own), this.given[member]);
    this.hasOwnMeasures ||= 'own' in outcome;
    const standard = columns.map((name) => [name, outcome.values[name] ?? Infinity] as const);
    return {
      ...Object.fromEntries(standard),
      ...this.error(member, outcome.speedError),
      ...(own as RowValues),
    };
  }

  private succeed(member: number, outcome: MemberResult, columns: readonly string[]): RowValues {
    const measured = this.measured(member, outcome, columns);
    this.onSuccess?.(outcome);
    const byCode = new Map(outcome.warnings.map(({ code, message }) => [code, message]));
    for (const [code, message] of byCode) {
      const known = this.warnings.get(code);
      const first = known && known.member < member ? known : { member, message };
      this.warnings.set(code, { ...first, count: (known?.count ?? 0) + 1 });
    }
    return { ...measured, warnings: [...byCode.keys()].join(' '), error: '' };
  }

  private fail(
    member: number,
    { error: { code, message } }: JobFailure,
    columns: readonly string[],
  ): RowValues {
    this.failures.push({ member, values: this.members[member], code, message });
    const blanks = columns.map((name) => [name, NaN] as const);
    return { ...Object.fromEntries(blanks), ...this.error(member), warnings: '', error: message };
  }

  record(
    member: number,
    outcome: MemberResult | JobFailure,
    resumed: boolean,
    task?: unknown,
  ): StudyProgress {
    const columns = this.subject.columnsOf?.(task) ?? this.subject.columns;
    let cells: RowValues;
    try {
      cells =
        'error' in outcome ? this.fail(member, outcome, columns) : this.succeed(member, outcome, columns);
    } catch (error) {
      cells = this.fail(member, failureOf(error), columns);
    }
    const row = { member, ...this.given[member], ...cells } as StudyRow;
    this.rows[member] = row;
    this.finished++;
    if (resumed) this.resumed++;
    const total = this.members.length;
    return {
      finished: this.finished,
      failed: this.failures.length,
      resumed: this.resumed,
      total,
      fraction: this.finished / total,
      row: { ...row },
    };
  }

  private name(member: number): string {
    const values = Object.entries(this.members[member]).map(
      ([name, value]) => `${name}: ${describeValue(value)}`,
    );
    return `member ${member}${values.length > 0 ? ` (${values.join(', ')})` : ''}`;
  }

  /** If no member succeeded, the set-up is at fault, and that is an error. */
  result(more: readonly Warning[]): StudyTable {
    const total = this.members.length;
    const failures = this.failures.toSorted((a, b) => a.member - b.member);
    const failed = failures.slice(0, 1).map(({ member, code, message }) => {
      const first = `The first was ${this.name(member)}: ${message}`;
      if (failures.length < total)
        return { code: 'failed-members', message: `${failures.length} of ${total} members failed. ${first}` };
      const known = code === 'crashed' ? (this.subject.crashCode ?? 'not-applicable') : (code as ErrorCode);
      throw new WildfireError(known, `${this.label}: every member failed. ${first}`);
    });
    const shared = [...this.warnings].map(([code, { member, message, count }]) => ({
      code,
      message:
        count === total
          ? message
          : `In ${count} of ${total} members, first in ${this.name(member)}: ${message}`,
    }));
    const byCode = (a: Warning, b: Warning): number => (a.code < b.code ? -1 : 1);
    return { table: this.table(), failures, warnings: [...failed, ...[...shared, ...more].sort(byCode)] };
  }

  /** A failed member also lacks the user's own measures, which only the other rows can name. */
  private table(): StudyRow[] {
    if (!this.hasOwnMeasures) return this.rows;
    const columns = new Set(this.rows.flatMap((row) => (row.error ? [] : Object.keys(row))));
    const measured = [...columns].filter((name) => !this.given.some((cells) => Object.hasOwn(cells, name)));
    const blanks = Object.fromEntries(measured.map((name) => [name, NaN]));
    // It fixes the first column.
    const first: RowValues = { member: NaN };
    return this.rows.map((row) =>
      row.error ? { ...first, ...this.given[row.member], ...blanks, ...row } : row,
    );
  }
}
