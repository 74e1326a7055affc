/** Lights a PDE model in the patches that would start a front. */
import { evaluate } from '../../core/algebra.js';
import { checkCoefficient } from '../../core/coefficient.js';
import { WildfireError } from '../../core/errors.js';
import { toField } from '../../core/field.js';
import { isZero } from '../../core/formula.js';
import { cellCount } from '../../core/grid.js';
import { mapValues } from '../../core/records.js';
import { uniformValue } from '../../core/resolve.js';
import { sample } from '../../core/sample.js';
import type { Coefficient } from '../../core/shapes.js';
import { symbolsOf } from '../accuracy/conditions.js';
import { StripMedium } from '../accuracy/medium.js';
import { byPlace, cellsWithin, withinPatches } from '../fronts/lit-ground.js';
import type { IgnitionPatch } from '../fronts/patch.js';
import { type Initial, temperatureRange } from '../pde/initial.js';
import type { PdeProblem, PdeSolver } from '../pde/solver.js';
import { asOnGrid } from '../nonlocal/uniform.js';
import { cellValues, symbolSamplers } from '../space/symbols.js';

type Ground = Pick<PdeProblem, 'label' | 'model' | 'grid'>;

/** Beside those in which some parameter is least or greatest, the fuel is looked at in this many of the lit cells. */
const scatteredCells = 16;
/** Its multiples fall on no regular pattern of rows or columns. */
const goldenRatio = (1 + Math.sqrt(5)) / 2;

/**
 * A patch is heated at least this many times as far as ignition takes. From 2 to 4, the front of every preset then starts
 * within a few of its own thicknesses of the patch's edge. More heat would throw it further.
 */
const margin = 3;

/** In K: about the adiabatic flame of wood in air. It serves for fuel that must dry or pyrolyse before it gives heat. */
const woodFlame = 2200;

/** The values of the model's symbols in those of some cells that may be the hardest to light, without repeats. */
function fuelsIn(
  { model: { equations }, grid }: Ground,
  cells: readonly number[],
  time: number,
): Record<string, number>[] {
  const samplerOf = symbolSamplers(equations, grid, time);
  const maps = Object.fromEntries(symbolsOf(equations).map((name) => [name, samplerOf(name).at(time)]));
  const looked = Array.from(
    { length: scatteredCells },
    (_, look) => cells[Math.floor(((look * goldenRatio) % 1) * cells.length)],
  );
  for (const map of Object.values(maps)) {
    if (typeof map === 'number') continue;
    looked.push(cells.reduce((least, cell) => (map[cell] < map[least] ? cell : least)));
    looked.push(cells.reduce((most, cell) => (map[cell] > map[most] ? cell : most)));
  }
  const fuels = looked.map((cell) => mapValues(maps, (map) => (typeof map === 'number' ? map : map[cell])));
  return [...new Map(fuels.map((values) => [Object.values(values).join(), values])).values()];
}

/** In K, or NaN if heat alone does not set a fuel burning. */
function briskTemperatureOf({ model, grid }: Ground, values: Record<string, number>): number {
  const medium = new StripMedium(asOnGrid(model.equations, grid.cells.length), {
    values,
    fields: {},
    direction: [1, 0],
  });
  return medium.briskTemperature(margin);
}

/**
 * A temperature that lights the fuel in all of some cells, in K, and the values of the fuel that needs it. Without
 * cells, it stands for the whole grid.
 */
function lightingOf(
  ground: Ground,
  cells: readonly number[],
  time: number,
): { temperature: number; values: Record<string, number> } {
  const { label, model, grid } = ground;
  const refusal = (what: string): WildfireError =>
    new WildfireError(
      'not-applicable',
      `${label}: ignition cannot light ${what}. Give it a hot spot with initial: { temperature }.`,
    );
  if (isZero(model.equations.biomass.source)) throw refusal('a model without a reaction');
  const found = fuelsIn(ground, cells.length > 0 ? cells : [...Array(cellCount(grid)).keys()], time)
    .map((values) => ({ values, temperature: briskTemperatureOf(ground, values) }))
    .filter(({ temperature }) => Number.isFinite(temperature));
  if (found.length > 0)
    return found.reduce((most, each) => (each.temperature > most.temperature ? each : most));
  if (!model.parts.dimensionless) return { temperature: woodFlame, values: {} };
  throw refusal('a fuel that heat alone does not set burning');
}

/** The same, with the slopes of that temperature by some of the symbols. */
export function lightingSlopes(
  ground: Ground,
  cells: readonly number[],
  time: number,
  names: ReadonlySet<string>,
): ReturnType<typeof lightingOf> & { slopes: Map<string, number> } {
  const { temperature, values } = lightingOf(ground, cells, time);
  const slopes = new Map<string, number>();
  for (const name of Object.keys(values).filter((each) => names.has(each))) {
    const step = 1e-6 * (Math.abs(values[name]) || 1);
    const at = (change: number): number =>
      briskTemperatureOf(ground, { ...values, [name]: values[name] + change });
    // One side may lie outside the parameter's range.
    const [above, below] = [step, -step].map((change) => (at(change) - temperature) / change);
    slopes.set(name, [(above + below) / 2, above, below].find(Number.isFinite) ?? 0);
  }
  return { temperature, values, slopes };
}

/** The ambient temperature at a time, in K. */
export function ambientOf({ model: { equations }, grid }: Omit<Ground, 'label'>, time: number): Coefficient {
  const uniform = evaluate(equations.ambient, ({ name }) => uniformValue(equations, name) ?? NaN);
  if (!Number.isNaN(uniform)) return uniform;
  return toField(cellValues(equations, equations.ambient, { grid, time }, {}), grid.cells);
}

/** The initial fields with the patches alight. */
export function litStart(
  ground: Ground,
  initial: Initial,
  patches: readonly IgnitionPatch[],
  time: number,
): Initial {
  const { model, grid } = ground;
  const label = `${ground.label}: initial.temperature`;
  const cells = cellsWithin(patches, grid);
  const lit = lightingOf(ground, cells, time).temperature;
  const outside =
    initial.temperature === undefined
      ? ambientOf(ground, time)
      : checkCoefficient(label, initial.temperature, temperatureRange(model));
  // Ground that is hotter already stays so.
  const given = sample(label, outside, grid, temperatureRange(model));
  const before = byPlace(label, outside, grid);
  const inside = cells.some((cell) => given[cell] > lit)
    ? (x: number, y: number) => Math.max(lit, before(x, y))
    : lit;
  return { ...initial, temperature: withinPatches(label, patches, { inside, outside, grid }) };
}

/** Lights patches in a run that is under way. */
export function lightNow(ground: Ground, solver: PdeSolver, patches: readonly IgnitionPatch[]): void {
  const cells = cellsWithin(patches, ground.grid);
  solver.heat(cells, lightingOf(ground, cells, solver.time).temperature);
}
