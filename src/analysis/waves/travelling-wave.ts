import { checkChoice, checkOptions } from '../../core/checks.js';
import type { Model } from '../../core/model.js';
import type { Initial } from '../../numerics/pde/initial.js';
import { lastState } from '../../numerics/solvers/collocation.js';
import { UniformModel } from '../uniform.js';
import { checkCold, checkHot } from './assumptions.js';
import { solveBurningZone } from './burning-zone.js';
import { checkDirection, WaveProblem } from './problem.js';
import { initialFrom, profileOf, type WaveProfile } from './profile.js';
import { type Branch, Shooter } from './shooting.js';

/** The fuel that a front runs into, and which way. */
export interface FrontOptions {
  /** Y₀, ahead of the front. 1 by default. */
  readonly biomass?: number;
  /** Where the front runs, as a vector. Towards +x by default; `[-1]` is against a wind from the west. */
  readonly direction?: readonly number[];
}

/** Options of {@link travellingWave}. */
export interface TravellingWaveOptions extends FrontOptions {
  /** `'fast'` by default. The slow branch is unstable: it divides fires that spread from those that die. */
  readonly branch?: Branch;
}

/** A steady plane front. */
export interface TravellingWave {
  /** c, in m/s. */
  readonly speed: number;
  /** In K. */
  readonly peakTemperature: number;
  /** The biomass that is left behind it. */
  readonly terminalBiomass: number;
  /** The depth of the zone that is above the ignition temperature, in m. `Infinity` if nothing cools it. */
  readonly burningLength: number;
  readonly profile: WaveProfile;
  /** The `initial` of a simulation that starts with the point of ignition this far along the direction, in m. */
  initialAt(position: number): Initial;
}

export function createShooter(
  label: string,
  model: Model,
  options: FrontOptions,
  tolerance: number,
): Shooter {
  const uniform = new UniformModel(label, model);
  return new Shooter(
    new WaveProblem(uniform, options.biomass, checkDirection(label, options.direction)),
    tolerance,
  );
}

export function solveWave(
  label: string,
  model: Model,
  options: TravellingWaveOptions,
): TravellingWave | null {
  const shooter = createShooter(label, model, options, 1e-6);
  const { problem } = shooter;
  const shot = shooter.wave(checkChoice(`${label}: branch`, options.branch ?? 'fast', ['fast', 'slow']));
  if (!shot) return null;
  const zone = solveBurningZone(shooter, shot);
  const { pieces, endless } = zone;
  const [above, , ...fields] = lastState(pieces);
  const behind = problem.pointOf(
    problem.rest + Math.max(above, problem.ignited.temperature - problem.rest),
    fields,
  );
  checkHot(problem, behind);
  if (!endless) checkCold(problem, behind);
  const tops = pieces.map((piece) => piece.at(piece.firstFall(([, flux]) => flux) ?? 1)[0]);
  const profile = profileOf(shooter, zone);
  return {
    speed: problem.speedAt(zone.decay),
    peakTemperature: problem.rest + Math.max(...tops),
    terminalBiomass: profile.biomass[0],
    burningLength: endless ? Infinity : pieces[pieces.length - 1].end,
    profile,
    initialAt: (position) => initialFrom(shooter, profile, position),
  };
}

/**
 * The steady plane front of a model, or `null` if fire cannot spread. It solves the front's boundary-value problem,
 * with no grid and no initial guess. The speed is good to about 1e-8.
 *
 * @example
 * ```ts
 * travellingWave(reisch2024())?.speed; // 0.16759464
 * ```
 */
export function travellingWave(model: Model, options: TravellingWaveOptions = {}): TravellingWave | null {
  checkOptions('travellingWave', options, ['biomass', 'direction', 'branch']);
  return solveWave('travellingWave', model, options);
}
