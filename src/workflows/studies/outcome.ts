/** What a member's run gives, be it of a model or of a front law. */
import { checkAxes, checkChoice, checkNumber, isRecord } from '../../core/checks.js';
import { invalid, type Warning } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { cellCount, type Grid } from '../../core/grid.js';
import { failureOf, type JobFailure } from '../../execution/job.js';
import { RunError } from '../../numerics/run/error.js';
import { isWarning } from './job-format.js';
import { checkPacked, packNumbers, unpackNumbers } from './packing.js';

/** What to bring back from a run. */
export interface Request {
  readonly burntFraction?: number;
  readonly direction?: readonly number[];
  readonly keepFields: boolean;
}

/** What a member of any study gave, as data that JSON holds exactly. */
export interface MemberResult {
  /** By column. `null` stands for infinity. */
  readonly values: Readonly<Record<string, number | null>>;
  readonly warnings: readonly Warning[];
  /** A bit for each cell: whether the fire reached it. */
  readonly burnt?: string;
  readonly fields?: Readonly<Record<string, string>>;
  /** As text, since it may be `NaN` or infinite. It is absent if it was not measured. */
  readonly speedError?: string;
}

/** That of one fire on a grid. */
export interface Success extends MemberResult {
  readonly burnt: string;
}

export interface MemberError {
  /** `NaN` if there is no front, or its error is unknown. */
  readonly speedError: number;
  /** Those that come from the error. */
  readonly warnings: readonly Warning[];
}

export type MemberOutcome = Success | JobFailure;

export const requestNames = ['burntFraction', 'direction', 'keepFields'] as const;

export function checkBurntFraction(label: string, share: unknown): number {
  return checkNumber(`${label}: burntFraction`, share, { positive: true, maximum: 1 });
}

export function checkRequest({ burntFraction, direction, keepFields }: Request): void {
  if (burntFraction !== undefined) checkBurntFraction('A job', burntFraction);
  if (direction !== undefined) checkAxes("A job's direction", direction);
  checkChoice("A job's keepFields", keepFields, [true, false]);
}

/** The columns that every kind of run has. */
export function commonColumns({ burntFraction, direction }: Request): string[] {
  return [
    ...(burntFraction === undefined ? [] : ['burnTime']),
    ...(direction === undefined ? [] : ['speed']),
    'time',
    'burntFraction',
    'burntArea',
  ];
}

interface BurnProgress {
  readonly time: number;
  readonly burntFraction: number;
}

/** Stops a run once a share of the fuel has burnt, and finds when that was within the last step. */
export function createBurnTimer(
  share?: number,
): { time: number | null; stopWhen: (state: BurnProgress) => boolean } | undefined {
  if (share === undefined) return undefined;
  let before = { time: 0, burntFraction: 0 };
  const timer = {
    time: null as number | null,
    stopWhen: ({ time, burntFraction }: BurnProgress): boolean => {
      if (burntFraction >= share) {
        const part = (share - before.burntFraction) / (burntFraction - before.burntFraction);
        timer.time = before.time + part * (time - before.time);
      }
      before = { time, burntFraction };
      return timer.time !== null;
    },
  };
  return timer;
}

export function runFailure(error: unknown): JobFailure {
  const { code, message } = failureOf(error).error;
  // The run stays behind, in whichever process made it.
  return { error: { code, message: error instanceof RunError ? error.reason : message } };
}

export function packFields(fields: Readonly<Record<string, Field>>): Record<string, string> {
  return Object.fromEntries(Object.entries(fields).map(([name, { data }]) => [name, packNumbers(data)]));
}

export function unpackFields({ fields = {} }: MemberResult, grid: Grid): Record<string, Field> {
  return Object.fromEntries(
    Object.entries(fields).map(([name, text]) => [name, toField(unpackNumbers(text), grid.cells)]),
  );
}

/** Accepts what came from a file or another machine only if it has these columns and fields. */
export function checkOutcome(
  outcome: unknown,
  grid: Grid,
  columns: readonly string[],
  fieldNames: readonly string[],
): MemberOutcome {
  const label = "A member's result";
  if (isRecord(outcome) && isWarning(outcome.error)) return outcome as unknown as JobFailure;
  const { values, warnings, burnt, fields } = isRecord(outcome) ? outcome : ({} as Record<string, unknown>);
  if (!isRecord(values) || !Array.isArray(warnings) || !warnings.every(isWarning))
    throw invalid(label, '{ values, warnings, burnt }', outcome);
  for (const name of columns)
    if (name !== 'burnTime' || values[name] !== null) checkNumber(`${label}: ${name}`, values[name]);
  const cells = cellCount(grid);
  checkPacked(`${label}: burnt`, burnt, Math.ceil(cells / 8));
  for (const name of fieldNames)
    checkPacked(`${label}: ${name}`, isRecord(fields) ? fields[name] : undefined, 8 * cells);
  return outcome as Success;
}
