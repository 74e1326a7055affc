import { checkAxes, checkFunction, checkOptions } from '../../core/checks.js';
import type { FieldName } from '../../core/library-names.js';
import type { Model } from '../../core/model.js';
import type { ParametricLaw } from '../../models/spread/parametric-law.js';
import type { SpreadLaw } from '../../numerics/fronts/law.js';
import type { BurningSystem } from '../../numerics/hyperbolic/system.js';
import type { SpeltInitial } from '../../numerics/pde/initial.js';
import type { SolverOptions } from '../../numerics/pde/settings.js';
import type { FireState } from '../../numerics/pde/state.js';
import type { FrontState } from '../../numerics/run/front-result.js';
import { checkDirection } from '../../numerics/waves/problem.js';
import { BurnCounter } from './burn-probability.js';
import type { FrontStudySetup } from './front-subject.js';
import type { GasStudySetup } from './gas-subject.js';
import { kindOf } from './kinds.js';
import type { Measures, SpeltMembers } from './member-names.js';
import type { StudySetup } from './members.js';
import { checkBurntFraction, type Success } from './outcome.js';
import { addBits } from './packing.js';
import type { FrontStudy, GasStudy, Study } from './results.js';
import { runMembers } from './run-members.js';
import { checkRunning, type FrontRunning, type Running, runningNames } from './running.js';
import type { FireSubject, Member } from './subject.js';

/** Options of {@link sweep}. */
export interface SweepOptions<Values extends Member = Member, Measured extends string = never>
  extends StudySetup, Running {
  /** From {@link fullGrid}, {@link latinHypercube} or {@link monteCarlo}, or written out. */
  readonly members: readonly Values[];
  /** Turns a member with names of your own, such as a bearing or a seed, into names that the model knows. The member's other known names still hold. */
  readonly derive?: (member: Values) => Member | Promise<Member>;
  /** Ends each run once this share of the fuel has burnt, and adds the column `burnTime`: `Infinity` if it never has. */
  readonly burntFraction?: number;
  /** Adds the column `speed`: that of {@link frontSpeed} along this vector. */
  readonly direction?: readonly number[];
  /** Adds columns of your own from each run's final state. It is called on this thread, with any executor. */
  readonly measure?: (fire: FireState, member: Values) => Measures<Measured> | Promise<Measures<Measured>>;
}

/** Options of {@link sweep} for a front law. */
export interface FrontSweepOptions<Values extends Member = Member, Measured extends string = never>
  extends
    FrontStudySetup,
    FrontRunning,
    Pick<SweepOptions<Values>, 'members' | 'derive' | 'burntFraction' | 'direction'> {
  /** Adds columns of your own from each front's final state. It is called on this thread, with any executor. */
  readonly measure?: (front: FrontState, member: Values) => Measures<Measured> | Promise<Measures<Measured>>;
}

/** Options of {@link sweep} for the gas. */
export interface GasSweepOptions<Values extends Member = Member, Measured extends string = never>
  extends
    GasStudySetup,
    FrontRunning,
    Pick<SweepOptions<Values, Measured>, 'members' | 'derive' | 'burntFraction' | 'measure'> {}

/** Checks the options, of which `own` are the caller's to check. */
export async function createSubject(
  label: string,
  source: unknown,
  options: SweepOptions,
  own: readonly string[],
): Promise<FireSubject> {
  const kind = await kindOf(source).load();
  kind.checkSource(label, source);
  checkOptions(label, options, [...own, ...kind.setupNames, ...runningNames]);
  checkRunning(label, options);
  const { burntFraction, direction, measure } = options;
  if (measure !== undefined) checkFunction(`${label}: measure`, measure);
  if (direction !== undefined) checkDirection(label, direction);
  return kind.subjectOf(label, source, options, {
    burntFraction: burntFraction === undefined ? undefined : checkBurntFraction(label, burntFraction),
    direction: direction && checkAxes(`${label}: direction`, direction),
    keepFields: measure !== undefined,
  });
}

/** The options that say what a member means, and what to measure of it. */
export const measuringNames = ['derive', 'burntFraction', 'direction', 'measure'] as const;

export async function sweepSubject(
  label: string,
  subject: FireSubject,
  options: SweepOptions,
): Promise<Study> {
  const { measure } = options;
  const counter = new BurnCounter(subject.grid);
  const { table, failures, warnings } = await runMembers(label, subject, options, {
    measure: measure && ((result, member) => measure(subject.finalState(result) as FireState, member)),
    onSuccess: (result) => counter.add((counts) => addBits(counts, (result as Success).burnt)),
  });
  return { table, burnProbability: counter.result(), failures, warnings };
}

/** Runs every member of a study of a front law with `levelSetFront`, on all cores. */
export function sweep<
  Values extends Member,
  Parameter extends string = string,
  Given extends string = string,
  Measured extends string = never,
>(
  law: SpreadLaw | ParametricLaw<Parameter>,
  options: FrontSweepOptions<Values, Measured> &
    SpeltMembers<Given, Parameter | 'ignition' | 'maximumStep', Parameter>,
): Promise<FrontStudy<Given, Measured | 'burnTime' | 'speed'>>;
/** Runs every member of a study of the gas with `simulateSystem`, on all cores. */
export function sweep<
  Values extends Member,
  Parameter extends string = string,
  Given extends string = string,
  Measured extends string = never,
  Fields extends string = string,
  Key extends string = string,
>(
  gas: BurningSystem<Parameter, Fields>,
  options: GasSweepOptions<Values, Measured> &
    SpeltInitial<Key, Fields> &
    SpeltMembers<Given, Parameter | Fields | 'ignition', Parameter>,
): Promise<GasStudy<Given, Measured | 'burnTime'>>;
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
export function sweep<
  Values extends Member,
  Parameter extends string = string,
  Given extends string = string,
  Measured extends string = never,
  Key extends string = string,
>(
  model: Model<Parameter>,
  options: SweepOptions<Values, Measured> &
    SpeltInitial<Key, FieldName, Parameter> &
    SpeltMembers<Given, Parameter | FieldName | keyof SolverOptions, Parameter>,
): Promise<Study<Given, Measured | 'burnTime' | 'speed'>>;
export async function sweep(source: Model | SpreadLaw | BurningSystem, given: object): Promise<FrontStudy> {
  const options = given as SweepOptions;
  const own = ['members', ...measuringNames];
  return sweepSubject('sweep', await createSubject('sweep', source, options, own), options);
}
