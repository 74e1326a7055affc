/** Takes a lumped system to a time, or until it has come to rest. */
import { checkNumber, defined } from '../../core/checks.js';
import { PointSolver, type Trajectory } from '../../numerics/point/solver.js';
import type { LumpedSystem } from '../../numerics/point/system.js';
import type { PointState } from '../../numerics/point/uniform.js';
import { calculate } from '../../numerics/run/calculation.js';

/** In s. Steps grow tenfold once nothing happens, so this costs a few more. */
export const horizon = 1e12;
/** In s. By then all must have come to rest. */
const restTime = horizon / 2;
const tolerance = 1e-10;

export function checkUntil(label: string, until?: number): number {
  return until === undefined
    ? horizon
    : checkNumber(`${label}: until (in s)`, until, { positive: true, maximum: horizon });
}

function scalesOf({ variables, varied }: LumpedSystem, start: Float64Array, unit: number): number[] {
  const scales = variables.map((name) => (name === 'enthalpy' ? 1 : 1e-6));
  if (varied === undefined) return scales;
  // Variations cross zero, so they are held to the size of their variable over that of the parameter.
  return [...scales, ...variables.map((_, index) => (1 + Math.abs(start[index])) / unit)];
}

function requireRest(system: LumpedSystem, { pieces, final }: Trajectory): void {
  if (system.courses.some(({ knots = [] }) => knots.some((time) => time > restTime)))
    throw system.uniform.refusal(`a series goes on beyond ${restTime} s. Pass until`);
  const before = (pieces.findLast(({ start }) => start <= restTime) ?? pieces[0]).values;
  const moving = system.variables.find(
    (name, index) =>
      name !== 'time' && Math.abs(final[index] - before[index]) > 1e-6 * (1 + Math.abs(before[index])),
  );
  if (!moving) return;
  throw system.uniform.refusal(
    `${moving === 'enthalpy' ? 'the temperature' : moving} never comes to rest. Pass until`,
  );
}

/** At {@link horizon}, it must have come to rest. `unit` is the size of what the system varies. */
export function integrateFrom(
  system: LumpedSystem,
  start: PointState,
  until = horizon,
  unit = 1,
): Trajectory {
  const { uniform } = system;
  const state = system.stateOf(uniform.complete(start), Object.keys(defined(start)));
  const solver = new PointSolver(system, state, until, { tolerance, scales: scalesOf(system, state, unit) });
  calculate({ label: uniform.label, until, solver });
  if (until === horizon) requireRest(system, solver);
  return solver;
}
