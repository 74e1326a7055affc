import { checkNumber, checkOptions } from '../../core/checks.js';
import { WildfireError } from '../../core/errors.js';
import { checkModel, type Model } from '../../core/model.js';

/** The closed forms of Reisch et al. (2024). A speed that has no real value is `null`. */
export interface Reisch2024Estimates {
  /** The bounds (37) on the speed, in m/s. They assume no cooling, no wind and T_pc = T_ac. */
  readonly lowerSpeed: number | null;
  readonly upperSpeed: number | null;
  /** The linearised speed (40), in m/s. It assumes no wind. */
  readonly linearisedSpeed: number | null;
  /** T∞ + ρAH/h, in K, above which a lumped burn must cool. */
  readonly maximumTemperature: number;
}

/**
 * The paper's estimates, from a model's parameters of the same names. They leave out wind, radiation and any other
 * operator; {@link travellingWave} does not. The biomass, 1 by default, enters the linearised speed alone.
 */
export function reisch2024Estimates(
  model: Model,
  options: { readonly biomass?: number } = {},
): Reisch2024Estimates {
  const label = 'reisch2024Estimates';
  checkModel(label, model);
  checkOptions(label, options, ['biomass']);
  const biomass = checkNumber(`${label}: biomass`, options.biomass ?? 1, { minimum: 0, maximum: 1 });
  const read = (name: string, fallback?: number): number => {
    const value = model.parameters[name] ?? fallback;
    if (typeof value === 'number') return value;
    throw new WildfireError(
      'not-applicable',
      `${label} does not apply: it needs a model with a uniform ${name}.`,
    );
  };
  const ambient = read('ambientTemperature');
  const activation = read('activationTemperature');
  const rate = read('preExponential');
  const capacity = read('density') * read('specificHeat');
  const diffusivity = read('conductivity') / capacity;
  const decayRate = read('cooling', 0) / capacity;
  const rise = read('heatingValue') / read('specificHeat');
  const root = (square: number): number | null =>
    square >= 0 && square < Infinity ? Math.sqrt(square) : null;
  // As printed, (37) is right only for C = 1 kJ/(kg K).
  const bound = (factor: number): number | null =>
    root(diffusivity * rate * (rise / (activation - ambient) - 1) * factor);
  const growth =
    ((rise * rate * biomass * activation) / ambient ** 2) * Math.exp(-activation / ambient) - decayRate;
  return {
    lowerSpeed: bound(1 / Math.E),
    upperSpeed: bound(Math.exp(-activation / (ambient + rise))),
    linearisedSpeed: root(4 * diffusivity * growth),
    maximumTemperature: ambient + ((rate * rise) / decayRate || 0),
  };
}
