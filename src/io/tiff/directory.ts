/** The structure of a TIFF or BigTIFF: a chain of directories, each of which describes an image by its tags. */
import type { WildfireError } from '../../core/errors.js';
import { badFile } from '../text.js';

export const tags = {
  subfileType: 254,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  stripOffsets: 273,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripLengths: 279,
  planarConfiguration: 284,
  predictor: 317,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileLengths: 325,
  extraSamples: 338,
  sampleFormat: 339,
  pixelScale: 33550,
  tiePoints: 33922,
  transformation: 34264,
  geoKeys: 34735,
  geoDoubles: 34736,
  geoText: 34737,
  gdalMetadata: 42112,
  gdalNodata: 42113,
  lercParameters: 50674,
};

export type TagName = keyof typeof tags;

export interface Directory {
  readonly file: Uint8Array;
  readonly littleEndian: boolean;
  numbers(tag: TagName): Float64Array | undefined;
  bytes(tag: TagName): Uint8Array | undefined;
}

export const refuse = (problem: string, cause?: unknown): WildfireError =>
  badFile('readRaster', problem, cause);

/** For what is valid, but not known to be read as GDAL reads it. */
export const unsupported = (feature: string): WildfireError =>
  refuse(`the GeoTIFF ${feature}, which is not supported. Copy it with gdal_translate`);

export function isTiff([first, second, third, fourth]: Uint8Array): boolean {
  const version = first === 0x49 ? [third, fourth] : [fourth, third];
  return (
    first === second && [0x49, 0x4d].includes(first) && [42, 43].includes(version[0]) && version[1] === 0
  );
}

/** The size and the reader of each type of value, by its code. Rationals occur in no tag that matters here. */
const valueTypes = {
  1: [1, 'getUint8'],
  2: [1, 'getUint8'],
  3: [2, 'getUint16'],
  4: [4, 'getUint32'],
  6: [1, 'getInt8'],
  7: [1, 'getUint8'],
  8: [2, 'getInt16'],
  9: [4, 'getInt32'],
  11: [4, 'getFloat32'],
  12: [8, 'getFloat64'],
  16: [8, 'getBigUint64'],
  17: [8, 'getBigInt64'],
} as const;

type ValueType = keyof typeof valueTypes;

/** An image, its overviews and their masks are far fewer. It also ends a chain that loops. */
const mostDirectories = 64;

export function* directoriesOf(file: Uint8Array): Generator<Directory, void> {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const littleEndian = file[0] === 0x49;
  const checkWithin = (end: number): void => {
    if (end > file.length)
      throw refuse(`the file is truncated: it has ${file.length} bytes, but its header runs to byte ${end}`);
  };
  const read = (type: ValueType, at: number): number => {
    const [size, getter] = valueTypes[type];
    checkWithin(at + size);
    return Number(view[getter](at, littleEndian));
  };
  const isBig = read(3, 2) === 43;
  const [offsetType, countType, word] = isBig ? ([16, 16, 8] as const) : ([4, 3, 4] as const);

  let start = read(offsetType, word);
  for (let index = 0; start !== 0 && index < mostDirectories; index++) {
    const first = start + valueTypes[countType][0];
    const entrySize = 4 + 2 * word;
    const end = first + entrySize * read(countType, start);
    checkWithin(end);
    const entries = new Map<number, number>();
    for (let entry = first; entry < end; entry += entrySize) entries.set(read(3, entry), entry);
    const locate = (
      tag: TagName,
    ): { type: ValueType; size: number; count: number; at: number } | undefined => {
      const entry = entries.get(tags[tag]);
      if (entry === undefined) return undefined;
      const type = read(3, entry + 2) as ValueType;
      const count = read(offsetType, entry + 4);
      if (!(type in valueTypes))
        throw refuse(`the GeoTIFF is damaged: its tag ${tags[tag]} has the type ${type}`);
      const [size] = valueTypes[type];
      const at = size * count > word ? read(offsetType, entry + 4 + word) : entry + 4 + word;
      checkWithin(at + size * count);
      return { type, size, count, at };
    };
    yield {
      file,
      littleEndian,
      numbers(tag) {
        const found = locate(tag);
        return (
          found &&
          new Float64Array(found.count).map((_, item) => read(found.type, found.at + item * found.size))
        );
      },
      bytes(tag) {
        const found = locate(tag);
        return found && file.subarray(found.at, found.at + found.size * found.count);
      },
    };
    start = read(offsetType, end);
  }
}
