/** The points at which an observed perimeter is compared with a fire. */
import { checkAxes, checkNumber, isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import type { Grid } from '../../core/grid.js';
import { distanceBetween } from '../../numerics/solvers/interpolation.js';

type PointList = number[][];

/** A side that is longer than this many spacings gets points between its corners. */
const longestSide = 10;
/** No side or circle gets more points than this, however far beyond the grid it runs. */
const mostPieces = 10_000;

function listOf(label: string, value: unknown, what: string): unknown[] {
  if (!Array.isArray(value)) throw invalid(label, `an array of ${what}`, value);
  return Array.from(value as unknown[]);
}

function checkPath(label: string, path: unknown, dimensions: number): PointList {
  const form = dimensions === 1 ? '[x]' : '[x, y]';
  return listOf(label, path, `points ${form}`).map((point, index) => {
    const coordinates = checkAxes(`${label}[${index}]`, point);
    if (coordinates.length === dimensions) return coordinates;
    throw invalid(`${label}[${index}]`, `${form}, since the grid is ${dimensions}D`, point);
  });
}

function checkRing(label: string, ring: unknown, dimensions: number): PointList {
  const corners = checkPath(label, ring, dimensions);
  if (dimensions === 1) throw invalid(label, 'left out on a 1D grid', ring, 'Give points: [[x]].');
  if (corners.length < 3) throw invalid(label, 'three or more [x, y] corners', ring);
  return [...corners, corners[0]];
}

function ringsOf(label: string, shape: unknown, dimensions: number): PointList[] {
  if (!isRecord(shape)) throw invalid(label, '{ polygon, holes }', shape);
  return [
    checkRing(`${label}.polygon`, shape.polygon, dimensions),
    ...listOf(`${label}.holes`, shape.holes ?? [], 'rings').map((hole, index) =>
      checkRing(`${label}.holes[${index}]`, hole, dimensions),
    ),
  ];
}

function circleOf(
  label: string,
  shape: Record<string, unknown>,
  dimensions: number,
  spacing: number,
): PointList {
  const center = checkAxes(`${label}.center`, shape.center);
  if (center.length !== dimensions)
    throw invalid(`${label}.center`, `a point of the ${dimensions}D grid`, shape.center);
  const radius = checkNumber(`${label}.radius (in m)`, shape.radius, { positive: true });
  if (dimensions === 1) return [[center[0] - radius], [center[0] + radius]];
  const length = Math.max(4, Math.min(mostPieces, Math.floor((2 * Math.PI * radius) / spacing)));
  return Array.from({ length }, (_, corner) => {
    const angle = (2 * Math.PI * corner) / length;
    return [center[0] + radius * Math.cos(angle), center[1] + radius * Math.sin(angle)];
  });
}

/** The corners of a path, without those that are within `spacing` of the last one kept. */
function spacedAlong(path: PointList, spacing: number): PointList {
  const kept = path.slice(0, 1);
  for (let corner = 1; corner < path.length; corner++) {
    const from = path[corner - 1];
    const to = path[corner];
    const pieces = Math.min(mostPieces, Math.ceil(distanceBetween(from, to) / (longestSide * spacing)));
    for (let piece = 1; piece <= pieces; piece++) {
      const point = from.map((start, axis) => start + ((to[axis] - start) * piece) / pieces);
      if (distanceBetween(point, kept[kept.length - 1]) >= spacing) kept.push(point);
    }
  }
  // A ring ends where it began.
  if (kept.length > 1 && distanceBetween(kept[0], kept[kept.length - 1]) < spacing) kept.pop();
  return kept;
}

function pointsOf(
  label: string,
  shape: Record<string, unknown>,
  dimensions: number,
  spacing: number,
): PointList {
  const each = (key: string, read: (where: string, item: unknown) => PointList[]): PointList[] =>
    listOf(`${label}.${key}`, shape[key] ?? [], key).flatMap((item, index) =>
      read(`${label}.${key}[${index}]`, item),
    );
  const spaced = (paths: PointList[]): PointList => paths.flatMap((path) => spacedAlong(path, spacing));
  const rings = [
    ...(shape.polygon === undefined ? [] : ringsOf(label, shape, dimensions)),
    ...each('polygons', (where, item) => ringsOf(where, item, dimensions)),
    ...each('curves', (where, item) => [checkRing(where, item, dimensions)]),
  ];
  const isDisc = shape.center !== undefined || shape.radius !== undefined;
  if (isDisc) return [...spaced(rings), ...circleOf(label, shape, dimensions, spacing)];
  // Beside a perimeter, a file's lines and points are likely to be roads and the place of ignition.
  if (rings.length > 0) return spaced(rings);
  return [
    ...spaced(each('lines', (where, item) => [checkPath(where, item, dimensions)])),
    ...checkPath(`${label}.points`, shape.points ?? [], dimensions),
  ];
}

/** Those beyond the outermost centres are left out, since an outline that was cut off by the grid's edge runs there. */
export function perimeterPoints(
  label: string,
  shape: Record<string, unknown>,
  grid: Grid,
  spacing: number,
): number[][] {
  const points = pointsOf(label, shape, grid.cells.length, spacing);
  if (points.length === 0)
    throw invalid(
      label,
      'an outline: a polygon, polygons, curves, lines, points, or a center and a radius',
      shape,
    );
  const inside = points.filter((point) =>
    point.every((coordinate, axis) => {
      const place = (coordinate - grid.origin[axis]) / grid.spacing[axis];
      return place > 0.5 && place < grid.cells[axis] - 0.5;
    }),
  );
  if (inside.length > 0) return inside;
  throw invalid(label, 'at least partly on the grid', points[0], "Give it in the grid's coordinates, in m.");
}
