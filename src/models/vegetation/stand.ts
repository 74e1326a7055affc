/** The vegetation of a place, and the fuel that it makes. */
import { checkNumber, checkOptions, isRecord } from '../../core/checks.js';
import { invalid, WildfireError } from '../../core/errors.js';
import { carbonShare } from './ctem/fire.js';
import type { PlantState } from './equilibrium.js';
import { total, weightedMean } from './inputs.js';
import { moistureRule } from './medfate/cohorts.js';
import { herbSurfaceToVolume, litterTypes, shrubSurfaceToVolume, usualDensity } from './medfate/species.js';
import type { Strata, Stratum } from './medfate/strata.js';
import { type ByPlant, forms, plantEntries, type PlantName } from './plants.js';

/** The vegetation of a place, in numbers, or of a map, in fields. */
export interface Stand<Value = number> {
  /** In years. */
  readonly time: number;
  /** Each type that the growth law has. */
  readonly plants: ByPlant<PlantState<Value>>;
  /** Fallen fine fuel, in kg C/m². It is 0 without the option `litterDecay`. */
  readonly litter: Value;
  /** All other dead carbon, in kg/m². */
  readonly soil: Value;
}

/** What a stand's fuel follows from. */
export type FuelSource = Pick<Stand, 'plants'> & { readonly litter?: number };

/** The fine fuel of a stand. */
export interface StandFuel {
  /** w, dry, in kg/m². */
  readonly load: number;
  /** δ: the height of its parts, weighted by their loads, in m. */
  readonly depth: number;
  readonly parts: readonly {
    readonly name: PlantName | 'litter';
    readonly load: number;
    readonly depth: number;
  }[];
}

/** Without checks, for the cells of a map. */
export function fuelOf({ plants, litter = 0 }: FuelSource): StandFuel {
  const fallen = litter / carbonShare;
  const parts = [
    ...Object.entries(plants).map(([name, { cover, fineFuel, height }]) => ({
      name: name as PlantName,
      load: (cover * fineFuel) / carbonShare,
      depth: height,
    })),
    { name: 'litter' as const, load: fallen, depth: fallen / litterTypes.hardwood.bulkDensity },
  ];
  const loadOf = ({ load }: { load: number }): number => load;
  return { load: total(parts, loadOf), depth: weightedMean(parts, loadOf, ({ depth }) => depth), parts };
}

/**
 * The fine fuel of a stand.
 *
 * @example
 * ```ts
 * standFuel({ plants: { shrub: triffidEquilibrium({ plant: 'shrub', productivity: 0.5 }) } }).load; // 0.670…
 * ```
 */
export function standFuel(stand: FuelSource): StandFuel {
  if (!isRecord(stand)) throw invalid('standFuel: its argument', 'a stand, { plants, litter }', stand);
  for (const [name, state] of plantEntries('standFuel: plants', stand.plants)) {
    for (const key of ['cover', 'fineFuel', 'height'] as const)
      checkNumber(`standFuel: plants.${name}.${key}`, state?.[key], {
        minimum: 0,
        maximum: key === 'cover' ? 1 : undefined,
      });
  }
  checkNumber('standFuel: litter (in kg C/m²)', stand.litter ?? 0, { minimum: 0 });
  return fuelOf(stand);
}

/** In kg of water per kg of dry fuel: one value for all fuel, or one for each plant type and for `litter`. */
export type StandMoisture = number | (ByPlant<number> & { readonly litter?: number });

/** The mean by load. */
export function meanMoisture(label: string, parts: StandFuel['parts'], moisture: StandMoisture): number {
  const { unit } = moistureRule;
  if (!isRecord(moisture)) return checkNumber(`${label}: moisture (in ${unit})`, moisture, moistureRule);
  return weightedMean(
    parts,
    ({ load }) => load,
    ({ name }) => checkNumber(`${label}: moisture.${name} (in ${unit})`, moisture[name], moistureRule),
  );
}

export function checkMoisture(label: string, moisture: StandMoisture): void {
  if (isRecord(moisture)) checkOptions(`${label}: moisture`, moisture, [...Object.keys(forms), 'litter']);
  else meanMoisture(label, [], moisture);
}

/** The properties that `fuelBed` takes. */
export interface StandBed {
  /** In 1/m. */
  readonly surfaceToVolume: number;
  /** In m. */
  readonly depth: number;
  readonly packingRatio: number;
  /** In kg/m³. */
  readonly particleDensity: number;
  /** In kg/kg. */
  readonly moisture: number;
}

type BedPart = Pick<Stratum, 'load' | 'depth' | 'surfaceToVolume' | 'particleDensity'> & {
  readonly moisture: number;
};

function mergedBed(parts: readonly BedPart[]): StandBed | undefined {
  const mean = (name: keyof BedPart): number =>
    weightedMean(
      parts,
      ({ load }) => load,
      (part) => part[name],
    );
  const load = total(parts, (part) => part.load);
  if (load === 0) return undefined;
  const depth = mean('depth');
  const particleDensity = mean('particleDensity');
  const packingRatio = load / (depth * particleDensity);
  return {
    surfaceToVolume: mean('surfaceToVolume'),
    depth,
    packingRatio,
    particleDensity,
    moisture: mean('moisture'),
  };
}

/** The particles are medfate's herbs, small-leaved shrubs and hardwood litter. The crowns of trees are no part of a bed. */
export function bedOf(label: string, fuel: StandFuel, moisture: StandMoisture): StandBed | undefined {
  const fineness = {
    grass: herbSurfaceToVolume,
    shrub: shrubSurfaceToVolume,
    litter: litterTypes.hardwood.surfaceToVolume,
  };
  return mergedBed(
    fuel.parts.flatMap((part) => {
      const form = part.name === 'litter' ? part.name : forms[part.name];
      if (form === 'tree') return [];
      const particles = { surfaceToVolume: fineness[form], particleDensity: usualDensity };
      return { ...part, ...particles, moisture: meanMoisture(label, [part], moisture) };
    }),
  );
}

/**
 * The surface fuel of a stand, or of medfate's strata, as one bed for `fuelBed`. Each property is a mean by load. For
 * strata, `moisture` is that of the dead fuel.
 *
 * @example
 * ```ts
 * const model = fuelBed({ ...standBed(stand, { moisture: 0.08 }), wind: 2 });
 * ```
 */
export function standBed(
  stand: FuelSource | Strata,
  options: { readonly moisture: StandMoisture },
): StandBed {
  const label = 'standBed';
  checkOptions(label, options, ['moisture']);
  const { moisture } = options;
  checkMoisture(label, moisture);
  if (!isRecord(stand)) throw invalid(`${label}: the first argument`, 'a stand or strata', stand);
  const ofStrata = (strata: Strata): BedPart[] =>
    [strata.shrub, strata.herb, strata.woody, strata.litter].flatMap((part) => {
      const dead = checkNumber(`${label}: moisture (of the dead fuel)`, moisture);
      return part
        ? { ...part, moisture: part.deadShare * dead + (1 - part.deadShare) * part.liveMoisture }
        : [];
    });
  const bed = 'plants' in stand ? bedOf(label, standFuel(stand), moisture) : mergedBed(ofStrata(stand));
  if (bed) return bed;
  throw new WildfireError(
    'not-applicable',
    `${label} does not apply: there are no shrubs, grass or litter to make a bed.`,
  );
}
