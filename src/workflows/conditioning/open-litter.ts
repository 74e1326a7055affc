import { checkNumber, checkOptions } from '../../core/checks.js';
import {
  airGasConstant,
  buck1981,
  molarMassRatio,
  saturationPressure,
  saxenaAirSpecificHeat,
} from '../../core/constants.js';
import { summarised } from '../../core/display.js';
import { createModel } from '../../core/model.js';
import { createOperator } from '../../core/operator.js';
import { parameter, symbol, symbols } from '../../core/parameter.js';
import { formula } from '../../core/parser.js';
import { lastState, stateAt } from '../../numerics/solvers/collocation.js';
import { FuelCell, drawingTimes } from '../../models/fuel/cell/cell.js';
import { checkTimes, type Forcing, forcingAt } from '../../models/fuel/forcing.js';
import { airRange, latentHeat, pressureAt, surfaceHumidity } from '../../models/fuel/diurnal/air.js';
import {
  checkLitter,
  filmConductance,
  type Litter,
  waterSpecificHeat,
} from '../../models/fuel/diurnal/litter-properties.js';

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
export interface LitterMoisture {
  readonly moisture: number;
  readonly temperature: number;
  readonly trajectory: Readonly<Record<'time' | 'moisture' | 'temperature', readonly number[]>>;
}

/** Dead fuel in shade, in air of a given temperature and humidity: one layer of {@link conditionFuel}, without sun, rain or ground. */
export function litterMoisture(options: LitterMoistureOptions): LitterMoisture {
  const label = 'litterMoisture';
  checkOptions(label, options, ['moisture', 'airTemperature', 'humidity', 'litter', 'until', 'saveAt']);
  const { until, saveAt } = checkTimes(label, options);
  const litter = checkLitter(`${label}: litter`, options.litter);
  const range = { minimum: airRange.minimum + 273, maximum: airRange.maximum + 274 };
  const first = forcingAt(`${label}: airTemperature (in K)`, options.airTemperature, range)(0);
  const air = parameter('airTemperature', options.airTemperature, { unit: 'K', ...range });
  const humidity = parameter('humidity', options.humidity, { minimum: 0, maximum: 1 });
  const initial = checkNumber(`${label}: moisture (in kg/kg)`, options.moisture, { minimum: 0, maximum: 4 });

  const moisture = symbol('moisture');
  const { temperature } = symbols;
  const atFuel = saturationPressure(temperature, buck1981).times(
    surfaceHumidity(temperature, moisture, litter.isothermA, litter.isothermB),
  );
  const excess = atFuel.minus(humidity.times(saturationPressure(air, buck1981)));
  const unlimited = formula`${litter.surfaceToVolume * litter.surfaceConductance * molarMassRatio} * ${excess} / (${airGasConstant} * ${air})`;
  // The isotherm has some humidity left at no moisture, so drier air may take only what is there, within a second.
  const evaporation = unlimited.min(moisture.times(litter.particleDensity));
  const film = formula`${litter.surfaceToVolume * filmConductance(litter) * saxenaAirSpecificHeat * pressureAt(0)} / (${airGasConstant} * ${air})`;
  const sorption = createOperator({
    name: 'sorption',
    kind: 'moisture',
    fields: { moisture: { initial, minimum: 0 } },
    heatCapacity: formula`density * (specificHeat + ${waterSpecificHeat} * ${moisture})`,
    heating: formula`${film} * (${air} - temperature) - ${latentHeat} * ${evaporation}`,
    sources: { moisture: evaporation.over(symbols.density).negate() },
  });
  const material = {
    density: litter.particleDensity,
    specificHeat: litter.specificHeat,
    ambientTemperature: first,
  };
  const cell = new FuelCell(label, createModel(material, [sorption]));
  const pieces = cell.follow(first, until);
  const time = saveAt ?? drawingTimes(pieces);
  const states = time.map((each) => stateAt(pieces, each));
  const moistureOf = (state: Float64Array): number => Math.max(0, state[cell.variables.indexOf('moisture')]);
  const trajectory = { time, moisture: states.map(moistureOf), temperature: states.map((state) => state[0]) };
  return {
    moisture: moistureOf(lastState(pieces)),
    temperature: lastState(pieces)[0],
    trajectory: summarised(trajectory, () => `${time.length} points of time, moisture, temperature`),
  };
}
