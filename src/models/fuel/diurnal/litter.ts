/** A bed of litter in layers (Saxena et al.): what it holds, how well it conducts, and what rain does to it. */
import { derivative } from '../../../core/algebra.js';
import { buck1981, saturationPressure, saxenaAirSpecificHeat } from '../../../core/constants.js';
import { type Formula, named } from '../../../core/formula.js';
import { symbols } from '../../../core/parameter.js';
import { type SurfaceAir, surfaceHumidity, windAt } from './air.js';
import { filmConductance, type Litter } from './litter-properties.js';

/** A layer's six unknowns: three temperatures in K, the moisture in kg/kg, the liquid in kg/m², and the pores' vapour in kg/m³. */
export const FUEL = 0;
export const WATER = 1;
export const PORES = 2;
export const MOISTURE = 3;
export const LIQUID = 4;
export const VAPOUR = 5;
export const UNKNOWNS = 6;

/** In s. Liquid wets the fuel at this pace. */
const soakingTime = 3600;

/** In the temperature and the moisture: the vapour pressure at the fuel with its two slopes, and that over liquid with its one. */
export function vapourLaws({
  isothermA,
  isothermB,
}: Required<Litter>): Record<'overFuel' | 'overLiquid', Formula[]> {
  const saturated = saturationPressure(symbols.temperature, buck1981);
  const atFuel = saturated.times(
    surfaceHumidity(symbols.temperature, named('moisture'), isothermA, isothermB),
  );
  return {
    overFuel: [atFuel, derivative(atFuel, 'temperature'), derivative(atFuel, 'moisture')],
    overLiquid: [saturated, derivative(saturated, 'temperature')],
  };
}

/** Of vapour and heat in the pores, in m²/s, at a share of the bed's depth and under a wind at its top in m/s. */
function poreDiffusivity(wind: number, share: number): number {
  // The fit is for light winds in litter. Beyond 1 m²/s the pores are as good as open, and the system stays well scaled.
  return Math.min(1, 2e-5 * Math.exp(2.6 * wind - (2.08 + 2.38 * wind) * share));
}

/** In W/(m K), at a moisture in kg/kg. */
const bedConductivity = (moisture: number): number => 0.14 + 0.2 * moisture;

/** Amounts are for one layer and a m² of ground. */
export class LitterBed {
  readonly count: number;
  /** The dry fuel in kg, the pores in m³, and the fuel's surface in m². */
  readonly mass: number;
  readonly pores: number;
  readonly area: number;
  /** In J/(kg K). */
  readonly specificHeat: number;
  /** For vapour, from the fuel's surface to the pores, in m/s. */
  readonly surfaceConductance: number;
  /** The conductances at the top of each layer: for vapour in m/s, and through the fuel in W/(m² K). */
  readonly mixing: Float64Array;
  readonly conduction: Float64Array;
  /** From the surface to the top layer's fuel and pores, and from any layer's fuel to its pores, in W/(m² K). */
  toFuel = NaN;
  toPores = NaN;
  film = NaN;
  /** Of the present step, in s. */
  width = NaN;
  /** Of the air: its heat capacity in J/(m³ K), and its vapour for each Pa in kg/m³. */
  airCapacity = NaN;
  perPascal = NaN;
  /** The shares that a step takes of the fuel's thirst, and of the liquid that the bed cannot hold. */
  private soaking = NaN;
  private dripping = NaN;
  private readonly thickness: number;

  constructor(private readonly litter: Required<Litter>) {
    const { depth, layers, density, particleDensity } = litter;
    this.count = layers;
    this.thickness = depth / layers;
    this.mass = density * this.thickness;
    this.pores = (1 - density / particleDensity) * this.thickness;
    this.area = (litter.surfaceToVolume * this.mass) / particleDensity;
    this.specificHeat = litter.specificHeat;
    this.surfaceConductance = litter.surfaceConductance * this.area;
    this.mixing = new Float64Array(layers + 1);
    this.conduction = new Float64Array(layers + 1);
  }

  setStep(width: number, air: SurfaceAir): void {
    const { litter, thickness, count, mixing } = this;
    const wind = windAt(air, litter.depth);
    // The surface is only half a layer from the first layer's middle.
    mixing[0] = 2 * (poreDiffusivity(wind, 0.25 / count) / thickness);
    for (let face = 1; face < count; face++) mixing[face] = poreDiffusivity(wind, face / count) / thickness;
    this.width = width;
    this.airCapacity = air.density * saxenaAirSpecificHeat;
    this.film = this.airCapacity * filmConductance(litter) * this.area;
    this.toPores = this.airCapacity * mixing[0];
    this.perPascal = air.vapourPerPascal;
    this.soaking = -Math.expm1(-width / soakingTime);
    this.dripping = -Math.expm1(-width * litter.drainage);
  }

  /** Sets the conduction for the layers that lie in `state` from `start` on, over ground of a resistance in m² K/W. */
  setConduction(state: Float64Array, start: number, groundResistance: number): void {
    const { conduction, thickness, count } = this;
    let above = 0;
    for (let layer = 0; layer < count; layer++) {
      const half = thickness / (2 * bedConductivity(state[start + UNKNOWNS * layer + MOISTURE]));
      if (layer > 0) conduction[layer] = 1 / (above + half);
      else this.toFuel = 1 / half;
      above = half;
    }
    conduction[count] = 1 / (above + groundResistance);
  }

  /**
   * Rain fills the layers from the top, and some soaks into the fuel. What none can hold is shared by all and drips out of
   * the bed: if it dripped from layer to layer, the bed would stay wet for longer the more layers it had. It returns what
   * has dripped out in the step, in kg/m².
   */
  wet(state: Float64Array, start: number, rain: number): number {
    const { mass, litter, count } = this;
    let excess = rain * this.width;
    for (let at = start; at < start + UNKNOWNS * count; at += UNKNOWNS) {
      const liquid = state[at + LIQUID] + excess;
      if (liquid === 0) continue;
      const thirst = mass * Math.max(0, litter.saturation - state[at + MOISTURE]);
      const soaked = Math.min(liquid, thirst * this.soaking);
      state[at + MOISTURE] += soaked / mass;
      state[at + LIQUID] = Math.min(liquid - soaked, mass * litter.storage);
      excess = liquid - soaked - state[at + LIQUID];
    }
    if (excess === 0) return 0;
    const drained = excess * this.dripping;
    for (let layer = 0; layer < count; layer++)
      state[start + UNKNOWNS * layer + LIQUID] += (excess - drained) / count;
    return drained;
  }
}
