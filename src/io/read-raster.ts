import { checkNumber } from '../core/checks.js';
import { brief, errorFrom, type Warning, warningFrom } from '../core/errors.js';
import { type Field, toField } from '../core/field.js';
import { cellCount, maximumCells } from '../core/grid.js';
import { checkedLater, readOptions } from '../core/options.js';
import { describeExtent } from '../core/place.js';
import { awaited, finishInSlices, inRanges, type Steps } from '../core/steps.js';
import { openAsciiGrid } from './ascii-grid.js';
import { chooseBand } from './bands.js';
import { distortionWarnings, inMetres } from './coordinates/metres.js';
import { feetOfSystem } from './coordinates/vertical.js';
import { isLcp, openLcp } from './lcp.js';
import {
  type CoordinateUnit,
  type HeightUnit,
  metresPer,
  type RasterFile,
  type RasterSource,
} from './raster-source.js';
import { createRaster, gridOf, type Raster, type Region, windowOver } from './raster.js';
import { badFile, type Bytes, decodeText, toBytes } from './text.js';
import { isTiff } from './tiff/directory.js';
import { openGeoTiff } from './tiff/read.js';

/** Options of {@link readRaster}. */
export interface ReadRasterOptions {
  /** Reads only this part. At most 36 million cells can be read at once. */
  readonly region?: Region;
  /**
   * Which band of a file that has several: its number from 1, or its name. `'elevation'`, `'fuel'`, `'slope'`, `'aspect'`,
   * `'canopyCover'`, `'canopyHeight'`, `'canopyBaseHeight'` and `'canopyBulkDensity'` match the usual names in a landscape, or
   * the usual order of its bands. The values stay as they are stored: `loadLandscape` converts those of the canopy.
   */
  readonly band?: number | string;
  /** A value that marks missing data although the file does not say so; or `null`, to say that there is none. */
  readonly nodata?: number | null;
  /** The unit of the coordinates, for a file that does not name it. Metres, unless they look like degrees. */
  readonly unit?: CoordinateUnit;
  /** Says that the values are heights in this unit, and converts them to metres. */
  readonly heightUnit?: HeightUnit;
  /**
   * The coordinate system, in place of any that the file names: `'EPSG:32612'`, a PROJ string, or the text or the bytes of
   * a .prj file.
   */
  readonly crs?: string | Bytes;
  /** Cancels the call: the promise rejects with an error of code `'aborted'`. */
  readonly signal?: AbortSignal;
}

/** What programs fill empty cells with. */
const fillValues = new Set([0, -999, -9999, -99999, -999999, 9999, 99999, -32767, -32768, 32767, 65535]);

/** Finds a usual fill value that lies far from all other values, beside their range or their steps from cell to cell. */
function* fillWarnings(values: Float64Array, columns: number): Steps<Warning[]> {
  const isFill = (value: number): boolean =>
    (value === Math.round(value) && fillValues.has(value)) || Math.abs(value) > 1e30;
  const found = new Set<number>();
  const seen = { low: Infinity, high: -Infinity, step: 0 };
  yield* inRanges(values.length, (from, to) => {
    for (let cell = from; cell < to; cell++) {
      const value = values[cell];
      if (Number.isNaN(value)) continue;
      if (isFill(value)) {
        if (found.size < 100) found.add(value);
        continue;
      }
      if (value < seen.low) seen.low = value;
      if (value > seen.high) seen.high = value;
      const west = cell % columns > 0 ? values[cell - 1] : value;
      const south = cell >= columns ? values[cell - columns] : value;
      if (Math.abs(west - value) > seen.step && !isFill(west)) seen.step = Math.abs(west - value);
      if (Math.abs(south - value) > seen.step && !isFill(south)) seen.step = Math.abs(south - value);
    }
  });
  const { low, high, step } = seen;
  const far = Math.min(Math.max(200, (high - low) / 2), Math.max(100, 3 * step));
  const fill = [...found].find((value) => Math.max(low - value, value - high) > far);
  if (fill === undefined || low > high) return [];
  const problem = `Some cells are ${fill} while the rest lie between ${brief(low)} and ${brief(high)}, so they look like missing data.`;
  const text = `Read the file with { nodata: ${fill} }, or with { nodata: null } if they are real.`;
  return [warningFrom('undeclared-nodata', { problem, remedy: { text, option: 'nodata', values: [fill] } })];
}

export function* openRaster(contents: Uint8Array, { keepsBlocks = false } = {}): Steps<RasterFile> {
  if (isTiff(contents)) return openGeoTiff(contents, keepsBlocks);
  if (isLcp(contents)) return openLcp(contents);
  const source = yield* openAsciiGrid(contents);
  const names = [''];
  return {
    names,
    open(band) {
      chooseBand(names, band);
      return source;
    },
  };
}

/** Converts the heights if asked to, and otherwise warns of feet. */
function* convertHeights(heights: Field, stated?: HeightUnit, given?: HeightUnit): Steps<Warning[]> {
  if (given === undefined) {
    if (!stated || stated === 'metre') return [];
    const text = `Read it with { heightUnit: '${stated}' } to have them in metres.`;
    const remedy = { text, option: 'heightUnit', values: [stated] };
    return [warningFrom('heights-in-feet', { problem: 'The file gives its heights in feet.', remedy })];
  }
  if (stated === 'metre' && given !== 'metre')
    throw badFile('readRaster', `heightUnit is '${given}', but the file says 'metre'. Leave the option out`);
  // It generates code as it loads, which would keep a page with a strict security policy from importing any of io.
  const { default: ops } = yield* awaited(import('ndarray-ops'));
  ops.mulseq(heights, metresPer[given]);
  return [];
}

const lengthUnits = Object.keys(metresPer) as HeightUnit[];

/** All but `band`. */
export const rasterOptions = {
  region: checkedLater,
  nodata: {
    optional: true,
    check: (label: string, value: unknown) => (value === null ? null : checkNumber(label, value)),
  },
  unit: { optional: true, choices: [...lengthUnits, 'degree'] },
  heightUnit: { optional: true, choices: lengthUnits },
  crs: checkedLater,
  signal: checkedLater,
} as const;

function* readSteps(bytes: Bytes, options: ReadRasterOptions): Steps<Raster> {
  const contents = toBytes(
    'readRaster',
    bytes,
    'Pass the result of readFile(path), or call loadRaster(path).',
  );
  const { band, ...others } = readOptions('readRaster', options, { ...rasterOptions, band: checkedLater });
  return yield* readOpened((yield* openRaster(contents)).open(band), others);
}

export function textOfSystem(crs: ReadRasterOptions['crs']): string | undefined {
  if (crs === undefined || typeof crs === 'string') return crs;
  return decodeText(toBytes('readRaster: crs', crs, "Or pass a name such as 'EPSG:32612'."));
}

/** The options have been checked. */
export function* readOpened(source: RasterSource, options: Omit<ReadRasterOptions, 'band'>): Steps<Raster> {
  const { region, nodata, unit, heightUnit, crs } = options;
  const system = textOfSystem(crs);
  const { extent, georeference, warnings } = inMetres(source, unit, system);
  const window = region
    ? windowOver('readRaster: region', extent, region)
    : { first: [0, 0], cells: extent.cells };
  if (cellCount(window) > maximumCells) {
    throw errorFrom('too-large', {
      caller: 'readRaster',
      problem:
        `${window.cells.join(' × ')} cells are more than the limit of ${maximumCells / 1e6} million. ` +
        `The file has ${describeExtent(extent)}.`,
      remedy: { text: 'Read a part with the option region.', option: 'region' },
    });
  }
  const values = yield* source.read(
    window,
    [source.nodata, nodata].filter((value) => typeof value === 'number'),
  );
  const field = toField(values, window.cells);
  const suspicions = nodata === undefined ? yield* fillWarnings(values, window.cells[0]) : [];
  const grid = gridOf(extent, window);
  warnings.push(
    ...distortionWarnings(grid, georeference),
    ...(yield* convertHeights(field, source.heightUnit ?? feetOfSystem(system), heightUnit)),
    ...(source.warnings ?? []),
    ...suspicions,
  );
  return createRaster({
    grid,
    values: field,
    georeference,
    warnings,
  });
}

/**
 * Reads a GeoTIFF, an ESRI ASCII grid or a FARSITE landscape (.lcp). Coordinates in degrees or feet are converted to metres,
 * with a warning.
 *
 * @example
 * ```ts
 * const elevation = await readRaster(await readFile('hill.tif'));
 * const grid = createGrid({ origin: elevation.grid.origin, size: [500, 500], cells: [500, 500] });
 * const model = reisch2024({ terrain: resample(elevation, grid) });
 * ```
 */
export async function readRaster(bytes: Bytes, options: ReadRasterOptions = {}): Promise<Raster> {
  return finishInSlices('readRaster', readSteps(bytes, options), options?.signal);
}
