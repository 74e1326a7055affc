import { checkNumber, checkOptions, defined } from '../../../core/checks.js';
import { airSpecificHeat, gravity } from '../../../core/constants.js';
import { constant, type Formula, type Operand } from '../../../core/formula.js';
import type { Landing } from './landing.js';

/** tan θ of a flame's angle from the vertical, in a wind in m/s. */
export function tiltTangent(wind: Operand, length: Operand): Formula {
  return constant(1.35).times(wind).over(constant(gravity).times(length).sqrt());
}

/** The air that a flame heats. */
export interface Air {
  /** In kg/m³. 1.2 by default. */
  readonly airDensity?: number;
  /** In J/(kg K). 1005 by default. */
  readonly airSpecificHeat?: number;
  /** In K. 300 by default. */
  readonly airTemperature?: number;
}

/** A line of fire, for {@link flameGeometry}. */
export interface Fireline extends Air {
  /** Byram's intensity, I, in W/m. */
  readonly intensity: number;
  /** U, in m/s. 0 by default. */
  readonly wind?: number;
  /** In m/s. 0 by default. Only the convection number needs it. */
  readonly spreadRate?: number;
  /** β₀, the length in m at 1 kW/m, for an empirical law L = β₀ (I/1000)^β₁. By default it comes from theory. */
  readonly coefficient?: number;
  /** β₁. 2/3 by default. */
  readonly exponent?: number;
}

/** The result of {@link flameGeometry}. */
export interface FlameGeometry {
  /** In m. */
  readonly length: number;
  readonly height: number;
  /** From the vertical, in radians. */
  readonly tilt: number;
  /** Of the buoyant gas, in m/s. */
  readonly updraught: number;
  /** κ, the power of the fire over that of the wind. */
  readonly convectionNumber: number;
}

const standardAir = { airDensity: 1.2, airSpecificHeat, airTemperature: 300 };

/** Options with their defaults, each of them positive unless it may be zero. */
function positives<Values extends object>(
  label: string,
  options: object,
  defaults: Values,
  mayBeZero: string[] = [],
): Values {
  checkOptions(label, options, Object.keys(defaults));
  const values = { ...defaults, ...defined(options) };
  for (const [name, value] of Object.entries(values))
    checkNumber(`${label}: ${name}`, value, mayBeZero.includes(name) ? { minimum: 0 } : { positive: true });
  return values;
}

/** The intensity of a flame 1 m long, ρ c_p T √(2g), in W/m. */
function unitIntensity({ airDensity, airSpecificHeat, airTemperature }: Required<Air>): number {
  return airDensity * airSpecificHeat * airTemperature * Math.sqrt(2 * gravity);
}

const required = undefined as unknown as number;

/** The flame of a line of fire, from its energy. Wind and slope lengthen it as they raise the intensity. */
export function flameGeometry(fireline: Fireline): FlameGeometry {
  const defaults = {
    ...standardAir,
    intensity: required,
    wind: 0,
    spreadRate: 0,
    coefficient: 1,
    exponent: 2 / 3,
  };
  const { intensity, wind, spreadRate, exponent, ...air } = positives('flameGeometry', fireline, defaults, [
    'wind',
    'spreadRate',
  ]);
  const theoretical = (intensity / unitIntensity(air)) ** (2 / 3);
  const empirical = fireline.coefficient !== undefined || fireline.exponent !== undefined;
  const length = empirical
    ? checkNumber('flameGeometry: coefficient', fireline.coefficient) * (intensity / 1000) ** exponent
    : theoretical;
  const tilt = Math.atan(tiltTangent(wind, length).value);
  const updraught = Math.sqrt(2 * gravity * theoretical);
  return {
    length,
    height: length * Math.cos(tilt),
    tilt,
    updraught,
    convectionNumber: (updraught / Math.abs(wind - spreadRate)) ** 3,
  };
}

/** The intensity that a flame of a length in m has, in W/m. Over the heat released per m², it is the rate of spread. */
export function intensityOfFlame(length: number, air: Air = {}): number {
  return (
    unitIntensity(positives('intensityOfFlame', air, standardAir)) *
    checkNumber('intensityOfFlame: length', length, { minimum: 0 }) ** 1.5
  );
}

/** Options of {@link firebrandLanding}. The source gives none of the defaults: they are fitted to its published values. */
export interface FirebrandOptions {
  /** U, in m/s. */
  readonly wind: number;
  /** In m. */
  readonly flameLength: number;
  /** Of a firebrand, r, in m. 0.01514 by default. */
  readonly radius?: number;
  /** ρ_f/(ρ C_d), of the firebrand over the air and the drag coefficient. 1240 by default. */
  readonly densityRatio?: number;
  /** H_max, in m. 242.06 by default. */
  readonly loftingHeight?: number;
  /** z_p, the standard score of the farthest landing. 0.47 by default. */
  readonly farthestScore?: number;
}

/** The lognormal law of the distance that firebrands fly, or `null` if the wind is too light to carry any. */
export function firebrandLanding(options: FirebrandOptions): Landing | null {
  const defaults = {
    wind: required,
    flameLength: required,
    radius: 0.01514,
    densityRatio: 1240,
    loftingHeight: 242.06,
    farthestScore: 0.47,
  };
  const { wind, flameLength, radius, densityRatio, loftingHeight, farthestScore } = positives(
    'firebrandLanding',
    options,
    defaults,
    ['wind'],
  );
  const median = loftingHeight * Math.sqrt(1.5 / densityRatio);
  const farthest =
    0.7 * loftingHeight * tiltTangent(wind, flameLength).value +
    (median * wind) / Math.sqrt(radius * gravity);
  return farthest > median ? { median, sigma: Math.log(farthest / median) / farthestScore } : null;
}
