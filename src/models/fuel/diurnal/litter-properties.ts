import { checkInteger, checkNumber, checkOptions, defined } from '../../../core/checks.js';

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

const defaults: Required<Litter> = {
  depth: 0.02,
  density: 62,
  particleDensity: 550,
  surfaceToVolume: 3000,
  specificHeat: 1470,
  surfaceConductance: 0.0006,
  isothermA: 5.2,
  isothermB: -19,
  saturation: 1.4,
  storage: 1.153,
  drainage: 3e-5,
  layers: 3,
};

/** In J/(kg K). */
export const waterSpecificHeat = 4190;

export function checkLitter(label: string, given: Litter = {}): Required<Litter> {
  checkOptions(label, given, Object.keys(defaults));
  const litter = { ...defaults, ...defined(given) };
  const ranges = {
    depth: { minimum: 0.001, maximum: 0.5 },
    particleDensity: { minimum: 50, maximum: 2000 },
    density: { positive: true, maximum: 0.9 * litter.particleDensity },
    surfaceToVolume: { minimum: 100, maximum: 50_000 },
    specificHeat: { minimum: 100 },
    surfaceConductance: { minimum: 0, maximum: 0.1 },
    isothermA: { minimum: 3, maximum: 7 },
    isothermB: { minimum: -40, maximum: -5 },
    saturation: { positive: true, maximum: 4 },
    storage: { minimum: 0 },
    drainage: { minimum: 0 },
  };
  for (const [name, range] of Object.entries(ranges))
    checkNumber(`${label}.${name}`, litter[name as keyof Litter], range);
  checkInteger(`${label}.layers`, litter.layers, 1, 100);
  return litter;
}

/** g, in m/s: the air's thermal diffusivity over a particle's radius. */
export function filmConductance({ surfaceToVolume }: Required<Litter>): number {
  return (2.08e-5 * surfaceToVolume) / 2;
}
