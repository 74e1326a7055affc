import { checkOptions } from '../../core/checks.js';
import { WildfireError } from '../../core/errors.js';
import { createOperator, type Operator } from '../../core/operator.js';
import type { ParametersOf } from '../../core/parameter-types.js';
import { gradient, parameter, vectorParameter } from '../../core/parameter.js';
import type { Scalar } from '../../core/varying.js';
import type { Vector } from '../../core/vector.js';

/** Options of {@link advection}. Give a wind, a terrain or both. */
export interface AdvectionOptions {
  /** w, in m/s. It points where the air goes. None by default. */
  readonly wind?: Vector;
  /** The share of the wind that reaches the fuel, β. 1 by default. */
  readonly windFactor?: Scalar;
  /** Height of the ground, Z, in m. Flat by default. */
  readonly terrain?: Scalar;
  /** The uphill velocity for a unit gradient, γ, in m/s. 1 by default. */
  readonly slopeFactor?: Scalar;
  /**
   * `'advective'` (the default) is ρC v·∇T, which makes no new extremes. `'conservative'` is ∇·(v ρC (T − T∞)),
   * which conserves heat, and piles it up where the flow converges. They agree for a uniform wind and fuel bed.
   * `'enthalpy'` is v·∇E, which carries latent heat along too, as PhyFire does.
   */
  readonly form?: 'advective' | 'conservative' | 'enthalpy';
}

/** Heat carried with the wind and up slopes, at the velocity v = β w + γ ∇Z. */
export function advection(options: AdvectionOptions): Operator<ParametersOf<AdvectionOptions>> {
  checkOptions('advection', options, ['wind', 'windFactor', 'terrain', 'slopeFactor', 'form']);
  if (options.wind === undefined && options.terrain === undefined) {
    throw new WildfireError('invalid-value', 'advection: wind is missing. Give a wind, a terrain or both.');
  }
  const { wind = 0, windFactor = 1, terrain = 0, slopeFactor = 1, form = 'advective' } = options;
  const air = vectorParameter('wind', wind, { symbol: 'w', unit: 'm/s' });
  const share = parameter('windFactor', windFactor, { symbol: '\\beta', minimum: 0 });
  const slope = gradient(parameter('terrain', terrain, { symbol: 'Z', unit: 'm' }));
  const climb = parameter('slopeFactor', slopeFactor, { symbol: '\\gamma', unit: 'm/s', minimum: 0 });
  const [east, north] = [0, 1].map((axis) => share.times(air[axis]).plus(climb.times(slope[axis])));
  return createOperator({ name: 'advection', kind: 'advection', velocity: [east, north], form });
}
