import type { OptionTable } from '../../../core/options.js';

/** The constants of the sub-grid model. Those that the paper omits are FIRETEC's, unless they are said to be ours. */
export interface SubgridConstants<Value = number> {
  /** s_s, in m: two over the surface-to-volume ratio. 0.0006 by default. */
  readonly particleSize?: Value;
  /** In kg/m³. 500 by default. */
  readonly particleDensity?: Value;
  /** γε. 1 by default, which is our choice. */
  readonly fuelEmissivity?: Value;
  /** In K. 373 by default. */
  readonly boilingTemperature?: Value;
  /** In K. 600 by default. */
  readonly ignitionTemperature?: Value;
  /** L, in J/kg. 2.257e6 by default. */
  readonly vaporisationHeat?: Value;
  /** In J/(kg K). 4200 by default. */
  readonly waterSpecificHeat?: Value;
  /** c_F. 0.09 by default, FIRETEC's value for char, which is our choice. */
  readonly reactionConstant?: Value;
  /** H_f, in J per kg of products. 8.91348e6 by default. */
  readonly productHeat?: Value;
  /** The fuel's share of the reactants, N_f. The rest is oxygen. 0.4552 by default. */
  readonly fuelShare?: Value;
  /** The share of the heat of reaction that stays in the dry fuel. 0.25 by default. */
  readonly solidHeatShare?: Value;
  /** The power of 1 − R in the wet fuel's loss of variance. 2 by default, as printed; the whole integral gives 1. */
  readonly evaporationPower?: Value;
}

const heat = { unit: 'J/kg', positive: true, suspectBelow: 5e4 };

export const subgridConstants: OptionTable<SubgridConstants> = {
  particleSize: { default: 0.0006, symbol: 's_s', unit: 'm', positive: true, maximum: 0.05 },
  particleDensity: { default: 500, symbol: '\\rho_p', unit: 'kg/m³', positive: true, suspectBelow: 20 },
  fuelEmissivity: { default: 1, symbol: '\\epsilon', minimum: 0, maximum: 1 },
  boilingTemperature: { default: 373, symbol: 'T_v', unit: 'K', minimum: 273 },
  ignitionTemperature: { default: 600, symbol: 'T_c', unit: 'K', minimum: 373 },
  vaporisationHeat: { default: 2.257e6, symbol: 'L', ...heat },
  waterSpecificHeat: { default: 4200, symbol: 'c_w', unit: 'J/(kg K)', minimum: 0, suspectBelow: 20 },
  reactionConstant: { default: 0.09, symbol: 'c_F', minimum: 0 },
  productHeat: { default: 8.91348e6, symbol: 'H_f', ...heat },
  fuelShare: { default: 0.4552, symbol: 'N_f', minimum: 0.01, maximum: 0.99 },
  solidHeatShare: { default: 0.25, symbol: '\\Theta', minimum: 0, maximum: 1 },
  evaporationPower: { default: 2, symbol: 'n', minimum: 1, maximum: 2 },
};
