import { checkOptions, isRecord } from '../../core/checks.js';
import { type Cancellable, finishInSlices, type Steps } from '../../core/steps.js';
import {
  geographicModel,
  geoKeyNames,
  type GeoKeys,
  hasVerticalSystem,
  projectedModel,
  userDefined,
  wktPrefix,
} from '../coordinates/geo-keys.js';
import { type Georeference, toFileCoordinates } from '../coordinates/georeference.js';
import { systemOf } from '../coordinates/locate.js';
import { checkGridded, fileSpacing, type GriddedValues, rowsFromNorth } from '../map.js';
import { type TagName, tags as tagCodes } from './directory.js';

const types = { ascii: [2, 1], short: [3, 2], long: [4, 4], double: [12, 8] };
type Tag = [name: TagName, type: keyof typeof types, values: readonly number[]];

const rasterTypeKey = 1025;

/** The keys that GeoTIFF holds as doubles even where they are whole: sizes of units, ellipsoids and projection parameters. */
function isDouble(key: number): boolean {
  return [2053, 2055, 2057, 2058, 2059, 2061, 2062].includes(key) || (key >= 3077 && key <= 3096);
}

const ascii = (text: string): number[] => [...new TextEncoder().encode(text)];

/** A system that was supplied takes the place of the file's own, but for its vertical part. */
function keysOf(georeference?: Georeference): GeoKeys {
  // Without a unit, small cells could be taken for degrees.
  if (!georeference) return { GTRasterTypeGeoKey: 1, ProjLinearUnitsGeoKey: 9001 };
  const system = georeference.crs === undefined ? undefined : systemOf(georeference);
  if (!system) return georeference.geoKeys;
  const { code, kind, wkt } = system;
  const vertical = Object.entries(georeference.geoKeys).filter(([name]) => name.startsWith('Vertical'));
  const horizontal: GeoKeys = !code
    ? { GTModelTypeGeoKey: userDefined, PCSCitationGeoKey: wktPrefix + wkt }
    : kind === 'geographic'
      ? { GTModelTypeGeoKey: geographicModel, GeographicTypeGeoKey: code }
      : { GTModelTypeGeoKey: projectedModel, ProjectedCSTypeGeoKey: code };
  return { GTRasterTypeGeoKey: 1, ...horizontal, ...Object.fromEntries(vertical) };
}

function geoKeyTags(keys: GeoKeys): Tag[] {
  const given = [...geoKeyNames()].flatMap(([key, name]) => {
    const value = keys[name];
    // The corner has been moved already, so every pixel is an area.
    return value === undefined ? [] : [[key, key === rasterTypeKey ? 1 : value] as const];
  });
  // GDAL reports a vertical system only from version 1.1 on.
  const directory: number[] = [1, 1, Number(hasVerticalSystem(keys)), given.length];
  const doubles: number[] = [];
  const text: number[] = [];
  for (const [key, value] of given) {
    if (typeof value === 'number' && !isDouble(key)) directory.push(key, 0, 1, value);
    else {
      const [tag, pool, items] =
        typeof value === 'string'
          ? [tagCodes.geoText, text, ascii(`${value}|`)]
          : [tagCodes.geoDoubles, doubles, [value].flat()];
      directory.push(key, tag, items.length, pool.length);
      pool.push(...items);
    }
  }
  const tags: Tag[] = [
    ['geoKeys', 'short', directory],
    ['geoDoubles', 'double', doubles],
    ['geoText', 'ascii', [...text, 0]],
  ];
  return tags.filter((_, index) => [given, doubles, text][index].length > 0);
}

/** Writes the directory of a little-endian TIFF, and its long values from `start` on. */
function writeDirectory(view: DataView, tags: readonly Tag[], start: number): void {
  view.setUint32(0, 0x002a4949, true);
  view.setUint32(4, 8, true);
  view.setUint16(8, tags.length, true);
  tags.forEach(([name, type, values], index) => {
    const entry = 10 + 12 * index;
    const [typeCode, size] = types[type];
    view.setUint16(entry, tagCodes[name], true);
    view.setUint16(entry + 2, typeCode, true);
    view.setUint32(entry + 4, values.length, true);
    let place = entry + 8;
    if (size * values.length > 4) {
      view.setUint32(place, start, true);
      place = start;
      start = start + 8 * values.length;
    }
    const setter = (
      { ascii: 'setUint8', short: 'setUint16', long: 'setUint32', double: 'setFloat64' } as const
    )[type];
    values.forEach((value, item) => view[setter](place + size * item, value, true));
  });
}

function* geoTiffSteps(map: GriddedValues): Steps<Uint8Array> {
  const checked = checkGridded('encodeGeoTiff: its argument', map);
  const {
    origin,
    size,
    cells: [columns, rows],
  } = checked.grid;
  const corner = toFileCoordinates([origin[0], origin[1] + size[1]], checked.georeference);
  const strips = new Array<number>(rows).fill(0);
  const keys = keysOf(checked.georeference);
  const tags: Tag[] = [
    ['width', 'long', [columns]],
    ['height', 'long', [rows]],
    ['bitsPerSample', 'short', [64]],
    ['compression', 'short', [1]], // None
    ['photometric', 'short', [1]], // Grey
    ['stripOffsets', 'long', strips],
    ['samplesPerPixel', 'short', [1]],
    ['rowsPerStrip', 'long', [1]],
    ['stripLengths', 'long', strips.map(() => 8 * columns)],
    ['sampleFormat', 'short', [3]], // Floating point
    ['pixelScale', 'double', [...fileSpacing(checked), Number(hasVerticalSystem(keys))]],
    ['tiePoints', 'double', [0, 0, 0, ...corner, 0]],
    ...geoKeyTags(keys),
    ['gdalNodata', 'ascii', ascii('nan\0')],
  ];
  const directoryEnd = 16 * (1 + tags.length);
  const header = tags.reduce((length, [, , values]) => length + 8 * values.length, directoryEnd);
  const file = new Uint8Array(header + 8 * columns * rows);
  for (const [index, row] of rowsFromNorth(checked).entries()) {
    strips[index] = header + 8 * columns * index;
    yield new Float64Array(file.buffer, strips[index], columns).set(
      row.map((value) => (Number.isFinite(value) ? value : NaN)),
    );
  }
  writeDirectory(new DataView(file.buffer), tags, directoryEnd);
  return file;
}

/**
 * A GeoTIFF of 64-bit floats. With the source's `georeference` it lies on that source in a GIS. Whatever is not
 * finite, such as the arrival time of unburnt ground, becomes nodata.
 */
export async function encodeGeoTiff(map: GriddedValues, options?: Partial<Cancellable>): Promise<Uint8Array> {
  // In maps.map(encodeGeoTiff), the second argument is an index.
  if (isRecord(options)) checkOptions('encodeGeoTiff', options, ['signal']);
  return finishInSlices('encodeGeoTiff', geoTiffSteps(map), options?.signal);
}
