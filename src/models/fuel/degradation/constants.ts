import { checkChoice, defined } from '../../../core/checks.js';
import type { Formula } from '../../../core/formula.js';
import { declareOptions, type OptionTable } from '../../../core/options.js';
import type { Scalar } from '../../../core/varying.js';

/** The kinetics and heats of a fuel. The defaults are those of the user's guide to the Fire Dynamics Simulator (FDS). */
export interface DegradationConstants<Value = number> {
  /** A_w, in √K/s. 6e5 by default. */
  readonly dryingFactor?: Value;
  /** E_w, in J/mol. 48,200 by default. */
  readonly dryingEnergy?: Value;
  /** A_p, in 1/s. 1040 by default. */
  readonly pyrolysisFactor?: Value;
  /** E_p, in J/mol. 61,041 by default. */
  readonly pyrolysisEnergy?: Value;
  /** A_c, in kg/(m² s). 465 by default. */
  readonly charFactor?: Value;
  /** E_c, in J/mol. 68,000 by default. */
  readonly charEnergy?: Value;
  /** The share of the dry fuel that becomes char, ν_char. 0.25 by default. */
  readonly charYield?: Value;
  /** The share of the char that is left as ash, ν_ash. 0.04 by default. */
  readonly ashYield?: Value;
  /** The oxygen that burns a kg of char, ν_O₂, in kg. 1.65 by default. */
  readonly charOxygenDemand?: Value;
  /** Taken up by drying, Δh_w, in J/kg. 2.259e6 by default. */
  readonly vaporisationHeat?: Value;
  /** Taken up by pyrolysis, Δh_p, in J/kg. 418,000 by default. */
  readonly pyrolysisHeat?: Value;
  /** Released by burning char, −Δh_c, in J/kg. 25e6 by default. */
  readonly charHeat?: Value;
  /** Released by the fuel gas when it burns in a flame, in J/kg. 17.4e6 by default. */
  readonly fuelGasHeat?: Value;
  /** c_w, in J/(kg K). 4190 by default. */
  readonly waterSpecificHeat?: Value;
  /** c_gas, in J/(kg K), which turns the transfer of heat into that of oxygen. 1000 by default. */
  readonly gasSpecificHeat?: Value;
  /** `'vanella2021'` changes two defaults to those of that paper's Table 2: a char yield of 0.2, and a fuel gas of 15.6e6 J/kg. */
  readonly preset?: 'fds' | 'vanella2021';
}

type Numeric = Omit<DegradationConstants, 'preset'>;

const energy = { unit: 'J/mol', minimum: 0, suspectBelow: 1000 };
const heat = { unit: 'J/kg', minimum: 0, suspectBelow: 5e4 };
const specificHeat = { unit: 'J/(kg K)', positive: true, suspectBelow: 20 };

const table: OptionTable<Numeric> = {
  dryingFactor: { default: 6e5, symbol: 'A_w', unit: '√K/s', minimum: 0 },
  dryingEnergy: { default: 48_200, symbol: 'E_w', ...energy },
  pyrolysisFactor: { default: 1040, symbol: 'A_p', unit: '1/s', minimum: 0 },
  pyrolysisEnergy: { default: 61_041, symbol: 'E_p', ...energy },
  charFactor: { default: 465, symbol: 'A_c', unit: 'kg/(m² s)', minimum: 0 },
  charEnergy: { default: 68_000, symbol: 'E_c', ...energy },
  charYield: { default: 0.25, symbol: '\\nu_c', positive: true, maximum: 1 },
  ashYield: { default: 0.04, symbol: '\\nu_a', positive: true, maximum: 1 },
  charOxygenDemand: { default: 1.65, symbol: '\\nu_O', minimum: 0 },
  vaporisationHeat: { default: 2.259e6, symbol: 'H_w', ...heat },
  pyrolysisHeat: { default: 418e3, symbol: 'H_p', ...heat, suspectBelow: 5000 },
  charHeat: { default: 25e6, symbol: 'H_c', ...heat },
  fuelGasHeat: { default: 17.4e6, symbol: 'H_g', ...heat },
  waterSpecificHeat: { default: 4190, symbol: 'c_w', ...specificHeat },
  gasSpecificHeat: { default: 1000, symbol: 'c_g', ...specificHeat },
};

const presets = { fds: {}, vanella2021: { charYield: 0.2, fuelGasHeat: 15.6e6 } };

export function constantNames(): string[] {
  return [...Object.keys(table), 'preset'];
}

export function declareConstants(
  label: string,
  options: DegradationConstants<Scalar>,
): Record<keyof Numeric, Formula> {
  const preset = checkChoice(`${label}: preset`, options.preset ?? 'fds', ['fds', 'vanella2021']);
  return declareOptions(table, { ...presets[preset], ...defined(options) });
}
