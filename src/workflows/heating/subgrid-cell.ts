import { derivative } from '../../core/algebra.js';
import { checkNumber, checkOptions } from '../../core/checks.js';
import { summarised } from '../../core/display.js';
import { brief, type Warning, WildfireError } from '../../core/errors.js';
import { named } from '../../core/formula.js';
import { createModel } from '../../core/model.js';
import type { Progress } from '../../numerics/run/loop.js';
import { inBackground, type Watched } from '../../models/fuel/cell/background.js';
import { FuelCell } from '../../models/fuel/cell/cell.js';
import type { Forcing } from '../../models/fuel/forcing.js';
import { type SubgridConstants, subgridConstants } from '../../models/fuel/subgrid/constants.js';
import { coldestGas, leastDensity, subgridOperators } from '../../models/fuel/subgrid/operators.js';
import { inflow, paperDeviation, type Upwind } from '../../models/fuel/subgrid/upwind.js';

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
export interface SubgridBurn {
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
  readonly warnings: readonly Warning[];
}

const label = 'burnSubgridCell';
const mostSteps = 1e8;
/** Of the fastest relaxation, for each step. Euler's method errs by half of this, and oscillates beyond 1. */
const longestStep = 0.5;

function cellOf(options: SubgridCellOptions): FuelCell {
  const { density = 0.5, specificHeat = 2500, ambientTemperature = 300, cellSize = 1, upwind } = options;
  for (const [name, value] of Object.entries({
    density,
    specificHeat,
    cellSize,
    moisture: options.moisture,
    wind: options.wind,
  }))
    checkNumber(`${label}: ${name}`, value, { positive: true });
  checkNumber(`${label}: ambientTemperature (in K)`, ambientTemperature, {
    minimum: Math.ceil(coldestGas),
    maximum: 350,
  });
  const model = createModel(
    { density, specificHeat, ambientTemperature },
    subgridOperators({ ...options, gasDeviation: options.gasDeviation ?? paperDeviation(upwind) }),
  );
  return new FuelCell(
    label,
    model.with(inflow(`${label}: upwind`, upwind, options.wind / cellSize, model.equations.capacity)),
  );
}

/** A function that refuses a state which the step cannot follow, or for which the model has no meaning. */
function guardOf(cell: FuelCell, timeStep: number): (state: Float64Array) => void {
  const watched = ['temperature', 'wetTemperature', 'dryTemperature', 'oxygen'];
  const slopes = cell.compile(
    watched.map((name) => derivative(cell.rates[cell.variables.indexOf(name)], name).negate()),
  );
  const values = new Float64Array(watched.length);
  return (state) => {
    const when = (): string => `${label}: at ${brief(state[state.length - 1])} s`;
    if (state[0] <= coldestGas)
      throw new WildfireError(
        'invalid-value',
        `${when()} the gas has cooled to 203 K, where its law of viscosity ends.`,
      );
    slopes(state, values);
    const fastest = Math.max(values[0], values[1], values[2], values[3]);
    if (fastest * timeStep <= longestStep) return;
    const remedy = Number.isFinite(fastest) ? `below ${brief(longestStep / fastest / 2, 2)} s` : 'shorter';
    throw new WildfireError(
      'unstable-time-step',
      `${when()} a step of ${brief(timeStep)} s is too long. Make timeStep ${remedy}.`,
    );
  };
}

function* solve(options: SubgridCellOptions): Generator<Progress, SubgridBurn> {
  const until = checkNumber(`${label}: until (in s)`, options.until ?? 600, { positive: true });
  const wanted = checkNumber(`${label}: timeStep (in s)`, options.timeStep ?? 0.001, {
    minimum: until / mostSteps,
  });
  const count = Math.ceil((until / wanted) * (1 - 1e-12));
  const timeStep = until / count;
  const stride = Math.ceil(count / 2000);
  const cell = cellOf(options);
  const { variables, model } = cell;
  const [biomass, dry, dryMean, dryVariance] = ['biomass', 'dryFuel', 'dryTemperature', 'dryVariance'].map(
    (name) => variables.indexOf(name),
  );
  const [density, ignition, ambient] = ['density', 'ignitionTemperature', 'ambientTemperature'].map((name) =>
    cell.valueOf(named(name)),
  );
  const advance = cell.compile(
    variables.map((name, index) => named(name).plus(cell.rates[index].times(timeStep))),
  );
  const update = cell.compile(
    variables.map(
      (name) => model.equations.fields.find((field) => field.name === name)?.update ?? named(name),
    ),
  );
  const guard = guardOf(cell, timeStep);

  const state = cell.start(ambient);
  const stepped = cell.start(ambient);
  const found = {
    evaporationTime: Infinity,
    ignitionTime: Infinity,
    dryDensityAtIgnition: null as number | null,
    peakTemperature: state[dryMean],
  };
  let dried = 0;
  const present = (time: number): SubgridState => {
    const value = (name: string): number => state[variables.indexOf(name)];
    return {
      time,
      gasTemperature: state[0],
      oxygen: value('oxygen'),
      wetDensity: density * Math.max(0, state[biomass] - state[dry]),
      wetTemperature: value('wetTemperature'),
      wetDeviation: Math.sqrt(value('wetVariance')),
      dryDensity: density * state[dry],
      dryTemperature: state[dryMean],
      dryDeviation: Math.sqrt(state[dryVariance]),
      evaporated: options.moisture * density * dried,
      burnt: density * (1 - state[biomass]),
    };
  };
  const takeSteps = (first: number, last: number): void => {
    for (let step = first; step <= last; step++) {
      if (step % 16 === 1 || step === count || timeStep > 0.002) guard(state);
      advance(state, stepped);
      update(stepped, state);
      dried += state[dry] - stepped[dry];
      if (dried > 0) found.evaporationTime = Math.min(found.evaporationTime, step * timeStep);
      found.peakTemperature = Math.max(found.peakTemperature, state[dryMean]);
      const hottest = state[dryMean] + Math.sqrt(3 * state[dryVariance]);
      if (hottest > ignition && found.ignitionTime === Infinity && density * state[dry] > leastDensity) {
        found.ignitionTime = step * timeStep;
        found.dryDensityAtIgnition = density * state[dry];
      }
    }
  };
  const states = [present(0)];
  yield { time: 0, fraction: 0, steps: 0 };
  for (let done = 0; done < count;) {
    takeSteps(done + 1, (done = Math.min(count, done + stride)));
    states.push(present(until * (done / count)));
    yield { time: until * (done / count), fraction: done / count, steps: done };
  }
  const names = Object.keys(states[0]) as (keyof SubgridState)[];
  const trajectory = Object.fromEntries(
    names.map((name) => [name, states.map((each) => each[name])]),
  ) as Record<keyof SubgridState, number[]>;
  return {
    ...found,
    final: states[states.length - 1],
    trajectory: summarised(trajectory, () => `${states.length} points of ${names.join(', ')}`),
    warnings: model.warnings,
  };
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
    'moisture',
    'wind',
    'upwind',
    'gasDeviation',
    'density',
    'specificHeat',
    'ambientTemperature',
    'cellSize',
    'until',
    'timeStep',
    'onProgress',
    'signal',
    ...Object.keys(subgridConstants),
  ]);
  return inBackground(label, solve(options), options);
}
