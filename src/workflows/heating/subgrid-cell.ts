import { derivative } from '../../core/algebra.js';
import { checkNumber, checkOptions } from '../../core/checks.js';
import { summarised } from '../../core/display.js';
import { brief, WildfireError } from '../../core/errors.js';
import { named } from '../../core/formula.js';
import { createModel, type Model } from '../../core/model.js';
import { readValues } from '../../core/options.js';
import type { RunResult } from '../../core/result.js';
import type { Forcing } from '../../models/fuel/forcing.js';
import { type SubgridConstants, subgridConstants } from '../../models/fuel/subgrid/constants.js';
import {
  coldestGas,
  halfWidth,
  leastDensity,
  subgridOperators,
} from '../../models/fuel/subgrid/operators.js';
import { inflow, paperDeviation, type Upwind } from '../../models/fuel/subgrid/upwind.js';
import { EulerSolver, type EulerWatcher } from '../../numerics/point/euler.js';
import type { LumpedSystem } from '../../numerics/point/system.js';
import { calculateInSlices, type Watched } from '../../numerics/run/calculation.js';
import type { Progress } from '../../numerics/run/loop.js';
import { supervisionNames } from '../../numerics/run/supervision.js';
import { startOf, systemOf } from './point.js';

/** Options of {@link burnSubgridCell}. The defaults are the paper's. */
export interface SubgridCellOptions extends SubgridConstants, Watched {
  /** Of the wet fuel, r, in kg of water per kg of dry fuel. It must be above 0. */
  readonly moisture: number;
  /** U, in m/s. */
  readonly wind: number;
  readonly upwind: Upwind;
  /** √V_g, in K. By default the paper's, which is 49 or 60 K even in ambient gas. */
  readonly gasDeviation?: Forcing;
  /** Of the bed's dry fuel, in kg/m³. 0.5 by default. */
  readonly density?: number;
  /** c_f, in J/(kg K). 2500 by default. */
  readonly specificHeat?: number;
  /** Of the gas and the fuel at the start, and of the sky, in K. 300 by default. */
  readonly ambientTemperature?: number;
  /** Δx, in m. 1 by default. */
  readonly cellSize?: number;
  /** When to end, in s. 600 by default. */
  readonly until?: number;
  /** Of Euler's method, in s. 0.001 by default. */
  readonly timeStep?: number;
}

/** The cell at one time, or at many. Temperatures and their standard deviations are in K, and densities in kg/m³. */
export interface SubgridState<Value = number> {
  readonly time: Value;
  readonly gasTemperature: Value;
  readonly oxygen: Value;
  /** Without its water. */
  readonly wetDensity: Value;
  readonly wetTemperature: Value;
  readonly wetDeviation: Value;
  readonly dryDensity: Value;
  readonly dryTemperature: Value;
  readonly dryDeviation: Value;
  /** The water that has evaporated, ∫F_w dt. */
  readonly evaporated: Value;
  /** The fuel that has burnt, N_f ∫F_f dt. */
  readonly burnt: Value;
}

/** What {@link burnSubgridCell} returns. A time is in s, and is `Infinity` if the run ends before it. */
export interface SubgridBurn extends RunResult {
  /** When water first evaporates. */
  readonly evaporationTime: number;
  /** When the hottest dry fuel first passes the ignition temperature. */
  readonly ignitionTime: number;
  /** In kg/m³; `null` without ignition. */
  readonly dryDensityAtIgnition: number | null;
  /** The highest mean of the dry fuel, in K. It starts at the boiling temperature. */
  readonly peakTemperature: number;
  readonly final: SubgridState;
  /** At about two thousand even times. */
  readonly trajectory: SubgridState<readonly number[]>;
}

const label = 'burnSubgridCell';
const mostSteps = 1e8;
/** Of the fastest relaxation, for each step. Euler's method errs by half of this, and oscillates beyond 1. */
const longestStep = 0.5;
/** In s. Steps up to this long are checked only now and then. */
const shortStep = 0.002;
const stepsPerCheck = 16;
/** About how many times the trajectory holds. */
const keptTimes = 2000;

const cellOptions = {
  moisture: { positive: true },
  wind: { positive: true },
  density: { default: 0.5, positive: true },
  specificHeat: { default: 2500, positive: true },
  ambientTemperature: { default: 300, unit: 'K', minimum: Math.ceil(coldestGas), maximum: 350 },
  cellSize: { default: 1, positive: true },
  until: { default: 600, unit: 's', positive: true },
};

function modelOf(options: SubgridCellOptions): Model {
  const { density, specificHeat, ambientTemperature, cellSize, wind } = readValues(
    label,
    options,
    cellOptions,
  );
  const { upwind } = options;
  const model = createModel(
    { density, specificHeat, ambientTemperature },
    subgridOperators({ ...options, gasDeviation: options.gasDeviation ?? paperDeviation(upwind) }),
  );
  return model.with(inflow(`${label}: upwind`, upwind, wind / cellSize, model.equations.capacity));
}

/** A function that refuses a state which the step cannot follow, or for which the model has no meaning. */
function guardOf(system: LumpedSystem, timeStep: number): (state: Float64Array, time: number) => void {
  const { enthalpy, wetTemperature, dryTemperature, oxygen } = system.rates;
  const watched = Object.entries({ temperature: enthalpy, wetTemperature, dryTemperature, oxygen });
  const writeRelaxations = system.compile(watched.map(([name, rate]) => derivative(rate, name).negate()));
  const relaxations = new Float64Array(watched.length);
  return (state, time) => {
    if (state[0] <= coldestGas)
      throw new WildfireError(
        'invalid-value',
        `${label}: at ${brief(time)} s the gas has cooled to 203 K, where its law of viscosity ends.`,
      );
    writeRelaxations(state, relaxations);
    let fastest = -Infinity;
    for (let index = 0; index < relaxations.length; index++) fastest = Math.max(fastest, relaxations[index]);
    if (fastest * timeStep <= longestStep) return;
    const remedy = Number.isFinite(fastest) ? `below ${brief(longestStep / fastest / 2, 2)} s` : 'shorter';
    throw new WildfireError(
      'unstable-time-step',
      `${label}: at ${brief(time)} s a step of ${brief(timeStep)} s is too long. Make timeStep ${remedy}.`,
    );
  };
}

/** Checks the steps, and notes what happens in them. */
class CellRecord implements EulerWatcher {
  private evaporationTime = Infinity;
  private ignitionTime = Infinity;
  private dryDensityAtIgnition: number | null = null;
  private peakTemperature: number;
  /** The share of the load that has dried. */
  private dried = 0;
  private readonly states: SubgridState[] = [];
  private readonly guard: ReturnType<typeof guardOf>;
  private readonly density: number;
  private readonly moisture: number;
  private readonly ignitionTemperature: number;
  /** The places of the dry fuel's share, mean and variance in the state. */
  private readonly dryShare: number;
  private readonly dryMean: number;
  private readonly dryVariance: number;

  constructor(
    private readonly system: LumpedSystem,
    start: Float64Array,
    private readonly timeStep: number,
    private readonly lastStep: number,
  ) {
    this.guard = guardOf(system, timeStep);
    this.density = system.valueOf(named('density'));
    this.moisture = system.valueOf(named('moisture'));
    this.ignitionTemperature = system.valueOf(named('ignitionTemperature'));
    this.dryShare = system.variables.indexOf('dryFuel');
    this.dryMean = system.variables.indexOf('dryTemperature');
    this.dryVariance = system.variables.indexOf('dryVariance');
    this.peakTemperature = start[this.dryMean];
  }

  before(step: number, state: Float64Array): void {
    if (step % stepsPerCheck === 1 || step === this.lastStep || this.timeStep > shortStep)
      this.guard(state, (step - 1) * this.timeStep);
  }

  after(step: number, state: Float64Array, beforeUpdates: Float64Array): void {
    const time = step * this.timeStep;
    const mean = state[this.dryMean];
    this.dried += state[this.dryShare] - beforeUpdates[this.dryShare];
    if (this.dried > 0 && time < this.evaporationTime) this.evaporationTime = time;
    this.peakTemperature = Math.max(this.peakTemperature, mean);
    if (this.ignitionTime < Infinity) return;
    const hottest = mean + halfWidth * Math.sqrt(state[this.dryVariance]);
    const dryDensity = this.density * state[this.dryShare];
    if (hottest > this.ignitionTemperature && dryDensity > leastDensity) {
      this.ignitionTime = time;
      this.dryDensityAtIgnition = dryDensity;
    }
  }

  /** Adds a state to the trajectory, unless that has reached its time. */
  keep(time: number, state: Float64Array): void {
    if (this.states.at(-1)?.time === time) return;
    const { density } = this;
    const value = (name: string): number => state[this.system.variables.indexOf(name)];
    this.states.push({
      time,
      gasTemperature: state[0],
      oxygen: value('oxygen'),
      wetDensity: density * Math.max(0, value('biomass') - value('dryFuel')),
      wetTemperature: value('wetTemperature'),
      wetDeviation: Math.sqrt(value('wetVariance')),
      dryDensity: density * value('dryFuel'),
      dryTemperature: value('dryTemperature'),
      dryDeviation: Math.sqrt(value('dryVariance')),
      evaporated: this.moisture * density * this.dried,
      burnt: density * (1 - value('biomass')),
    });
  }

  result(): SubgridBurn {
    const { states, evaporationTime, ignitionTime, dryDensityAtIgnition, peakTemperature } = this;
    const final = states[states.length - 1];
    const names = Object.keys(final) as (keyof SubgridState)[];
    const columns = names.map((name) => [name, states.map((each) => each[name])]);
    const trajectory = Object.fromEntries(columns) as SubgridState<number[]>;
    return {
      time: final.time,
      evaporationTime,
      ignitionTime,
      dryDensityAtIgnition,
      peakTemperature,
      final,
      trajectory: summarised(trajectory, () => `${states.length} points of ${names.join(', ')}`),
      warnings: this.system.uniform.model.warnings,
    };
  }
}

/**
 * One cell of {@link subgridFuel} in the gas from a fire upwind, as Marshall et al. ran it.
 *
 * @example
 * ```ts
 * const { ignitionTime } = await burnSubgridCell({ upwind: 'high', wind: 4, moisture: 1 });
 * ```
 */
export async function burnSubgridCell(options: SubgridCellOptions): Promise<SubgridBurn> {
  checkOptions(label, options, [
    ...Object.keys(cellOptions),
    'upwind',
    'gasDeviation',
    'timeStep',
    ...supervisionNames,
    ...Object.keys(subgridConstants),
  ]);
  const { until, ambientTemperature } = readValues(label, options, cellOptions);
  const longest = checkNumber(`${label}: timeStep (in s)`, options.timeStep ?? 0.001, {
    minimum: until / mostSteps,
  });
  const count = Math.ceil((until / longest) * (1 - 1e-12));
  const system = systemOf(label, modelOf(options));
  const start = startOf(system, ambientTemperature);
  const record = new CellRecord(system, start, until / count, count);
  const solver = new EulerSolver(
    system,
    start,
    { until, count, stride: Math.ceil(count / keptTimes) },
    record,
  );
  const keep = (): void => record.keep(solver.time, solver.state());
  const lastGood = (): SubgridBurn => {
    keep();
    return record.result();
  };
  const progress = (ofLoop: Progress): Progress => ({ ...ofLoop, steps: solver.steps });
  await calculateInSlices(
    { label, until, solver, observers: [{ observe: keep }], lastGood, progress },
    options,
  );
  return record.result();
}
