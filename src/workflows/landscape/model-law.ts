import { evaluate, namesIn } from '../../core/algebra.js';
import { type CellReader, createCellReader } from '../../core/cell-reader.js';
import { checkOptions } from '../../core/checks.js';
import { localFormulas } from '../../core/equations.js';
import { type Warning, WildfireError } from '../../core/errors.js';
import { isNdArray } from '../../core/field.js';
import { Formula, isZero } from '../../core/formula.js';
import { cellCount, createGrid, type Grid } from '../../core/grid.js';
import { checkModel, type Model } from '../../core/model.js';
import { ownerOf, type ParameterValue } from '../../core/parameter.js';
import { isUnsteady, uniformValue } from '../../core/resolve.js';
import { checkSignal } from '../../core/steps.js';
import {
  checkScalar,
  createScalarSampler,
  isSteady,
  knotsOf,
  type Scalar,
  somePart,
} from '../../core/varying.js';
import { advection } from '../../models/operators/advection.js';
import { timingOf } from '../../models/spread/conditions.js';
import { ParametricLaw } from '../../models/spread/parametric-law.js';
import { type SpreadLaw, standstill } from '../../numerics/fronts/law.js';
import { fieldNames } from '../../numerics/pde/initial.js';
import { symbolReader } from '../../numerics/space/symbols.js';
import type { VelocityTable } from './velocity-table.js';
import { WaveTables } from './wave-tables.js';

/** Options of {@link modelLaw}. */
export interface ModelLawOptions {
  /** Y₀, ahead of the front. 1 by default. Where it is 0 or nodata, nothing burns. It may take up to 16 other values. */
  readonly biomass?: Scalar;
  /** Cancels the solving of waves, and with it any run on this law, with an error of code `'aborted'`. */
  readonly signal?: AbortSignal;
}

const label = 'modelLaw';
const loadRange = { minimum: 0, maximum: 1, nodata: true };
/** Each takes a table of its own, which costs up to a few seconds. */
const mostLoads = 16;
/** How many cells and times of an unsteady law are looked at before a run. What they miss is solved during it. */
const surveyed = { cells: 200, times: 200 };

function refusal(reason: string): WildfireError {
  return new WildfireError('not-applicable', `${label} does not apply: ${reason}.`);
}

/** The model with a uniform wind in place of its own velocity. */
function withPlainWind(model: Model): Model {
  const { velocity, conductivity, form } = model.equations;
  const field = fieldNames(model).find((name) => namesIn(...velocity).has(name));
  if (field) throw refusal(`the velocity depends on ${field}, so no one number describes it`);
  const carried = model.equations.transports.slice(1).flatMap((transport) => transport.velocity);
  if (!carried.every(isZero))
    throw refusal('a field other than the heat has a velocity, so no one number describes the wind');
  const elsewhere = [...namesIn(conductivity, ...localFormulas(model.equations))].map(ownerOf);
  if (elsewhere.includes('wind'))
    throw refusal('the wind does more than carry heat, so its normal part is not enough');
  const still = model.without('advection');
  if (!still.equations.velocity.every(isZero))
    throw refusal("an operator that is not of kind 'advection' has a velocity");
  return still.with(advection({ wind: 0, form }));
}

/** The parameters that are the same everywhere but change in time, each with its value at a time. */
function changingParameters({ equations }: Model): { name: string; at: (time: number) => number }[] {
  const point = createGrid({ size: [1, 1], cells: [1, 1] });
  return [...equations.parameters.values()].flatMap((declaration) => {
    const { name, value, isVector } = declaration;
    // A formula may hold other parameters or fields, and then the wave says whether it can take it.
    if (isVector || isSteady(value) || somePart(value, isSpatial)) return [];
    const { perCell, at } = createScalarSampler(`${label}: ${name}`, value as Scalar, point, declaration);
    if (perCell)
      throw refusal(
        `${name} may vary in space. To vary it in time alone, give { times, values } or { atTime }`,
      );
    return [{ name, at: at as (time: number) => number }];
  });
}

const isSpatial = (part: unknown): boolean =>
  isNdArray(part) || (part instanceof Formula && [...namesIn(part)].some((name) => name !== 'time'));

/** The model's own velocity, east and north, from its wind and terrain. */
function velocityReader({ equations }: Model, grid: Grid): (cell: number, time: number) => number[] {
  const readers = Object.fromEntries(
    [...namesIn(...equations.velocity)].map((name) => [name, symbolReader(equations, name, grid)]),
  );
  return (cell, time) =>
    equations.velocity.map((part) => evaluate(part, ({ name }) => readers[name](cell, time)));
}

/** The stability of the wave in calm air, and of that at the head if the velocity is uniform. Each takes about 50 ms. */
function stabilityWarnings({ equations }: Model, tables: WaveTables, biomass: Scalar): readonly Warning[] {
  const load = typeof biomass === 'number' && biomass > 0 ? biomass : 1;
  const head = Math.hypot(
    ...equations.velocity.map((part) => evaluate(part, ({ name }) => uniformValue(equations, name) ?? NaN)),
  );
  const calm = tables.warningsAt(load, 0);
  return calm.length === 0 && head > 0 ? tables.warningsAt(load, head) : calm;
}

/** Reads the biomass, and refuses it once it has taken too many values. */
function loadReader(biomass: Scalar, grid: Grid): CellReader {
  const read = createCellReader(`${label}: biomass`, biomass, grid, loadRange);
  const loads = new Set<number>();
  for (let cell = 0; cell < cellCount(grid); cell++) if (read(cell, 0) > 0) loads.add(read(cell, 0));
  const checkCount = (): void => {
    if (loads.size <= mostLoads) return;
    const message = `${label}: biomass takes ${loads.size} values, and each needs its own table of waves. Round it to at most ${mostLoads}.`;
    throw new WildfireError('too-large', message);
  };
  checkCount();
  return (cell, time) => {
    const load = read(cell, time);
    if (load > 0) loads.add(load);
    checkCount();
    return load;
  };
}

/**
 * The spread law of a PDE model: a front moves as fast as its {@link wildfire-pde!travellingWave | travellingWave} does
 * in the wind and slope along its normal, and stands still where there is no wave. The model's wind and terrain may
 * vary in space and time. Its other parameters must be uniform; if they change in time, the wave follows at once.
 *
 * @example
 * ```ts
 * const run = await levelSetFront(modelLaw(reisch2024({ wind: [0.05, 0] })), { grid, ignition, until: 3600 });
 * ```
 */
export function modelLaw<Parameter extends string>(
  model: Model<Parameter>,
  options?: ModelLawOptions,
): ParametricLaw<Parameter | 'biomass'>;
export function modelLaw(model: Model, options: ModelLawOptions = {}): ParametricLaw {
  checkModel(label, model);
  checkOptions(label, options, ['biomass', 'signal']);
  const { signal } = options;
  checkSignal(label, signal);
  const checkCancelled = (): void => {
    if (signal?.aborted)
      throw new WildfireError('aborted', `${label} was cancelled.`, { cause: signal.reason });
  };
  checkCancelled();
  const biomass = checkScalar(`${label}: biomass`, options.biomass ?? 1, loadRange);
  const unfrozen = withPlainWind(model);
  const changing = changingParameters(unfrozen);
  const valuesAt = (time: number): number[] => changing.map(({ at }) => at(time));
  const plain = unfrozen.set(Object.fromEntries(changing.map(({ name, at }) => [name, at(0)])));
  const tables = new WaveTables(
    label,
    plain,
    changing.map(({ name }) => name),
  );
  const { equations } = model;
  const timing = timingOf({ biomass });
  const steady =
    timing.steady &&
    changing.length === 0 &&
    ![...namesIn(...equations.velocity)].some((name) => isUnsteady(equations, name));
  const knots = knotsOf(biomass, ...Object.values(model.parameters));
  const law: SpreadLaw = {
    steady,
    knots,
    warnings: [...model.warnings, ...(timing.warnings ?? []), ...stabilityWarnings(model, tables, biomass)],
    on(grid) {
      const loadIn = loadReader(biomass, grid);
      const velocityIn = velocityReader(model, grid);
      return (cell, time) => {
        checkCancelled();
        const load = loadIn(cell, time);
        if (!(load > 0)) return timing.steady ? null : standstill;
        const speed = tables.speed(load, valuesAt(time));
        const [towardsEast, towardsNorth] = velocityIn(cell, time);
        return (east, north) => speed(towardsEast * east + towardsNorth * north);
      };
    },
    *prepare(grid, start, until) {
      const loadIn = loadReader(biomass, grid);
      const velocityIn = velocityReader(model, grid);
      const evenly = Array.from(
        { length: surveyed.times + 1 },
        (_, index) => start + ((until - start) * index) / surveyed.times,
      );
      const times = steady ? [start] : [...evenly, ...knots.filter((knot) => knot > start && knot < until)];
      const stride = Math.ceil(cellCount(grid) / (surveyed.cells * (steady ? surveyed.times : 1)));
      const fastest = new Map<VelocityTable, number>();
      for (const time of times) {
        const byLoad = new Map<number, number>();
        for (let cell = 0; cell < cellCount(grid); cell += stride) {
          const load = loadIn(cell, time);
          if (load > 0)
            byLoad.set(load, Math.max(byLoad.get(load) ?? 0, Math.hypot(...velocityIn(cell, time))));
        }
        for (const [load, velocity] of byLoad)
          for (const table of tables.tablesAround(load, valuesAt(time)))
            fastest.set(table, Math.max(fastest.get(table) ?? 0, velocity));
        yield;
      }
      for (const [table, velocity] of fastest) yield* table.fill(velocity, checkCancelled);
    },
  };
  return new ParametricLaw(law, {
    name: label,
    parameters: { ...model.parameters, biomass },
    vectors: [...model.parts.declarations].flatMap(([name, { isVector }]) => (isVector ? [name] : [])),
    rebuild: ({ biomass, ...values }) =>
      modelLaw(model.set(values as Record<string, ParameterValue>), { biomass: biomass as Scalar, signal }),
    saved: () => ({ model: model.toJSON(), biomass }),
  });
}
