/**
 * Heat and water in a bed of litter: equations (30) to (36) of Saxena et al., with fluxes of our own choosing. A step is
 * one of Euler's implicit method. Newton's method solves it, and each of its iterates conserves the water exactly.
 */
import { derivative } from '../../../core/algebra.js';
import { buck1981, saturationPressure, saxenaAirSpecificHeat } from '../../../core/constants.js';
import { named } from '../../../core/formula.js';
import { symbols } from '../../../core/parameter.js';
import type { Compiled } from '../../../numerics/solvers/system.js';
import { BlockTridiagonal } from '../../../numerics/linear/block-tridiagonal.js';
import { type SurfaceAir, compileLaws, latentHeat, surfaceHumidity, windAt } from './air.js';
import type { SurfaceBalance } from './balance.js';
import { filmConductance, type Litter, waterSpecificHeat } from './litter-properties.js';

/** A layer's six unknowns: three temperatures in K, the moisture in kg/kg, the liquid in kg/m², and the pores' vapour in kg/m³. */
export const FUEL = 0;
export const WATER = 1;
export const PORES = 2;
export const MOISTURE = 3;
export const LIQUID = 4;
export const VAPOUR = 5;
export const UNKNOWNS = 6;

/** From the fuel to the liquid on it, in W/(m² K). */
const contact = 700;
/** In s. Liquid wets the fuel at this pace. */
const soakingTime = 3600;
/** In K. Convergence is quadratic, so after a smaller correction the next would be below 0.001 K. */
const lastWarming = 0.2;
/** In kg/kg. After a smaller correction the next would be below 1e-5. */
const lastWetting = 0.001;
/** In kg/kg. The isotherm bends both ways, and longer corrections could leap to and fro across it. */
const longestWetting = 0.04;
/** Above this moisture the isotherm is flat. */
const flatMoisture = 0.6;

export class LitterSolver {
  /** Per layer and m² of ground: the dry fuel in kg, and the pores in m³. */
  readonly mass: number;
  readonly pores: number;
  /** Of the last step: the flux into the ground in W/m², and the water that left upwards and downwards in kg/m². */
  groundFlux = 0.5;
  evaporated = 0.5;
  drained = 0.5;
  private readonly count: number;
  private readonly thickness: number;
  private readonly area: number;
  private readonly system: BlockTridiagonal;
  /** The vapour pressure at the fuel with its slopes in T and m, and that over liquid with its slope. */
  private readonly overFuel: Compiled;
  private readonly overLiquid: Compiled;
  private readonly point = new Float64Array(2);
  private readonly law = new Float64Array(3);
  private readonly guess: Float64Array;
  /** What the last call did to the layers, and then to the surface. Its neighbour will do much the same, which halves the work. */
  private readonly changes: Float64Array;
  /** For each layer, E and then W and T_w as linear forms: a constant, and factors of T_f, T_a and the vapour. */
  private readonly forms: Float64Array;
  /** The conductances at the top of each layer: for vapour in m/s, and through the fuel in W/(m² K). */
  private readonly mixing: Float64Array;
  private readonly conduction: Float64Array;
  private step = { width: 0.5, airCapacity: 0.5, film: 0.5, perPascal: 0.5, soaking: 0.5, dripping: 0.5 };

  constructor(private readonly litter: Required<Litter>) {
    const { depth, layers, density, particleDensity, isothermA, isothermB } = litter;
    this.count = layers;
    this.thickness = depth / layers;
    this.mass = density * this.thickness;
    this.pores = (1 - density / particleDensity) * this.thickness;
    this.area = (litter.surfaceToVolume * this.mass) / particleDensity;
    const saturated = saturationPressure(symbols.temperature, buck1981);
    const atFuel = saturated.times(
      surfaceHumidity(symbols.temperature, named('moisture'), isothermA, isothermB),
    );
    this.overFuel = compileLaws([atFuel, derivative(atFuel, 'temperature'), derivative(atFuel, 'moisture')]);
    this.overLiquid = compileLaws([saturated, derivative(saturated, 'temperature')]);
    this.changes = new Float64Array(UNKNOWNS * layers + 1);
    this.system = new BlockTridiagonal(layers);
    this.guess = new Float64Array(UNKNOWNS * layers);
    this.forms = new Float64Array(12 * layers);
    this.mixing = new Float64Array(layers + 1);
    this.conduction = new Float64Array(layers + 1);
  }

  setStep(width: number, air: SurfaceAir): void {
    const { litter, thickness, count } = this;
    const wind = windAt(air, litter.depth);
    const airCapacity = air.density * saxenaAirSpecificHeat;
    const diffusivity = (layers: number): number =>
      2e-5 * Math.exp(2.6 * wind - ((2.08 + 2.38 * wind) * layers) / count);
    // The fit is for light winds in litter. Beyond 1 m²/s the pores are as good as open, and the system stays well scaled.
    for (let face = 0; face < count; face++)
      this.mixing[face] = (Math.min(1, diffusivity(face || 0.25)) / thickness) * (face ? 1 : 2);
    this.step = {
      width,
      airCapacity,
      film: airCapacity * filmConductance(litter) * this.area,
      perPascal: air.vapourPerPascal,
      soaking: -Math.expm1(-width / soakingTime),
      dripping: -Math.expm1(-width * litter.drainage),
    };
  }

  /**
   * Rain fills the layers from the top, and some soaks into the fuel. What none can hold is shared by all and drips out of
   * the bed: if it dripped from layer to layer, the bed would stay wet for longer the more layers it had.
   */
  private wet(state: Float64Array, start: number, rain: number): void {
    const { mass, litter, step, count } = this;
    let excess = rain * step.width;
    for (let at = start; at < start + UNKNOWNS * count; at += UNKNOWNS) {
      const liquid = state[at + LIQUID] + excess;
      if (liquid === 0) continue;
      const soaked = Math.min(
        liquid,
        mass * Math.max(0, litter.saturation - state[at + MOISTURE]) * step.soaking,
      );
      state[at + MOISTURE] += soaked / mass;
      state[at + LIQUID] = Math.min(liquid - soaked, mass * litter.storage);
      excess = liquid - soaked - state[at + LIQUID];
    }
    this.drained = excess * step.dripping;
    for (let layer = 0; layer < count; layer++)
      state[start + UNKNOWNS * layer + LIQUID] += (excess - this.drained) / count;
  }

  /** Writes a layer's balances of the fuel's heat, the pores' heat and the vapour, linearised about the guess. */
  private assemble(state: Float64Array, at: number, layer: number): void {
    const { guess, forms, point, law, mass, mixing, conduction, litter } = this;
    const { width, airCapacity, film, perPascal } = this.step;
    const { blocks, sides, couplings } = this.system;
    const own = UNKNOWNS * layer;
    const conductance = litter.surfaceConductance * this.area;
    point[0] = guess[own + FUEL];
    point[1] = guess[own + MOISTURE];
    this.overFuel(point, law);
    let perVapour = conductance / (1 + (conductance * perPascal * law[2] * width) / mass);
    let perKelvin = perVapour * perPascal * law[1];
    let fixed =
      perVapour * perPascal * (law[0] - law[1] * point[0] + law[2] * (state[at + MOISTURE] - point[1]));
    const all = (mass * state[at + MOISTURE]) / width;
    if (point[1] === 0 && fixed + perKelvin * point[0] - perVapour * guess[own + VAPOUR] > all) {
      fixed = all;
      perKelvin = perVapour = 0;
    }
    forms[12 * layer] = fixed;
    forms[12 * layer + 1] = perKelvin;
    forms[12 * layer + 3] = -perVapour;

    const fuelCapacity = (mass * (litter.specificHeat + waterSpecificHeat * state[at + MOISTURE])) / width;
    const volume = this.pores / width;
    const stirring = (layer > 0 ? mixing[layer] : 0) + mixing[layer + 1];
    const first = 9 * layer;
    blocks[first] = fuelCapacity + film + latentHeat * perKelvin + conduction[layer] + conduction[layer + 1];
    blocks[first + 1] = blocks[first + 3] = -film;
    blocks[first + 2] = -latentHeat * perVapour;
    blocks[first + 4] = airCapacity * (volume + stirring) + film;
    blocks[first + 5] = blocks[first + 7] = 0;
    blocks[first + 6] = -perKelvin;
    blocks[first + 8] = volume + stirring + perVapour;
    sides[3 * layer] = fuelCapacity * state[at + FUEL] - latentHeat * fixed;
    sides[3 * layer + 1] = airCapacity * volume * state[at + PORES];
    sides[3 * layer + 2] = volume * state[at + VAPOUR] + fixed;
    couplings[3 * layer] = conduction[layer];
    couplings[3 * layer + 1] = airCapacity * mixing[layer];
    couplings[3 * layer + 2] = mixing[layer];
    if (state[at + LIQUID] > 0) this.assembleLiquid(state, at, layer);
  }

  /** Adds the liquid's part. Its own heat balance gives its temperature in terms of the other three unknowns. */
  private assembleLiquid(state: Float64Array, at: number, layer: number): void {
    const { guess, forms, point, law } = this;
    const { width, film, perPascal } = this.step;
    const { blocks, sides } = this.system;
    point[0] = guess[UNKNOWNS * layer + WATER];
    this.overLiquid(point, law);
    const conductance = this.litter.surfaceConductance * this.area;
    const all = state[at + LIQUID] / width;
    // It is taken to run dry only once a solution has said so: judged by the guess alone, the rounds could circle.
    const lasts =
      guess[UNKNOWNS * layer + LIQUID] > 0 ||
      conductance * (perPascal * law[0] - guess[UNKNOWNS * layer + VAPOUR]) < all;
    const perVapour = lasts ? conductance : 0;
    const perKelvin = perVapour * perPascal * law[1];
    const fixed = lasts ? perVapour * perPascal * law[0] - perKelvin * point[0] : all;
    const capacity = waterSpecificHeat * all;
    const touching = contact * this.area;
    const inverse = 1 / (capacity + touching + film + latentHeat * perKelvin);
    const evaporation = 12 * layer + 4;
    const temperature = 12 * layer + 8;
    forms[temperature] = (capacity * state[at + WATER] - latentHeat * fixed) * inverse;
    forms[temperature + 1] = touching * inverse;
    forms[temperature + 2] = film * inverse;
    forms[temperature + 3] = latentHeat * perVapour * inverse;
    for (let part = 0; part < 4; part++) forms[evaporation + part] = perKelvin * forms[temperature + part];
    forms[evaporation] += fixed;
    forms[evaporation + 3] -= perVapour;
    blocks[9 * layer] += touching;
    blocks[9 * layer + 4] += film;
    for (let row = 0; row < 3; row++) {
      const form = row === 2 ? evaporation : temperature;
      const factor = row === 0 ? touching : row === 1 ? film : 1;
      sides[3 * layer + row] += factor * forms[form];
      for (let column = 0; column < 3; column++)
        blocks[9 * layer + 3 * row + column] -= factor * forms[form + 1 + column];
    }
  }

  /** Takes the linear system's solution for the next guess, and tells whether that is the answer. */
  private accept(state: Float64Array, start: number): boolean {
    const { guess, forms } = this;
    const { width } = this.step;
    const { sides } = this.system;
    let settled = true;
    for (let layer = 0, own = 0; layer < this.count; layer++, own += UNKNOWNS) {
      const fuel = sides[3 * layer];
      const pores = sides[3 * layer + 1];
      const vapour = sides[3 * layer + 2];
      const form = 12 * layer;
      const dried = forms[form] + forms[form + 1] * fuel + forms[form + 3] * vapour;
      const moisture = state[start + own + MOISTURE] - (width * dried) / this.mass;
      const last = guess[own + MOISTURE];
      settled &&=
        Math.abs(fuel - guess[own + FUEL]) < lastWarming &&
        Math.abs(moisture - last) < lastWetting &&
        moisture > -1e-14;
      const lowest = Math.max(0, Math.min(last, flatMoisture) - longestWetting);
      guess[own + MOISTURE] = Math.max(
        lowest,
        last < flatMoisture ? Math.min(moisture, last + longestWetting) : moisture,
      );
      guess[own + FUEL] = guess[own + WATER] = fuel;
      guess[own + PORES] = pores;
      guess[own + VAPOUR] = vapour;
      const liquid = state[start + own + LIQUID];
      if (liquid === 0) continue;
      const left =
        liquid -
        width *
          (forms[form + 4] + forms[form + 5] * fuel + forms[form + 6] * pores + forms[form + 7] * vapour);
      // A guess that ran dry is right only if the next does too.
      settled &&= left > -1e-14 && left > 1e-14 === guess[own + LIQUID] > 0;
      guess[own + LIQUID] = left > 1e-14 ? left : 0;
      if (left > 1e-14)
        guess[own + WATER] =
          forms[form + 8] + forms[form + 9] * fuel + forms[form + 10] * pores + forms[form + 11] * vapour;
    }
    return settled;
  }

  /**
   * Advances the layers that lie in `state` after the surface's temperature, which is at `top`. The ground takes
   * (T − `ground`)/`resistance` from their underside. It returns false if Newton's method fails.
   */
  advance(
    state: Float64Array,
    top: number,
    balance: SurfaceBalance,
    vapour: number,
    rain: number,
    ground: number,
    resistance: number,
  ): boolean {
    const { count, guess, changes, conduction, mixing, system, thickness } = this;
    const { blocks, sides } = system;
    const { airCapacity, width } = this.step;
    const start = top + 1;
    this.wet(state, start, rain);
    for (let index = 0; index < UNKNOWNS * count; index++)
      guess[index] = state[start + index] + changes[index];
    let toFuel = 0;
    let half = 0;
    for (let layer = 0; layer < count; layer++) {
      const own = UNKNOWNS * layer;
      guess[own + MOISTURE] = Math.max(0, guess[own + MOISTURE]);
      guess[own + LIQUID] = state[start + own + LIQUID];
      const above = half;
      half = thickness / (2 * (0.14 + 0.2 * state[start + own + MOISTURE]));
      if (layer > 0) conduction[layer] = 1 / (above + half);
      else toFuel = 1 / half;
    }
    conduction[count] = 1 / (half + resistance);
    const toPores = airCapacity * mixing[0];
    for (let round = 0, venting = 0, surface = state[top] + changes[UNKNOWNS * count]; round < 100; round++) {
      for (let layer = 0; layer < count; layer++) this.assemble(state, start + UNKNOWNS * layer, layer);
      sides[3 * count - 3] += conduction[count] * ground;
      const supply = balance.net(surface) + balance.falling * surface;
      const inverse = 1 / (balance.falling + toFuel + toPores);
      // Vapour crosses the air above as heat does. In calm air h has a cusp, round which the rounds could circle.
      if (round < 4) venting = (mixing[0] * balance.transfer) / (balance.transfer + toPores);
      blocks[0] += toFuel * (1 - toFuel * inverse);
      blocks[1] -= toFuel * toPores * inverse;
      blocks[3] -= toFuel * toPores * inverse;
      blocks[4] += toPores * (1 - toPores * inverse);
      blocks[8] += venting;
      sides[0] += toFuel * supply * inverse;
      sides[1] += toPores * supply * inverse;
      sides[2] += venting * vapour;
      system.solve();
      const before = surface;
      surface = (supply + toFuel * sides[0] + toPores * sides[1]) * inverse;
      if (!this.accept(state, start) || !(Math.abs(surface - before) < lastWarming)) continue;
      changes[UNKNOWNS * count] = surface - state[top];
      state[top] = surface;
      for (let index = 0; index < UNKNOWNS * count; index++) {
        changes[index] = guess[index] - state[start + index];
        state[start + index] = guess[index];
      }
      this.groundFlux = conduction[count] * (sides[3 * count - 3] - ground);
      this.evaporated = width * venting * (sides[2] - vapour);
      return true;
    }
    return false;
  }
}
