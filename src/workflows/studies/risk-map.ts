import { checkCoefficient } from '../../core/coefficient.js';
import { finiteRange } from '../../core/display.js';
import { center, type Grid } from '../../core/grid.js';
import type { Model } from '../../core/model.js';
import { createField } from '../../core/sample.js';
import { centerOf, type Coefficient, isShape } from '../../core/shapes.js';
import type { SpreadLaw } from '../../numerics/fronts/law.js';
import type { BurntPatch } from '../../numerics/fronts/patch.js';
import { checkList } from './designs.js';
import type { FrontStudySetup } from './front-subject.js';
import type { StudySetup } from './members.js';
import { checkBurntFraction } from './outcome.js';
import type { FrontStudyRow, Study } from './results.js';
import type { FrontRunning, Running } from './running.js';
import { createSubject, isLaw, runSweep, type SweepOptions } from './sweep.js';

/** Options of {@link riskMap}. */
export interface RiskMapOptions extends StudySetup, Running {
  /** Initial temperatures, in K. Each takes the place of `initial.temperature` in a run of its own. */
  readonly ignitions: readonly Coefficient[];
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

/** The centre of a shape, and else the centroid of the heat above the lowest temperature. */
function placeOf(ignition: Coefficient, grid: Grid): readonly number[] {
  if (isShape(ignition)) return centerOf(ignition);
  const { data } = createField(grid, ignition);
  const [lowest, highest] = finiteRange(data);
  const [columns] = grid.cells;
  let heat = 0;
  let east = 0;
  let north = 0;
  data.forEach((temperature, cell) => {
    const weight = highest > lowest ? temperature - lowest : 1;
    heat += weight;
    east += weight * center(grid, 0, cell % columns);
    north += weight * center(grid, 1, Math.floor(cell / columns));
  });
  // Rounded, so that ignitions in one row get one coordinate.
  return [east, north].slice(0, grid.cells.length).map((moment) => Number((moment / heat).toPrecision(11)));
}

/** The time that a front from each ignition takes to burn a share of the ground that can burn. */
export function riskMap(law: SpreadLaw, options: FrontRiskMapOptions): Promise<FrontRiskMap>;
/**
 * The time that each ignition takes to burn a share of the fuel, after Bürger, Gavilán, Inzunza, Mulet and Villada
 * (2020). A short time is a high risk. It is interpolated within the step that passes the share.
 */
export function riskMap(model: Model, options: RiskMapOptions): Promise<RiskMap>;
export async function riskMap(
  source: Model | SpreadLaw,
  options: RiskMapOptions | FrontRiskMapOptions,
): Promise<RiskMap | FrontRiskMap> {
  const label = 'riskMap';
  const subject = await createSubject(label, source, options as unknown as SweepOptions, [
    'ignitions',
    'burntFraction',
  ]);
  const { grid, movable } = subject;
  const burntFraction = checkBurntFraction(label, options.burntFraction);
  checkList(
    `${label}: ignitions`,
    `an array of at least one ${isLaw(source) ? 'patch' : 'initial temperature'}`,
    options.ignitions,
  );
  const fronts = isLaw(source) ? await import('./front-subject.js') : undefined;
  const check = fronts?.checkedIgnition ?? checkCoefficient;
  const ignitions = Array.from(options.ignitions as unknown[], (ignition, index) =>
    check(`${label}: ignitions[${index}]`, ignition),
  );
  const members = ignitions.map((ignition) => ({ [movable]: ignition }));
  const { table, failures, warnings } = await runSweep(label, subject, {
    ...options,
    members,
  });
  const rows = table.map(({ member, ...measured }) => {
    // Here it only numbers the ignitions again.
    Reflect.deleteProperty(measured, movable);
    const ignition = ignitions[member];
    const place =
      fronts?.middleOf(ignition as BurntPatch) ??
      (measured.error && !isShape(ignition) ? [] : placeOf(ignition as Coefficient, grid));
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
  };
  return isLaw(source) ? { ...map, law: source } : { ...map, model: source };
}
