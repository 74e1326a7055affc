import type { BurntPatch } from '../../core/burnt-patch.js';
import type { Grid } from '../../core/grid.js';
import type { FieldName } from '../../core/library-names.js';
import type { Model } from '../../core/model.js';
import type { Coefficient } from '../../core/shapes.js';
import type { SpreadLaw } from '../../numerics/fronts/law.js';
import type { BurningSystem } from '../../numerics/hyperbolic/system.js';
import type { SpeltInitial } from '../../numerics/pde/initial.js';
import { checkList } from './designs.js';
import type { FrontStudySetup } from './front-subject.js';
import type { GasStudySetup } from './gas-subject.js';
import { kindOf } from './kinds.js';
import type { StudySetup } from './members.js';
import { checkBurntFraction } from './outcome.js';
import type { FrontStudyRow, GasStudyRow, Study } from './results.js';
import { runMembers } from './run-members.js';
import type { FrontRunning, Running } from './running.js';
import { createSubject, type SweepOptions } from './sweep.js';

/** Options of {@link riskMap}. */
export interface RiskMapOptions extends StudySetup, Running {
  /** Each lights a run of its own: patches in the place of `ignition`, or a temperature in K in that of `initial.temperature`. */
  readonly ignitions: readonly (Coefficient | BurntPatch | readonly BurntPatch[])[];
  /** The share of the initial fuel to burn. The paper takes 0.05. */
  readonly burntFraction: number;
}

/** The result of {@link riskMap}. Its table has each ignition's centre as `x` and `y`, and its time as `burnTime`. */
export interface RiskMap extends Omit<Study, 'burnProbability'> {
  /** For each ignition, in s: `Infinity` if the share had not burnt by `until`, and `NaN` if the run failed. */
  readonly times: readonly number[];
  readonly burntFraction: number;
  readonly grid: Grid;
  readonly model: Model;
}

/** Options of {@link riskMap} for a front law. */
export interface FrontRiskMapOptions extends Omit<FrontStudySetup, 'ignition'>, FrontRunning {
  /** Each is the `ignition` of a run of its own. */
  readonly ignitions: readonly (BurntPatch | readonly BurntPatch[])[];
  /** The share of the ground that can burn. */
  readonly burntFraction: number;
}

/** The result of {@link riskMap} for a front law. */
export interface FrontRiskMap extends Omit<RiskMap, 'table' | 'model'> {
  readonly table: readonly FrontStudyRow[];
  readonly law: SpreadLaw;
}

/** Options of {@link riskMap} for the gas. */
export interface GasRiskMapOptions
  extends
    Omit<GasStudySetup, 'ignition'>,
    FrontRunning,
    Pick<RiskMapOptions, 'ignitions' | 'burntFraction'> {}

/** The result of {@link riskMap} for the gas. */
export interface GasRiskMap extends Omit<RiskMap, 'table' | 'model'> {
  readonly table: readonly GasStudyRow[];
  readonly gas: BurningSystem;
}

/** The time that a front from each ignition takes to burn a share of the ground that can burn. */
export function riskMap(law: SpreadLaw, options: FrontRiskMapOptions): Promise<FrontRiskMap>;
/** The time that each ignition of the gas takes to burn a share of its fuel. */
export function riskMap(gas: BurningSystem, options: GasRiskMapOptions): Promise<GasRiskMap>;
/**
 * The time that each ignition takes to burn a share of the fuel, after Bürger, Gavilán, Inzunza, Mulet and Villada
 * (2020). A short time is a high risk. It is interpolated within the step that passes the share.
 */
export function riskMap<Parameter extends string, Key extends string>(
  model: Model<Parameter>,
  options: RiskMapOptions & SpeltInitial<Key, FieldName, Parameter>,
): Promise<RiskMap>;
export async function riskMap(
  source: Model | SpreadLaw | BurningSystem,
  options: RiskMapOptions | FrontRiskMapOptions | GasRiskMapOptions,
): Promise<RiskMap | FrontRiskMap | GasRiskMap> {
  const label = 'riskMap';
  const own = ['ignitions', 'burntFraction'];
  const subject = await createSubject(label, source, options as unknown as SweepOptions, own);
  const { grid } = subject;
  const burntFraction = checkBurntFraction(label, options.burntFraction);
  checkList(`${label}: ignitions`, `an array of at least one ${subject.ignitionsAre}`, options.ignitions);
  const ignitions = Array.from(options.ignitions as unknown[], (ignition, index) =>
    subject.readIgnition(`${label}: ignitions[${index}]`, ignition),
  );
  const members = ignitions.map(({ member }) => member);
  const { table, failures, warnings } = await runMembers(label, subject, { ...options, members });
  const rows = table.map(({ member, ...measured }) => {
    // Here it only numbers the ignitions again.
    for (const name of Object.keys(members[member])) Reflect.deleteProperty(measured, name);
    const place = ignitions[member].place(measured.error !== '');
    const coordinates = grid.cells.map((_, axis) => ['xy'[axis], place[axis] ?? NaN] as const);
    return { member, ...Object.fromEntries(coordinates), ...measured };
  });
  const map = {
    times: table.map(({ burnTime }) => burnTime as number),
    table: rows,
    failures,
    warnings,
    burntFraction,
    grid,
    [kindOf(source).name]: source,
  };
  return map as unknown as RiskMap | FrontRiskMap | GasRiskMap;
}
