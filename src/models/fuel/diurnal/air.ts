/** The air over a surface, and the vapour that is in balance with a fuel. */
import { airGasConstant, buck1981, molarMassRatio, saturationPressure } from '../../../core/constants.js';
import type { Formula, Operand } from '../../../core/formula.js';
import { formula } from '../../../core/parser.js';

export interface SurfaceAir {
  /** In K. */
  readonly temperature: number;
  /** In kg/m³. */
  readonly density: number;
  /** ρ q, in kg/m³. */
  readonly vapour: number;
  /** ρ q for each Pa of vapour pressure. */
  readonly vapourPerPascal: number;
  /** The wind at a height z is this times ln(z/z₀), in m/s. */
  readonly windScale: number;
}

/** In °C. Buck fitted his formula from −20 to 50 °C, and it is within 1% at 60. */
export const airRange = { minimum: -20, maximum: 60 };
/** z₀, in m. This and the next two are from Table 11 of Saxena et al. */
export const roughnessLength = 0.01;
export const screenHeight = 2;
/** In J/kg. */
export const latentHeat = 2.45e6;

/** Of air in balance with a fuel (Nelson 1984). A and B are for an energy in cal/g. */
export function surfaceHumidity(temperature: Operand, moisture: Operand, a: Operand, b: Operand): Formula {
  return formula`exp(${-18.015 / 1.987} / ${temperature} * exp(${a} + ${b} * ${moisture}))`;
}

/** Of the standard atmosphere, in Pa. */
export function pressureAt(elevation: number): number {
  return 101_325 * (1 - 2.25577e-5 * elevation) ** 5.25588;
}

export function windAt({ windScale }: SurfaceAir, height: number): number {
  return windScale * Math.log(Math.max(1, height / roughnessLength));
}

export function airOf(
  measured: Record<'temperature' | 'humidity' | 'wind' | 'windHeight' | 'elevation', number>,
): SurfaceAir {
  const { temperature, humidity, wind, windHeight, elevation } = measured;
  const vapourPerPascal = molarMassRatio / (airGasConstant * temperature);
  return {
    temperature,
    density: pressureAt(elevation) / (airGasConstant * temperature),
    vapour: humidity * saturationPressure(temperature, buck1981).value * vapourPerPascal,
    vapourPerPascal,
    windScale: wind / Math.log(windHeight / roughnessLength),
  };
}
