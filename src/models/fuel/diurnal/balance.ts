/** The energy balance of a surface without mass: equation (1) of Saxena et al. */
import { stefanBoltzmann } from '../../../core/constants.js';
import type { Convection } from './convection.js';

/** What one surface is exposed to. The owner rewrites it for each patch and step. */
export class SurfaceBalance {
  /** Of all radiation, in W/m². */
  absorbed = 0.5;
  emissivity = 0.5;
  /** In K. */
  airTemperature = 0.5;
  /** The upward part of its normal. */
  up = 0.5;
  inLee = false;
  /** h, and how fast the net flux falls as the surface warms, in W/(m² K), at the last call of `net`. */
  transfer = 0.5;
  falling = 0.5;

  constructor(private readonly convection: Pick<Convection, 'coefficient' | 'slope'>) {}

  /** The heat that is left to go into the body, in W/m². */
  net(temperature: number): number {
    const excess = temperature - this.airTemperature;
    const cubic = this.emissivity * stefanBoltzmann * temperature * temperature * temperature;
    this.transfer = this.convection.coefficient(excess, this.up, this.inLee);
    this.falling = 4 * cubic + this.convection.slope;
    return this.absorbed - cubic * temperature - this.transfer * excess;
  }
}
