/**
 * The balances of heat and water in litter over a step of Euler's implicit method, linearised about a guess at its end:
 * equations (30) to (36) of Saxena et al., with fluxes of our own choosing. Any solution of them conserves the water exactly.
 */
import type { LayerSystem } from '../../../numerics/column/newton.js';
import type { Compiled } from '../../../numerics/solvers/system.js';
import { latentHeat } from './air.js';
import type { SurfaceBalance } from './balance.js';
import { FUEL, LIQUID, type LitterBed, MOISTURE, PORES, UNKNOWNS, VAPOUR, WATER } from './litter.js';
import { waterSpecificHeat } from './litter-properties.js';

/** A layer's three balances, and the three unknowns that are solved for: two temperatures and the vapour. */
export const OF_FUEL = 0;
export const OF_PORES = 1;
export const OF_VAPOUR = 2;
export const BALANCES = 3;

/** From the fuel to the liquid on it, in W/(m² K). */
const contact = 700;

/** The compiled formulas of `vapourLaws`. */
export interface VapourLaws {
  readonly overFuel: Compiled;
  readonly overLiquid: Compiled;
}

/** A quantity that is linear in a layer's three unknowns. */
class LinearForm {
  fixed = NaN;
  perFuel = NaN;
  perPores = NaN;
  perVapour = NaN;

  at(fuel: number, pores: number, vapour: number): number {
    return this.fixed + this.perFuel * fuel + this.perPores * pores + this.perVapour * vapour;
  }

  /** Adds a multiple of it to the sources of a balance. */
  addTo({ blocks, sides }: LayerSystem, balance: number, factor: number): void {
    const row = BALANCES * balance;
    sides[balance] += factor * this.fixed;
    blocks[row + OF_FUEL] -= factor * this.perFuel;
    blocks[row + OF_PORES] -= factor * this.perPores;
    blocks[row + OF_VAPOUR] -= factor * this.perVapour;
  }
}

/** What follows from a layer's three unknowns. */
interface LayerForms {
  /** From the fuel, E, and from the liquid, W, in kg/(m² s). */
  readonly drying: LinearForm;
  readonly evaporation: LinearForm;
  /** T_w, in K. */
  readonly liquidTemperature: LinearForm;
}

export class LitterBalances {
  readonly forms: readonly LayerForms[];
  /** From the top layer's pores to the air, in m/s. */
  venting = NaN;
  /** The surface's own balance is: temperature × conductance = supply + what the top layer's temperatures give. */
  private supply = NaN;
  private surfaceResistance = NaN;
  private readonly point = new Float64Array(2);
  private readonly law = new Float64Array(3);

  constructor(
    private readonly bed: LitterBed,
    private readonly laws: VapourLaws,
    /** The unknowns of every layer. */
    private readonly guess: Float64Array,
  ) {
    this.forms = Array.from({ length: bed.count }, () => ({
      drying: new LinearForm(),
      evaporation: new LinearForm(),
      liquidTemperature: new LinearForm(),
    }));
  }

  /** Writes a layer's balances of the fuel's heat, the pores' heat and the vapour. It lies in `state` from `at` on. */
  writeLayer(system: LayerSystem, state: Float64Array, at: number, layer: number): void {
    const { guess, point, law, bed } = this;
    const { mass, mixing, conduction, surfaceConductance, width, airCapacity, film, perPascal } = bed;
    const { blocks, sides, couplings } = system;
    const own = UNKNOWNS * layer;
    const temperature = guess[own + FUEL];
    const moisture = guess[own + MOISTURE];
    point[0] = temperature;
    point[1] = moisture;
    this.laws.overFuel(point, law);
    const pressure = law[0];
    const byTemperature = law[1];
    const byMoisture = law[2];
    let perVapour = surfaceConductance / (1 + (surfaceConductance * perPascal * byMoisture * width) / mass);
    let perKelvin = perVapour * perPascal * byTemperature;
    const intercept = pressure - byTemperature * temperature + byMoisture * (state[at + MOISTURE] - moisture);
    let fixed = perVapour * perPascal * intercept;
    const all = (mass * state[at + MOISTURE]) / width;
    if (moisture === 0 && fixed + perKelvin * temperature - perVapour * guess[own + VAPOUR] > all) {
      fixed = all;
      perKelvin = 0;
      perVapour = 0;
    }
    const { drying } = this.forms[layer];
    drying.fixed = fixed;
    drying.perFuel = perKelvin;
    drying.perPores = 0;
    drying.perVapour = -perVapour;

    const fuelCapacity = (mass * (bed.specificHeat + waterSpecificHeat * state[at + MOISTURE])) / width;
    const volume = bed.pores / width;
    const stirring = (layer > 0 ? mixing[layer] : 0) + mixing[layer + 1];
    const first = BALANCES * layer;
    const fuelRow = BALANCES * (first + OF_FUEL);
    const poresRow = BALANCES * (first + OF_PORES);
    const vapourRow = BALANCES * (first + OF_VAPOUR);
    blocks[fuelRow + OF_FUEL] =
      fuelCapacity + film + latentHeat * perKelvin + conduction[layer] + conduction[layer + 1];
    blocks[fuelRow + OF_PORES] = -film;
    blocks[fuelRow + OF_VAPOUR] = -latentHeat * perVapour;
    blocks[poresRow + OF_FUEL] = -film;
    blocks[poresRow + OF_PORES] = airCapacity * (volume + stirring) + film;
    blocks[poresRow + OF_VAPOUR] = 0;
    blocks[vapourRow + OF_FUEL] = -perKelvin;
    blocks[vapourRow + OF_PORES] = 0;
    blocks[vapourRow + OF_VAPOUR] = volume + stirring + perVapour;
    sides[first + OF_FUEL] = fuelCapacity * state[at + FUEL] - latentHeat * fixed;
    sides[first + OF_PORES] = airCapacity * volume * state[at + PORES];
    sides[first + OF_VAPOUR] = volume * state[at + VAPOUR] + fixed;
    couplings[first + OF_FUEL] = conduction[layer];
    couplings[first + OF_PORES] = airCapacity * mixing[layer];
    couplings[first + OF_VAPOUR] = mixing[layer];
    if (state[at + LIQUID] > 0) this.addLiquid(system, state, at, layer);
  }

  /** The liquid's own heat balance gives its temperature in terms of the other three unknowns. */
  private addLiquid(system: LayerSystem, state: Float64Array, at: number, layer: number): void {
    const { guess, point, law } = this;
    const { width, film, perPascal, surfaceConductance, area } = this.bed;
    const own = UNKNOWNS * layer;
    point[0] = guess[own + WATER];
    this.laws.overLiquid(point, law);
    const pressure = law[0];
    const byTemperature = law[1];
    const all = state[at + LIQUID] / width;
    // It is taken to run dry only once a solution has said so: judged by the guess alone, the rounds could circle.
    const lasts =
      guess[own + LIQUID] > 0 || surfaceConductance * (perPascal * pressure - guess[own + VAPOUR]) < all;
    const perVapour = lasts ? surfaceConductance : 0;
    const perKelvin = perVapour * perPascal * byTemperature;
    const fixed = lasts ? perVapour * perPascal * pressure - perKelvin * guess[own + WATER] : all;
    const capacity = waterSpecificHeat * all;
    const touching = contact * area;
    const inverse = 1 / (capacity + touching + film + latentHeat * perKelvin);
    const { evaporation, liquidTemperature } = this.forms[layer];
    liquidTemperature.fixed = (capacity * state[at + WATER] - latentHeat * fixed) * inverse;
    liquidTemperature.perFuel = touching * inverse;
    liquidTemperature.perPores = film * inverse;
    liquidTemperature.perVapour = latentHeat * perVapour * inverse;
    evaporation.fixed = perKelvin * liquidTemperature.fixed + fixed;
    evaporation.perFuel = perKelvin * liquidTemperature.perFuel;
    evaporation.perPores = perKelvin * liquidTemperature.perPores;
    evaporation.perVapour = perKelvin * liquidTemperature.perVapour - perVapour;
    const first = BALANCES * layer;
    system.blocks[BALANCES * (first + OF_FUEL) + OF_FUEL] += touching;
    system.blocks[BALANCES * (first + OF_PORES) + OF_PORES] += film;
    liquidTemperature.addTo(system, first + OF_FUEL, touching);
    liquidTemperature.addTo(system, first + OF_PORES, film);
    evaporation.addTo(system, first + OF_VAPOUR, 1);
  }

  /** Adds the ground, at its temperature in K, to the last layer. */
  addGround({ sides }: LayerSystem, ground: number): void {
    const { count, conduction } = this.bed;
    sides[BALANCES * (count - 1) + OF_FUEL] += conduction[count] * ground;
  }

  /** Adds the surface, at a guessed temperature, and the air's vapour to the first layer. */
  addSurface(
    { blocks, sides }: LayerSystem,
    balance: SurfaceBalance,
    surface: number,
    vapour: number,
    keepsVenting: boolean,
  ): void {
    const { toFuel, toPores, mixing } = this.bed;
    const supply = balance.net(surface) + balance.falling * surface;
    const resistance = 1 / (balance.falling + toFuel + toPores);
    // Vapour crosses the air above as heat does.
    if (!keepsVenting) this.venting = (mixing[0] * balance.transfer) / (balance.transfer + toPores);
    blocks[BALANCES * OF_FUEL + OF_FUEL] += toFuel * (1 - toFuel * resistance);
    blocks[BALANCES * OF_FUEL + OF_PORES] -= toFuel * toPores * resistance;
    blocks[BALANCES * OF_PORES + OF_FUEL] -= toFuel * toPores * resistance;
    blocks[BALANCES * OF_PORES + OF_PORES] += toPores * (1 - toPores * resistance);
    blocks[BALANCES * OF_VAPOUR + OF_VAPOUR] += this.venting;
    sides[OF_FUEL] += toFuel * supply * resistance;
    sides[OF_PORES] += toPores * supply * resistance;
    sides[OF_VAPOUR] += this.venting * vapour;
    this.supply = supply;
    this.surfaceResistance = resistance;
  }

  /** The surface's temperature that goes with a solution, in K. */
  surfaceFor(solution: Float64Array): number {
    const { toFuel, toPores } = this.bed;
    return (this.supply + toFuel * solution[OF_FUEL] + toPores * solution[OF_PORES]) * this.surfaceResistance;
  }
}
