import type { GeoTIFF, GeoTIFFImage } from 'geotiff';
import { checkInteger } from '../core/checks.js';
import { WildfireError } from '../core/errors.js';
import { linearUnits, unitOfSystem } from './epsg.js';
import type { Georeference } from './georeference.js';
import type { Window } from './raster.js';
import type { CoordinateUnit, RasterSource } from './raster-source.js';
import { badFile } from './text.js';

const refuse = (problem: string, cause?: unknown): WildfireError => badFile('readRaster', problem, cause);

const geographicModel = 2;
const pixelIsPoint = 2;
const lerc = 34887;
/** The NewSubfileType of a mask at full resolution. */
const maskImage = 4;

export function isTiff([first, second, third, fourth]: Uint8Array): boolean {
  const version = first === 0x49 ? [third, fourth] : [fourth, third];
  return (
    first === second && [0x49, 0x4d].includes(first) && [42, 43].includes(version[0]) && version[1] === 0
  );
}

/** The library throws whatever it stumbles on in a damaged file. */
async function guarded<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof WildfireError) throw error;
    throw refuse(`the GeoTIFF is damaged, truncated or of an unsupported kind (${String(error)})`, error);
  }
}

/** The library would decode these to wrong numbers. */
async function checkDecodable(image: GeoTIFFImage): Promise<void> {
  const directory = image.getFileDirectory();
  const predicted = (await directory.loadValue('Predictor')) ?? 1;
  const problem =
    (!image.littleEndian &&
      predicted === 2 &&
      image.getBitsPerSample() > 8 &&
      'is big-endian with a predictor') ||
    (directory.getValue('Compression') === lerc &&
      Number.isNaN(image.getGDALNoData()) &&
      'has LERC compression with NaN for nodata');
  if (problem) throw refuse(`the GeoTIFF ${problem}, which is not supported. Copy it with gdal_translate`);
}

/** Returns the length of each strip or tile. */
async function checkComplete(image: GeoTIFFImage, length: number): Promise<number[]> {
  const directory = image.getFileDirectory();
  const [offsets = [], counts = []] = image.isTiled
    ? [await directory.loadValue('TileOffsets'), await directory.loadValue('TileByteCounts')]
    : [await directory.loadValue('StripOffsets'), await directory.loadValue('StripByteCounts')];
  const [width, height] = [image.getWidth(), image.getHeight()];
  const blocks = Math.ceil(width / image.getTileWidth()) * Math.ceil(height / image.getTileHeight());
  const uncompressed =
    (directory.getValue('Compression') ?? 1) === 1 &&
    !Array.from(counts).some((count) => Number(count) === 0);
  if (
    !(blocks <= offsets.length) ||
    (uncompressed && (width * height * image.getBitsPerSample()) / 8 > length)
  ) {
    throw refuse(
      `the header promises ${width} × ${height} cells, but the file does not hold that many. It may be truncated`,
    );
  }
  const end = Array.from(offsets).reduce(
    (last, offset, index) => Math.max(last, Number(offset) + Number(counts[index])),
    0,
  );
  if (end > length)
    throw refuse(`the file is truncated: it has ${length} bytes, but its cells run to byte ${end}`);
  return Array.from(counts, Number);
}

/** Whether a pixel lies in a block that a sparse file leaves out. */
function gapsOf(image: GeoTIFFImage, lengths: number[], sample: number): (x: number, y: number) => boolean {
  const [width, height] = [image.getTileWidth(), image.getTileHeight()];
  const across = Math.ceil(image.getWidth() / width);
  const first = image.planarConfiguration === 2 ? (sample * lengths.length) / image.getSamplesPerPixel() : 0;
  return (x, y) => lengths[first + Math.floor(y / height) * across + Math.floor(x / width)] === 0;
}

/** The image that is 0 where the first has no data. It follows that at once, or after its overviews. */
async function maskOf(file: GeoTIFF): Promise<GeoTIFFImage | undefined> {
  for (let index = 1; index < 32; index++) {
    const image = await file.getImage(index).catch(() => undefined);
    if (!image || (await image.getFileDirectory().loadValue('NewSubfileType')) === maskImage) return image;
  }
  return undefined;
}

/** The coordinates of the first cell's outer corner, and the signed step to the next column and row. */
function placement(image: GeoTIFFImage, isPoint: boolean): { corner: number[]; step: number[] } {
  const directory = image.getFileDirectory();
  const [matrix, scale, tie] = [
    directory.getValue('ModelTransformation'),
    directory.getValue('ModelPixelScale'),
    directory.getValue('ModelTiepoint'),
  ];
  if (matrix && (matrix[1] !== 0 || matrix[4] !== 0))
    throw refuse('the grid is rotated. Make it north-up, as gdalwarp does');
  const step = matrix ? [matrix[0], matrix[5]] : scale && [scale[0], -scale[1]];
  const anchor = matrix ? [0, 0, 0, matrix[3], matrix[7]] : tie;
  const corner =
    step &&
    anchor &&
    step.map((size, axis) => anchor[3 + axis] - (anchor[axis] + (isPoint ? 0.5 : 0)) * size);
  if (!corner?.every(Number.isFinite) || !step?.every((size) => size !== 0)) {
    throw refuse('the TIFF is not georeferenced, so its cell size is unknown. Export it as a GeoTIFF');
  }
  return { corner, step };
}

function unitOf(geoKeys: Georeference['geoKeys']): CoordinateUnit | undefined {
  if (geoKeys.GTModelTypeGeoKey === geographicModel) return 'degree';
  const code = geoKeys.ProjLinearUnitsGeoKey as number | undefined;
  if (code !== undefined && !linearUnits[code])
    throw refuse(`its coordinates have the unit EPSG:${code}. Reproject it to metres`);
  if (code !== undefined) return linearUnits[code];
  const system = geoKeys.ProjectedCSTypeGeoKey as number | undefined;
  return system === undefined ? undefined : unitOfSystem(system);
}

/** Reads the header of a GeoTIFF. Bands count from 1. */
export async function openGeoTiff(bytes: Uint8Array, band?: number): Promise<RasterSource> {
  // Loaded on demand: it is large, and an ASCII grid does not need it.
  const { fromArrayBuffer } = await import('geotiff');
  return guarded(async () => {
    const file = await fromArrayBuffer(new Uint8Array(bytes).buffer);
    const image = await file.getImage();
    const lengths = await checkComplete(image, bytes.length);
    await checkDecodable(image);
    const mask = await maskOf(file);
    if (mask) await checkComplete(mask, bytes.length);
    const bands = image.getSamplesPerPixel();
    if (bands > 1 && band === undefined)
      throw refuse(`the file has ${bands} bands. Choose one with the option band`);
    const sample = checkInteger('readRaster: band', band ?? 1, 1, bands) - 1;
    const entries = Object.entries(image.getGeoKeys() ?? {}) as [
      string,
      number | string | ArrayLike<number>,
    ][];
    const geoKeys = Object.fromEntries(
      entries.map(([key, value]) => [key, typeof value === 'object' ? Array.from(value) : value]),
    );
    const { corner, step } = placement(image, geoKeys.GTRasterTypeGeoKey === pixelIsPoint);
    const cells = [image.getWidth(), image.getHeight()];
    const metadata = await image.getGDALMetadata(sample);
    const [scale, offset] = [Number(metadata?.SCALE ?? 1), Number(metadata?.OFFSET ?? 0)];

    const read = async (
      { first, cells: [width, height] }: Window,
      nodata: readonly number[],
    ): Promise<Float64Array> => {
      const [left, top] = [width, height].map((count, axis) =>
        step[axis] > 0 ? first[axis] : cells[axis] - first[axis] - count,
      );
      const window = [left, top, left + width, top + height];
      const [stored] = await image.readRasters({ window, samples: [sample] });
      const [valid] = (await mask?.readRasters({ window, samples: [0] })) ?? [];
      const isGap = nodata.length > 0 && lengths.includes(0) ? gapsOf(image, lengths, sample) : undefined;
      const markers = stored instanceof Float32Array ? nodata.map(Math.fround) : nodata;
      const values = new Float64Array(width * height);
      for (let row = 0; row < height; row++) {
        const y = step[1] > 0 ? row : height - 1 - row;
        for (let column = 0; column < width; column++) {
          const x = step[0] > 0 ? column : width - 1 - column;
          const value = stored[y * width + x];
          const absent = valid?.[y * width + x] === 0 || isGap?.(left + x, top + y);
          values[row * width + column] =
            absent || markers.includes(value) || !Number.isFinite(value) ? NaN : value * scale + offset;
        }
      }
      return values;
    };
    return {
      cells,
      spacing: step.map(Math.abs),
      origin: corner.map((edge, axis) => Math.min(edge, edge + step[axis] * cells[axis])),
      unit: unitOf(geoKeys),
      geoKeys,
      nodata: image.getGDALNoData() ?? undefined,
      read: (window, nodata) => guarded(() => read(window, nodata)),
    };
  });
}
