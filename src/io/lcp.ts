/** FARSITE's landscape file: a header, and then the cells from the north-west, each with a 16-bit integer for each band. */
import { inRanges, type Steps } from '../core/steps.js';
import { chooseBand } from './bands.js';
import { type CanopyUnit, storedUnitWarnings } from './canopy.js';
import { nodataTest, type RasterFile, type RasterSource, type Window } from './raster-source.js';
import { badFile } from './text.js';

/** Where things are in the header, in bytes. */
const at = { cells: 4164, west: 4180, north: 4188, gridUnit: 4204, spacing: 4208, units: 4224, end: 7316 };
/** The first two numbers say whether the bands of the crowns, and those of the ground, are there. */
const absent = 20;
const present = 21;
const nodata = -9999;

const heights: CanopyCodes = { 1: 'm', 2: 'ft', 3: 'm*10', 4: 'ft*10' };

type CanopyCodes = Partial<Record<number, CanopyUnit>>;

interface LcpBand {
  /** As GDAL has it. */
  readonly name: string;
  /** By their codes, the units that are not the ones a user would expect. */
  readonly oddUnits?: Partial<Record<number, string>>;
  readonly canopyUnits?: CanopyCodes;
}

const bands: LcpBand[] = [
  { name: 'Elevation' },
  { name: 'Slope', oddUnits: { 1: 'per cent' } },
  { name: 'Aspect', oddUnits: { 0: "GRASS's categories", 1: 'degrees anticlockwise from east' } },
  { name: 'Fuel models' },
  { name: 'Canopy cover', canopyUnits: { 0: 'category', 1: 'percent' } },
  { name: 'Canopy height', canopyUnits: heights },
  { name: 'Canopy base height', canopyUnits: heights },
  { name: 'Canopy bulk density', canopyUnits: { 1: 'kg/m3', 2: 'lb/ft3', 3: 'kg/m3*100', 4: 'lb/ft3*1000' } },
  { name: 'Duff', oddUnits: { 1: 'tenths of a Mg/ha', 2: 'tenths of a ton per acre' } },
  { name: 'Coarse woody debris' },
];

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export function isLcp(bytes: Uint8Array): boolean {
  return (
    bytes.length >= 12 &&
    [0, 4].every((flag) => [absent, present].includes(viewOf(bytes).getInt32(flag, true)))
  );
}

export function openLcp(bytes: Uint8Array): RasterFile {
  const view = viewOf(bytes);
  if (bytes.length < at.end) throw badFile('readRaster', 'the landscape file is truncated within its header');
  const crowns = view.getInt32(0, true) === present;
  const ground = view.getInt32(4, true) === present;
  const held = bands.filter((_, index) => index < 5 || (index < 8 ? crowns : ground));
  const names = held.map(({ name }) => name);
  return { names, open: (band) => openBand(bytes, held, chooseBand(names, band)) };
}

function openBand(bytes: Uint8Array, held: readonly LcpBand[], index: number): RasterSource {
  const view = viewOf(bytes);
  const cells = [0, 4].map((next) => view.getInt32(at.cells + next, true));
  const spacing = [0, 8].map((next) => view.getFloat64(at.spacing + next, true));
  const [columns, rows] = cells;
  const origin = [view.getFloat64(at.west, true), view.getFloat64(at.north, true) - rows * spacing[1]];
  if (![...cells, ...spacing].every((value) => value > 0) || !origin.every(Number.isFinite))
    throw badFile(
      'readRaster',
      `the landscape file is damaged: it has ${cells.join(' × ')} cells of ${spacing.join(' × ')}`,
    );
  if (at.end + 2 * held.length * columns * rows > bytes.length)
    throw badFile(
      'readRaster',
      `the header promises ${columns} × ${rows} cells of ${held.length} bands, but the file is too short. It may be truncated`,
    );
  const gridUnit = view.getInt32(at.gridUnit, true);
  if (gridUnit !== 0 && gridUnit !== 1)
    throw badFile(
      'readRaster',
      'the coordinates of the landscape file are neither in metres nor in feet. Reproject it, as gdalwarp does',
    );

  const { name, oddUnits, canopyUnits } = held[index];
  const code = view.getUint16(at.units + 2 * bands.indexOf(held[index]), true);
  const canopyUnit = canopyUnits?.[code];
  const warnings = storedUnitWarnings(name, canopyUnit);
  if (oddUnits?.[code])
    warnings.push({
      code: 'band-unit',
      message: `The band '${name}' is in ${oddUnits[code]}, and was not converted.`,
    });
  if (name === 'Fuel models' && code !== 0) {
    const message =
      'The landscape file says that its fuel codes need custom models or a table of conversions. They may not be the standard models.';
    warnings.push({ code: 'custom-fuels', message });
  }

  function* read({ first, cells: [width, height] }: Window, markers: readonly number[]): Steps<Float64Array> {
    const values = new Float64Array(width * height);
    const isNodata = nodataTest(markers);
    yield* inRanges(values.length, (from, to) => {
      for (let cell = from; cell < to; cell++) {
        const stored = (rows - 1 - first[1] - Math.floor(cell / width)) * columns + first[0] + (cell % width);
        const value = view.getInt16(at.end + 2 * (stored * held.length + index), true);
        values[cell] = isNodata(value) ? NaN : value;
      }
    });
    return values;
  }
  const heightUnit = index === 0 ? (['metre', 'foot'] as const)[code] : undefined;
  // Metres are also what a writer that knew no unit leaves there.
  return {
    cells,
    spacing,
    origin,
    unit: gridUnit === 1 ? 'foot' : undefined,
    heightUnit,
    canopyUnit,
    geoKeys: {},
    nodata,
    warnings,
    read,
  };
}
