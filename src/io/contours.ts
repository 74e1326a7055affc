/**
 * Marching squares. A square lies between four cell centres, and a frame of cells outside the region surrounds the grid. The
 * work is linear in the cells, where d3-contour, whose rings these are, tests each hole against every polygon.
 */
import { WildfireError } from '../core/errors.js';
import { finish, inRanges, type Steps } from '../core/steps.js';
import type { GriddedValues } from './map.js';

/** Polygons, each an outer ring and its holes, in the grid's coordinates. Outer rings run anticlockwise. */
export type Polygons = number[][][][];

/** The outline of a region, compactly. */
export interface RegionOutline {
  /** The numbers of the rings of each polygon: the outer one, and then its holes. */
  readonly polygons: readonly (readonly number[])[];
  /** Its first point is also its last. */
  ring(index: number): number[][];
}

/** Their GeoJSON takes some 200 MB. */
const maximumPoints = 5e6;

/** The sides of a square. Opposite sides differ by 2. */
const north = 0;
const east = 1;
const south = 2;
const west = 3;

/** The sides by which each line enters and leaves a square, by its corners in the region: 1 NW, 2 NE, 4 SE and 8 SW. */
// prettier-ignore
const lines = [
  [], [[north, west]], [[east, north]], [[east, west]],
  [[south, east]], [[north, west], [south, east]], [[south, north]], [[south, west]],
  [[west, south]], [[north, south]], [[west, south], [east, north]], [[east, south]],
  [[west, east]], [[north, east]], [[west, north]], [],
];

/** How far each cell is within the level. Beside a cell that is not finite, it changes sign at their common face. */
function marginReader({ grid, values: { data } }: GriddedValues, level: number): (cell: number) => number {
  const [columns] = grid.cells;
  return (cell) => {
    if (level - data[cell] > -Infinity) return level - data[cell];
    const column = cell % columns;
    const near = [
      column > 0 ? cell - 1 : cell,
      column < columns - 1 ? cell + 1 : cell,
      cell - columns,
      cell + columns,
    ];
    return -near.reduce((most, other) => (level - data[other] > most ? level - data[other] : most), 1e-300);
  };
}

/** The corners in the region of each square, and how many lines cross the squares in all. */
function* classify(
  { grid, values: { data } }: GriddedValues,
  level: number,
): Steps<{ squares: Uint8Array; count: number }> {
  const [columns, rows] = grid.cells;
  const squares = new Uint8Array((columns + 1) * (rows + 1));
  yield* inRanges(data.length, (from, to) => {
    for (let cell = from; cell < to; cell++) {
      if (!(data[cell] <= level)) continue;
      const square = cell + Math.floor(cell / columns);
      squares[square] |= 2;
      squares[square + 1] |= 1;
      squares[square + columns + 1] |= 4;
      squares[square + columns + 2] |= 8;
    }
  });
  let count = 0;
  yield* inRanges(squares.length, (from, to) => {
    for (let square = from; square < to; square++) count += lines[squares[square]].length;
  });
  return { squares, count };
}

interface Rings {
  /** x and y in turn, in cells. */
  readonly points: Float64Array;
  /** The first point of each ring, and then the count of points. The last ring to close comes first. */
  readonly starts: number[];
  /** One more than the ring that passes the west face of each cell, with a column more for the east edge. */
  readonly faces: Int32Array;
}

/** A curved front takes a little longer to the next cell than it took from the last. Found on circles of ten cells' radius. */
const overdue = 1.25;

/**
 * How far a fire has come from the centre of its last cell towards an unburnt one, in cells, at the speed that it had
 * behind. If it should have reached that cell by the end of the run, it cannot burn there, and stops at the face.
 */
function advance(last: number, behind: number, level: number, end: number): number {
  const crossingTime = last - behind;
  if (!(crossingTime > 0)) return 0.5;
  // Never at a centre, where rings would touch.
  return Math.max(
    0.01,
    Math.min(last + overdue * crossingTime > end ? 0.99 : 0.5, (level - last) / crossingTime),
  );
}

function* trace(
  map: GriddedValues,
  level: number,
  squares: Uint8Array,
  count: number,
  end?: number,
): Steps<Rings> {
  const [columns, rows] = map.grid.cells;
  const width = columns + 1;
  const margin = marginReader(map, level);
  const points = new Float64Array(2 * count);
  const starts = [0];
  const faces = new Int32Array(width * rows);
  const crossing = (face: number, last: number, cell: number, stride: number): number => {
    if (face === 0 || face === last) return face;
    const { data } = map.values;
    if (end !== undefined && !(data[cell] < Infinity))
      return face - 0.5 + advance(data[cell - stride], face > 1 ? data[cell - 2 * stride] : NaN, level, end);
    if (end !== undefined && !(data[cell - stride] < Infinity))
      return face + 0.5 - advance(data[cell], face < last - 1 ? data[cell + stride] : NaN, level, end);
    const before = margin(cell - stride);
    const share = -before / (margin(cell) - before);
    if (Number.isNaN(share)) return face;
    return face + (end === undefined ? share : Math.max(0.001, Math.min(0.999, share))) - 0.5;
  };
  const steps = [width, 1, -width, -1];
  // The lines that have been followed are marked in the upper bits of their square.
  const isNew = (square: number, line: number): boolean => (squares[square] & (16 << line)) === 0;
  let length = 0;
  function* follow(square: number, line: number): Steps<void> {
    while (isNew(square, line)) {
      squares[square] |= 16 << line;
      const side = lines[squares[square] & 15][line][1];
      const column = (square % width) - Number(side === west);
      const row = Math.floor(square / width) - Number(side === south);
      const isUpright = side === north || side === south;
      if (isUpright) faces[row * width + column] = starts.length;
      points[2 * length] = isUpright ? crossing(column, columns, row * columns + column, 1) : column + 0.5;
      points[2 * length + 1] = isUpright ? row + 0.5 : crossing(row, rows, row * columns + column, columns);
      square += steps[side];
      line = lines[squares[square] & 15][0][0] === (side ^ 2) ? 0 : 1;
      if (++length % 20_000 === 0) yield;
    }
    starts.push(length);
  }
  for (let square = squares.length - 1; square >= 0; square--) {
    for (let line = lines[squares[square] & 15].length - 1; line >= 0; line--)
      if (isNew(square, line)) yield* follow(square, line);
    if (square % 500_000 === 0) yield;
  }
  return { points, starts, faces };
}

/** The ring that encloses each ring most closely, or −1. Along a row, rings open and close like brackets. */
function* nest({ starts, faces }: Rings): Steps<Int32Array> {
  const parents = new Int32Array(starts.length - 1).fill(-2);
  let current = -1;
  yield* inRanges(faces.length, (from, to) => {
    for (let face = from; face < to; face++) {
      const ring = faces[face] - 1;
      if (ring < 0) continue;
      if (parents[ring] === -2) parents[ring] = current;
      current = ring === current ? parents[ring] : ring;
    }
  });
  return parents;
}

/**
 * The region where the values are at most a level. Next to a cell that is not finite, it ends at their common face; but given
 * the `end` of a run, whose arrival times the values are, the front is placed within that cell too.
 */
export function* outlineUpTo(
  label: string,
  map: GriddedValues,
  level: number,
  end?: number,
): Steps<RegionOutline> {
  const { squares, count } = yield* classify(map, level);
  if (count > maximumPoints) {
    const message = `${label}: the outline has ${count} points, above the limit of ${maximumPoints / 1e6} million. Write the map with encodeGeoTiff.`;
    throw new WildfireError('too-large', message);
  }
  const rings = yield* trace(map, level, squares, count, end);
  const { points, starts } = rings;
  const parents = yield* nest(rings);
  const isOuter = (ring: number): boolean => {
    let area = 0;
    for (let point = starts[ring]; point < starts[ring + 1]; point++) {
      const next = point + 1 < starts[ring + 1] ? point + 1 : starts[ring];
      area += points[2 * point + 1] * points[2 * next] - points[2 * point] * points[2 * next + 1];
    }
    return area > 0;
  };
  const polygons = new Map<number, number[]>();
  const eachRing = (visit: (ring: number) => void): Steps<void> =>
    inRanges(parents.length, (from, to) => {
      for (let index = from; index < to; index++) visit(parents.length - 1 - index);
    });
  yield* eachRing((ring) => isOuter(ring) && polygons.set(ring, [ring]));
  yield* eachRing((ring) => {
    let around = polygons.has(ring) ? -1 : parents[ring];
    while (around >= 0 && !polygons.has(around)) around = parents[around];
    polygons.get(around)?.push(ring);
  });
  const { origin, spacing } = map.grid;
  return {
    polygons: [...polygons.values()],
    ring(index) {
      const first = starts[index];
      const length = starts[index + 1] - starts[index];
      return Array.from({ length: length + 1 }, (_, step) => {
        const point = 2 * (first + ((length - step) % length));
        return [origin[0] + points[point] * spacing[0], origin[1] + points[point + 1] * spacing[1]];
      });
    },
  };
}

export function regionUpTo(map: GriddedValues, level: number): Polygons {
  const outline = finish(outlineUpTo('A contour', map, level));
  return outline.polygons.map((rings) => rings.map((ring) => outline.ring(ring)));
}
