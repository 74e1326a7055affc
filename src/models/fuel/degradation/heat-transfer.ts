import { checkChoice, checkNumber, checkOptions } from '../../../core/checks.js';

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
/** The diameter times σ, and C₁, C₂ and n in Nu = C₁ + C₂ Reⁿ Pr^0.33. */
const shapes = { cylinder: [4, 0, 0.683, 0.466], sphere: [6, 2, 0.6, 0.5] };

/** The coefficient h of forced convection to a particle, in W/(m² K): equations (45) and (46) of Vanella et al. (2021). */
export function particleHeatTransfer(options: ParticleFlow): number {
  const label = 'particleHeatTransfer';
  checkOptions(label, options, [
    'surfaceToVolume',
    'airSpeed',
    'shape',
    'airDensity',
    'viscosity',
    'conductivity',
  ]);
  const shape = checkChoice(`${label}: shape`, options.shape ?? 'cylinder', ['cylinder', 'sphere']);
  const positive = (name: Exclude<keyof ParticleFlow, 'shape'>, fallback?: number): number =>
    checkNumber(`${label}: ${name}`, options[name] ?? fallback, { positive: true });
  const [size, still, factor, power] = shapes[shape];
  const diameter = size / positive('surfaceToVolume');
  const speed = checkNumber(`${label}: airSpeed (in m/s)`, options.airSpeed, {
    minimum: 0,
    positive: still === 0,
  });
  const reynolds = (positive('airDensity', 1.16) * speed * diameter) / positive('viscosity', 1.85e-5);
  return (
    (positive('conductivity', 0.0263) / diameter) * (still + factor * reynolds ** power * prandtl ** 0.33)
  );
}
