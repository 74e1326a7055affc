import { checkNumber, suggest } from '../../../core/checks.js';
import { invalid, WildfireError } from '../../../core/errors.js';
import type { FieldName } from '../../../core/library-names.js';
import type { Model } from '../../../core/model.js';
import type { SpeltKeys } from '../../../core/names.js';
import { readValues } from '../../../core/options.js';
import type { ParametricLaw } from '../../../models/spread/parametric-law.js';
import type { SpreadLaw } from '../../../numerics/fronts/law.js';
import type { BurningSystem } from '../../../numerics/hyperbolic/system.js';
import type { SpeltInitial } from '../../../numerics/pde/initial.js';
import type { SolverOptions } from '../../../numerics/pde/settings.js';
import { checkEntries, type Distribution, mostMembers, quantileOf, samplingTable } from '../designs.js';
import type { UnlessDerived } from '../member-names.js';
import type { FrontStudy, GasStudy, Study, StudyProgress, StudyRow } from '../results.js';
import type { Member } from '../subject.js';
import {
  createSubject,
  type FrontSweepOptions,
  type GasSweepOptions,
  measuringNames,
  type SweepOptions,
  sweepSubject,
} from '../sweep.js';
import { analyseOutcome, type SobolResult } from './analysis.js';
import { saltelliDesign, sequenceCount } from './design.js';

/** The options that {@link sobolIndices} takes in the place of a sweep's `members`. */
export interface SobolOptions<Input extends string = string> {
  /** What is uncertain, by the names that a member may have. Each is drawn independently of the others. */
  readonly inputs: Readonly<Record<Input, Distribution>>;
  /** How many samples; at least 16. Each takes two runs more than there are inputs. */
  readonly count: number;
  /** 0 by default. */
  readonly seed?: number;
  /** The columns of the table to explain. By default those of `measure`, `burntFraction` and `direction`, or else `burntArea`. */
  readonly outcomes?: readonly string[];
  /** How often an interval should hold the true index, from 0.5 to 0.99. 0.95 by default. */
  readonly confidence?: number;
}

/** Adds to some options that the names in `inputs` are completed, and that a misspelt one does not compile. */
export type SpeltInputs<Key extends string, Known, Owner> = UnlessDerived<{
  readonly inputs: SpeltKeys<Key, unknown, Known, Owner>;
}>;

const label = 'sobolIndices';

function checkOutcomeList(name: string, value: unknown): string[] {
  if (Array.isArray(value) && value.length > 0 && value.every((each) => typeof each === 'string'))
    return [...new Set(value)];
  throw invalid(name, "an array of columns, such as ['burntArea']", value);
}

const sobolTable = {
  count: { integer: true, minimum: sequenceCount },
  seed: samplingTable.seed,
  outcomes: { optional: true, check: checkOutcomeList },
  confidence: { default: 0.95, minimum: 0.5, maximum: 0.99 },
} as const;

function membersOf(inputs: readonly [string, unknown][], count: number, seed: number): Member[] {
  const runs = count * (inputs.length + 2);
  if (runs > mostMembers)
    throw new WildfireError(
      'too-large',
      `${label}: ${count} samples of ${inputs.length} inputs take ${runs} runs, above the limit of a million. Lower count.`,
    );
  const quantiles = inputs.map(([name, distribution]) =>
    quantileOf(`${label}: inputs.${name}`, distribution),
  );
  return saltelliDesign(inputs.length, count, seed).map((point) =>
    Object.fromEntries(
      inputs.map(([name], axis) => [
        name,
        checkNumber(`${label}: what the quantile function of ${name} returns`, quantiles[axis](point[axis])),
      ]),
    ),
  );
}

/** The columns of a row that its run gave. */
function measuredIn(row: StudyRow, inputs: readonly string[]): string[] {
  return Object.keys(row).filter((name) => !['member', 'warnings', 'error', ...inputs].includes(name));
}

function checkColumns(outcomes: readonly string[], columns: readonly string[]): void {
  const unknown = outcomes.find((name) => !columns.includes(name));
  if (unknown === undefined) return;
  const message = `${label}: outcomes has '${unknown}', which the runs do not measure. ${suggest(unknown, columns)}`;
  throw new WildfireError('invalid-value', message);
}

/** The columns that the user's options added to the table, or else the burnt area. */
function usualOutcomes(measured: readonly string[], standard: readonly string[]): string[] {
  const added = measured.filter((name) => ['burnTime', 'speed'].includes(name) || !standard.includes(name));
  return added.length > 0 ? added : ['burntArea'];
}

/** Sobol's indices of the fronts of a law. */
export function sobolIndices<
  Input extends string,
  Parameter extends string = string,
  Given extends string = string,
  Measured extends string = never,
>(
  law: SpreadLaw | ParametricLaw<Parameter>,
  options: Omit<FrontSweepOptions<Record<Input, number>, Measured>, 'members'> &
    SobolOptions<Input> &
    SpeltInputs<Given, Parameter | 'maximumStep', Parameter>,
): Promise<FrontStudy<Input, Measured | 'burnTime' | 'speed'> & SobolResult>;
/** Sobol's indices of the fires of the gas. */
export function sobolIndices<
  Input extends string,
  Parameter extends string = string,
  Given extends string = string,
  Measured extends string = never,
  Fields extends string = string,
  Key extends string = string,
>(
  gas: BurningSystem<Parameter, Fields>,
  options: Omit<GasSweepOptions<Record<Input, number>, Measured>, 'members'> &
    SobolOptions<Input> &
    SpeltInitial<Key, Fields> &
    SpeltInputs<Given, Parameter | Fields, Parameter>,
): Promise<GasStudy<Input, Measured | 'burnTime'> & SobolResult>;
/**
 * Shares out the variance of a fire's outcomes among uncertain inputs. It runs a {@link sweep} over Saltelli's design,
 * and adds Sobol's first-order and total indices, with their confidence intervals.
 *
 * @example
 * ```ts
 * const { indices } = await sobolIndices(reisch2024(), {
 *   grid, initial, until: 100,
 *   inputs: { wind: [0, 0.1], biomass: [0.7, 1] },
 *   count: 256,
 * });
 * ```
 */
export function sobolIndices<
  Input extends string,
  Parameter extends string = string,
  Given extends string = string,
  Measured extends string = never,
  Key extends string = string,
>(
  model: Model<Parameter>,
  options: Omit<SweepOptions<Record<Input, number>, Measured>, 'members'> &
    SobolOptions<Input> &
    SpeltInitial<Key, FieldName, Parameter> &
    SpeltInputs<Given, Parameter | FieldName | keyof SolverOptions, Parameter>,
): Promise<Study<Input, Measured | 'burnTime' | 'speed'> & SobolResult>;
export async function sobolIndices(
  source: Model | SpreadLaw | BurningSystem,
  given: object,
): Promise<FrontStudy & SobolResult> {
  const options = given as SweepOptions & SobolOptions;
  const own = ['inputs', ...Object.keys(sobolTable), ...measuringNames];
  const subject = await createSubject(label, source, options, own);
  const { count, seed, outcomes, confidence } = readValues(label, given as SobolOptions, sobolTable);
  const entries = checkEntries(`${label}: inputs`, '{ wind: [0, 0.2] }', options.inputs);
  const inputs = entries.map(([name]) => name);
  const members = membersOf(entries, count, seed);
  // Only a run shows the columns of `measure`, and a misspelt one should not cost the whole study.
  const onProgress = (progress: StudyProgress): unknown => {
    if (outcomes && !progress.row.error) checkColumns(outcomes, measuredIn(progress.row, inputs));
    return options.onProgress?.(progress);
  };
  const study = await sweepSubject(label, subject, { ...options, members, onProgress });
  const measured = [...new Set(study.table.flatMap((row) => measuredIn(row, inputs)))];
  const names = outcomes ?? usualOutcomes(measured, [...subject.columns, 'speedError']);
  const analyses = names.map((name) => {
    const values = study.table.map((row) => Number(row[name]));
    return analyseOutcome(name, inputs, values, confidence);
  });
  return {
    indices: analyses.flatMap(({ indices }) => indices),
    outcomes: Object.fromEntries(names.map((name, index) => [name, analyses[index].summary])),
    ...study,
    warnings: [...study.warnings, ...analyses.flatMap(({ warnings }) => warnings)],
  };
}
