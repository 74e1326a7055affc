import { toFileCoordinates } from './georeference.js';
import { checkGridded, fileSpacing, type GriddedValues, rowsFromNorth } from './map.js';

const types = { ascii: [2, 1], short: [3, 2], long: [4, 4], double: [12, 8] };
type Tag = [code: number, type: keyof typeof types, values: readonly number[]];

const [directoryTag, doublesTag, textTag] = [34735, 34736, 34737];
const rasterTypeKey = 1025;

/** The keys that GeoTIFF holds as doubles even where they are whole: sizes of units, ellipsoids and projection parameters. */
function isDouble(key: number): boolean {
  return [2053, 2055, 2057, 2058, 2059, 2061, 2062].includes(key) || (key >= 3077 && key <= 3096);
}

const ascii = (text: string): number[] => [...new TextEncoder().encode(text)];

async function geoKeyTags({ georeference }: GriddedValues): Promise<Tag[]> {
  const names = Object.entries((await import('geotiff')).globals.geoKeyNames);
  // Without a unit, small cells could be taken for degrees.
  const keys = georeference?.geoKeys ?? { GTRasterTypeGeoKey: 1, ProjLinearUnitsGeoKey: 9001 };
  const given = names.flatMap(([key, name]) => {
    const value = keys[name];
    // The corner has been moved already, so every pixel is an area.
    return value === undefined ? [] : [[Number(key), Number(key) === rasterTypeKey ? 1 : value] as const];
  });
  const [directory, doubles, text]: number[][] = [[1, 1, 0, given.length], [], []];
  for (const [key, value] of given) {
    if (typeof value === 'number' && !isDouble(key)) directory.push(key, 0, 1, value);
    else {
      const [tag, pool, items] =
        typeof value === 'string'
          ? [textTag, text, ascii(`${value}|`)]
          : [doublesTag, doubles, [value].flat()];
      directory.push(key, tag, items.length, pool.length);
      pool.push(...items);
    }
  }
  const tags: Tag[] = [
    [directoryTag, 'short', directory],
    [doublesTag, 'double', doubles],
    [textTag, 'ascii', [...text, 0]],
  ];
  return tags.filter((_, index) => [given, doubles, text][index].length > 0);
}

/** Writes the directory of a little-endian TIFF, and its long values from `start` on. */
function writeDirectory(view: DataView, tags: readonly Tag[], start: number): void {
  view.setUint32(0, 0x002a4949, true);
  view.setUint32(4, 8, true);
  view.setUint16(8, tags.length, true);
  tags.forEach(([code, type, values], index) => {
    const [entry, [typeCode, size]] = [10 + 12 * index, types[type]];
    view.setUint16(entry, code, true);
    view.setUint16(entry + 2, typeCode, true);
    view.setUint32(entry + 4, values.length, true);
    let place = entry + 8;
    if (size * values.length > 4) {
      view.setUint32(place, start, true);
      [place, start] = [start, start + 8 * values.length];
    }
    const setter = (
      { ascii: 'setUint8', short: 'setUint16', long: 'setUint32', double: 'setFloat64' } as const
    )[type];
    values.forEach((value, item) => view[setter](place + size * item, value, true));
  });
}

/**
 * A GeoTIFF of 64-bit floats. With the source's `georeference` it lies on that source in a GIS. Whatever is not
 * finite, such as the arrival time of unburnt ground, becomes nodata.
 */
export async function encodeGeoTiff(map: GriddedValues): Promise<Uint8Array> {
  // The writer of the geotiff package has room for only 1000 bytes of keys, and assumes WGS 84 if there are none.
  const checked = checkGridded('encodeGeoTiff: its argument', map);
  const {
    origin,
    size,
    cells: [columns, rows],
  } = checked.grid;
  const corner = toFileCoordinates([origin[0], origin[1] + size[1]], checked.georeference);
  const strips = new Array<number>(rows).fill(0);
  const tags: Tag[] = [
    [256, 'long', [columns]], // ImageWidth
    [257, 'long', [rows]], // ImageLength
    [258, 'short', [64]], // BitsPerSample
    [259, 'short', [1]], // Compression: none
    [262, 'short', [1]], // PhotometricInterpretation: grey
    [273, 'long', strips], // StripOffsets
    [277, 'short', [1]], // SamplesPerPixel
    [278, 'long', [1]], // RowsPerStrip
    [279, 'long', strips.map(() => 8 * columns)], // StripByteCounts
    [339, 'short', [3]], // SampleFormat: float
    [33550, 'double', [...fileSpacing(checked), 0]], // ModelPixelScale
    [33922, 'double', [0, 0, 0, ...corner, 0]], // ModelTiepoint
    ...(await geoKeyTags(checked)),
    [42113, 'ascii', ascii('nan\0')], // GDAL_NODATA
  ];
  const directoryEnd = 16 * (1 + tags.length);
  const header = tags.reduce((length, [, , values]) => length + 8 * values.length, directoryEnd);
  const file = new Uint8Array(header + 8 * columns * rows);
  rowsFromNorth(checked).forEach((row, index) => {
    strips[index] = header + 8 * columns * index;
    new Float64Array(file.buffer, strips[index], columns).set(
      row.map((value) => (Number.isFinite(value) ? value : NaN)),
    );
  });
  writeDirectory(new DataView(file.buffer), tags, directoryEnd);
  return file;
}

/** An ESRI ASCII grid, with every digit. Cells that are not square are written with GDAL's `dx` and `dy`. */
export function encodeAsciiGrid(map: GriddedValues): string {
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
  const rows = rowsFromNorth(checked).map((row) =>
    row.map((value) => (Number.isFinite(value) ? value : nodata)).join(' '),
  );
  return `${[...Object.entries(header).map((entry) => entry.join(' ')), ...rows].join('\n')}\n`;
}
