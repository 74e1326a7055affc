import { checkChoice, checkNumber, checkOptions } from '../../core/checks.js';
import { zeroCelsius } from '../../core/constants.js';
import { WildfireError } from '../../core/errors.js';
import { constant, type Formula, type Operand, where } from '../../core/formula.js';
import { createOperator, type Operator } from '../../core/operator.js';
import type { ParametersOf } from '../../core/parameter-types.js';
import { parameter, symbol, symbols } from '../../core/parameter.js';
import { formula } from '../../core/parser.js';
import type { Scalar } from '../../core/varying.js';
import { papers } from '../papers.js';
import { ignitionOf } from './reaction.js';

/**
 * Options of {@link moisture}. Moisture is kg of water per kg of dry fuel, so 0.2 is 20%. Give `moisture`; or the dead
 * fuel's, as `deadMoisture` or from `humidity`, and with it any live fuel's.
 */
export interface MoistureOptions {
  /** M. */
  readonly moisture?: Scalar;
  readonly deadMoisture?: Scalar;
  /** The air's relative humidity, from 0 to 1, with which dead fuel is in equilibrium at the ambient temperature. */
  readonly humidity?: Scalar;
  readonly liveMoisture?: Scalar;
  /** The share of the fuel that is live, α, from 0 to 1. */
  readonly liveShare?: Scalar;
  /**
   * `'S2M'`, the default, takes up the water's heat evenly from ambient to ignition. `'S3M'` warms the water, and
   * then boils it off over `boilingWidth`.
   */
  readonly variant?: 'S2M' | 'S3M';
  /** T_w, in K. 373 by default. */
  readonly boilingTemperature?: Scalar;
  /** ΔT, in K, for `'S3M'`. 20 by default; 0 is a sharp change of phase. */
  readonly boilingWidth?: Scalar;
  /** c_w, in J/(kg K). 4190 by default. */
  readonly waterSpecificHeat?: Scalar;
  /** L_w, in J/kg. 2.257e6 by default. */
  readonly vaporisationHeat?: Scalar;
  /** Only for a model without an ignition switch: the temperature by which the fuel is dry, in K. */
  readonly ignitionTemperature?: Scalar;
}

export const moistureOptionNames = [
  'moisture',
  'deadMoisture',
  'humidity',
  'liveMoisture',
  'liveShare',
  'variant',
  'boilingTemperature',
  'boilingWidth',
  'waterSpecificHeat',
  'vaporisationHeat',
] satisfies (keyof MoistureOptions)[];

const { temperature, ambientTemperature, density } = symbols;

/** No fuel holds more, so a larger value is probably in per cent. */
export const moistureRange = { unit: 'kg/kg', minimum: 0, maximum: 4 };

/** The sorption isotherm of wood, in the form of Hailwood and Horrobin. */
function isotherm(humidity: Operand, kelvin: Operand): Formula {
  const celsius = constant(kelvin).minus(zeroCelsius);
  const quadratic = (a: number, b: number, c: number): Formula =>
    celsius.times(c).plus(b).times(celsius).plus(a);
  const dissolved = quadratic(0.805, 0.000736, -0.00000273).times(humidity);
  const single = quadratic(6.27, -0.00938, -0.000303).times(dissolved);
  const double = quadratic(1.91, 0.0407, -0.000293).times(single, dissolved);
  const sites = formula`${dissolved} / (1 - ${dissolved}) + (${single} + ${double} * 2) / (${single} + ${double} + 1)`;
  return sites.times(18).over(quadratic(349, 1.29, 0.0135));
}

/** The moisture of dead fuel, in kg/kg, in air of a relative humidity from 0 to 1 and a temperature in K. */
export function equilibriumMoisture(air: {
  readonly humidity: number;
  readonly temperature: number;
}): number {
  checkOptions('equilibriumMoisture', air, ['humidity', 'temperature']);
  return isotherm(
    checkNumber('equilibriumMoisture: humidity', air.humidity, { minimum: 0, maximum: 1 }),
    checkNumber('equilibriumMoisture: temperature (in K)', air.temperature, { minimum: 240, maximum: 373 }),
  ).value;
}

/** M as it is given, or as a formula in its parts. */
function contentOf({ moisture, deadMoisture, humidity, liveMoisture, liveShare }: MoistureOptions): Scalar {
  const hasLive = liveMoisture !== undefined || liveShare !== undefined;
  const ways = [moisture, deadMoisture, humidity].filter((way) => way !== undefined).length;
  if (ways > 1 || (hasLive && moisture !== undefined)) {
    throw new WildfireError(
      'invalid-value',
      'moisture: give just one of moisture, deadMoisture and humidity. Live fuel goes with either of the last two.',
    );
  }
  if (moisture !== undefined || (ways === 0 && !hasLive)) return moisture as Scalar;
  const fromAir = (): Formula =>
    isotherm(
      parameter('humidity', humidity as Scalar, { symbol: '\\phi', minimum: 0, maximum: 1 }),
      ambientTemperature,
    );
  const dead = parameter('deadMoisture', humidity === undefined ? (deadMoisture as Scalar) : fromAir(), {
    ...moistureRange,
    symbol: 'M_\\mathrm{dead}',
  });
  if (!hasLive) return dead;
  const live = parameter('liveMoisture', liveMoisture as Scalar, {
    ...moistureRange,
    symbol: 'M_\\mathrm{live}',
  });
  const share = parameter('liveShare', liveShare as Scalar, { symbol: '\\alpha', minimum: 0, maximum: 1 });
  return formula`${share} * ${live} + (1 - ${share}) * ${dead}`;
}

/**
 * Water in the fuel, as an apparent heat capacity: it must be heated and boiled off before the fuel ignites. The
 * field `wet` is 1 until the cell first reaches the lowest threshold of the model's ignition switches.
 */
export function moisture(options: MoistureOptions): Operator<ParametersOf<MoistureOptions>> {
  return moistureWith(options, 0);
}

/** {@link moisture}, for fuel that must lose `extra` kg/kg beside the parameter `moisture`. */
export function moistureWith(
  options: MoistureOptions,
  extra: Operand,
): Operator<ParametersOf<MoistureOptions>> {
  checkOptions('moisture', options, [...moistureOptionNames, 'ignitionTemperature']);
  const {
    boilingTemperature = 373,
    boilingWidth = 20,
    waterSpecificHeat = 4190,
    vaporisationHeat = 2.257e6,
  } = options;
  const staged = checkChoice('moisture: variant', options.variant ?? 'S2M', ['S2M', 'S3M']) === 'S3M';
  if (!staged && options.boilingWidth !== undefined) {
    throw new WildfireError(
      'invalid-value',
      "moisture: boilingWidth has no effect on S2M. Pass variant: 'S3M'.",
    );
  }
  const content = parameter('moisture', contentOf(options), { ...moistureRange, symbol: 'M' });
  const boiling = parameter('boilingTemperature', boilingTemperature, {
    symbol: 'T_w',
    unit: 'K',
    positive: true,
  });
  const specificHeat = parameter('waterSpecificHeat', waterSpecificHeat, {
    symbol: 'c_w',
    unit: 'J/(kg K)',
    minimum: 0,
    suspectBelow: 20,
  });
  const latent = parameter('vaporisationHeat', vaporisationHeat, {
    symbol: 'L_w',
    unit: 'J/kg',
    minimum: 0,
    suspectBelow: 1e4,
  });
  const half = staged
    ? parameter('boilingWidth', boilingWidth, { symbol: '\\Delta T', unit: 'K', minimum: 0 }).over(2)
    : constant(0);
  const first = boiling.minus(half);
  const last = boiling.plus(half);
  const ignition = ignitionOf(options, 400);
  const wet = symbol('wet');
  const water = density.times(content.plus(extra), symbol('heatedFuel', 1), wet);
  const warming = specificHeat.times(first.minus(ambientTemperature));
  return createOperator({
    name: 'moisture',
    kind: 'moisture',
    citations: [papers.navasMontilla2024],
    fields: { wet: { initial: 1, minimum: 0, maximum: 1 } },
    latentHeat: staged
      ? [
          { from: ambientTemperature, to: first, heat: water.times(warming) },
          { from: first, to: last, heat: water.times(specificHeat.times(half).plus(latent)) },
        ]
      : [{ from: ambientTemperature, to: ignition, heat: water.times(warming.plus(latent)) }],
    updates: { wet: where(temperature.atLeast(ignition), 0, wet) },
    positive: {
      'the gap from the ambient temperature up to boiling': first.minus(ambientTemperature),
      'the gap from boiling up to the ignition temperature': ignition.minus(last),
    },
  });
}
