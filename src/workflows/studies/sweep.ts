import { checkAxes, checkFunction, checkOptions, isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { checkModel, type Model } from '../../core/model.js';
import { type Batch, dispatch } from '../../execution/dispatch.js';
import { accuracyCodes } from '../../numerics/accuracy/warnings.js';
import type { SpreadLaw } from '../../numerics/fronts/law.js';
import type { FireState } from '../../numerics/pde/state.js';
import { CallbackMonitor } from '../../numerics/run/callbacks.js';
import type { FrontState } from '../../numerics/run/front-result.js';
import { checkDirection } from '../../numerics/waves/problem.js';
import { checkList } from './designs.js';
import { ErrorEstimates } from './error-estimates.js';
import type { FrontStudySetup } from './front-subject.js';
import { modelSubject, setupNames, type StudySetup } from './members.js';
import { checkBurntFraction, type Success } from './outcome.js';
import { type FrontStudy, type MeasuredResult, type Study, StudyResults } from './results.js';
import { checkRunning, type FrontRunning, type Running, runningNames } from './running.js';
import { checkNames, type Member, type StudySubject, withDerived } from './subject.js';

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

/** Options of {@link sweep} for a front law. */
export interface FrontSweepOptions<Values extends Member = Member>
  extends
    FrontStudySetup,
    FrontRunning,
    Pick<SweepOptions<Values>, 'members' | 'derive' | 'burntFraction' | 'direction'> {
  /** Adds columns of your own from each front's final state. It is called on this thread, with any executor. */
  readonly measure?: (
    front: FrontState,
    member: Values,
  ) => Readonly<Record<string, number>> | Promise<Readonly<Record<string, number>>>;
}

export function isLaw(value: unknown): value is SpreadLaw {
  return isRecord(value) && 'on' in value;
}

/** Checks the options, of which `own` are the caller's to check. */
export async function createSubject(
  label: string,
  source: Model | SpreadLaw,
  options: SweepOptions,
  own: string[],
): Promise<StudySubject> {
  const fronts = isLaw(source) ? await import('./front-subject.js') : undefined;
  if (!fronts) checkModel(label, source);
  checkOptions(label, options, [...own, ...(fronts?.frontSetupNames ?? setupNames), ...runningNames]);
  const { derive, measure, burntFraction, direction } = options;
  checkRunning(label, options);
  if (derive !== undefined) checkFunction(`${label}: derive`, derive);
  if (measure !== undefined) checkFunction(`${label}: measure`, measure);
  if (direction !== undefined) checkDirection(label, direction);
  const request = {
    burntFraction: burntFraction === undefined ? undefined : checkBurntFraction(label, burntFraction),
    direction: direction && checkAxes(`${label}: direction`, direction),
    keepFields: measure !== undefined,
  };
  return fronts
    ? fronts.frontSubject(label, source as SpreadLaw, options as FrontStudySetup, request)
    : modelSubject(label, source as Model, options, request);
}

export async function runSweep(label: string, subject: StudySubject, options: SweepOptions): Promise<Study> {
  const { derive, measure, onProgress } = options;
  const members = Array.from(options.members, (member, index) => {
    if (isRecord(member)) return { ...member };
    throw invalid(`${label}: members[${index}]`, 'an object { name: value }', member);
  });
  if (!derive) checkNames(label, subject, new Set(members.flatMap((member) => Object.keys(member))));
  const results = new StudyResults(label, subject, members);
  const callbacks = new CallbackMonitor();
  const { errors } = subject;
  const estimates = errors && new ErrorEstimates(members, errors.hasMaps);
  const withError = async (index: number, result: Success, task: unknown): Promise<Success> => {
    if (!errors || !estimates) return result;
    const others = result.warnings.filter(({ code }) => !accuracyCodes.includes(code));
    const own = result.speedError !== undefined && {
      speedError: Number(result.speedError),
      warnings: result.warnings.filter((warning) => !others.includes(warning)),
    };
    const error =
      own || (estimates.estimated.get(index) ?? (await errors.measureLate(result, task, options.signal)));
    estimates.measured.set(index, error);
    return { ...result, speedError: String(error.speedError), warnings: [...others, ...error.warnings] };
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
        warnings: [...subject.warningsOf(task), ...result.warnings],
        ...(measure && { own: await measure(subject.finalState(result) as FireState, members[index]) }),
      };
    },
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

/** Runs every member of a study of a front law with `levelSetFront`, on all cores. */
export function sweep<Values extends Member>(
  law: SpreadLaw,
  options: FrontSweepOptions<Values>,
): Promise<FrontStudy>;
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
export function sweep<Values extends Member>(model: Model, options: SweepOptions<Values>): Promise<Study>;
export async function sweep(source: Model | SpreadLaw, given: object): Promise<FrontStudy> {
  const options = given as SweepOptions;
  const subject = await createSubject('sweep', source, options, [
    'members',
    'derive',
    'burntFraction',
    'direction',
    'measure',
  ]);
  checkList(
    'sweep: members',
    'an array of at least one { name: value }, such as fullGrid gives',
    options.members,
  );
  return runSweep('sweep', subject, options);
}
