/** The constants of the two-phase model. Its paper gives none of them, so each says where it is from. */
import { airSpecificHeatAtConstantVolume } from '../../core/constants.js';
import type { OptionTable } from '../../core/options.js';
import { symbol } from '../../core/parameter.js';
import type { Scalar } from '../../core/varying.js';

/** The constants of {@link twoPhaseGas}. "Ours" marks a value that is neither measured nor fitted. */
export interface GasConstants {
  /** h, of the layer, in m. Ours: 5. */
  readonly depth: number;
  /** s, of the particles, in 1/m. Morvan and Dupuy (2001): 4000. */
  readonly surfaceToVolume: number;
  /** ρ₁, in kg/m³. Morvan and Dupuy: 800. */
  readonly fuelDensity: number;
  /** ρ₂ and ρ₃, in kg/m³. Ours: 200. */
  readonly charDensity: number;
  readonly ashDensity: number;
  /** In J/(kg K). Ours: 2000, 900 and 1000. */
  readonly fuelSpecificHeat: number;
  readonly charSpecificHeat: number;
  readonly ashSpecificHeat: number;
  /** c_v of the gas, in J/(kg K). That of air: 718. */
  readonly gasSpecificHeat: number;
  /** T_a, in K. Ours: 300. */
  readonly ambientTemperature: number;
  /** In Pa. 101,325. */
  readonly ambientPressure: number;
  /** c_d. Ours: 0.04. */
  readonly drag: number;
  /** ξ: how strongly the wind above pulls, in 1/m. Ours: 0.02. */
  readonly windCoupling: number;
  /** Of the turbulence, in m. The paper's choice is the depth. */
  readonly mixingLength: number;
  /** l_s: how far radiation reaches, in m. Ours: 1.6. */
  readonly radiationLength: number;
  /** Between the gas and a m² of the particles, in W/(m² K). Ours: 100. */
  readonly heatTransfer: number;
  /** κ over the particles' surface in a m³. Ours: 1. */
  readonly absorption: number;
  /** Through the top and the bottom of the layer, in W/(m² K). Ours: 10. */
  readonly layerHeatTransfer: number;
  /** Of the layer. Ours: 0.3. */
  readonly layerEmissivity: number;
  /** Of pyrolysis, in 1/s. Morvan and Dupuy: 3640. */
  readonly pyrolysisFactor: number;
  /** Of the burning of char and soot, in m/s. Morvan and Dupuy: 430. */
  readonly charFactor: number;
  /** k_m: how fast oxygen reaches the char, in m/s. Ours: 0.1. */
  readonly massTransfer: number;
  /** Of the burning of CO, in 1/s. Ours: 4e8. */
  readonly coFactor: number;
}

export const gasConstants: OptionTable<Record<keyof GasConstants, Scalar>> = {
  depth: { default: 5, symbol: 'h', unit: 'm', positive: true, maximum: 100 },
  surfaceToVolume: { default: 4000, symbol: 's', unit: '1/m', minimum: 0, maximum: 50_000 },
  fuelDensity: { default: 800, symbol: '\\rho_1', unit: 'kg/m³', minimum: 10 },
  charDensity: { default: 200, symbol: '\\rho_2', unit: 'kg/m³', minimum: 10 },
  ashDensity: { default: 200, symbol: '\\rho_3', unit: 'kg/m³', minimum: 10 },
  fuelSpecificHeat: { default: 2000, symbol: 'c_1', unit: 'J/(kg K)', minimum: 100 },
  charSpecificHeat: { default: 900, symbol: 'c_2', unit: 'J/(kg K)', minimum: 100 },
  ashSpecificHeat: { default: 1000, symbol: 'c_3', unit: 'J/(kg K)', minimum: 100 },
  gasSpecificHeat: {
    default: airSpecificHeatAtConstantVolume,
    symbol: 'c_v',
    unit: 'J/(kg K)',
    minimum: 300,
  },
  ambientTemperature: { default: 300, symbol: 'T_a', unit: 'K', minimum: 150 },
  ambientPressure: { default: 101_325, symbol: 'p_a', unit: 'Pa', minimum: 1e4 },
  drag: { default: 0.04, symbol: 'c_d', minimum: 0 },
  windCoupling: { default: 0.02, symbol: '\\xi', unit: '1/m', minimum: 0 },
  mixingLength: { default: symbol('depth'), symbol: 'l', unit: 'm', minimum: 0 },
  radiationLength: { default: 1.6, symbol: 'l_s', unit: 'm', minimum: 0 },
  heatTransfer: { default: 100, symbol: '\\alpha_s', unit: 'W/(m² K)', minimum: 0 },
  absorption: { default: 1, symbol: '\\kappa_s', minimum: 0 },
  layerHeatTransfer: { default: 10, symbol: '\\alpha_l', unit: 'W/(m² K)', minimum: 0 },
  layerEmissivity: { default: 0.3, symbol: '\\varepsilon_l', minimum: 0, maximum: 2 },
  pyrolysisFactor: { default: 3640, symbol: 'A_p', unit: '1/s', minimum: 0 },
  charFactor: { default: 430, symbol: 'A_c', unit: 'm/s', minimum: 0 },
  massTransfer: { default: 0.1, symbol: 'k_m', unit: 'm/s', positive: true },
  coFactor: { default: 4e8, symbol: 'A_1', unit: '1/s', minimum: 0 },
};
