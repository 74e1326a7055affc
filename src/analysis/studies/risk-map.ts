import { checkOptions } from '../../core/checks.js';
import { checkCoefficient } from '../../core/coefficient.js';
import { finiteRange } from '../../core/display.js';
import { center, checkGrid, type Grid } from '../../core/grid.js';
import { checkModel, type Model } from '../../core/model.js';
import { createField } from '../../core/sample.js';
import { type Coefficient, isShape } from '../../core/shapes.js';
import { checkList } from './designs.js';
import { checkBurntFraction } from './job.js';
import { centerOf, setupNames, type StudySetup } from './members.js';
import type { Study } from './results.js';
import { type Running, runningNames } from './running.js';
import { runSweep } from './sweep.js';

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

/** The centre of a shape, and else the centroid of the heat above the lowest temperature. */
function placeOf(ignition: Coefficient, grid: Grid): readonly number[] {
  if (isShape(ignition)) return centerOf(ignition);
  const { data } = createField(grid, ignition);
  const [lowest, highest] = finiteRange(data);
  const [columns] = grid.cells;
  let [heat, east, north] = [0, 0, 0];
  data.forEach((temperature, cell) => {
    const weight = highest > lowest ? temperature - lowest : 1;
    heat += weight;
    east += weight * center(grid, 0, cell % columns);
    north += weight * center(grid, 1, Math.floor(cell / columns));
  });
  // Rounded, so that ignitions in one row get one coordinate.
  return [east, north].slice(0, grid.cells.length).map((moment) => Number((moment / heat).toPrecision(11)));
}

/**
 * The time that each ignition takes to burn a share of the fuel, after Bürger, Gavilán, Inzunza, Mulet and Villada
 * (2020). A short time is a high risk. It is interpolated within the step that passes the share.
 */
export async function riskMap(model: Model, options: RiskMapOptions): Promise<RiskMap> {
  const label = 'riskMap';
  checkModel(label, model);
  checkOptions(label, options, ['ignitions', 'burntFraction', ...setupNames, ...runningNames]);
  const grid = checkGrid(`${label}: grid`, options.grid);
  const burntFraction = checkBurntFraction(label, options.burntFraction);
  checkList(`${label}: ignitions`, 'an array of at least one initial temperature', options.ignitions);
  const members = Array.from(options.ignitions, (ignition, index) => ({
    temperature: checkCoefficient(`${label}: ignitions[${index}]`, ignition),
  }));
  const { table, failures, warnings } = await runSweep(label, model, { ...options, members });
  const rows = table.map(({ member, ...measured }) => {
    // Here it only numbers the ignitions again.
    Reflect.deleteProperty(measured, 'temperature');
    const { temperature } = members[member];
    const place = measured.error && !isShape(temperature) ? [] : placeOf(temperature, grid);
    const coordinates = grid.cells.map((_, axis) => ['xy'[axis], place[axis] ?? NaN] as const);
    return { member, ...Object.fromEntries(coordinates), ...measured };
  });
  const times = table.map(({ burnTime }) => burnTime as number);
  return { times, table: rows, failures, warnings, burntFraction, grid, model };
}
