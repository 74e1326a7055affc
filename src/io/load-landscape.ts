import { checkChoice, checkOptions } from '../core/checks.js';
import { errorFrom, type Warning } from '../core/errors.js';
import type { Field } from '../core/field.js';
import type { Grid } from '../core/grid.js';
import { checkedLater, readOptions } from '../core/options.js';
import { finishInSlices, type Steps } from '../core/steps.js';
import { unburnableCodes } from '../models/spread/fuel-models.js';
import { type BandRole, bandsFor, listBands, roleOf } from './bands.js';
import {
  canopyInSI,
  type CanopyPart,
  canopyParts,
  type CanopyUnit,
  type CanopyUnits,
  canopyUnits,
} from './canopy.js';
import type { Georeference } from './coordinates/georeference.js';
import { feetOfSystem } from './coordinates/vertical.js';
import { loadWithSidecars } from './load-raster.js';
import type { Raster } from './raster.js';
import {
  openRaster,
  rasterOptions,
  readOpened,
  type ReadRasterOptions,
  textOfSystem,
} from './read-raster.js';
import { badFile, type Bytes, toBytes } from './text.js';

/** Options of {@link loadLandscape}. */
export interface LoadLandscapeOptions extends Omit<ReadRasterOptions, 'band'> {
  /** Needed only where neither the file nor its values tell. They overrule the file. */
  readonly canopyUnits?: CanopyUnits;
}

/** A band of a landscape, and what was made of it. */
export interface LandscapeBand {
  /** From 1. */
  readonly number: number;
  /** Empty if it has none. */
  readonly name: string;
  readonly role?: BandRole;
  /** In which it is stored, in words. */
  readonly unit?: string;
  /** Slope and aspect are not, since they follow from the elevation. */
  readonly isUsed: boolean;
}

/** The maps in a landscape file, on one grid. */
export interface LandscapeMaps {
  readonly grid: Grid;
  readonly georeference: Georeference;
  /** The codes of the fuel. */
  readonly fuel: Raster;
  /** In m. */
  readonly elevation: Raster;
  /** The cover as a fraction, the heights in m and the bulk density in kg/m³, for each band that the file has. */
  readonly canopy?: { readonly [Part in keyof CanopyUnits]?: Field };
  readonly bands: readonly LandscapeBand[];
  readonly warnings: readonly Warning[];
}

const label = 'loadLandscape';
/** The unit of each helps to tell that of the next. */
const parts: readonly CanopyPart[] = ['cover', 'bulkDensity', 'height', 'baseHeight'];

/** For the bands to which the unit of the elevation does not apply. */
const noHeights = { heightUnit: 'metre' } as const;

function checkCanopyUnits(given: CanopyUnits = {}): CanopyUnits {
  checkOptions(`${label}: canopyUnits`, given, parts);
  for (const part of parts)
    if (given[part] !== undefined)
      checkChoice(`${label}: canopyUnits.${part}`, given[part], canopyParts[part].units);
  return given;
}

function findBand(names: readonly string[], role: BandRole): number | undefined {
  const [index, rival] = bandsFor(names, role);
  if (rival === undefined) return index;
  throw badFile(
    label,
    `bands ${index + 1} (${names[index]}) and ${rival + 1} (${names[rival]}) could both be the ${role}. ` +
      'Copy the file without one of them, as gdal_translate -b does',
  );
}

function requireBand(names: readonly string[], role: BandRole): number {
  const index = findBand(names, role);
  if (index !== undefined) return index;
  throw errorFrom('invalid-file', {
    caller: label,
    problem:
      `none of the file's bands is known to be the ${role}: it has ${listBands(names)}. A landscape has bands with names, ` +
      'or else 5, 7, 8 or 10 in the order of an .lcp file.',
    remedy: { text: 'Read other files map by map, with loadRaster and its option band.', option: 'band' },
  });
}

function gapWarnings(missing: ReadonlySet<number>, fuel: Field): Warning[] {
  const burns = (code: number): boolean => code > 0 && !unburnableCodes.includes(code);
  const count = [...missing].filter((cell) => burns(fuel.data[cell])).length;
  const message = `The canopy's bands have no data in ${count} cells with fuel. Each missing value was taken as 0.`;
  return count > 0 ? [{ code: 'assumed-value', message }] : [];
}

function* readSteps(bytes: Bytes, all: LoadLandscapeOptions): Steps<LandscapeMaps> {
  const { canopyUnits: chosen, ...options } = readOptions(label, all, {
    ...rasterOptions,
    canopyUnits: checkedLater,
  });
  const given = checkCanopyUnits(chosen);
  const file = yield* openRaster(toBytes(label, bytes), { keepsBlocks: true });
  const { names } = file;
  const used = new Map<number, string | undefined>();
  // Codes and covers of 0 are real, and the canopy's fill values are known.
  const plain = { ...options, heightUnit: undefined, nodata: options.nodata ?? null };

  const fuelBand = requireBand(names, 'fuel');
  const fuel = yield* readOpened({ ...file.open(fuelBand + 1), ...noHeights }, plain);
  used.set(fuelBand, undefined);
  const elevationBand = requireBand(names, 'elevation');
  const heights = file.open(elevationBand + 1);
  const heightUnit = options.heightUnit ?? heights.heightUnit ?? feetOfSystem(textOfSystem(options.crs));
  const elevation = yield* readOpened(heights, { ...options, heightUnit });
  used.set(elevationBand, (heightUnit ?? 'metre') === 'metre' ? 'metres' : 'feet');

  // Only coordinates in feet leave the unit of the heights in doubt.
  const isSettled = heightUnit ?? elevation.georeference.projection;
  const warnings = [...fuel.warnings, ...elevation.warnings].filter(
    ({ code, message }, index, list) =>
      !(isSettled && code === 'converted-coordinates') &&
      index === list.findIndex((other) => other.message === message),
  );
  const canopy: { [Part in CanopyPart]?: Field } = {};
  const known: Partial<Record<CanopyPart, CanopyUnit>> = {};
  const missing = new Set<number>();
  for (const part of parts) {
    const index = findBand(names, canopyParts[part].role);
    if (index === undefined) continue;
    const source = file.open(index + 1);
    const { values } = yield* readOpened({ ...source, ...noHeights }, plain);
    const read = canopyInSI(values, part, {
      given: given[part],
      stated: source.canopyUnit,
      known: known as CanopyUnits,
    });
    canopy[part] = read.values;
    known[part] = read.unit;
    used.set(index, canopyUnits[read.unit].words);
    warnings.push(...read.warnings);
    for (const cell of read.missing) if (fuel.values.data[cell] > 0) missing.add(cell);
  }
  return {
    grid: fuel.grid,
    georeference: fuel.georeference,
    fuel,
    elevation,
    canopy: Object.keys(canopy).length > 0 ? canopy : undefined,
    bands: names.map((name, index) => ({
      number: index + 1,
      name,
      role: roleOf(names, index),
      unit: used.get(index),
      isUsed: used.has(index),
    })),
    warnings: [...warnings, ...gapWarnings(missing, fuel.values)],
  };
}

/**
 * Reads the fuel, the elevation and the canopy of a landscape, in SI units: a FARSITE landscape (.lcp), or a GeoTIFF
 * with the same bands, as LANDFIRE and FlamMap write it.
 *
 * @param source The path of the file, or in a browser its bytes.
 * @example
 * ```ts
 * const { fuel, elevation, canopy } = await loadLandscape('forest.lcp');
 * const law = rothermelLaw({ fuelModel: fuel.values, terrain: elevation.values, canopy, ...weather });
 * ```
 */
export async function loadLandscape(
  source: string | Bytes,
  options: LoadLandscapeOptions = {},
): Promise<LandscapeMaps> {
  const read = (bytes: Bytes, all: LoadLandscapeOptions): Promise<LandscapeMaps> =>
    finishInSlices(label, readSteps(bytes, all), all?.signal);
  return typeof source === 'string' ? loadWithSidecars(label, source, options, read) : read(source, options);
}
