import { checkChoice, checkNumber, checkOptions, isRecord, type Range } from '../../core/checks.js';
import { invalid, WildfireError } from '../../core/errors.js';
import { fuelClasses, type FuelModel, standardFuel } from './fuel-models.js';
import type { FuelMoisture } from './rothermel.js';
import { btuPerPound, foot, poundPerSquareFoot } from './units.js';

/** What any bed of your own has. */
export interface SurfaceBedProperties {
  /** δ, in m. */
  readonly depth: number;
  /** ρ_p, of the dry particles, in kg/m³. 512.6 by default, as in the standard models. */
  readonly particleDensity?: number;
  /** M_x, the dead fuel's moisture at which it no longer burns. 0.3 by default, as in Rothermel's paper. */
  readonly extinctionMoisture?: number;
  /** h, in J/kg. 18.6 million by default. */
  readonly heatContent?: number;
}

/** A bed of one kind of dead particle, whose moisture is `dead1h`. Give its `packingRatio` or its `load`. */
export interface UniformBed extends SurfaceBedProperties {
  /** σ, in 1/m. */
  readonly surfaceToVolume: number;
  /** β, the share of the bed's volume that is solid. */
  readonly packingRatio?: number;
  /** Dry mass, in kg/m². */
  readonly load?: number;
}

/** A bed of several classes of fuel. */
export interface MixedBed extends SurfaceBedProperties {
  /** The dry mass in kg/m², and σ in 1/m, of each class that it holds. */
  readonly classes: {
    readonly [Name in keyof FuelMoisture]?: { readonly load: number; readonly surfaceToVolume: number };
  };
  /** Whether its herbaceous fuel cures as it dries, as in Scott and Burgan's models. False by default. */
  readonly cures?: boolean;
}

/** A fuel bed of your own for Rothermel's model, in SI units. */
export type SurfaceFuel = UniformBed | MixedBed;

const shared = ['depth', 'particleDensity', 'extinctionMoisture', 'heatContent'] as const;
const poundPerCubicFoot = poundPerSquareFoot / foot;
/** Solid wood piles come to about a half. */
const densestPacking = 0.6;
/** In 1/m. Sticks of 2 cm, which is about what carries a flame, have 200; the finest grass has about 120 per cm. */
const coarsestFine = 200;

export function isOwnFuel(value: unknown): value is SurfaceFuel {
  return isRecord(value) && [...shared, 'surfaceToVolume', 'classes'].some((name) => name in value);
}

/** Checks a bed, whose ranges are wide for real fuel and exclude the same figures in most other units. */
export function checkOwnFuel(label: string, bed: SurfaceFuel): FuelModel {
  const isMixed = isRecord(bed) && 'classes' in bed;
  checkOptions(label, bed, [
    ...shared,
    ...(isMixed ? ['classes', 'cures'] : ['surfaceToVolume', 'packingRatio', 'load', 'classes']),
  ]);
  const check = (name: string, unit: string, value: unknown, range: Range): number =>
    checkNumber(`${label}.${name} (${unit})`, value, range);
  const {
    particleDensity = standardFuel.particleDensity * poundPerCubicFoot,
    heatContent = standardFuel.heatContent * btuPerPound,
    extinctionMoisture = 0.3,
  } = bed;
  const depth = check('depth', 'in m', bed.depth, { minimum: 0.001, maximum: 10 });
  check('particleDensity', 'in kg/m³', particleDensity, { minimum: 50, maximum: 2000 });
  check('heatContent', 'in J/kg', heatContent, { minimum: 1e6, maximum: 5e7 });
  check('extinctionMoisture', 'a fraction: 0.3 is 30%', extinctionMoisture, { positive: true, maximum: 1 });
  const classes = isMixed
    ? (bed as MixedBed).classes
    : { dead1h: oneClass(label, bed as UniformBed, depth * particleDensity) };
  checkOptions(`${label}.classes`, classes, fuelClasses);
  const particles = fuelClasses.map((name) => {
    const part = classes[name];
    const path = isMixed ? `classes.${name}.` : '';
    if (part === undefined) return { load: 0, surfaceToVolume: 0 };
    checkOptions(`${label}.classes.${name}`, part, ['load', 'surfaceToVolume']);
    const range = { minimum: name === 'dead10h' || name === 'dead100h' ? 20 : coarsestFine, maximum: 50_000 };
    return {
      load: check(`${path}load`, 'in kg/m²', part.load, { minimum: 0 }),
      surfaceToVolume: check(`${path}surfaceToVolume`, 'in 1/m', part.surfaceToVolume, range),
    };
  });
  const loads = particles.map(({ load }) => load);
  if (loads.slice(0, 3).every((load) => load === 0))
    throw new WildfireError(
      'invalid-value',
      `${label} holds no dead fuel, and Rothermel's model needs some to carry the fire.`,
    );
  const packing = loads.reduce((total, load) => total + load) / (depth * particleDensity);
  if (packing > densestPacking)
    throw invalid(
      `${label}: the packing ratio, load / (depth × particleDensity),`,
      `at most ${densestPacking}`,
      packing,
      'Give loads in kg/m² and the depth in m.',
    );
  return {
    name: 'the bed',
    loads: loads.map((load) => load / poundPerSquareFoot),
    surfaceToVolume: particles.map(({ surfaceToVolume }) => surfaceToVolume * foot),
    depth: depth / foot,
    extinctionMoisture,
    heatContent: heatContent / btuPerPound,
    particleDensity: particleDensity / poundPerCubicFoot,
    cures: checkChoice(`${label}.cures`, (bed as MixedBed).cures ?? false, [true, false]),
  };
}

/** `solidLoad` is the load of a bed without gaps, in kg/m². */
function oneClass(
  label: string,
  { surfaceToVolume, packingRatio, load }: UniformBed,
  solidLoad: number,
): { load: number; surfaceToVolume: number } {
  if ((packingRatio === undefined) === (load === undefined))
    throw new WildfireError(
      'invalid-value',
      `${label} needs a packingRatio or a load (in kg/m²), and only one of them.`,
    );
  const range = { positive: true, maximum: densestPacking };
  return {
    surfaceToVolume,
    load: load ?? solidLoad * checkNumber(`${label}.packingRatio (a fraction)`, packingRatio, range),
  };
}
