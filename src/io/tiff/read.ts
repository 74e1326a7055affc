/** A GeoTIFF, read as GDAL reads it. */
import type { Warning } from '../../core/errors.js';
import { inRanges, type Steps } from '../../core/steps.js';
import { chooseBand, roleOf } from '../bands.js';
import { canopyUnitNamed, storedUnitWarnings } from '../canopy.js';
import { linearUnits, unitOfSystem } from '../coordinates/epsg-units.js';
import { type GeoKeys, isGeographic, userDefined } from '../coordinates/geo-keys.js';
import {
  type CoordinateUnit,
  metresPer,
  nodataTest,
  type RasterFile,
  type RasterSource,
  type Window,
} from '../raster-source.js';
import { directoriesOf, type Directory, refuse } from './directory.js';
import { asStored } from './samples.js';
import { type Image, openImage, readBand } from './image.js';
import {
  heightUnitOf,
  placement,
  readBandProperties,
  readGeoKeys,
  readNodata,
  scalingOf,
} from './metadata.js';

/** The subfile type of a mask at full resolution. */
const maskImage = 4;
/** GDAL takes a float this close to the nodata value, relatively, for nodata. */
const floatTolerance = 2 ** -21;

function unitOf(keys: GeoKeys): CoordinateUnit | undefined {
  if (isGeographic(keys)) return 'degree';
  const code = keys.ProjLinearUnitsGeoKey as number | undefined;
  const size = keys.ProjLinearUnitSizeGeoKey as number | undefined;
  const system = keys.ProjectedCSTypeGeoKey as number | undefined;
  if (code === undefined) return system === undefined ? undefined : unitOfSystem(system);
  const sized = Object.entries(metresPer).find(
    ([, metres]) => code === userDefined && Math.abs(metres - size!) < 1e-9,
  );
  const unit = linearUnits[code] ?? (sized?.[0] as CoordinateUnit | undefined);
  if (unit) return unit;
  throw refuse(`its coordinates have the unit EPSG:${code}. Reproject it to metres`);
}

/** The image that is 0 where the first has no data. It follows that at once, or after its overviews. */
function maskAmong(directories: Iterable<Directory>, { width, height }: Image): Image | undefined {
  for (const directory of directories) {
    if (directory.numbers('subfileType')?.[0] !== maskImage) continue;
    const mask = openImage(directory);
    if (mask.width === width && mask.height === height) return mask;
  }
  return undefined;
}

/** Reads the header of a GeoTIFF. With `keepsBlocks`, what several bands share is unpacked only once. */
export function openGeoTiff(bytes: Uint8Array, keepsBlocks = false): RasterFile {
  const directories = directoriesOf(bytes);
  const directory = directories.next().value;
  if (!directory) throw refuse('the TIFF holds no image');
  const image = {
    ...openImage(directory),
    unpacked: keepsBlocks ? new Map<number, Uint8Array>() : undefined,
  };
  const mask = maskAmong(directories, image);
  const properties = readBandProperties(directory, image.bands);
  const names = properties.map(({ description = '' }) => description);
  return { names, open: (choice) => openBand({ image, mask, properties, names }, choice) };
}

interface Contents {
  readonly image: Image;
  readonly mask?: Image;
  readonly properties: readonly Partial<Record<string, string>>[];
  readonly names: readonly string[];
}

/** Whole numbers of an unstated unit are most likely LANDFIRE's tenths and hundredths. */
function canopyWarnings({ image, properties, names }: Contents, band: number): Warning[] {
  const role = roleOf(names, band);
  if (!role?.startsWith('canopy')) return [];
  const { unittype, scale } = properties[band];
  const name = names[band] || role;
  if (unittype !== undefined) return storedUnitWarnings(name, canopyUnitNamed(unittype));
  if (role === 'canopyCover' || image.format === 3 || scale !== undefined) return [];
  const message = `The band '${name}' states no unit, and was left as it is. LANDFIRE multiplies heights by 10 and densities by 100. loadLandscape gives the canopy in SI units.`;
  return [{ code: 'band-unit', message }];
}

function openBand(contents: Contents, choice?: number | string): RasterSource {
  const { image, mask, properties, names } = contents;
  const { directory, bands, format, bits } = image;
  const hasAlpha =
    bands > 1 &&
    ([1, 2].includes(directory.numbers('extraSamples')?.at(-1) ?? 0) ||
      /^alpha$/i.test(properties[bands - 1].colorinterp ?? ''));
  const band = chooseBand(names, choice ?? (hasAlpha && bands === 2 ? 1 : undefined));
  const geoKeys = readGeoKeys(directory);
  const warnings = canopyWarnings(contents, band);
  const { corner, step } = placement(directory, geoKeys, warnings);
  const cells = [image.width, image.height];
  const [scale, offset] = scalingOf(directory, geoKeys, bands, properties[band]);
  const nodata = readNodata(directory);
  // GDAL takes the alpha band for a mask only in these layouts, and only where there is no other.
  const alphaMasks = !mask && nodata === undefined && [2, 4].includes(bands) && format === 1 && bits <= 16;

  function* read({ first, cells: [width, height] }: Window, markers: readonly number[]): Steps<Float64Array> {
    const [left, top] = [width, height].map((count, axis) =>
      step[axis] > 0 ? first[axis] : cells[axis] - first[axis] - count,
    );
    const window = { left, top, width, height };
    const values = yield* readBand(image, band, window, markers.length > 0 ? NaN : 0);
    const alpha = hasAlpha && band < bands - 1 ? yield* readBand(image, bands - 1, window, 0) : undefined;
    const valid = mask
      ? yield* readBand(mask, mask.bands > 1 ? band : 0, window, 0)
      : alphaMasks
        ? alpha
        : undefined;
    const rounded = format === 3 ? markers.flatMap((marker) => asStored(marker, bits)) : markers;
    const isNodata = nodataTest(rounded, format === 3 ? floatTolerance : 0);
    let transparent = 0;
    yield* inRanges(values.length, (from, to) => {
      for (let cell = from; cell < to; cell++) {
        const value = values[cell];
        if (valid?.[cell] === 0 || isNodata(value) || !Number.isFinite(value)) values[cell] = NaN;
        else {
          values[cell] = value * scale + offset;
          if (alpha?.[cell] === 0) transparent++;
        }
      }
    });
    if (transparent > 0) {
      const message = `The alpha band hides ${transparent} cells, which GDAL counts as data in this kind of file. They were kept. Declare a nodata value, as gdalwarp -dstnodata does.`;
      warnings.push({ code: 'suspicious-file', message });
    }
    yield* flip(values, width, step[0] < 0, step[1] < 0);
    return values;
  }
  return {
    cells,
    spacing: step.map(Math.abs),
    origin: corner.map((edge, axis) => Math.min(edge, edge + step[axis] * cells[axis])),
    unit: unitOf(geoKeys),
    heightUnit: heightUnitOf(geoKeys, properties[band].unittype),
    canopyUnit: canopyUnitNamed(properties[band].unittype),
    geoKeys,
    nodata,
    warnings,
    read,
  };
}

/** Reverses the order of the columns, of the rows, or of both. */
function* flip(values: Float64Array, width: number, columns: boolean, rows: boolean): Steps<void> {
  const height = values.length / width;
  const rowAt = (row: number): Float64Array => values.subarray(row * width, (row + 1) * width);
  const spare = new Float64Array(width);
  for (let row = 0; rows && row < height >> 1; row++) {
    spare.set(rowAt(row));
    rowAt(row).set(rowAt(height - 1 - row));
    rowAt(height - 1 - row).set(spare);
    yield;
  }
  for (let row = 0; columns && row < height; row++) {
    rowAt(row).reverse();
    yield;
  }
}
