/** A stand's fuel in five strata: section 24.3 of the medfate book. */
import { checkNumber } from '../../../core/checks.js';
import { checkedLater, readOptions } from '../../../core/options.js';
import { share, shareRule, total, weightedMean } from '../inputs.js';
import {
  type Crown,
  leafAreaOf,
  moistureRule,
  shading,
  shareBelow,
  type ShrubCohort,
  shrubCrowns,
  type TreeCohort,
  treeCrowns,
} from './cohorts.js';
import {
  evapotranspirationRule,
  herbSurfaceToVolume,
  litterDecay,
  litterTypes,
  twigSurfaceToVolume,
  usualDensity,
  usualHeatContent,
} from './species.js';

/** The grasses and forbs of a stand. */
export interface Herbs {
  /** The share of the ground. */
  readonly cover: number;
  /** In m. */
  readonly height: number;
  /** In kg/kg. 1 by default. */
  readonly liveMoisture?: number;
  /** The share that is cured. 0 by default. */
  readonly deadShare?: number;
}

/** Options of {@link fuelStrata}. */
export interface FuelStrataOptions {
  readonly trees?: readonly TreeCohort[];
  readonly shrubs?: readonly ShrubCohort[];
  readonly herbs?: Herbs;
  /** Of the layer of fallen twigs, in kg/m³. Trees and shrubs need it, and the book gives no value. */
  readonly twigBulkDensity?: number;
  /** Actual evapotranspiration in a year, which sets how fast litter decays. 1000 by default. */
  readonly evapotranspirationMm?: number;
}

/** A layer of fine fuel. All values of an empty one are 0. */
export interface Stratum {
  /** w, dry, in kg/m². */
  readonly load: number;
  /** δ, in m. */
  readonly depth: number;
  /** ρ_p, in kg/m³. */
  readonly particleDensity: number;
  /** σ, in 1/m. */
  readonly surfaceToVolume: number;
  /** Of dry fuel, in J/kg. */
  readonly heatContent: number;
  /** In kg/kg. */
  readonly liveMoisture: number;
  readonly deadShare: number;
  /** PV, in m³/m². By default, the load over the particle density. */
  readonly particleVolume?: number;
  /** FAI: the particles' surface over that of the ground. By default, σ PV. */
  readonly fuelAreaIndex?: number;
}

/** The litter, of which only the top burns with flames. */
export interface LitterStratum extends Stratum {
  /** The most that burns with flames, in kg/m². */
  readonly flamingLoad: number;
  /** η, the efficiency of its reaction. */
  readonly efficiency: number;
}

/** The fuel of a stand, by layer. */
export interface Strata {
  /** Leaves and twigs above 2 m. */
  readonly canopy?: Stratum;
  /** Those below. */
  readonly shrub?: Stratum;
  readonly herb?: Stratum;
  /** Fallen twigs. */
  readonly woody?: Stratum;
  readonly litter?: LitterStratum;
  /** From the top of the shrubs to the base of the canopy, in m; `Infinity` if no canopy is dense enough to burn. */
  readonly canopyGap?: number;
}

/** The result of {@link fuelStrata}. Heights are in m, and 0 for a layer that is nowhere dense enough. */
export interface FuelStrata extends Required<Strata> {
  /** The trees and then the shrubs, with masses in kg/m². */
  readonly cohorts: readonly {
    readonly load: number;
    readonly foliage: number;
    readonly crownBase: number;
    readonly height: number;
  }[];
  /** Of trees and shrubs, in kg/m³, in layers of 0.1 m from the ground up. */
  readonly bulkDensity: readonly number[];
  readonly shrubBase: number;
  readonly shrubTop: number;
  readonly canopyBase: number;
  readonly canopyTop: number;
  readonly woodyLeafAreaIndex: number;
  readonly herbLeafAreaIndex: number;
}

/** Where the canopy starts, in m. */
const canopyLevel = 2;
const layersPerMetre = 10;
/** A layer with more fuel than this carries fire, in kg/m³. */
const carryingDensity = 0.04;
/** Per year. */
const twigDecay = 0.95;

const loadOf = ({ foliage, fineFuelRatio }: Crown): number => foliage * fineFuelRatio;

function standing(crowns: readonly Crown[], partOf: (crown: Crown) => number): Stratum {
  const load = (crown: Crown): number => loadOf(crown) * partOf(crown);
  const mean = (name: keyof Crown & keyof Stratum): number =>
    weightedMean(crowns, load, (crown) => crown[name]);
  return {
    load: total(crowns, load),
    depth: weightedMean(crowns, load, (crown) => (crown.height - crown.crownBase) * partOf(crown)),
    particleDensity: mean('particleDensity'),
    surfaceToVolume: mean('surfaceToVolume'),
    heatContent: mean('heatContent'),
    liveMoisture: mean('liveMoisture'),
    deadShare: mean('deadShare'),
    particleVolume: total(crowns, (crown) => load(crown) / crown.particleDensity),
    fuelAreaIndex: total(crowns, (crown) => (load(crown) * crown.surfaceToVolume) / crown.particleDensity),
  };
}

/** A stratum of one kind of particle, which is dead unless `life` says otherwise. */
function plain(
  load: number,
  depth: number,
  particleDensity: number,
  surfaceToVolume: number,
  life = {},
): Stratum {
  if (load === 0) return standing([], () => 0);
  const particleVolume = load / particleDensity;
  return {
    load,
    depth,
    particleDensity,
    surfaceToVolume,
    heatContent: usualHeatContent,
    liveMoisture: 0,
    deadShare: 1,
    ...life,
    particleVolume,
    fuelAreaIndex: particleVolume * surfaceToVolume,
  };
}

/** Equations 24.13 to 24.20: as much as decays as fast as it falls. */
function fallen(crowns: readonly Crown[], options: FuelStrataOptions): Pick<FuelStrata, 'woody' | 'litter'> {
  const { evapotranspirationMm } = options;
  const twigs = total(crowns, (crown) => (loadOf(crown) - crown.foliage) / (crown.leafDuration * twigDecay));
  const twigLabel = 'fuelStrata: twigBulkDensity (in kg/m³)';
  const twigDepth =
    twigs && twigs / checkNumber(twigLabel, options.twigBulkDensity, { minimum: 1, maximum: 400 });
  const leavesOf = ({ foliage, leafDuration, lignin }: Crown): number =>
    foliage / (leafDuration * litterDecay({ evapotranspirationMm, lignin }));
  const mean = (name: keyof typeof litterTypes.hardwood): number =>
    weightedMean(crowns, leavesOf, ({ litter }) => litterTypes[litter][name]);
  const leaves = total(crowns, leavesOf);
  const wood = weightedMean(crowns, loadOf, ({ woodDensity }) => woodDensity);
  const leaf = weightedMean(crowns, loadOf, ({ leafDensity }) => leafDensity);
  return {
    woody: plain(twigs, twigDepth, wood, twigSurfaceToVolume),
    litter: {
      ...plain(leaves, leaves / mean('bulkDensity'), leaf, mean('surfaceToVolume')),
      flamingLoad: mean('flamingLoad'),
      efficiency: mean('efficiency'),
    },
  };
}

/** The heights between which some layers lie, in m. */
function extentOf(layers: readonly number[]): { base: number; top: number } {
  if (layers.length === 0) return { base: 0, top: 0 };
  return { base: layers[0] / layersPerMetre, top: (layers[layers.length - 1] + 1) / layersPerMetre };
}

/** Equation 24.5, and the heights that follow from it. */
function profileOf(
  crowns: readonly Crown[],
): Pick<FuelStrata, 'bulkDensity' | 'shrubBase' | 'shrubTop' | 'canopyBase' | 'canopyTop' | 'canopyGap'> {
  const length = Math.ceil(layersPerMetre * crowns.reduce((top, { height }) => Math.max(top, height), 0));
  const below = (layer: number): number =>
    total(crowns, (crown) => loadOf(crown) * shareBelow(crown, layer / layersPerMetre));
  const bulkDensity = Array.from(
    { length },
    (_, layer) => layersPerMetre * (below(layer + 1) - below(layer)),
  );
  const dense = [...bulkDensity.keys()].filter((layer) => bulkDensity[layer] > carryingDensity);
  const shrubs = extentOf(dense.filter((layer) => layer < canopyLevel * layersPerMetre));
  const canopy = extentOf(dense.filter((layer) => layer >= canopyLevel * layersPerMetre));
  return {
    bulkDensity,
    shrubBase: shrubs.base,
    shrubTop: shrubs.top,
    canopyBase: canopy.base,
    canopyTop: canopy.top,
    canopyGap: canopy.top > 0 ? canopy.base - shrubs.top : Infinity,
  };
}

/** The fine fuel of a stand of trees, shrubs and herbs, as medfate derives it from an inventory. */
export function fuelStrata(options: FuelStrataOptions): FuelStrata {
  const label = 'fuelStrata';
  readOptions(label, options, {
    evapotranspirationMm: evapotranspirationRule,
    trees: checkedLater,
    shrubs: checkedLater,
    herbs: checkedLater,
    twigBulkDensity: checkedLater,
  });
  const trees = treeCrowns(`${label}: trees`, options.trees ?? []);
  const crowns = [...trees, ...shrubCrowns(`${label}: shrubs`, options.shrubs ?? [], trees)];
  const { cover, height, ...life } = readOptions(
    `${label}: herbs`,
    options.herbs ?? { cover: 0, height: 0 },
    {
      cover: shareRule,
      height: { unit: 'm', minimum: 0, maximum: 4 },
      liveMoisture: { ...moistureRule, default: 1 },
      deadShare: { default: 0, ...share },
    },
  );
  // Equation 21.8, with a specific leaf area of 9 m²/kg below.
  const herbLoad = 1.4 * cover * height * shading(crowns);
  return {
    canopy: standing(crowns, (crown) => 1 - shareBelow(crown, canopyLevel)),
    shrub: standing(crowns, (crown) => shareBelow(crown, canopyLevel)),
    herb: plain(herbLoad, height, usualDensity, herbSurfaceToVolume, life),
    ...fallen(crowns, options),
    ...profileOf(crowns),
    cohorts: crowns.map((crown) => ({
      load: loadOf(crown),
      foliage: crown.foliage,
      crownBase: crown.crownBase,
      height: crown.height,
    })),
    woodyLeafAreaIndex: leafAreaOf(crowns),
    herbLeafAreaIndex: Math.min(2, 9 * herbLoad),
  };
}
