import { checkNumber, checkOptions, defined } from '../../core/checks.js';
import { summarised } from '../../core/display.js';
import type { Warning } from '../../core/errors.js';
import { sum } from '../../core/formula.js';
import { createModel, type Model } from '../../core/model.js';
import { symbol } from '../../core/parameter.js';
import { lastState, type Piece, stateAt } from '../../numerics/solvers/collocation.js';
import { FuelCell, drawingTimes, firstFall } from '../../models/fuel/cell/cell.js';
import { checkTimes, type Forcing, kelvinRange } from '../../models/fuel/forcing.js';
import { constantNames, type DegradationConstants } from '../../models/fuel/degradation/constants.js';
import { degradationOperators } from '../../models/fuel/degradation/operators.js';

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

/** What a fuel consists of, each in kg per kg of the dry fuel at the start. */
export interface Solids<Value = number> {
  readonly water: Value;
  readonly dryFuel: Value;
  readonly char: Value;
  readonly ash: Value;
}

/** What has passed to the gas, for each kg of the dry fuel at the start. Masses are in kg. */
export interface Released {
  readonly vapour: number;
  readonly fuelGas: number;
  readonly carbonDioxide: number;
  /** Negative, since the char takes it. */
  readonly oxygen: number;
  /** Of the char that has burnt, and of the fuel gas once it burns, in J. */
  readonly heat: number;
}

/** What {@link degradeFuel} returns. A time is `Infinity` if the run ends before it. */
export interface Degradation {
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
  readonly warnings: readonly Warning[];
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
export function solidsOf({ variables }: FuelCell, state: Float64Array): Solids {
  const [water, dryFuel, char, ash] = ['water', 'biomass', 'char', 'ash'].map((name) =>
    Math.max(0, state[variables.indexOf(name)]),
  );
  return { water, dryFuel, char, ash };
}

export function releasedBy(cell: FuelCell, { water, dryFuel, char }: Solids): Released {
  const value = (name: string): number => cell.valueOf(symbol(name));
  const fuelGas = (1 - value('charYield')) * (1 - dryFuel);
  const burnt = value('charYield') * (1 - dryFuel) - char;
  return {
    vapour: value('moisture') - water,
    fuelGas,
    carbonDioxide: (1 + value('charOxygenDemand') - value('ashYield')) * burnt,
    oxygen: 0 - value('charOxygenDemand') * burnt,
    heat: value('fuelGasHeat') * fuelGas + value('charHeat') * burnt,
  };
}

/** A function that gives the rate of the temperature, and that at which the solid loses mass. */
export function trendOf(cell: FuelCell): (state: Float64Array) => Float64Array {
  const compiled = cell.compile([cell.rates[0], sum(cell.rates.slice(1, -1)).negate()]);
  const results = new Float64Array(2);
  return (state) => (compiled(state, results), results);
}

/** The highest temperature, and when it is first reached. */
function peakOf(pieces: readonly Piece[], warming: (state: Float64Array) => number): [number, number] {
  let peak = pieces[0].values[0];
  let time = 0;
  for (const piece of pieces) {
    for (const share of [piece.firstFall(warming) ?? 1, 1]) {
      const [temperature] = piece.at(share);
      if (temperature > peak * (1 + 1e-9)) {
        peak = temperature;
        time = piece.start + share * piece.width;
      }
    }
  }
  return [peak, time];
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
  const cell = new FuelCell(label, bedOf(label, options));
  const pieces = cell.follow(options.temperature ?? grass.temperature, until);
  const trend = trendOf(cell);
  const [peakTemperature, peakTime] = peakOf(pieces, (state) => trend(state)[0]);
  const halfTime = (name: string): number => {
    const index = cell.variables.indexOf(name);
    const half = pieces[0].values[index] / 2;
    return half === 0 ? 0 : firstFall(pieces, (state) => state[index] - half);
  };
  const time = saveAt ?? drawingTimes(pieces);
  const states = time.map((each) => stateAt(pieces, each));
  const solids = states.map((state) => solidsOf(cell, state));
  const [water, dryFuel, char, ash] = (['water', 'dryFuel', 'char', 'ash'] as const).map((name) =>
    solids.map((each) => each[name]),
  );
  const temperature = states.map((state) => state[0]);
  const trajectory = {
    time,
    temperature,
    water,
    dryFuel,
    char,
    ash,
    massLossRate: states.map((state) => trend(state)[1]),
  };
  const end = lastState(pieces);
  return {
    peakTemperature,
    peakTime,
    halfDryingTime: halfTime('water'),
    halfPyrolysisTime: halfTime('biomass'),
    final: { temperature: end[0], ...solidsOf(cell, end) },
    released: releasedBy(cell, solidsOf(cell, end)),
    trajectory: summarised(
      trajectory,
      () => `${time.length} points of ${Object.keys(trajectory).join(', ')}`,
    ),
    warnings: cell.model.warnings,
  };
}
