import { checkNumber, checkOptions } from '../../core/checks.js';
import { summarised } from '../../core/display.js';
import { parameter } from '../../core/parameter.js';
import type { RunResult } from '../../core/result.js';
import { airRange } from '../../models/fuel/diurnal/air.js';
import { checkLitter, type Litter } from '../../models/fuel/diurnal/litter-properties.js';
import { openLitterModel } from '../../models/fuel/diurnal/sorption.js';
import { checkForcing, type Forcing } from '../../models/fuel/forcing.js';
import type { Trajectory } from '../../numerics/point/solver.js';
import type { LumpedSystem } from '../../numerics/point/system.js';
import { calculate } from '../../numerics/run/calculation.js';
import { lastState, stateAt } from '../../numerics/solvers/collocation.js';
import { checkTimes, drawingTimes, pointSolverOf, systemOf } from '../heating/point.js';

/** Options of {@link litterMoisture}. */
export interface LitterMoistureOptions {
  /** At the start, in kg of water per kg of dry fuel. */
  readonly moisture: number;
  /** In K. The fuel starts at it. */
  readonly airTemperature: Forcing;
  /** Relative humidity, from 0 to 1. */
  readonly humidity: Forcing;
  readonly litter?: Litter;
  /** When to end, in s. */
  readonly until: number;
  /** The times to report, in s. By default enough for a smooth curve. */
  readonly saveAt?: readonly number[];
}

/** What {@link litterMoisture} returns: the fuel's moisture in kg/kg and its temperature in K, at the end and on the way. */
export interface LitterMoisture extends RunResult {
  readonly moisture: number;
  readonly temperature: number;
  readonly trajectory: Readonly<Record<'time' | 'moisture' | 'temperature', readonly number[]>>;
}

function resultOf(system: LumpedSystem, course: Trajectory, saveAt?: readonly number[]): LitterMoisture {
  const { pieces } = course;
  const time = saveAt?.filter((each) => each <= course.time) ?? drawingTimes(pieces);
  const states = time.map((each) => stateAt(pieces, each));
  const moistureOf = (state: Float64Array): number =>
    Math.max(0, state[system.variables.indexOf('moisture')]);
  const trajectory = { time, moisture: states.map(moistureOf), temperature: states.map((state) => state[0]) };
  return {
    time: course.time,
    moisture: moistureOf(lastState(pieces)),
    temperature: lastState(pieces)[0],
    trajectory: summarised(trajectory, () => `${time.length} points of time, moisture, temperature`),
    warnings: system.uniform.model.warnings,
  };
}

/** Dead fuel in shade, in air of a given temperature and humidity: one layer of {@link conditionFuel}, without sun, rain or ground. */
export function litterMoisture(options: LitterMoistureOptions): LitterMoisture {
  const label = 'litterMoisture';
  checkOptions(label, options, ['moisture', 'airTemperature', 'humidity', 'litter', 'until', 'saveAt']);
  const { until, saveAt } = checkTimes(label, options);
  const litter = checkLitter(`${label}: litter`, options.litter);
  const range = { minimum: airRange.minimum + 273, maximum: airRange.maximum + 274 };
  const first = checkForcing(`${label}: airTemperature (in K)`, options.airTemperature, range).at(0);
  const air = parameter('airTemperature', options.airTemperature, { unit: 'K', ...range });
  const humidity = parameter('humidity', options.humidity, { minimum: 0, maximum: 1 });
  const moisture = checkNumber(`${label}: moisture (in kg/kg)`, options.moisture, { minimum: 0, maximum: 4 });

  const system = systemOf(label, openLitterModel(litter, { air, humidity, temperature: first, moisture }));
  const solver = pointSolverOf(system, first, until);
  const result = (): LitterMoisture => resultOf(system, solver, saveAt);
  calculate({ label, until, solver, lastGood: () => (solver.time > 0 ? result() : undefined) });
  return result();
}
