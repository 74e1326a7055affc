import { checkNumber, checkOptions, defined } from '../../core/checks.js';
import { summarised } from '../../core/display.js';
import { sum } from '../../core/formula.js';
import { createModel, type Model } from '../../core/model.js';
import type { RunResult } from '../../core/result.js';
import { constantNames, type DegradationConstants } from '../../models/fuel/degradation/constants.js';
import { degradationOperators } from '../../models/fuel/degradation/operators.js';
import { eachSolid, type Released, releasedBy, type Solids } from '../../models/fuel/degradation/products.js';
import { type Forcing, kelvinRange } from '../../models/fuel/forcing.js';
import type { Trajectory } from '../../numerics/point/solver.js';
import type { LumpedSystem } from '../../numerics/point/system.js';
import { calculate } from '../../numerics/run/calculation.js';
import { lastState, type Piece, stateAt } from '../../numerics/solvers/collocation.js';
import { checkTimes, drawingTimes, pointSolverOf, systemOf } from './point.js';

/** A fuel and the gas around it. The defaults are a blade of cured grass in gas at 1000 K. */
export interface ExposedFuel extends DegradationConstants {
  /** σ, in 1/m. 9770 by default. */
  readonly surfaceToVolume?: number;
  /** Of the dry solid, ρ₀, in kg/m³. 512 by default. */
  readonly density?: number;
  /** M, in kg of water per kg of dry fuel. 0.063 by default. */
  readonly moisture?: number;
  /** Of the dry fuel, the char and the ash, c, in J/(kg K). 1500 by default. */
  readonly specificHeat?: number;
  /** At the start, in K. 305.15 by default. */
  readonly temperature?: number;
  /** T_g, in K. 1000 by default. */
  readonly gasTemperature?: Forcing;
  /** h, in W/(m² K). 100 by default; {@link particleHeatTransfer} gives it for a wind. */
  readonly heatTransfer?: Forcing;
  /** The mass fraction of oxygen in the gas, Y. 0.23, that of air, by default. */
  readonly oxygen?: Forcing;
  /** The radiation that falls on the fuel, U/4, in W/m². By default that of black surroundings at T_g. */
  readonly irradiance?: Forcing;
  /** When to end, in s. 60 by default. */
  readonly until?: number;
  /** The times to report, in s. By default enough for a smooth curve. */
  readonly saveAt?: readonly number[];
}

/** Options of {@link degradeFuel}. */
export interface DegradeFuelOptions extends ExposedFuel {
  /** ε. 0.9 by default. */
  readonly emissivity?: number;
}

/** What {@link degradeFuel} returns. A time is `Infinity` if the run ends before it. */
export interface Degradation extends RunResult {
  /** In K. */
  readonly peakTemperature: number;
  /** In s. */
  readonly peakTime: number;
  /** When half of the water is gone, in s; 0 if there is none. */
  readonly halfDryingTime: number;
  /** When half of the dry fuel has pyrolysed, in s. */
  readonly halfPyrolysisTime: number;
  readonly final: Solids & { readonly temperature: number };
  readonly released: Released;
  /** The mass loss rate is in kg/s for each kg of the dry fuel at the start. */
  readonly trajectory: Solids<readonly number[]> &
    Readonly<Record<'time' | 'temperature' | 'massLossRate', readonly number[]>>;
}

export function exposureNames(): string[] {
  return [
    'surfaceToVolume',
    'density',
    'moisture',
    'specificHeat',
    'temperature',
    'gasTemperature',
    'heatTransfer',
    'oxygen',
    'irradiance',
    'until',
    'saveAt',
    ...constantNames(),
  ];
}

export const grass = {
  surfaceToVolume: 9770,
  density: 512,
  moisture: 0.063,
  specificHeat: 1500,
  temperature: 305.15,
  until: 60,
  gasTemperature: 1000 as Forcing,
  heatTransfer: 100 as Forcing,
};

/** The model of a bed of such particles, whose ambient temperature is the one at the start. */
export function bedOf(label: string, options: DegradeFuelOptions, packingRatio = 1): Model {
  const { density, specificHeat, temperature, ...rest } = { ...grass, ...defined(options) };
  checkNumber(`${label}: temperature (in K)`, temperature, kelvinRange);
  checkNumber(`${label}: density (in kg/m³)`, density, { positive: true });
  for (const name of [
    'surfaceToVolume',
    'moisture',
    'specificHeat',
    ...constantNames(),
  ] as (keyof ExposedFuel)[])
    if (name !== 'preset' && options[name] !== undefined) checkNumber(`${label}: ${name}`, options[name]);
  return createModel(
    { density: packingRatio * density, specificHeat, ambientTemperature: temperature },
    degradationOperators(label, { ...rest, particleDensity: density }),
  );
}

/** Rounding may leave what is used up just below zero. */
export function solidsOf({ variables }: LumpedSystem, state: Float64Array): Solids {
  return eachSolid((name) => Math.max(0, state[variables.indexOf(name === 'dryFuel' ? 'biomass' : name)]));
}

/** A function that gives the rate at which the solid loses mass, in kg/s for each kg of dry fuel. */
export function massLossOf(system: LumpedSystem): (state: Float64Array) => number {
  const sources = system.uniform.equations.fields.map(({ source }) => source);
  const compiled = system.compile([sum(sources).negate()]);
  const results = new Float64Array(1);
  return (state) => {
    compiled(state, results);
    return results[0];
  };
}

/** When half of a variable is gone: 0 if there was none, and `Infinity` if it never is. */
function halfTime(pieces: readonly Piece[], variable: number): number {
  const half = pieces[0].values[variable] / 2;
  if (half === 0) return 0;
  for (const piece of pieces) {
    const share = piece.firstFall((state) => state[variable] - half);
    if (share !== undefined) return piece.start + share * piece.width;
  }
  return Infinity;
}

function degradationOf(system: LumpedSystem, course: Trajectory, saveAt?: readonly number[]): Degradation {
  const { pieces } = course;
  const time = saveAt?.filter((each) => each <= course.time) ?? drawingTimes(pieces);
  const states = time.map((each) => stateAt(pieces, each));
  const solids = states.map((state) => solidsOf(system, state));
  const trajectory = {
    time,
    temperature: states.map((state) => state[0]),
    ...eachSolid((name) => solids.map((each) => each[name])),
    massLossRate: states.map(massLossOf(system)),
  };
  const end = lastState(pieces);
  const left = solidsOf(system, end);
  return {
    time: course.time,
    peakTemperature: course.peak.value,
    peakTime: course.peakTime,
    halfDryingTime: halfTime(pieces, system.variables.indexOf('water')),
    halfPyrolysisTime: halfTime(pieces, system.biomass),
    final: { temperature: end[0], ...left },
    released: releasedBy(left, (parameter) => system.valueOf(parameter)),
    trajectory: summarised(
      trajectory,
      () => `${time.length} points of ${Object.keys(trajectory).join(', ')}`,
    ),
    warnings: system.uniform.model.warnings,
  };
}

/**
 * Follows one thin particle of fuel in hot gas, as it dries, pyrolyses and burns its char (Vanella et al. 2021).
 *
 * @example
 * ```ts
 * degradeFuel({ gasTemperature: 1000, heatTransfer: 100, until: 10 }).peakTemperature; // 1391.3
 * ```
 */
export function degradeFuel(options: DegradeFuelOptions = {}): Degradation {
  const label = 'degradeFuel';
  checkOptions(label, options, [...exposureNames(), 'emissivity']);
  const { until, saveAt } = checkTimes(label, { ...grass, ...defined(options) });
  const system = systemOf(label, bedOf(label, options));
  const solver = pointSolverOf(system, options.temperature ?? grass.temperature, until);
  const result = (): Degradation => degradationOf(system, solver, saveAt);
  calculate({ label, until, solver, lastGood: () => (solver.time > 0 ? result() : undefined) });
  return result();
}
