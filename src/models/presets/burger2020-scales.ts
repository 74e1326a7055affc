import { checkNumber, checkOptions, defined } from '../../core/checks.js';
import { WildfireError } from '../../core/errors.js';
import { checkModel, type Model } from '../../core/model.js';

/** The fuel that a dimensionless model stands for. The defaults are the paper's. */
export interface Burger2020Fuel {
  /** In K. 303. */
  readonly ambientTemperature?: number;
  /** In kg/m³. 100. */
  readonly density?: number;
  /** In J/(kg K). 1000. */
  readonly specificHeat?: number;
  /** In W/(m K). 1. */
  readonly conductivity?: number;
  /** In 1/s. 1e9. */
  readonly preExponential?: number;
}

/** Multiply a dimensionless value by its scale to get SI, and divide to go back. */
export interface Burger2020Scales {
  /** t₀, in s. */
  readonly time: number;
  /** l₀, in m. */
  readonly length: number;
  /** l₀/t₀, in m/s. */
  readonly speed: number;
  /** T = T∞ (1 + εu), in K. */
  toKelvin(temperature: number): number;
  fromKelvin(kelvin: number): number;
}

const paperFuel = {
  ambientTemperature: 303,
  density: 100,
  specificHeat: 1000,
  conductivity: 1,
  preExponential: 1e9,
};

/** The conversion between the variables of a {@link burger2020} model and SI. */
export function burger2020Scales(model: Model, fuel: Burger2020Fuel = {}): Burger2020Scales {
  const label = 'burger2020Scales';
  checkModel(label, model);
  checkOptions(label, fuel, Object.keys(paperFuel));
  const values = { ...paperFuel, ...defined(fuel) };
  for (const [name, value] of Object.entries(values))
    checkNumber(`${label}: ${name}`, value, { positive: true });
  const { epsilon, reactionHeat } = model.parameters;
  if (typeof epsilon !== 'number' || typeof reactionHeat !== 'number') {
    throw new WildfireError(
      'not-applicable',
      `${label} needs a burger2020 model with a uniform epsilon and reactionHeat.`,
    );
  }
  const { ambientTemperature, density, specificHeat, conductivity, preExponential } = values;
  const time = (epsilon / (reactionHeat * preExponential)) * Math.exp(1 / epsilon);
  const length = Math.sqrt((time * conductivity) / (density * specificHeat));
  return {
    time,
    length,
    speed: length / time,
    toKelvin: (temperature) =>
      ambientTemperature * (1 + epsilon * checkNumber('toKelvin: its argument', temperature)),
    fromKelvin: (kelvin) =>
      (checkNumber('fromKelvin: its argument', kelvin) / ambientTemperature - 1) / epsilon,
  };
}
