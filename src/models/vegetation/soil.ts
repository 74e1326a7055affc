/** The decay of dead carbon. */
import { zeroCelsius } from '../../core/constants.js';
import { type Formula, where } from '../../core/formula.js';
import { formula } from '../../core/parser.js';

/** κ, at 25 °C and the best moisture, in 1/s. */
const respirationRate = 5e-9;

/** S_o: the saturation at which soil decays fastest. */
export function bestSaturation(wilting: Formula): Formula {
  return wilting.plus(1).times(0.5);
}

/** κ f_Θ f_T of Cox's equations 16 to 21, in 1/s. Moisture is a share of saturation. */
export function soilDecay(temperature: Formula, saturation: Formula, wilting: Formula): Formula {
  const best = bestSaturation(wilting);
  const moisture = where(
    saturation.above(best),
    formula`1 - 0.8 * (${saturation} - ${best})`,
    formula`0.2 + 0.8 * max(0, ${saturation} - ${wilting}) / (${best} - ${wilting})`,
  );
  return formula`${respirationRate} * ${moisture} * exp(${Math.LN2 / 10} * (${temperature} - ${zeroCelsius + 25}))`;
}
