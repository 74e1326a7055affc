/** The invariant that holds the gradient of a run to differences. */
import { brief, WildfireError } from '../core/errors.js';
import { type Field, isNdArray, toField } from '../core/field.js';
import { type Formula, named, sum } from '../core/formula.js';
import { cellCount, type Grid } from '../core/grid.js';
import type { Model } from '../core/model.js';
import { type ParameterValue, symbols } from '../core/parameter.js';
import { finish } from '../core/steps.js';
import { flagsOf } from '../numerics/adjoint/jumps.js';
import { RecordedRun } from '../numerics/adjoint/recorded-run.js';
import type { ParameterSlope } from '../numerics/adjoint/slopes.js';
import { createSimulation } from '../numerics/run/simulation.js';
import { cellValues } from '../numerics/space/symbols.js';
import type { Case } from './cases.js';
import type { Invariant } from './invariants.js';

const steps = 8;
const tolerance = 1e-6;
/** A slope is compared as if it changed the objective by at least this share, below which rounding decides. */
const leastShare = 1e-3;
/** The relative changes that are tried in turn. A large one may pass a kink, and a small one is blurred by rounding. */
const changes = [1e-5, 1e-6, 1e-4, 1e-7];

/** From 0 to 1, and without two equal neighbours, at which a choice between them would have a kink. */
function irregular(grid: Grid, phase: number): Field {
  const [columns] = grid.cells;
  const values = new Float64Array(cellCount(grid)).map(
    (_, cell) =>
      0.5 +
      0.5 *
        Math.sin(0.61 * (cell % columns) + phase) *
        Math.cos(0.47 * Math.floor(cell / columns) + phase / 3),
  );
  return toField(values, grid.cells);
}

/** The numbers in a value times 1 + change, and its maps times 1 + change × pattern. Anything else stays. */
function scaled(value: ParameterValue, change: number, pattern: Field): ParameterValue {
  if (value instanceof Array) return value.map((part) => scaled(part, change, pattern)) as ParameterValue;
  if (typeof value === 'number') return value * (1 + change);
  if (!isNdArray(value)) return value;
  return toField(
    (value as Field).data.map((each, cell) => each * (1 + change * pattern.data[cell])),
    pattern.shape,
  );
}

/** The slope by that change. */
function slopeAlong(slope: ParameterSlope, value: unknown, pattern: Field): number {
  if (Array.isArray(value))
    return value.reduce<number>(
      (total, part, index) => total + slopeAlong((slope as ParameterSlope[])[index], part, pattern),
      0,
    );
  if (typeof value === 'number') return value === 0 ? 0 : value * (slope as number);
  if (!isNdArray(value)) return 0;
  return (slope as Field).data.reduce(
    (total, each, cell) => total + each * (value as Field).data[cell] * pattern.data[cell],
    0,
  );
}

/** A few fixed steps from fields that have no ties, and that lie inside their ranges. */
function smoothed({ model: given, options }: Case): Case {
  const { grid } = options;
  const maps = Object.entries(given.parameters).filter(([, value]) => [value].flat().some(isNdArray));
  const model = given.set(
    Object.fromEntries(
      maps.map(([name, value], index) => [name, scaled(value, -0.005, irregular(grid, index))]),
    ),
  );
  const between = (low: number, high: number, phase: number): Field =>
    toField(
      irregular(grid, phase).data.map((share) => low + (high - low) * share),
      grid.cells,
    );
  const initial = { ...options.initial, temperature: between(330, 900, 1), biomass: between(0.3, 0.9, 2) };
  const smooth = {
    ...options,
    initial,
    tolerance: undefined,
    ignition: 'subcell',
    ignitionSwitch: undefined,
  } as const;
  const trial = createSimulation(model, { ...smooth, accuracy: false });
  trial.step();
  return { model, options: { ...smooth, timeStep: trial.time / 2, until: (steps * trial.time) / 2 } };
}

/** Every field counts, and each cell differently. */
function objectiveOf({ equations }: Model): Formula {
  const fields = equations.fields.filter((field) => !flagsOf(equations).includes(field));
  const { temperature, x } = symbols;
  const sizes = [temperature.over(500), ...fields.map(({ name }) => named(name))];
  return sum(sizes.map((size) => size.times(size))).times(x.sin().plus(2));
}

/** By the relative change. At a limit of the range, it goes only the other way. */
function difference(valueAt: (change: number) => number, change: number): number {
  try {
    return (valueAt(change) - valueAt(-change)) / (2 * change);
  } catch (error) {
    if (!(error instanceof WildfireError && error.code === 'invalid-value')) throw error;
    return (3 * valueAt(0) - 4 * valueAt(-change) + valueAt(-2 * change)) / (2 * change);
  }
}

/**
 * The slopes of `runGradient` agree with differences of whole runs to 1e-6, for each parameter and initial field. It takes
 * a few fixed steps from a smooth start. Cases that cross a jump are skipped, since tiny differences miss its share.
 */
export function gradientAgreement(): Invariant {
  const name = 'agreement of the gradient';
  return {
    name,
    check(example) {
      const { model, options } = smoothed(example);
      const formula = objectiveOf(model);
      const recorded = new RecordedRun(name, model, { ...options, accuracy: false }, { formulas: [formula] });
      finish(recorded.simulation.loop.run());
      const size = leastShare * Math.abs(recorded.totalOf(formula));
      const slopes = finish(recorded.slopes({ totals: [{ at: 'end', formula, weight: 1 }] }));
      recorded.close();
      if (recorded.hasJumped) throw new WildfireError('not-applicable', 'The run crosses a jump.');

      const objective = (changed: Model, initial: Case['options']['initial']): number => {
        const simulation = createSimulation(changed, { ...options, initial, accuracy: false });
        simulation.advanceTo(options.until);
        const { state } = simulation;
        return cellValues(changed.equations, formula, state, state.fields).reduce(
          (total, each) => total + each,
          0,
        );
      };
      const pattern = irregular(options.grid, 5);
      const expectSlope = (what: string, slope: number, valueAt: (change: number) => number): void => {
        const agrees = (change: number): boolean =>
          Math.abs(difference(valueAt, change) - slope) <= tolerance * Math.max(size, Math.abs(slope));
        if (!changes.some(agrees))
          throw new Error(
            `The slope by a relative change of ${what} is ${brief(slope, 9)}, but differences give ${brief(difference(valueAt, changes[0]), 9)}.`,
          );
      };
      for (const [parameter, slope] of Object.entries(slopes.parameters)) {
        const value = model.parameters[parameter];
        expectSlope(parameter, slopeAlong(slope, value, pattern), (change) =>
          objective(model.set({ [parameter]: scaled(value, change, pattern) }), options.initial),
        );
      }
      for (const field of ['temperature', 'biomass']) {
        const value = options.initial[field] as Field;
        expectSlope(`the initial ${field}`, slopeAlong(slopes.initial[field], value, pattern), (change) =>
          objective(model, { ...options.initial, [field]: scaled(value, change, pattern) as Field }),
        );
      }
    },
  };
}
