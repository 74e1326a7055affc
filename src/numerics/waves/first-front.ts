import { basisOf } from '../solvers/collocation.js';
import { budgetOf, type FlameEstimate, flameAt } from './flame.js';
import type { Front } from './front.js';
import { fuel, heat, type WaveMedium } from './medium.js';
import { remesh, type MeshFineness } from './mesh.js';
import { settings } from './moving-frame.js';
import { rough, settle, type Settled } from './settle.js';

/** While the sources are off, the ends of the mesh stay where the sketch put them. */
const sketchy: MeshFineness = { ...rough, jump: 0.1, tails: { ahead: Infinity, behind: Infinity } };

/** The temperatures of a sketch, as shares of the rise, from the burnt side down. They crowd at both ends. */
const shares = Array.from({ length: 81 }, (_, index) => 1 / (1 + Math.exp(index / 4.5 - 7)));

/**
 * The front of a medium whose sources, but for that of the biomass, are turned off, and whose boost brings the fuel
 * to a given temperature. Its heat is conserved, so the flux follows from the temperature and the biomass:
 *
 *     q = (c − v) (E − E_burnt (1 − y))        dy/dT = −diffusivity rate y / (c q)
 *
 * with E the enthalpy in kelvin and y the share of the fuel that is left. That is stable when integrated from the burnt
 * side, and the speed is that at which it arrives at y = 1.
 */
function sketch(medium: WaveMedium, rise: number): Front {
  const { ahead, size } = medium;
  const table = shares.map((share) => {
    const flame = flameAt(medium, share * rise);
    return { ...flame, rate: Math.max(0, flame.rate) || 0, enthalpy: medium.enthalpyAt(share * rise) };
  });
  const burnt = medium.enthalpyAt(rise);
  // The sketch is drawn in the frame of the fuel.
  const { fuelVelocity, ...middle } = table[shares.length >> 1];
  const wind = middle.wind - fuelVelocity;
  const left = new Float64Array(shares.length);
  const flux = new Float64Array(shares.length);
  /** The product c (c − v) says all. Returns y at the cold end. */
  const descend = (product: number): number => {
    table.forEach(({ rise: here, rate, diffusivity, enthalpy }, index) => {
      const hotter = index > 0 ? table[index - 1].rise : rise;
      const before = index > 0 ? left[index - 1] : 0;
      // An implicit step, which is a quadratic in the flux.
      const least = 1 - enthalpy / burnt;
      const burning = ((hotter - here) * diffusivity * rate) / (product * burnt);
      const half = (before - least + burning) / 2;
      const root = Math.sqrt(half * half + burning * least);
      flux[index] = half > 0 ? half + root : (burning * least) / (root - half) || 0;
      left[index] = least + flux[index];
    });
    return left[shares.length - 1];
  };
  const most = Math.max(...table.map(({ rate, diffusivity }) => rate * diffusivity));
  let slow = Math.log(most) - 15;
  let fast = Math.log(most) + 25;
  while (fast - slow > 1e-7) {
    const middle = (slow + fast) / 2;
    if (descend(Math.exp(middle)) > 1 + shares[shares.length - 1]) slow = middle;
    else fast = middle;
  }
  const product = Math.exp(slow);
  const unburnt = descend(product);
  const root = Math.sqrt(wind ** 2 / 4 + product);
  // Of c and c − v, the smaller comes from their product, since a difference would lose its digits.
  const larger = root + Math.abs(wind) / 2;
  const speed = wind > 0 ? larger : product / larger;
  const lead = wind > 0 ? product / larger : larger;

  const values = new Float64Array(shares.length * size);
  table.toReversed().forEach((row, node) => {
    values.set(ahead, node * size);
    values[node * size + heat] += row.rise;
    values[node * size + fuel] *= left[shares.length - 1 - node] / unburnt;
  });
  const widths = Float64Array.from(table.slice(1), ({ rise: here, diffusivity, enthalpy }, index) => {
    const conducted = lead * Math.min(enthalpy, burnt * flux[index + 1]);
    return ((table[index].rise - here) * diffusivity) / conducted;
  }).reverse();
  const zones = [{ mode: medium.modeAhead, first: 0, end: widths.length, trigger: NaN }];
  return {
    basis: basisOf('radau', 1),
    widths,
    zones,
    values,
    speed: speed + fuelVelocity,
    boost: (burnt * lead) / speed,
    anchor: NaN,
  };
}

/** Turns the model's own sources on, in as few steps as will do, while the boost keeps the front at its speed. */
function withSources(medium: WaveMedium, start: Settled, release: number): Settled | undefined {
  let settled = start;
  let reached = 0;
  for (let step = 1, tries = 0; reached < 1; tries++) {
    if (tries === 30 || step < 1e-9) return undefined;
    const share = Math.min(1, reached + step);
    medium.set([[settings.sources, share]]);
    const { front } = settled;
    const guess = { ...front, boost: front.boost - (share - reached) * release };
    // Another field may leave no front at this speed, as oxygen does that runs out.
    const next =
      settle(medium, guess, 'boost', rough) ??
      (step < 0.05 ? settle(medium, guess, 'speed', rough) : undefined);
    if (next) {
      settled = next;
      step = 3 * (share - reached);
      reached = share;
    } else step = (share - reached) / 5;
  }
  return settled;
}

/**
 * The rise of a flame that is surely on the fast branch. Where the rate grows steeply with the temperature, that must
 * outrun cooling; and where the wind keeps the heat with the front, it is hotter than the fuel's own heat would make it.
 */
function strongRise(medium: WaveMedium, typical: FlameEstimate): number {
  let { rise } = typical;
  for (; rise < 20 * typical.rise; rise *= 1.5) {
    const flame = flameAt(medium, rise);
    const { rate, diffusivity, wind } = flame;
    const steepness = Math.log(flameAt(medium, 1.01 * rise).rate / rate) / Math.log(1.01);
    if (!(steepness > 1.5)) break;
    const { release, cooling } = budgetOf(medium, flame);
    const lead = Math.sqrt((diffusivity * rate) / steepness);
    if (rate > 3 * steepness * cooling && rise * lead > 0.7 * release * Math.max(0, wind)) break;
  }
  return rise;
}

/** A steady front of a medium, with whatever boost it needs, to begin a search from; this many times as hot as usual. */
export function firstFront(medium: WaveMedium, typical: FlameEstimate, hotter: number): Settled | undefined {
  const rise = hotter * strongRise(medium, typical);
  const { release } = budgetOf(medium, flameAt(medium, rise));
  try {
    medium.set([[settings.sources, 0]]);
    const drawn = remesh(medium, sketch(medium, rise), { ...sketchy, jump: rough.jump });
    const start = drawn && settle(medium, drawn, 'boost', sketchy);
    return start && withSources(medium, start, release);
  } finally {
    medium.set([[settings.sources, 1]]);
  }
}
