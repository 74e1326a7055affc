/** Flat polygons in space. Their corners run counter-clockwise, seen from the side that they face. */
export type Vertex = readonly number[];
export type Polygon = readonly Vertex[];

export const minus = (a: Vertex, b: Vertex): Vertex => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const dot = (a: Vertex, b: Vertex): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a: Vertex, b: Vertex): Vertex => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const along = (from: Vertex, way: Vertex, share: number): Vertex => [
  from[0] + share * way[0],
  from[1] + share * way[1],
  from[2] + share * way[2],
];

export interface Facet {
  readonly corners: Polygon;
  readonly middle: Vertex;
  readonly normal: Vertex;
  readonly area: number;
  /** From the middle to the furthest corner. */
  readonly radius: number;
}

export function middleOf(corners: Polygon): Vertex {
  return corners.reduce<Vertex>((total, corner) => along(total, corner, 1 / corners.length), [0, 0, 0]);
}

export function facetOf(corners: Polygon): Facet {
  const middle = middleOf(corners);
  const spokes = corners.map((corner) => minus(corner, middle));
  const vector = spokes.reduce<Vertex>(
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
