/** What a reduced basis is built for: everything in a station fit but the readings and the slip coefficients. */
import { checkNumber, isRecord } from '../../../core/checks.js';
import { brief, invalid, WildfireError } from '../../../core/errors.js';
import { describeCell, type Grid } from '../../../core/grid.js';
import { describeExtent } from '../../../core/place.js';
import { paperSlipCoefficients } from '../../../models/wind/slip.js';
import { standardHeight, type Station } from '../../../models/wind/stations.js';
import {
  checkAir,
  checkFit,
  checkLevel,
  checkTerrain,
  type LayerWindOptions,
  sampleOption,
} from '../layer-options.js';
import type { StationPlace } from '../station.js';

/** A map, as {@link layerWind} takes it. */
export type WindMap = Pick<LayerWindOptions, 'terrain' | 'grid'>;

/** The options of {@link windBasis} that say what is fitted. They mean what they do for {@link layerWind}. */
export interface WindSiteOptions
  extends
    WindMap,
    Pick<LayerWindOptions, 'height' | 'lid' | 'roughness' | 'regularisation' | 'stationRadius'> {
  /** At most 12. Any readings in them are not used. */
  readonly stations: readonly (Omit<Station, 'wind'> & Partial<Pick<Station, 'wind'>>)[];
  /** `[d₀, d₁, d₂]` in ξ = d₀ + d₁z₀ + d₂z₀², each a number or a range `[low, high]`. `[900, -200, 30]` by default. Without `roughness`, z₀ is 0. */
  readonly slipCoefficients?: readonly (number | readonly number[])[];
}

export const siteOptionNames = [
  'terrain',
  'grid',
  'height',
  'lid',
  'roughness',
  'regularisation',
  'stationRadius',
  'stations',
  'slipCoefficients',
] as const satisfies readonly (keyof WindSiteOptions)[];

/** Altitudes count from `datum`, the lowest ground. */
export interface WindSite {
  readonly grid: Grid;
  readonly datum: number;
  readonly lid: number;
  readonly ground: Float64Array;
  readonly roughness: Float64Array;
  /** The altitude at which the wind is wanted. */
  readonly level: Float64Array;
  readonly stations: readonly StationPlace[];
  readonly radius: number;
  readonly regularisation: number;
  /** `[low, high]` for each coefficient. */
  readonly slipRanges: readonly (readonly number[])[];
}

/** The offline stage holds some five hundred numbers for each cell. */
const mostCells = 300_000;
const mostStations = 12;
/** In m. A terrain that was saved in single precision is still the same. */
const sameGround = 1e-3;

function checkRanges(value: unknown = paperSlipCoefficients): number[][] {
  const label = 'windBasis: slipCoefficients';
  if (!Array.isArray(value) || value.length !== 3)
    throw invalid(label, '[d0, d1, d2], each a number or [low, high]', value);
  return Array.from(value, (entry: unknown, index) => {
    const ends: unknown[] = Array.isArray(entry) ? entry : [entry, entry];
    if (ends.length !== 2) throw invalid(`${label}[${index}]`, 'a number or [low, high]', entry);
    const low = checkNumber(`${label}[${index}]`, ends[0]);
    return [low, checkNumber(`${label}[${index}][1]`, ends[1], { minimum: low })];
  });
}

/** The stations with a calm for their readings, which a site does not use. What is no station is left to be refused. */
function becalmed(stations: WindSiteOptions['stations']): readonly Station[] {
  if (!(stations instanceof Array)) return stations;
  return stations.map((each) => (isRecord(each) ? { ...each, wind: [0, 0] } : each));
}

export function checkSite(options: WindSiteOptions): WindSite {
  const label = 'windBasis';
  const { terrain, lid, regularisation, stationRadius, height = standardHeight } = options;
  const slipRanges = checkRanges(options.slipCoefficients);
  const { air, datum } = checkAir(label, { terrain, grid: options.grid, lid });
  const { grid, ground } = air;
  const stations = becalmed(options.stations);
  if (ground.length > mostCells || (stations instanceof Array && stations.length > mostStations))
    throw new WildfireError(
      'too-large',
      `${label}: the limits are ${mostCells} cells and ${mostStations} stations. Use a coarser grid, or layerWind.`,
    );
  if (Math.min(...grid.cells) < 4)
    throw invalid(`${label}: grid.cells`, 'at least 4 along each axis', grid.cells);
  const fit = checkFit(label, { stations, regularisation, stationRadius, fitCells: mostCells }, air);
  return {
    grid,
    datum,
    lid: air.lid,
    ground,
    roughness: sampleOption(`${label}: roughness`, options.roughness ?? 0, grid, { minimum: 0 }),
    level: checkLevel(label, height, air),
    stations: fit.stations.map(({ name, position, height }) => ({ name, position, height })),
    slipRanges,
    radius: fit.radius,
    regularisation: fit.regularisation,
  };
}

export function middleSlip({ slipRanges }: WindSite): number[] {
  return slipRanges.map(([low, high]) => (low + high) / 2);
}

/** Refuses any map but the one that the basis was built for. */
export function checkSameMap(label: string, site: WindSite, map: WindMap): void {
  const isRaster = isRecord(map.terrain) && 'values' in map.terrain;
  const given = map.grid ?? (isRaster ? undefined : site.grid);
  const { grid, altitudes } = checkTerrain(label, { terrain: map.terrain, grid: given });
  const refuse = (problem: string): WildfireError =>
    new WildfireError(
      'shape-mismatch',
      `${label}: the basis was built for another terrain: ${problem}. Build one for this terrain with windBasis.`,
    );
  const isSameAlong = (axis: number): boolean => {
    const slack = 1e-3 * grid.spacing[axis];
    return (
      grid.cells[axis] === site.grid.cells[axis] &&
      Math.abs(grid.origin[axis] - site.grid.origin[axis]) < slack &&
      Math.abs(grid.size[axis] - site.grid.size[axis]) < slack
    );
  };
  const extent = (each: Grid): string => `${each.cells.join(' × ')} cells with ${describeExtent(each)}`;
  if (!isSameAlong(0) || !isSameAlong(1))
    throw refuse(`it has ${extent(site.grid)}, and this has ${extent(grid)}`);
  const cell = altitudes.findIndex(
    (altitude, at) => Math.abs(altitude - site.datum - site.ground[at]) > sameGround,
  );
  if (cell >= 0)
    throw refuse(
      `its ground in ${describeCell(grid, cell)}, is at ${brief(site.datum + site.ground[cell], 7)} m, and this is at ${brief(altitudes[cell], 7)} m`,
    );
}
