import { evaluate, namesIn } from '../../core/algebra.js';
import { checkOptions } from '../../core/checks.js';
import { localFormulas } from '../../core/equations.js';
import { invalid, WildfireError } from '../../core/errors.js';
import { isZero } from '../../core/formula.js';
import { center, type Grid } from '../../core/grid.js';
import { checkModel, type Model } from '../../core/model.js';
import { ownerOf, type ParameterValue } from '../../core/parameter.js';
import { sample } from '../../core/sample.js';
import type { Coefficient } from '../../core/shapes.js';
import { isSteady, type Vector } from '../../core/vector.js';
import { advection } from '../../models/operators/advection.js';
import { checkMap, readVector } from '../../models/spread/conditions.js';
import { ParametricLaw } from '../../models/spread/parametric-law.js';
import type { SpreadLaw } from '../../numerics/fronts/law.js';
import { fieldNames } from '../../numerics/pde/initial.js';
import { slope } from '../../numerics/space/slope.js';
import { solveWave } from './travelling-wave.js';

/** Options of {@link modelLaw}. */
export interface ModelLawOptions {
  /** Y₀, ahead of the front. 1 by default. Where it is 0 or nodata, nothing burns. It may take up to 16 other values. */
  readonly biomass?: Coefficient;
}

const label = 'modelLaw';
const mostLoads = 16;

function refusal(reason: string): WildfireError {
  return new WildfireError('not-applicable', `${label} does not apply: ${reason}.`);
}

/** A stretch of a table: straight, or cut in two. */
interface Stretch {
  readonly from: number;
  readonly to: number;
  shape?: { readonly halves: readonly Stretch[] } | { readonly value: number; readonly slope: number };
}

/**
 * A costly function of a velocity, as straight pieces that are within about 1e-4 of it. They are made when first
 * needed, by bisection, which also finds the jump at a threshold.
 */
function tabulate(solve: (velocity: number) => number): (velocity: number) => number {
  const solved = new Map<number, number>();
  const at = (velocity: number): number => {
    const value = solved.get(velocity) ?? solve(velocity);
    solved.set(velocity, value);
    return value;
  };
  const shapeOf = ({ from, to }: Stretch): NonNullable<Stretch['shape']> => {
    const middle = (from + to) / 2;
    const widest = Math.max(1 / 32, Math.min(Math.abs(from), Math.abs(to)) / 2);
    if (to - from <= widest) {
      const [low, high] = [at(from), at(to)];
      const straight =
        to - from < 1e-4 * widest || Math.abs(at(middle) - (low + high) / 2) <= 1e-4 * at(middle);
      if (straight) return { value: low, slope: (high - low) / (to - from) };
    }
    return {
      halves: [
        { from, to: middle },
        { from: middle, to },
      ],
    };
  };
  const whole: Stretch = { from: -1024, to: 1024 };
  let last = { from: NaN, to: NaN, value: 0, slope: 0 };
  return (velocity) => {
    if (velocity >= last.from && velocity < last.to) return last.value + last.slope * (velocity - last.from);
    if (!(Math.abs(velocity) <= whole.to))
      throw invalid(`${label}: the velocity that carries heat`, `at most ${whole.to} m/s`, velocity);
    for (let stretch = whole; ;) {
      const shape = (stretch.shape ??= shapeOf(stretch));
      if ('value' in shape) {
        last = { from: stretch.from, to: stretch.to, value: shape.value, slope: shape.slope };
        return last.value + last.slope * (velocity - last.from);
      }
      stretch = shape.halves[velocity < shape.halves[0].to ? 0 : 1];
    }
  };
}

/** The model with a uniform wind in place of its own velocity. */
function withPlainWind(model: Model): Model {
  const { velocity, conductivity, form } = model.equations;
  const field = fieldNames(model).find((name) => namesIn(...velocity).has(name));
  if (field) throw refusal(`the velocity depends on ${field}, so no one number describes it`);
  const elsewhere = [...namesIn(conductivity, ...localFormulas(model.equations))].map(ownerOf);
  if (elsewhere.includes('wind'))
    throw refusal('the wind does more than carry heat, so its normal part is not enough');
  const still = model.without('advection');
  if (!still.equations.velocity.every(isZero))
    throw refusal("an operator that is not of kind 'advection' has a velocity");
  return still.with(advection({ wind: 0, form }));
}

/** The model's own velocity, east and north, from its wind and terrain. */
function velocityOn({ equations }: Model, grid: Grid): (cell: number, time: number) => number[] {
  const [columns] = grid.cells;
  const readerOf = (name: string): ((cell: number, time: number) => number) => {
    if (name === 'time') return (_, time) => time;
    if (name === 'x') return (cell) => center(grid, 0, cell % columns);
    if (name === 'y') return (cell) => center(grid, 1, Math.floor(cell / columns));
    const owner = ownerOf(name);
    const { value, isVector, ...range } = equations.parameters.get(owner) ?? {};
    const axis = name.endsWith('x') ? 0 : 1;
    if (isVector) return readVector(`${label}: ${owner}`, value as Vector, grid).bind(null, axis);
    if (typeof value === 'number') return () => (name === owner ? value : 0);
    const sampled = sample(`${label}: ${owner}`, value as Coefficient, grid, range);
    const values = name === owner ? sampled : slope(sampled, grid, axis);
    return (cell) => values[cell];
  };
  const readers = Object.fromEntries(
    [...namesIn(...equations.velocity)].map((name) => [name, readerOf(name)]),
  );
  return (cell, time) =>
    equations.velocity.map((part) => evaluate(part, ({ name }) => readers[name](cell, time)));
}

/**
 * The spread law of a PDE model: a front moves as fast as its {@link wildfire-pde!travellingWave | travellingWave} does
 * in the wind and slope along its normal, and stands still where there is no wave. The model's wind and terrain may
 * vary; its other parameters must be uniform.
 *
 * @example
 * ```ts
 * const run = await levelSetFront(modelLaw(reisch2024({ wind: [0.05, 0] })), { grid, ignition, until: 3600 });
 * ```
 */
export function modelLaw(model: Model, options: ModelLawOptions = {}): ParametricLaw {
  checkModel(label, model);
  checkOptions(label, options, ['biomass']);
  const loadsOn = checkMap(`${label}: biomass`, options.biomass ?? 1, { minimum: 0, maximum: 1 });
  const plain = withPlainWind(model);
  // Says now if the model has no steady waves.
  solveWave(label, plain, {});
  const tables = new Map<number, (velocity: number) => number>();
  const tableFor = (biomass: number): ((velocity: number) => number) => {
    const table =
      tables.get(biomass) ??
      tabulate((wind) => solveWave(label, plain.set({ wind }), { biomass })?.speed ?? 0);
    tables.set(biomass, table);
    return table;
  };
  const { velocity, parameters } = model.equations;
  const changes = (name: string): boolean => {
    const { isVector, value } = parameters.get(ownerOf(name)) ?? {};
    return isVector ? !isSteady(value as Vector) : name === 'time';
  };
  const law: SpreadLaw = {
    steady: ![...namesIn(...velocity)].some(changes),
    warnings: model.warnings,
    on(grid) {
      const loads = loadsOn(grid);
      const kinds = new Set(loads.filter((load) => load > 0)).size;
      if (kinds > mostLoads) {
        const message = `${label}: biomass takes ${kinds} values, and each needs its own table of waves. Round it to at most ${mostLoads}.`;
        throw new WildfireError('too-large', message);
      }
      const velocityIn = velocityOn(model, grid);
      return (cell, time) => {
        if (!(loads[cell] > 0)) return null;
        const speed = tableFor(loads[cell]);
        const [towardsEast, towardsNorth] = velocityIn(cell, time);
        return (east, north) => speed(towardsEast * east + towardsNorth * north);
      };
    },
  };
  const { biomass = 1 } = options;
  return new ParametricLaw(law, {
    name: label,
    parameters: { ...model.parameters, biomass },
    vectors: [...model.parts.declarations].flatMap(([name, { isVector }]) => (isVector ? [name] : [])),
    rebuild: ({ biomass, ...values }) =>
      modelLaw(model.set(values as Record<string, ParameterValue>), { biomass: biomass as Coefficient }),
    saved: () => ({ model: model.toJSON(), biomass }),
  });
}
