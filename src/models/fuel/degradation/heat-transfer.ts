import { checkNumber } from '../../../core/checks.js';
import { type OptionTable, readOptions } from '../../../core/options.js';

/** Options of {@link particleHeatTransfer}. The gas is air at 300 K by default. */
export interface ParticleFlow {
  /** σ, in 1/m. */
  readonly surfaceToVolume: number;
  /** Past the particle, in m/s. The law of a cylinder has no free convection, and so needs a wind. */
  readonly airSpeed: number;
  /** `'cylinder'` by default. */
  readonly shape?: 'cylinder' | 'sphere';
  /** In kg/m³. 1.16 by default. */
  readonly airDensity?: number;
  /** μ, in Pa s. 1.85e-5 by default. */
  readonly viscosity?: number;
  /** k, in W/(m K). 0.0263 by default. */
  readonly conductivity?: number;
}

const prandtl = 0.7;
/** `size` is the diameter times σ, and Nu = still + factor Re^power Pr^0.33. */
const shapes = {
  cylinder: { size: 4, still: 0, factor: 0.683, power: 0.466 },
  sphere: { size: 6, still: 2, factor: 0.6, power: 0.5 },
};

const flowOptions = {
  surfaceToVolume: { positive: true },
  airSpeed: { unit: 'm/s', minimum: 0 },
  shape: { default: 'cylinder', choices: ['cylinder', 'sphere'] },
  airDensity: { default: 1.16, positive: true },
  viscosity: { default: 1.85e-5, positive: true },
  conductivity: { default: 0.0263, positive: true },
} as const satisfies OptionTable<ParticleFlow>;

/** The coefficient h of forced convection to a particle, in W/(m² K): equations (45) and (46) of Vanella et al. (2021). */
export function particleHeatTransfer(options: ParticleFlow): number {
  const label = 'particleHeatTransfer';
  const flow = readOptions(label, options, flowOptions);
  const { size, still, factor, power } = shapes[flow.shape];
  if (still === 0) checkNumber(`${label}: airSpeed (in m/s)`, flow.airSpeed, { positive: true });
  const diameter = size / flow.surfaceToVolume;
  const reynolds = (flow.airDensity * flow.airSpeed * diameter) / flow.viscosity;
  return (flow.conductivity / diameter) * (still + factor * reynolds ** power * prandtl ** 0.33);
}
