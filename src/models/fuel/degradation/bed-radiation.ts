/** A bed of particles as layers, which shade and heat each other: the boundary fuel of Vanella et al. (2021). */
import { stefanBoltzmann } from '../../../core/constants.js';
import type { Model } from '../../../core/model.js';
import { createOperator } from '../../../core/operator.js';
import { parameter, symbols } from '../../../core/parameter.js';

/** The parameters by which {@link layerModel} is told of the other layers, in the order of the solver's `LayerExposure`. */
export const exposureParameters = ['stepStart', 'incident', 'incidentRate', 'conducted'] as const;

/** One layer of a bed. Its optical depth is that for diffuse radiation, 2κΔz. */
export function layerModel(bed: Model, opticalDepth: number): Model {
  const [start, incident, incidentRate, conducted] = exposureParameters.map((name) => parameter(name, 0));
  return bed.with(createOperator({ name: 'conduction', kind: 'diffusion', heating: conducted })).set({
    fuelIrradiance: incident.plus(incidentRate.times(symbols.time.minus(start))),
    // A layer shades itself, which makes its exchange with the two streams exact for any thickness.
    fuelEmissivity: -Math.expm1(-opticalDepth) / opticalDepth,
  });
}

const emission = (temperature: number): number => stefanBoltzmann * temperature ** 4;

/** The diffuse flux that goes down and that which goes up, at each face from the top to the ground, in W/m². */
export interface Streams {
  readonly down: readonly number[];
  readonly up: readonly number[];
}

/** In layers of some temperatures, from the top, between an irradiance in W/m² and black ground at a temperature in K. */
export function twoStreams(
  temperatures: readonly number[],
  opticalDepth: number,
  irradiance: number,
  ground: number,
): Streams {
  const passing = Math.exp(-opticalDepth);
  const through = (layers: readonly number[], entering: number): number[] => {
    const fluxes = [entering];
    for (const temperature of layers)
      fluxes.push(passing * fluxes[fluxes.length - 1] + (1 - passing) * emission(temperature));
    return fluxes;
  };
  return {
    down: through(temperatures, irradiance),
    up: through(temperatures.toReversed(), emission(ground)).reverse(),
  };
}

/** The irradiance of each layer's particles, in W/m². */
export function incidentIn({ down, up }: Streams): number[] {
  return up.slice(1).map((fromBelow, layer) => (down[layer] + fromBelow) / 2);
}

/** By how much a change in the irradiance would move a layer's temperature of balance, in K. */
export function radiantWarming(change: number, irradiance: number, temperature: number): number {
  const hottest = Math.max(temperature, (irradiance / stefanBoltzmann) ** 0.25);
  return (change * hottest) / (4 * emission(hottest));
}
