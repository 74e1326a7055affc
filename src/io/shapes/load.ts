import type { BurntPatch } from '../../core/burnt-patch.js';
import type { Warning } from '../../core/errors.js';
import { checkedLater, readOptions } from '../../core/options.js';
import type { Georeferenced } from '../coordinates/lon-lat.js';
import { withContents } from '../files.js';
import { ignitionOptions, type ReadIgnitionOptions } from '../read-ignition.js';
import type { Bytes } from '../text.js';
import { checkStart, delayOf, isDetection, isOtherSource, spanWarnings } from './detections.js';
import { openLayer } from './open.js';
import { createPlacer, filledShapes, patchesOf, type Placer, polygonOf, timeIn } from './place.js';
import type { Layer, MapShape } from './shape.js';

/** Options of {@link loadIgnition}. */
export interface LoadIgnitionOptions extends ReadIgnitionOptions {
  /** When the run starts, with its zone, as `'2024-08-02T12:00-07:00'`. A satellite's later detections then light at their own times. */
  readonly start?: string;
}

/** The shapes of a file, on a raster's grid. Each place is `[x, y]` in m. */
export interface MapShapes {
  readonly points: number[][];
  readonly lines: number[][][];
  readonly polygons: { readonly polygon: number[][]; readonly holes?: number[][][] }[];
  readonly warnings: readonly Warning[];
}

interface PlacedShape {
  readonly shape: MapShape;
  readonly places: number[][][];
}

/** Those on the map. One that is off it is an error, unless it `mayMiss` and others are on it. */
function onTheMap(
  shapes: readonly MapShape[],
  placer: Placer,
  mayMiss: (shape: MapShape) => boolean,
): PlacedShape[] {
  const placed = shapes.flatMap((shape) => {
    const places = placer.place(shape);
    if (!places && !mayMiss(shape)) throw placer.refuse(shape);
    return places ? [{ shape, places }] : [];
  });
  if (placed.length === 0) throw placer.refuse(shapes[0]);
  return placed;
}

function datumWarnings({ system }: Layer): Warning[] {
  if (typeof system !== 'object' || system.isAnchored) return [];
  const message = `The offset from WGS 84 of the datum of ${system.name} is not known, so the shapes may be some hundred metres off. Convert the file with ogr2ogr -t_srs EPSG:4326.`;
  return [{ code: 'unknown-datum', message }];
}

function otherSourceWarnings(placed: readonly PlacedShape[]): Warning[] {
  const others = placed.filter(({ shape }) => isOtherSource(shape));
  if (others.length === 0) return [];
  const message = `By their type, ${others.length} of the detections are volcanoes, industry or offshore, first that in ${others[0].shape.paths[0].where}. They were lit too. Remove them if they are no fire.`;
  return [{ code: 'suspicious-file', message }];
}

/**
 * As {@link readIgnition}, from GeoJSON, a shapefile, KML, KMZ, or a CSV file of points such as FIRMS's detections. Its
 * `warnings` are not among the array's keys.
 *
 * @param source The path of the file, or its bytes. A shapefile may be zipped, and as bytes it must be, to bring its .prj.
 */
export async function loadIgnition(
  source: string | Bytes,
  raster: Georeferenced,
  options: LoadIgnitionOptions = {},
): Promise<BurntPatch[] & { readonly warnings: readonly Warning[] }> {
  const label = 'loadIgnition';
  const { radius, timeProperty, start } = readOptions(label, options, {
    ...ignitionOptions,
    start: checkedLater,
  });
  const begin = start === undefined ? undefined : checkStart(`${label}: start`, start);
  return withContents(label, source, async (bytes, path) => {
    const layer = await openLayer(label, bytes, path);
    const placer = createPlacer(label, raster, layer);
    // A file of detections covers a whole region.
    const placed = onTheMap(filledShapes(label, layer), placer, isDetection);
    const patches = placed.flatMap(({ shape, places }) => {
      const delay = begin !== undefined && isDetection(shape) ? delayOf(label, shape, begin) : 0;
      const time = timeIn(label, shape, timeProperty) ?? (delay || undefined);
      return patchesOf(shape, places, radius ?? Math.max(...placer.grid.spacing), time);
    });
    const isTimed = begin !== undefined || timeProperty !== undefined;
    const warnings = [
      ...datumWarnings(layer),
      ...otherSourceWarnings(placed),
      ...(isTimed ? [] : spanWarnings(placed.map(({ shape }) => shape).filter(isDetection))),
    ];
    return Object.defineProperty(patches, 'warnings', { value: warnings }) as BurntPatch[] & {
      warnings: Warning[];
    };
  });
}

/**
 * The points, lines and polygons of any file that {@link loadIgnition} reads, such as roads for barriers or an observed
 * perimeter. Shapes that lie wholly off the raster are left out.
 */
export async function loadShapes(source: string | Bytes, raster: Georeferenced): Promise<MapShapes> {
  const label = 'loadShapes';
  return withContents(label, source, async (bytes, path) => {
    const layer = await openLayer(label, bytes, path);
    const placed = onTheMap(filledShapes(label, layer), createPlacer(label, raster, layer), () => true);
    const ofKind = (kind: MapShape['kind']): number[][][][] =>
      placed.filter(({ shape }) => shape.kind === kind).map(({ places }) => places);
    return {
      points: ofKind('point').map(([[point]]) => point),
      lines: ofKind('line').map(([line]) => line),
      polygons: ofKind('polygon').map(polygonOf),
      warnings: datumWarnings(layer),
    };
  });
}
