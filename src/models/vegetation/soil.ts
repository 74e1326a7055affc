/** The decay of dead carbon. */
import { zeroCelsius } from '../../core/constants.js';
import { type Formula, type Operand, where } from '../../core/formula.js';
import { type OptionTable, readOptions } from '../../core/options.js';
import { formula } from '../../core/parser.js';

/** How fast a soil decays. As parameters of a law they are `soilRespirationRate` and `soilQ10`. */
export interface SoilConstants {
  /** κ, at 25 °C and the best moisture, in 1/s. */
  readonly respirationRate: number;
  /** How many times faster it decays for each 10 K. */
  readonly q10: number;
}

/** The defaults are those of Cox (2001). A rate per year lies above the maximum. */
export const soilRules = {
  respirationRate: { default: 5e-9, symbol: '\\kappa', unit: '1/s', positive: true, maximum: 1e-6 },
  q10: { default: 2, symbol: 'Q_{10}', minimum: 1, maximum: 10 },
} as const satisfies OptionTable<SoilConstants>;

export function readSoilConstants(label: string, given: Partial<SoilConstants> = {}): SoilConstants {
  return readOptions(label, given, soilRules);
}

/** S_o: the saturation at which soil decays fastest. */
export function bestSaturation(wilting: Formula): Formula {
  return wilting.plus(1).times(0.5);
}

/** κ f_Θ f_T of Cox's equations 16 to 21, in 1/s. Moisture is a share of saturation. */
export function soilDecay(
  { respirationRate, q10 }: Readonly<Record<keyof SoilConstants, Operand>>,
  temperature: Formula,
  saturation: Formula,
  wilting: Formula,
): Formula {
  const best = bestSaturation(wilting);
  const moisture = where(
    saturation.above(best),
    formula`1 - 0.8 * (${saturation} - ${best})`,
    formula`0.2 + 0.8 * max(0, ${saturation} - ${wilting}) / (${best} - ${wilting})`,
  );
  return formula`${respirationRate} * ${moisture} * exp(log(${q10}) / 10 * (${temperature} - ${zeroCelsius + 25}))`;
}
