/** Gives the litter's balances to Newton's method, with the guesses that make it quick and the limits that make it safe. */
import type { Formula } from '../../core/formula.js';
import type { SurfaceBalance } from '../../models/fuel/diurnal/balance.js';
import {
  FUEL,
  LIQUID,
  LitterBed,
  MOISTURE,
  PORES,
  UNKNOWNS,
  VAPOUR,
  vapourLaws,
  WATER,
} from '../../models/fuel/diurnal/litter.js';
import {
  BALANCES,
  LitterBalances,
  OF_FUEL,
  OF_PORES,
  OF_VAPOUR,
} from '../../models/fuel/diurnal/litter-balances.js';
import type { Litter } from '../../models/fuel/diurnal/litter-properties.js';
import { type ImplicitStep, type LayerSystem, NewtonColumn } from '../../numerics/column/newton.js';
import { compileFormulas } from '../../numerics/kernel/pointwise.js';
import type { Compiled } from '../../numerics/solvers/system.js';

/** In K. Convergence is quadratic, so after a smaller correction the next would be below 0.001 K. */
const lastWarming = 0.2;
/** In kg/kg. After a smaller correction the next would be below 1e-5. */
const lastWetting = 0.001;
/** In kg/kg. The isotherm bends both ways, and longer corrections could leap to and fro across it. */
const longestWetting = 0.04;
/** Above this moisture the isotherm is flat. */
const flatMoisture = 0.6;
/** Less water than this is rounding. */
const trace = 1e-14;
/** In calm air h has a cusp, round which the rounds could circle. So after this many the venting is held. */
const ventingRounds = 4;

/** Formulas in the temperature and the moisture, in that order. */
export function compileLaws(formulas: readonly Formula[]): Compiled {
  return compileFormulas(formulas, ['temperature', 'moisture'], { valueOf: () => NaN });
}

/** The steps of any number of patches of one litter, which lie in one array. */
export class LitterStep implements ImplicitStep {
  readonly bed: LitterBed;
  /** Of the last step: the flux into the ground in W/m², and the water that left upwards and downwards in kg/m². */
  groundFlux = NaN;
  evaporated = NaN;
  drained = NaN;
  private readonly balances: LitterBalances;
  private readonly newton: NewtonColumn;
  /** Of the layers' unknowns, and of the surface's temperature. */
  private readonly guess: Float64Array;
  private surface = NaN;
  /** What the last step did to each. Its neighbour's will do much the same, which halves the work. */
  private readonly changes: Float64Array;
  private surfaceChange = 0;
  /** Of the present patch: where its layers start, the air's vapour, and the ground's temperature. */
  private start = 0;
  private vapour = NaN;
  private ground = NaN;

  constructor(
    litter: Required<Litter>,
    private readonly state: Float64Array,
    private readonly exposure: SurfaceBalance,
  ) {
    const { overFuel, overLiquid } = vapourLaws(litter);
    const laws = { overFuel: compileLaws(overFuel), overLiquid: compileLaws(overLiquid) };
    this.bed = new LitterBed(litter);
    this.guess = new Float64Array(UNKNOWNS * litter.layers);
    this.changes = new Float64Array(UNKNOWNS * litter.layers);
    this.balances = new LitterBalances(this.bed, laws, this.guess);
    this.newton = new NewtonColumn(litter.layers);
  }

  /**
   * Advances the layers that lie after a surface's temperature, which is at `top`. The ground takes
   * (T − `ground`)/`resistance` from their underside. It returns false if Newton's method fails.
   */
  advance(top: number, vapour: number, rain: number, ground: number, resistance: number): boolean {
    const { state, bed, guess, changes } = this;
    const start = top + 1;
    this.start = start;
    this.vapour = vapour;
    this.ground = ground;
    this.drained = bed.wet(state, start, rain);
    bed.setConduction(state, start, resistance);
    this.surface = state[top] + this.surfaceChange;
    for (let index = 0; index < guess.length; index++) guess[index] = state[start + index] + changes[index];
    for (let own = 0; own < guess.length; own += UNKNOWNS) {
      guess[own + MOISTURE] = Math.max(0, guess[own + MOISTURE]);
      guess[own + LIQUID] = state[start + own + LIQUID];
    }
    if (!this.newton.solve(this)) return false;
    this.surfaceChange = this.surface - state[top];
    state[top] = this.surface;
    for (let index = 0; index < guess.length; index++) {
      changes[index] = guess[index] - state[start + index];
      state[start + index] = guess[index];
    }
    this.groundFlux = bed.conduction[bed.count] * (guess[guess.length - UNKNOWNS + FUEL] - ground);
    this.evaporated = bed.width * this.balances.venting * (guess[VAPOUR] - vapour);
    return true;
  }

  linearise(system: LayerSystem, round: number): void {
    const { balances, state, start } = this;
    for (let layer = 0; layer < this.bed.count; layer++)
      balances.writeLayer(system, state, start + UNKNOWNS * layer, layer);
    balances.addGround(system, this.ground);
    balances.addSurface(system, this.exposure, this.surface, this.vapour, round >= ventingRounds);
  }

  accept(solution: Float64Array): boolean {
    const { guess, state, start, balances } = this;
    const { width, mass, count } = this.bed;
    const surface = balances.surfaceFor(solution);
    let settled = Math.abs(surface - this.surface) < lastWarming;
    this.surface = surface;
    for (let layer = 0; layer < count; layer++) {
      const own = UNKNOWNS * layer;
      const forms = balances.forms[layer];
      const fuel = solution[BALANCES * layer + OF_FUEL];
      const pores = solution[BALANCES * layer + OF_PORES];
      const vapour = solution[BALANCES * layer + OF_VAPOUR];
      const moisture = state[start + own + MOISTURE] - (width * forms.drying.at(fuel, pores, vapour)) / mass;
      const last = guess[own + MOISTURE];
      settled &&=
        Math.abs(fuel - guess[own + FUEL]) < lastWarming &&
        Math.abs(moisture - last) < lastWetting &&
        moisture > -trace;
      const lowest = Math.max(0, Math.min(last, flatMoisture) - longestWetting);
      const highest = last < flatMoisture ? last + longestWetting : Infinity;
      guess[own + MOISTURE] = Math.max(lowest, Math.min(moisture, highest));
      guess[own + FUEL] = fuel;
      guess[own + WATER] = fuel;
      guess[own + PORES] = pores;
      guess[own + VAPOUR] = vapour;
      const liquid = state[start + own + LIQUID];
      if (liquid === 0) continue;
      const left = liquid - width * forms.evaporation.at(fuel, pores, vapour);
      const lasts = left > trace;
      const wasToLast = guess[own + LIQUID] > 0;
      // A guess that ran dry is right only if the next does too.
      settled &&= left > -trace && lasts === wasToLast;
      guess[own + LIQUID] = lasts ? left : 0;
      if (lasts) guess[own + WATER] = forms.liquidTemperature.at(fuel, pores, vapour);
    }
    return settled;
  }
}
