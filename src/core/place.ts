/**
 * Where on the Earth a map lies. The fields and grids that come from rasters remember it, so that two maps of one shape
 * from different places are not combined cell by cell. It is no property of theirs, and is not stored with them.
 */
import { brief, errorAbout, WildfireError } from './errors.js';

/** A rectangle of cells, in m. */
export interface Extent {
  readonly origin: readonly number[];
  readonly spacing: readonly number[];
  readonly cells: readonly number[];
}

/** An extent in a coordinate system. */
export interface Place extends Extent {
  /** The system's name, if the file has one. */
  readonly system?: string;
  /** The longitude and latitude of two opposite corners, in degrees, if the system is known. */
  readonly corners?: readonly number[];
  /** The greatest relative error of its lengths, if the system is known. */
  readonly distortion?: number;
}

/** No fire runs on a map whose lengths are further from those on the ground. */
export const greatestDistortion = 0.05;

export const describeDistortion = (distortion: number): string =>
  `lengths differ by up to ${brief(100 * distortion, 2)}% from those on the ground`;

export const cureForDistortion = 'Reproject it to its UTM zone, as gdalwarp -t_srs does.';

const places = new WeakMap<object, Place>();
/** The first map that was put on a grid which has no place of its own. Each run has its own copy of its grid. */
const firstMaps = new WeakMap<object, readonly [label: string, place: Place]>();

/** In cells, since headers round their corners. */
const tolerance = 0.1;
/** In m. Datums such as NAD83 and WGS 84 differ by less, and are mixed freely. */
const datumTolerance = 2;
/** A field may lie within a shape, within a vector, within a series, within a member of a study. */
const deepestField = 8;
/** Of latitude, roughly. */
const metresPerDegree = 111_000;

export function placeOf(map: object): Place | undefined {
  return places.get(map);
}

/** Gives a field or a grid its place, and returns it. */
export function withPlace<Located extends object>(map: Located, place: Place | undefined): Located {
  if (place) places.set(map, place);
  return map;
}

export function describeExtent({ origin, spacing, cells }: Extent): string {
  const ranges = origin.map(
    (low, axis) => `${'xy'[axis]} from ${brief(low, 9)} to ${brief(low + cells[axis] * spacing[axis], 9)}`,
  );
  return `${ranges.join(' and ')} m`;
}

function coincide(first: Place, second: Place): boolean {
  const slack = tolerance * Math.min(...first.spacing);
  const edges = ({ origin, spacing, cells }: Place): number[] =>
    origin.flatMap((low, axis) => [low, low + cells[axis] * spacing[axis]]);
  const agree = (these: readonly number[], those: readonly number[], within: number): boolean =>
    these.every((value, index) => Math.abs(value - those[index]) <= within);
  if (!agree(edges(first), edges(second), slack)) return false;
  if (first.corners && second.corners)
    return agree(first.corners, second.corners, (slack + datumTolerance) / metresPerDegree);
  return !first.system || !second.system || first.system === second.system;
}

function checkPair(firstLabel: string, first: Place, label: string, place: Place): void {
  if (coincide(first, place)) return;
  const where = (each: Place): string => `${describeExtent(each)}${each.system ? ` in ${each.system}` : ''}`;
  throw new WildfireError(
    'shape-mismatch',
    `${label} covers ${where(place)}, but ${firstLabel} covers ${where(first)}. ` +
      'Lay one raster on the other with resample(raster, target).',
  );
}

/** Refuses the grid of a raster whose projection would bend a fire out of shape. */
export function checkTrueToScale(label: string, grid: object): void {
  const { distortion = 0 } = places.get(grid) ?? {};
  if (distortion <= greatestDistortion) return;
  const problem = `is that of a map whose ${describeDistortion(distortion)}. ${cureForDistortion}`;
  throw errorAbout('invalid-value', label, problem);
}

/** Refuses a field from another place than the grid's, or than that of a field that was put on the grid before. */
export function checkPlace(label: string, field: object, grid: object): void {
  const place = places.get(field);
  const ground = places.get(grid);
  if (!place) return;
  const first = ground ? (['the grid', ground] as const) : firstMaps.get(grid);
  if (first) checkPair(...first, label, place);
  else firstMaps.set(grid, [label, place]);
}

/**
 * {@link checkPlace} for all the fields among some values by name, such as a model's parameters. It is for those that are
 * about to be sent to a worker, where they will have lost their places.
 */
export function checkPlaces(label: string, values: object, grid: object): void {
  const ground = withPlace({}, places.get(grid));
  const visit = (name: string, value: unknown, depth: number): void => {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || depth > deepestField)
      return;
    if ('stride' in value) return checkPlace(name, value, ground);
    for (const [key, part] of Object.entries(value))
      visit(`${name}${depth > 0 ? '.' : ': '}${key}`, part, depth + 1);
  };
  visit(label, values, 0);
}
