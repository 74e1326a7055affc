/**
 * The constants of `fuelBed`. The first seven were fitted to 177 of the burns of Catchpole et al. (1998), and the next five
 * to fires on slopes, in litter, in grass and in shrubs. examples/measured-burns.ts repeats the fit, and
 * docs/fuel-bed.md gives their standard errors.
 */
import type { Formula } from '../../core/formula.js';
import { parameter, type ParameterOptions } from '../../core/parameter.js';
import type { Scalar } from '../../core/varying.js';

/** The constants of {@link fuelBed}. They are parameters like any other, so they can be set or fitted again. */
export interface BedConstants {
  /** m: the most fuel that air can reach and burn, in kg/(m² s). */
  readonly ventilation: Scalar;
  /** κ: the diffusivity of heat in the bed, over d √(g d). It sets the speed in calm air. */
  readonly mixing: Scalar;
  /** w₀: the load beyond which more fuel adds little to that mixing, in kg/m². */
  readonly activeLoad: Scalar;
  /** χ: the share of the heat that goes through the flames. */
  readonly flameShare: Scalar;
  /** a: how long flames stay by the bed, over √(d/g). */
  readonly flameLifetime: Scalar;
  /** u₀: the wind that leans a flame by 45°, in m/s. */
  readonly flameRise: Scalar;
  /** σ₀: particles with less surface than this are heated only in part, in 1/m. */
  readonly thickParticle: Scalar;
  /** u_s: the wind that a slope of 45° is worth, in m/s. */
  readonly slopeWind: Scalar;
  /** W₀: particles burn more slowly in a fire that is narrower than about this, in m. */
  readonly narrowWidth: Scalar;
  /** λ: the flames of an endless front live 1 + λ times as long as those of a bed 1 m wide. */
  readonly lifetimeGain: Scalar;
  /** u_i: the speed at which a wide fire draws air in against the wind, in m/s. */
  readonly indraft: Scalar;
  /** M₁: the most water that live fuel must lose before it ignites, beyond the dead fuel's, in kg/kg. */
  readonly liveWaterLimit: Scalar;
  /** W₁: the width at which flames have gained half of λ, in m. */
  readonly saturationWidth: Scalar;
  /** ρ₁: the bulk density at which a bed feels half of the effects of a wide fire, in kg/m³. */
  readonly packedDensity: Scalar;
  /** ρ₀: the bulk density from which a bed slows the flames' gas, in kg/m³. */
  readonly slowingDensity: Scalar;
  /** γ: once alight, the rate of cooling over the rate of burning, which draws in the cool air. */
  readonly coolingRatio: Scalar;
  /** M_x: fuel this wet gives no heat, in kg/kg. Fire goes out a little below it. */
  readonly extinctionMoisture: Scalar;
  /** H, in J/kg. */
  readonly heatOfCombustion: Scalar;
}

const constants: Record<keyof BedConstants, readonly [value: number, options: ParameterOptions]> = {
  ventilation: [0.0205, { symbol: 'm', unit: 'kg/(m² s)', positive: true }],
  mixing: [0.00551, { symbol: '\\kappa', minimum: 0 }],
  activeLoad: [1.69, { symbol: 'w_0', unit: 'kg/m²', positive: true }],
  flameShare: [0.194, { symbol: '\\chi', minimum: 0, maximum: 1 }],
  flameLifetime: [4.24, { symbol: 'a', positive: true }],
  flameRise: [0.568, { symbol: 'u_0', unit: 'm/s', positive: true }],
  thickParticle: [161, { symbol: '\\sigma_0', unit: '1/m', minimum: 0 }],
  slopeWind: [1.22, { symbol: 'u_s', unit: 'm/s', minimum: 0 }],
  narrowWidth: [0.536, { symbol: 'W_0', unit: 'm', minimum: 0 }],
  lifetimeGain: [1.89, { symbol: '\\lambda', minimum: 0 }],
  indraft: [1.77, { symbol: 'u_i', unit: 'm/s', minimum: 0 }],
  liveWaterLimit: [0.706, { symbol: 'M_1', unit: 'kg/kg', positive: true }],
  // Grass fires still gain speed from 50 to 100 m. The burns are met as well from 5 to 100.
  saturationWidth: [50, { symbol: 'W_1', unit: 'm', positive: true }],
  // That of loose litter. No wide fire was denser than 6, so this only keeps litter near its laboratory speeds.
  packedDensity: [20, { symbol: '\\rho_1', unit: 'kg/m³', positive: true }],
  // The hot gas's own density. The burns cannot tell it from infinity, where runs take up to ten times the steps.
  slowingDensity: [0.3, { symbol: '\\rho_0', unit: 'kg/m³', positive: true }],
  // Chosen so that the bed peaks near the 1300 K of flames. The burns are met as well from 4 to 10.
  coolingRatio: [7, { symbol: '\\gamma', minimum: 0 }],
  // Beds of dead fuel go out at 0.3 to 0.4. No burn in the wind tunnel was that wet.
  extinctionMoisture: [0.38, { symbol: 'M_x', unit: 'kg/kg', positive: true, maximum: 4 }],
  // The usual figure for the flaming of wood and litter, without the char.
  heatOfCombustion: [15e6, { symbol: 'H_c', unit: 'J/kg', minimum: 0, suspectBelow: 6e4 }],
};

export function declareConstants(given: Partial<BedConstants>): Record<keyof BedConstants, Formula> {
  const entries = Object.entries(constants).map(([name, [value, options]]) => [
    name,
    parameter(name, given[name as keyof BedConstants] ?? value, options),
  ]);
  return Object.fromEntries(entries) as Record<keyof BedConstants, Formula>;
}

export const constantNames = Object.keys(constants);
