/** The number that a gradient is taken of. */
import { namesIn, nodesOf } from '../../core/algebra.js';
import { checkOptions, isRecord, suggest } from '../../core/checks.js';
import { brief, describe, invalid, WildfireError } from '../../core/errors.js';
import { Formula } from '../../core/formula.js';
import { stateNames } from '../../core/gradients.js';
import { cellCount, type Grid } from '../../core/grid.js';
import type { Model } from '../../core/model.js';
import { pointWeights } from '../../core/point-weights.js';
import { resolve } from '../../core/resolve.js';
import { comparisonsOfState } from '../../numerics/adjoint/jumps.js';
import type { RecordedRun } from '../../numerics/adjoint/recorded-run.js';
import { holdsCall } from '../../numerics/adjoint/refusals.js';
import type { Seeds } from '../../numerics/adjoint/seeds.js';
import { fieldNames } from '../../numerics/pde/initial.js';
import type { SensorOptions } from '../../numerics/run/sensors.js';
import { misfitOf } from './misfit.js';
import type { FireObservations } from './observations.js';

/**
 * What to differentiate.
 *
 * - `'burntFraction'`: the share of the fuel that has burnt at the end.
 * - `{ arrivalAt: [x, y] }`: when the fire reaches a point, in s.
 * - A formula, such as `symbols.temperature`: its mean over the cells at the end.
 * - `{ observations }`: half the sum of the squared misfits, each over its uncertainty.
 */
export type Objective =
  | 'burntFraction'
  | { readonly arrivalAt: readonly number[] }
  | Formula
  | { readonly observations: FireObservations };

/** An objective that has been checked. */
export interface CheckedObjective {
  /** What it needs the run to record. They follow the user's own. */
  readonly sensors?: readonly SensorOptions[];
  readonly formulas?: readonly Formula[];
  /** Whether it stays the same if the run goes on for longer. */
  readonly isOfArrival?: boolean;
  measure(recorded: RecordedRun): { value: number; seeds: Seeds };
}

/** Where and when a run takes place. */
export interface RunExtent {
  readonly grid: Grid;
  /** In s. */
  readonly start: number;
  readonly until: number;
  readonly isResumed: boolean;
  /** How many sensors the user has listed. */
  readonly sensors: number;
}

function burntFraction({ isResumed }: RunExtent): CheckedObjective {
  return {
    measure({ run, fuel: formula }) {
      const { initialFuel } = run.resumeState;
      if (!(initialFuel > 0)) return { value: run.burntFraction, seeds: {} };
      // The fuel is weighed with the density at time 0, so that a change in that is no burning.
      const atEnd = { at: 'end', formula, time: 0, weight: -1 / initialFuel } as const;
      const atStart = {
        at: 'start',
        formula,
        time: 0,
        weight: (1 - run.burntFraction) / initialFuel,
      } as const;
      return { value: run.burntFraction, seeds: { totals: isResumed ? [atEnd] : [atEnd, atStart] } };
    },
  };
}

function arrivalAt(label: string, point: unknown, { grid }: RunExtent): CheckedObjective {
  const { cells, weights } = pointWeights(`${label}: objective.arrivalAt`, grid, point);
  return {
    isOfArrival: true,
    measure({ run }) {
      const value = cells.reduce(
        (total, cell, index) => total + weights[index] * run.arrivalTime.data[cell],
        0,
      );
      if (value === Infinity)
        throw new WildfireError(
          'not-applicable',
          `${label}: the fire has not reached all the cells around ${describe(point)} by ${brief(run.time, 7)} s, so its arrival has no slope. ` +
            'Raise until, or check that there is fuel and that the fire spreads.',
        );
      const arrivalTime = new Float64Array(cellCount(grid));
      cells.forEach((cell, index) => (arrivalTime[cell] = weights[index]));
      return { value, seeds: { arrivalTime } };
    },
  };
}

function meanOf(label: string, given: Formula, { equations }: Model, { grid }: RunExtent): CheckedObjective {
  const formula = equations.expand(given);
  const known = [...stateNames(equations), 'x', 'y', 'time'];
  const refusal = (what: string, remedy: string): WildfireError =>
    new WildfireError('not-applicable', `${label}: the objective holds ${what}. ${remedy}`);
  for (const name of namesIn(formula)) {
    if (known.includes(name) || resolve(equations, name)) continue;
    if (name.startsWith('@')) throw refusal('a convolution', 'Let a field gather it, and use that field.');
    const remedy = suggest(name, [...known, ...equations.parameters.keys()]);
    throw new WildfireError(
      'unknown-parameter',
      `${label}: the objective holds ${describe(name)}, which the model lacks. ${remedy}`,
    );
  }
  if (holdsCall(formula)) throw refusal('a plain function', 'Write it as a formula.');
  if (
    comparisonsOfState(equations, formula).length > 0 ||
    nodesOf(formula).some(({ operation }) => operation === 'ignition')
  )
    throw refusal('a comparison of the state, whose jump has no slope', 'Write it with min, max or tanh.');
  const weight = 1 / cellCount(grid);
  return {
    formulas: [formula],
    measure(recorded) {
      const value = weight * recorded.totalOf(formula);
      if (Number.isFinite(value)) return { value, seeds: { totals: [{ at: 'end', formula, weight }] } };
      throw new WildfireError(
        'non-finite',
        `${label}: the objective is ${value} at the end of the run. Check its formula.`,
      );
    },
  };
}

function misfit(label: string, observations: unknown, model: Model, extent: RunExtent): CheckedObjective {
  const { grid, start, until } = extent;
  const checked = misfitOf(`${label}: objective`, observations, grid);
  const { sensors } = checked;
  checked.checkSpan(start, until);
  checked.checkFields(fieldNames(model));
  return {
    sensors,
    measure: ({ run }) =>
      checked.measure({
        grid,
        time: run.time,
        arrivalTime: run.arrivalTime,
        sensors: run.sensors.slice(extent.sensors),
      }),
  };
}

export function checkObjective(
  label: string,
  objective: unknown,
  model: Model,
  extent: RunExtent,
): CheckedObjective {
  if (objective === 'burntFraction') return burntFraction(extent);
  if (objective instanceof Formula) return meanOf(label, objective, model, extent);
  if (isRecord(objective)) {
    checkOptions(`${label}: objective`, objective, ['arrivalAt', 'observations']);
    const { arrivalAt: point, observations } = objective;
    if (observations === undefined && point !== undefined) return arrivalAt(label, point, extent);
    if (point === undefined && observations !== undefined) return misfit(label, observations, model, extent);
  }
  const remedy = typeof objective === 'function' ? 'A plain function cannot be differentiated.' : '';
  throw invalid(
    `${label}: objective`,
    "'burntFraction', { arrivalAt: [x, y] }, a formula or { observations }",
    objective,
    remedy,
  );
}
