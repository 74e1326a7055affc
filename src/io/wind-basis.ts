/** A reduced basis of the wind, in the archive of a checkpoint. The format is described in docs/wind.md. */
import { checkOptions } from '../core/checks.js';
import { describe, invalid, WildfireError } from '../core/errors.js';
import { toField } from '../core/field.js';
import { cellCount, checkGrid } from '../core/grid.js';
import { type BasisVector, termCount } from '../numerics/elliptic/basis/reduced.js';
import { checkSameMap, type WindSite, type WindMap } from '../workflows/wind/basis/site.js';
import type { Trained } from '../workflows/wind/basis/training.js';
import { WindBasis } from '../workflows/wind/basis/wind-basis.js';
import { type Files, headerOf, pack, unpack, type Versioned } from './checkpoint/archive.js';
import { decodeOwnNpy, encodeNpy } from './npy.js';
import { badFile, type Bytes, toBytes } from './text.js';

const label = 'readWindBasis';
const current: Versioned = { format: 'wildfire-pde/wind-basis', version: 1 };

interface BasisHeader extends Versioned, Omit<Trained, 'site' | 'modes' | 'loadImages'> {
  readonly site: Omit<WindSite, 'ground' | 'roughness' | 'level'>;
  readonly size: number;
  /** Of each image, the loads' first. */
  readonly imageLengths: readonly number[];
}

function joined(parts: readonly Float64Array[]): Uint8Array {
  const all = new Float64Array(parts.reduce((total, { length }) => total + length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return encodeNpy(toField(all, [all.length]));
}

/** The bytes of a file that holds a basis from `windBasis`, with its terrain. */
export function encodeWindBasis(basis: WindBasis): Uint8Array {
  if (!(basis instanceof WindBasis))
    throw invalid('encodeWindBasis: its argument', 'the result of windBasis', basis);
  const { site, modes, loadImages, ...rest } = basis.trained;
  const { ground, roughness, level, ...place } = site;
  const images = [...loadImages, ...modes.flatMap((mode) => mode.images)];
  const header: BasisHeader = {
    ...current,
    ...rest,
    site: place,
    size: modes.length,
    imageLengths: images.map(({ length }) => length),
  };
  return pack(header, {
    'maps.npy': joined([ground, roughness, level]),
    'vectors.npy': joined(modes.map(({ vector }) => vector)),
    'products.npy': joined(modes.flatMap(({ products, loads }) => [...products, loads])),
    'images.npy': joined(images),
  });
}

/** A function that gives the next so many numbers of a file. */
function readerOf(files: Files, name: string): (count: number) => Float64Array {
  const values = files[name] && decodeOwnNpy(files[name]);
  let at = 0;
  return (count) => {
    if (!values || !(at + count <= values.length))
      throw badFile(label, `its ${name} is missing or too short`);
    at += count;
    return values.subarray(at - count, at);
  };
}

function open(bytes: Uint8Array): { files: Files; header: BasisHeader } {
  let files: Files;
  try {
    files = unpack(bytes);
  } catch (cause) {
    throw cause instanceof WildfireError
      ? badFile(label, 'the file is not a wind basis, or is damaged', cause)
      : cause;
  }
  const header = headerOf(files);
  if (header.format !== current.format)
    throw badFile(label, `the file holds a ${describe(header.format)}, and not a wind basis`);
  if (header.version !== current.version)
    throw badFile(
      label,
      `this release reads version ${current.version}, not ${describe(header.version)}. Update wildfire-pde`,
    );
  return { files, header: header as BasisHeader };
}

/**
 * Opens a file of {@link encodeWindBasis}.
 *
 * @param map The terrain on which it is to be used. A basis that was built for another is refused.
 */
export function readWindBasis(bytes: Bytes, map: WindMap): WindBasis {
  const contents = toBytes(label, bytes);
  checkOptions(label, map, ['terrain', 'grid']);
  const { files, header } = open(contents);
  const grid = checkGrid(`${label}: its grid`, header.site.grid);
  const fromMaps = readerOf(files, 'maps.npy');
  const fromVectors = readerOf(files, 'vectors.npy');
  const fromProducts = readerOf(files, 'products.npy');
  const fromImages = readerOf(files, 'images.npy');
  const ground = fromMaps(cellCount(grid));
  const roughness = fromMaps(cellCount(grid));
  const level = fromMaps(cellCount(grid));
  const site = { ...header.site, grid, ground, roughness, level };
  checkSameMap(label, site, map);
  const images = header.imageLengths.map(fromImages);
  const loadImages = images.splice(0, images.length - termCount * header.size);
  const modes = Array.from({ length: header.size }, (_, at): BasisVector => ({
    vector: fromVectors(cellCount(grid)),
    products: Array.from({ length: termCount }, () => fromProducts(at + 1)),
    loads: fromProducts(loadImages.length),
    images: images.slice(termCount * at, termCount * (at + 1)),
  }));
  const { traceConstant, maximumSpeed, tolerance, levels, snapshots, trainingPoints, errorBound } = header;
  return new WindBasis({
    site,
    modes,
    loadImages,
    traceConstant,
    maximumSpeed,
    tolerance,
    levels,
    snapshots,
    trainingPoints,
    errorBound,
  });
}
