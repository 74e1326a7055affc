/** What a reduced basis is built for: everything in a station fit but the readings and the slip coefficients. */
import { checkNumber, isRecord } from '../../../core/checks.js';
import { brief, describe, invalid, WildfireError } from '../../../core/errors.js';
import { describeCell, type Grid } from '../../../core/grid.js';
import { describeExtent } from '../../../core/place.js';
import {
  checkAir,
  checkFit,
  checkLevel,
  checkTerrain,
  type LayerWindOptions,
  paperSlipCoefficients,
  sampleOption,
} from '../layer-options.js';
import { standardHeight, type Station } from '../station.js';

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
];

/** Altitudes count from `datum`, the lowest ground. */
export interface WindSite {
  readonly grid: Grid;
  readonly datum: number;
  readonly lid: number;
  readonly ground: Float64Array;
  readonly roughness: Float64Array;
  /** The altitude at which the wind is wanted. */
  readonly level: Float64Array;
  readonly stations: readonly Required<Omit<Station, 'wind'>>[];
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

/** Puts a caller's name into the errors of the checks that it shares with `layerWind`. */
function inName<Result>(label: string, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof WildfireError
      ? new WildfireError(error.code, error.message.replace('layerWind', label))
      : error;
  }
}

export function checkSite(options: WindSiteOptions): WindSite {
  const {
    terrain,
    grid: given,
    lid,
    regularisation,
    stationRadius,
    stations: places,
    height = standardHeight,
  } = options;
  const slipRanges = checkRanges(options.slipCoefficients);
  return inName('windBasis', () => {
    const { air, datum } = checkAir({ terrain, grid: given, lid });
    const { grid, ground } = air;
    if (ground.length > mostCells || (places instanceof Array && places.length > mostStations))
      throw new WildfireError(
        'too-large',
        `windBasis: the limits are ${mostCells} cells and ${mostStations} stations. Use a coarser grid, or layerWind.`,
      );
    if (Math.min(...grid.cells) < 4)
      throw invalid('windBasis: grid.cells', 'at least 4 along each axis', grid.cells);
    const calm =
      places instanceof Array
        ? places.map((each) => (isRecord(each) ? { ...each, wind: [0, 0] } : each))
        : places;
    const fit = checkFit({ stations: calm, regularisation, stationRadius, fitCells: mostCells }, air);
    const roughness = sampleOption('roughness', options.roughness ?? 0, grid, { minimum: 0 });
    const stations = fit.stations.map(({ name, position, height }) => ({ name, position, height }));
    const level = checkLevel(height, air);
    return {
      grid,
      datum,
      lid: air.lid,
      ground,
      roughness,
      level,
      stations,
      slipRanges,
      radius: fit.radius,
      regularisation: fit.regularisation,
    };
  });
}

export function middleSlip({ slipRanges }: WindSite): number[] {
  return slipRanges.map(([low, high]) => (low + high) / 2);
}

export function negativeSlip(
  label: string,
  { grid }: WindSite,
  slip: readonly number[],
  cell: number,
): WildfireError {
  const problem = `the slipCoefficients ${describe(slip)} give a negative slip length in ${describeCell(grid, cell)}`;
  return new WildfireError('invalid-value', `${label}: ${problem}.`);
}

/** Refuses any map but the one that the basis was built for. */
export function checkSameMap(label: string, site: WindSite, map: WindMap): void {
  const isRaster = isRecord(map.terrain) && 'values' in map.terrain;
  const { grid, altitudes } = inName(label, () =>
    checkTerrain({ terrain: map.terrain, grid: map.grid ?? (isRaster ? undefined : site.grid) }),
  );
  const refuse = (problem: string): WildfireError =>
    new WildfireError(
      'shape-mismatch',
      `${label}: the basis was built for another terrain: ${problem}. Build one for this terrain with windBasis.`,
    );
  const isSame = (axis: number): boolean =>
    grid.cells[axis] === site.grid.cells[axis] &&
    (['origin', 'size'] as const).every(
      (part) => Math.abs(grid[part][axis] - site.grid[part][axis]) < 1e-3 * grid.spacing[axis],
    );
  const extent = (each: Grid): string => `${each.cells.join(' × ')} cells with ${describeExtent(each)}`;
  if (![0, 1].every(isSame)) throw refuse(`it has ${extent(site.grid)}, and this has ${extent(grid)}`);
  const cell = altitudes.findIndex(
    (altitude, at) => Math.abs(altitude - site.datum - site.ground[at]) > sameGround,
  );
  if (cell >= 0)
    throw refuse(
      `its ground in ${describeCell(grid, cell)}, is at ${brief(site.datum + site.ground[cell], 7)} m, and this is at ${brief(altitudes[cell], 7)} m`,
    );
}
