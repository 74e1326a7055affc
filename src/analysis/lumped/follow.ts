/** Takes a lumped system to a time, or until it has come to rest. */
import { checkNumber, defined } from '../../core/checks.js';
import { WildfireError } from '../../core/errors.js';
import { PointSolver, type Trajectory } from '../../numerics/point/solver.js';
import type { LumpedSystem } from '../../numerics/point/system.js';
import type { PointState } from '../../numerics/point/uniform.js';
import { calculate } from '../../numerics/run/calculation.js';

/** In s. Steps grow tenfold once nothing happens, so this costs a few more. */
export const horizon = 1e12;
/** In s. A reaction of second or third order dies away as a power of the time, and is followed up to this. */
const lastHorizon = 1e24;
/** In s. By then every series must have ended. */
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

/** A variable that still changed in the second half of the time. */
function stillMoving(system: LumpedSystem, { pieces, final, time }: Trajectory): string | undefined {
  const before = (pieces.findLast(({ start }) => start <= time / 2) ?? pieces[0]).values;
  return system.variables.find(
    (name, index) =>
      name !== 'time' && Math.abs(final[index] - before[index]) > 1e-6 * (1 + Math.abs(before[index])),
  );
}

function bringToRest(system: LumpedSystem, solver: PointSolver): void {
  const { uniform, courses } = system;
  if (courses.some(({ knots = [] }) => knots.some((time) => time > restTime)))
    throw uniform.refusal(`a series goes on beyond ${restTime} s. Pass until`);
  for (let moving; (moving = stillMoving(system, solver));) {
    const refusal = uniform.refusal(
      `${moving === 'enthalpy' ? 'the temperature' : moving} never comes to rest. Pass until`,
    );
    if (solver.time >= lastHorizon) throw refusal;
    try {
      for (const end = 2 * solver.time; solver.time < end;) solver.step(end);
    } catch (error) {
      throw error instanceof WildfireError && error.code === 'no-convergence' ? refusal : error;
    }
  }
}

/** Up to {@link horizon} means until it has come to rest. `unit` is the size of what the system varies. */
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
  if (until === horizon) bringToRest(system, solver);
  return solver;
}
