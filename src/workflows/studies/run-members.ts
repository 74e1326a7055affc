/** The one loop of every study: from its members, through their jobs, to its table. */
import { checkFunction, isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { type Batch, dispatch } from '../../execution/dispatch.js';
import { accuracyCodes } from '../../numerics/accuracy/warnings.js';
import { outcomeCodes } from '../../numerics/outcome/warnings.js';
import { CallbackMonitor } from '../../numerics/run/callbacks.js';
import { checkList } from './designs.js';
import { ErrorEstimates } from './error-estimates.js';
import type { MemberResult } from './outcome.js';
import { type MeasuredResult, StudyResults, type StudyTable } from './results.js';
import type { Running } from './running.js';
import { checkNames, type Member, type StudySubject, withDerived } from './subject.js';

export interface MemberOptions extends Running {
  readonly members: readonly Member[];
  readonly derive?: (member: Member) => unknown;
}

/** What a study makes of each result on this thread, beside its row. */
interface ResultHooks {
  /** Gives more columns. */
  readonly measure?: (result: MemberResult, member: Member) => unknown;
  readonly onSuccess?: (result: MemberResult) => void;
}

/** Copies of them. */
function readMembers(label: string, subject: StudySubject, { members, derive }: MemberOptions): Member[] {
  if (derive !== undefined) checkFunction(`${label}: derive`, derive);
  checkList(`${label}: members`, 'an array of at least one { name: value }, such as fullGrid gives', members);
  const copies = Array.from(members, (member, index) => {
    if (isRecord(member)) return { ...member };
    throw invalid(`${label}: members[${index}]`, 'an object { name: value }', member);
  });
  if (!derive) checkNames(label, subject, new Set(copies.flatMap((member) => Object.keys(member))));
  return copies;
}

export async function runMembers(
  label: string,
  subject: StudySubject,
  options: MemberOptions,
  { measure, onSuccess }: ResultHooks = {},
): Promise<StudyTable> {
  const { derive, onProgress, signal } = options;
  const members = readMembers(label, subject, options);
  const results = new StudyResults(label, subject, members, onSuccess);
  const callbacks = new CallbackMonitor();
  const { errors } = subject;
  const estimates = errors && new ErrorEstimates(members, errors.hasMaps);
  const withError = async (index: number, result: MemberResult, task: unknown): Promise<MemberResult> => {
    if (!errors || !estimates) return result;
    const others = result.warnings.filter(({ code }) => !accuracyCodes.includes(code));
    const own = result.speedError !== undefined && {
      speedError: Number(result.speedError),
      warnings: result.warnings.filter((warning) => !others.includes(warning)),
    };
    const error = own || (estimates.estimated.get(index) ?? (await errors.measureLate(result, task, signal)));
    estimates.measured.set(index, error);
    // As in a single run, an error in the fronts leaves the outcome in doubt anyway.
    const kept = others.filter(({ code }) => error.warnings.length === 0 || !outcomeCodes.includes(code));
    return { ...result, speedError: String(error.speedError), warnings: [...kept, ...error.warnings] };
  };
  const batch: Batch<unknown, MeasuredResult> = {
    kind: subject.jobs,
    count: members.length,
    stages: estimates?.stages(),
    async taskAt(index) {
      const member = members[index];
      const whole = derive ? withDerived(label, subject, member, await derive(member)) : member;
      return subject.taskOf(whole, estimates && !estimates.estimated.has(index));
    },
    async complete(index, given, task) {
      const result = await withError(index, given, task);
      return {
        ...result,
        warnings: [...(subject.warningsOf?.(task) ?? []), ...result.warnings],
        ...(measure && { own: await measure(result, members[index]) }),
      };
    },
    receive(index, outcome, resumed, task) {
      const progress = results.record(index, outcome, resumed, task);
      callbacks.rethrow();
      callbacks.watch(onProgress?.(progress));
    },
  };
  const warnings = await dispatch(label, batch, options);
  await callbacks.settle(signal);
  return results.result(warnings);
}
