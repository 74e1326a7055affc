import { checkNumber } from '../../../core/checks.js';
import { type OptionTable, readOptions } from '../../../core/options.js';

/** A layer of dead fuel. The defaults are the eucalypt litter of Saxena et al., Table 11. */
export interface Litter {
  /** In m. 0.02 by default. */
  readonly depth?: number;
  /** Of the dry bed, in kg/m³. 62 by default. */
  readonly density?: number;
  /** Of the dry solid, in kg/m³. 550 by default. */
  readonly particleDensity?: number;
  /** μ, in 1/m. 3000 by default. */
  readonly surfaceToVolume?: number;
  /** Of the dry solid, in J/(kg K). 1470, that of the paper's pine needles, by default. */
  readonly specificHeat?: number;
  /** For vapour at a particle's surface, in m/s. 0.0006 by default. */
  readonly surfaceConductance?: number;
  /** A of Nelson's isotherm, for an energy in cal/g. 5.2 by default. */
  readonly isothermA?: number;
  /** B of that isotherm. −19 by default. */
  readonly isothermB?: number;
  /** What the fuel soaks up to, in kg/kg. 1.4 by default. */
  readonly saturation?: number;
  /** The liquid that it holds without dripping, in kg/kg. 1.153 by default. */
  readonly storage?: number;
  /** Of the liquid beyond that, in 1/s. 3e-5 by default. */
  readonly drainage?: number;
  /** Into how many layers it is divided. 3 by default. */
  readonly layers?: number;
}

const litterOptions = {
  depth: { default: 0.02, minimum: 0.001, maximum: 0.5 },
  density: { default: 62, positive: true },
  particleDensity: { default: 550, minimum: 50, maximum: 2000 },
  surfaceToVolume: { default: 3000, minimum: 100, maximum: 50_000 },
  specificHeat: { default: 1470, minimum: 100 },
  surfaceConductance: { default: 0.0006, minimum: 0, maximum: 0.1 },
  isothermA: { default: 5.2, minimum: 3, maximum: 7 },
  isothermB: { default: -19, minimum: -40, maximum: -5 },
  saturation: { default: 1.4, positive: true, maximum: 4 },
  storage: { default: 1.153, minimum: 0 },
  drainage: { default: 3e-5, minimum: 0 },
  layers: { default: 3, integer: true, minimum: 1, maximum: 100 },
} satisfies OptionTable<Litter>;

/** In J/(kg K). */
export const waterSpecificHeat = 4190;

export function checkLitter(label: string, given: Litter = {}): Required<Litter> {
  const litter = readOptions(label, given, litterOptions);
  checkNumber(`${label}: density`, litter.density, { positive: true, maximum: 0.9 * litter.particleDensity });
  return litter;
}

/** g, in m/s: the air's thermal diffusivity over a particle's radius. */
export function filmConductance({ surfaceToVolume }: Required<Litter>): number {
  return (2.08e-5 * surfaceToVolume) / 2;
}
