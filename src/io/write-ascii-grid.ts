import { checkOptions, isRecord } from '../core/checks.js';
import { errorAbout } from '../core/errors.js';
import { type Cancellable, perform, type Steps } from '../core/steps.js';
import { checkGeoreference, type Georeference, toFileCoordinates } from './coordinates/georeference.js';
import { requireSystem } from './coordinates/locate.js';
import { isNewerWkt } from './coordinates/system.js';
import { checkGridded, fileSpacing, type GriddedValues, rowsFromNorth } from './map.js';
import { TextBuilder } from './text-builder.js';

function* asciiSteps(map: GriddedValues): Steps<string> {
  const checked = checkGridded('encodeAsciiGrid: its argument', map);
  const { grid, values, georeference } = checked;
  const [west, south] = toFileCoordinates(grid.origin, georeference);
  const [width, height] = fileSpacing(checked);
  let nodata = -9999;
  while (values.data.includes(nodata)) nodata = 10 * nodata - 9;
  const header = {
    ncols: grid.cells[0],
    nrows: grid.cells[1],
    xllcorner: west,
    yllcorner: south,
    ...(Math.abs(width / height - 1) < 1e-12 ? { cellsize: width } : { dx: width, dy: height }),
    NODATA_value: nodata,
  };
  const text = new TextBuilder('encodeAsciiGrid', 'Use encodeGeoTiff.');
  const print = (row: Float64Array): string =>
    `${row.map((value) => (Number.isFinite(value) ? value : nodata)).join(' ')}\n`;
  const rows = rowsFromNorth(checked);
  // Every hundredth row shows early that a text will be far too long.
  const samples = rows.filter((_, index) => index % 100 === 99);
  text.checkLength(90 * samples.reduce((length, row) => length + print(row).length, 0));
  for (const entry of Object.entries(header)) text.add(`${entry.join(' ')}\n`);
  for (const row of rows) yield text.add(print(row));
  return text.finish();
}

/** With a signal, it returns a promise. */
export function encodeAsciiGrid(map: GriddedValues, options: Cancellable): Promise<string>;
/** An ESRI ASCII grid, with every digit. Cells that are not square are written with GDAL's `dx` and `dy`. */
export function encodeAsciiGrid(map: GriddedValues): string;
export function encodeAsciiGrid(map: GriddedValues, options?: Cancellable): string | Promise<string> {
  if (isRecord(options)) checkOptions('encodeAsciiGrid', options, ['signal']);
  return perform('encodeAsciiGrid', asciiSteps(map), options ?? undefined);
}

/** The text of the .prj file that tells a GIS the coordinate system of an ASCII grid. Give both files one name. */
export function encodePrj(georeference: Georeference): string {
  const { name, wkt } = requireSystem('encodePrj: the raster', checkGeoreference('encodePrj', georeference));
  if (!isNewerWkt(wkt)) return wkt;
  throw errorAbout(
    'not-applicable',
    `encodePrj: the system ${name}`,
    'cannot be put in the form of a .prj file here. Read the raster with what gdalsrsinfo -o wkt1 prints as crs.',
  );
}
