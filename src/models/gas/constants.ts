/** The constants of the two-phase model. Its paper gives none of them, so each says where it is from. */
import { checkNumber, defined, type Range } from '../../core/checks.js';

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

const positive = { positive: true };
const notNegative = { minimum: 0 };

const table: Record<keyof GasConstants, readonly [value: number, range: Range]> = {
  depth: [5, { positive: true, maximum: 100 }],
  surfaceToVolume: [4000, { minimum: 0, maximum: 50_000 }],
  fuelDensity: [800, { minimum: 10 }],
  charDensity: [200, { minimum: 10 }],
  ashDensity: [200, { minimum: 10 }],
  fuelSpecificHeat: [2000, { minimum: 100 }],
  charSpecificHeat: [900, { minimum: 100 }],
  ashSpecificHeat: [1000, { minimum: 100 }],
  gasSpecificHeat: [718, { minimum: 300 }],
  ambientTemperature: [300, { minimum: 150 }],
  ambientPressure: [101_325, { minimum: 1e4 }],
  drag: [0.04, notNegative],
  windCoupling: [0.02, notNegative],
  mixingLength: [5, notNegative],
  radiationLength: [1.6, notNegative],
  heatTransfer: [100, notNegative],
  absorption: [1, notNegative],
  layerHeatTransfer: [10, notNegative],
  layerEmissivity: [0.3, { minimum: 0, maximum: 2 }],
  pyrolysisFactor: [3640, notNegative],
  charFactor: [430, notNegative],
  massTransfer: [0.1, positive],
  coFactor: [4e8, notNegative],
};

export const constantNames = Object.keys(table);

export function readConstants(label: string, options: Partial<GasConstants>): GasConstants {
  const given: Record<string, unknown> = defined({
    ...options,
    mixingLength: options.mixingLength ?? options.depth,
  });
  const entries = Object.entries(table).map(([name, [value, range]]) => [
    name,
    checkNumber(`${label}: ${name}`, given[name] ?? value, range),
  ]);
  return Object.fromEntries(entries) as GasConstants;
}
