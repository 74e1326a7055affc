import { checkChoice, checkInteger, checkNumber, checkOptions } from '../core/checks.js';
import { brief, type Warning, WildfireError } from '../core/errors.js';
import { toField } from '../core/field.js';
import { cellCount, maximumCells } from '../core/grid.js';
import { openAsciiGrid } from './ascii-grid.js';
import { isTiff, openGeoTiff } from './geotiff.js';
import { inMetres } from './metres.js';
import { describeExtent, gridOf, type Raster, type Region, windowOver } from './raster.js';
import type { CoordinateUnit } from './raster-source.js';
import { type Bytes, decodeText, toBytes } from './text.js';

/** Options of {@link readRaster}. */
export interface ReadRasterOptions {
  /** Reads only this part. At most 36 million cells can be read at once. */
  readonly region?: Region;
  /** Which band of a GeoTIFF that has several, counted from 1. */
  readonly band?: number;
  /** A value that marks missing data although the file does not say so; or `null`, to say that there is none. */
  readonly nodata?: number | null;
  /** The unit of the coordinates, for a file that does not name it. Metres, unless they look like degrees. */
  readonly unit?: CoordinateUnit;
}

/** What programs fill empty cells with. */
const fillValues = [0, -999, -9999, -99999, -999999, 9999, 99999, -32767, -32768, 32767, 65535];

/** Finds a usual fill value that lies far from all other values, beside their range or their steps from cell to cell. */
function fillWarnings(values: Float64Array, columns: number): Warning[] {
  const isFill = (value: number): boolean => fillValues.includes(value) || Math.abs(value) > 1e30;
  const found = new Set<number>();
  let [low, high, step] = [Infinity, -Infinity, 0];
  values.forEach((value, cell) => {
    if (isFill(value)) return void found.add(value);
    if (Number.isNaN(value)) return;
    [low, high] = [Math.min(low, value), Math.max(high, value)];
    const [west, south] = [cell % columns > 0 ? values[cell - 1] : value, values[cell - columns]];
    if (Math.abs(west - value) > step && !isFill(west)) step = Math.abs(west - value);
    if (Math.abs(south - value) > step && !isFill(south)) step = Math.abs(south - value);
  });
  const far = Math.min(Math.max(200, (high - low) / 2), Math.max(100, 3 * step));
  const fill = [...found].find((value) => Math.max(low - value, value - high) > far);
  if (fill === undefined || low > high) return [];
  const message =
    `Some cells are ${fill} while the rest lie between ${brief(low)} and ${brief(high)}, so they look like missing data. ` +
    `Read the file with { nodata: ${fill} }, or with { nodata: null } if they are real.`;
  return [{ code: 'undeclared-nodata', message }];
}

/**
 * Reads a GeoTIFF or an ESRI ASCII grid. Coordinates in degrees or feet are converted to metres, with a warning.
 *
 * @example
 * ```ts
 * const elevation = await readRaster(await readFile('hill.tif'));
 * const grid = createGrid({ origin: elevation.grid.origin, size: [500, 500], cells: [500, 500] });
 * const model = reisch2024({ terrain: resample(elevation, grid) });
 * ```
 */
export async function readRaster(bytes: Bytes, options: ReadRasterOptions = {}): Promise<Raster> {
  const contents = toBytes('readRaster', bytes);
  checkOptions('readRaster', options, ['region', 'band', 'nodata', 'unit']);
  const { region, band, nodata, unit } = options;
  if (nodata !== undefined && nodata !== null) checkNumber('readRaster: nodata', nodata);
  if (unit !== undefined) checkChoice('readRaster: unit', unit, ['metre', 'foot', 'usSurveyFoot', 'degree']);
  if (band !== undefined && !isTiff(contents)) checkInteger('readRaster: band', band, 1, 1);

  const source = isTiff(contents) ? await openGeoTiff(contents, band) : openAsciiGrid(decodeText(contents));
  const { extent, georeference, warnings } = inMetres(source, unit);
  const window = region
    ? windowOver('readRaster: region', extent, region)
    : { first: [0, 0], cells: extent.cells };
  if (cellCount(window) > maximumCells) {
    throw new WildfireError(
      'too-large',
      `readRaster: ${window.cells.join(' × ')} cells are more than the limit of ${maximumCells / 1e6} million. ` +
        `Read a part with the option region; the file has ${describeExtent(extent)}.`,
    );
  }
  const values = await source.read(
    window,
    [source.nodata, nodata].filter((value) => typeof value === 'number'),
  );
  warnings.push(...(source.warnings ?? []));
  if (nodata === undefined) warnings.push(...fillWarnings(values, window.cells[0]));
  return { grid: gridOf(extent, window), values: toField(values, window.cells), georeference, warnings };
}
