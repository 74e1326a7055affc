import type { BurntPatch } from '../core/burnt-patch.js';
import { isRecord } from '../core/checks.js';
import { invalid } from '../core/errors.js';
import { readOptions } from '../core/options.js';
import type { Georeferenced } from './coordinates/lon-lat.js';
import { layerOfGeoJson, parseGeoJson } from './shapes/geojson.js';
import { createPlacer, filledShapes, patchesOf, timeIn } from './shapes/place.js';
import { checkSize } from './shapes/shape.js';
import { type Bytes, decodeText, toBytes } from './text.js';

/** Options of {@link readIgnition}. */
export interface ReadIgnitionOptions {
  /** Of the fire round a point, and half the width of a line, in m. One cell by default. */
  readonly radius?: number;
  /** The property of the features that says when each ignites, in s. By default all burn from the start. */
  readonly timeProperty?: string;
}

const label = 'readIgnition';

function parse(source: unknown): unknown {
  if (isRecord(source) && !(source instanceof ArrayBuffer)) return source;
  const contents = typeof source === 'string' ? source : toBytes(label, source);
  checkSize(label, contents.length);
  return parseGeoJson(label, typeof contents === 'string' ? contents : decodeText(contents));
}

function checkPropertyName(option: string, name: unknown): string {
  if (typeof name !== 'string') throw invalid(option, 'the name of a property', name);
  return name;
}

export const ignitionOptions = {
  radius: { optional: true, unit: 'm', positive: true },
  timeProperty: { optional: true, check: checkPropertyName },
} as const;

/**
 * The ignitions in a GeoJSON file, on a raster's grid, for the option `ignition` of a front. A polygon is ground that has
 * burnt, without its holes. A point starts a small fire, and a line a narrow one. {@link loadIgnition} reads other formats too.
 *
 * @param source The bytes or the text of the file, or the parsed object.
 */
export function readIgnition(
  source: Bytes | string | object,
  raster: Georeferenced,
  options: ReadIgnitionOptions = {},
): BurntPatch[] {
  const layer = layerOfGeoJson(label, parse(source));
  const placer = createPlacer(label, raster, layer);
  const { radius = Math.max(...placer.grid.spacing), timeProperty } = readOptions(
    label,
    options,
    ignitionOptions,
  );
  return filledShapes(label, layer).flatMap((shape) => {
    const places = placer.place(shape);
    if (!places) throw placer.refuse(shape);
    return patchesOf(shape, places, radius, timeIn(label, shape, timeProperty));
  });
}
