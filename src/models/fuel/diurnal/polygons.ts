/** Flat polygons in space. Their corners run counter-clockwise, seen from the side that they face. */
export type Point = readonly number[];
export type Polygon = readonly Point[];

export const minus = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a: Point, b: Point): Point => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const along = (from: Point, way: Point, share: number): Point => [
  from[0] + share * way[0],
  from[1] + share * way[1],
  from[2] + share * way[2],
];

export interface Facet {
  readonly corners: Polygon;
  readonly middle: Point;
  readonly normal: Point;
  readonly area: number;
  /** From the middle to the furthest corner. */
  readonly radius: number;
}

export function middleOf(corners: Polygon): Point {
  return corners.reduce<Point>((total, corner) => along(total, corner, 1 / corners.length), [0, 0, 0]);
}

export function facetOf(corners: Polygon): Facet {
  const middle = middleOf(corners);
  const spokes = corners.map((corner) => minus(corner, middle));
  const vector = spokes.reduce<Point>(
    (total, spoke, index) => along(total, cross(spoke, spokes[(index + 1) % spokes.length]), 0.5),
    [0, 0, 0],
  );
  const area = Math.hypot(...vector);
  return {
    corners,
    middle,
    area,
    normal: vector.map((part) => part / area),
    radius: Math.max(...spokes.map((spoke) => Math.hypot(...spoke))),
  };
}

/** The part of one facet that is in front of another. It has no corners if there is none. */
export function inFrontOf({ corners, radius }: Facet, { middle, normal }: Facet): Polygon {
  const heights = corners.map((corner) => dot(minus(corner, middle), normal));
  // Coordinates on a map are large, and their rounding must not make level neighbours see each other.
  const flat = 1e-7 * radius;
  if (heights.every((height) => height < flat)) return [];
  if (heights.every((height) => height > -flat)) return corners;
  return corners.flatMap((corner, index) => {
    const next = (index + 1) % corners.length;
    const crossing = heights[index] * heights[next] < 0;
    const share = heights[index] / (heights[index] - heights[next]);
    return [
      ...(heights[index] >= 0 ? [corner] : []),
      ...(crossing ? [along(corner, minus(corners[next], corner), share)] : []),
    ];
  });
}
