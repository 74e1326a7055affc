/** Constants of nature. Where a source rounds one in its own way, its results depend on that, so its value stands here too. */
import { constant, type Formula, type Operand } from './formula.js';

/** g, in m/s². */
export const gravity = 9.81;
/** g as the medfate book has it. */
export const medfateGravity = 9.8;

/** σ, in W/(m² K⁴). */
export const stefanBoltzmann = 5.670374419e-8;

/** R, in J/(mol K). */
export const gasConstant = 8.314462618;
/** R as it goes with the activation energies in the user's guide to the Fire Dynamics Simulator. */
export const fdsGasConstant = 8.314;
/** R over the molar mass of dry air, in J/(kg K). */
export const airGasConstant = 287.05;
/** The molar mass of water over that of dry air. */
export const molarMassRatio = 0.622;

/** c_p of dry air at 300 K, in J/(kg K). */
export const airSpecificHeat = 1005;
/** c_v of the same. */
export const airSpecificHeatAtConstantVolume = 718;
/** c_p as Table 11 of Saxena et al. has it. */
export const saxenaAirSpecificHeat = 1004.5;
/** c_p as the medfate book has it. */
export const medfateAirSpecificHeat = 1007;

/** 0 °C, in K. */
export const zeroCelsius = 273.15;

/** A fit of Magnus's formula, e = pressure × exp(slope × θ / (θ + offset)), with θ in °C. */
export interface MagnusFit {
  /** In Pa. */
  readonly pressure: number;
  readonly slope: number;
  /** In K. */
  readonly offset: number;
}

export const buck1981: MagnusFit = { pressure: 611, slope: 17.502, offset: 240.97 };
export const alduchovEskridge1996: MagnusFit = { pressure: 610.94, slope: 17.625, offset: 243.04 };

/** The pressure of vapour over water, in Pa, at a temperature in K. */
export function saturationPressure(temperature: Operand, { pressure, slope, offset }: MagnusFit): Formula {
  const kelvin = constant(temperature);
  const exponent = constant(slope)
    .times(kelvin.minus(zeroCelsius))
    .over(kelvin.minus(zeroCelsius - offset));
  return constant(pressure).times(exponent.exp());
}
