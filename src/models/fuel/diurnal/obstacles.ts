import { cross, dot, type Facet, minus, type Vertex } from './polygons.js';

/** A box round some triangles, which holds either them or two smaller boxes. */
interface BoundingBox {
  readonly low: Vertex;
  readonly high: Vertex;
  readonly triangles: readonly number[];
  readonly children: readonly BoundingBox[];
}

/** A share of a ray or of a triangle that rounding cannot cross. */
const margin = 1e-9;

/** Tells whether a ray meets any triangle of a mesh, from either side: equations (19) to (22) of Saxena et al. */
export class Obstacles {
  private readonly root: BoundingBox;
  /** Of each triangle: what gives a point's two coordinates in it. */
  private readonly frames: Vertex[][];

  constructor(private readonly facets: readonly Facet[]) {
    this.root = this.branchOf([...facets.keys()]);
    this.frames = facets.map(({ corners: [a, b, c], normal, area }) =>
      [cross(minus(c, a), normal), cross(normal, minus(b, a))].map((axis) =>
        axis.map((part) => part / (2 * area)),
      ),
    );
  }

  private branchOf(triangles: number[]): BoundingBox {
    const corners = triangles.flatMap((index) => this.facets[index].corners);
    const [low, high] = [Math.min, Math.max].map((pick) =>
      [0, 1, 2].map((axis) => corners.reduce((best, corner) => pick(best, corner[axis]), corners[0][axis])),
    );
    if (triangles.length <= 4) return { low, high, triangles, children: [] };
    const sides = minus(high, low);
    const axis = sides.indexOf(Math.max(...sides));
    const sorted = triangles.toSorted((a, b) => this.facets[a].middle[axis] - this.facets[b].middle[axis]);
    const halves = [sorted.slice(0, sorted.length >> 1), sorted.slice(sorted.length >> 1)];
    return { low, high, triangles: [], children: halves.map((half) => this.branchOf(half)) };
  }

  private hits(triangle: number, from: Vertex, way: Vertex, reach: number): boolean {
    const { corners, normal } = this.facets[triangle];
    const offset = minus(from, corners[0]);
    const share = -dot(offset, normal) / dot(way, normal);
    if (!(share > margin && share < reach - margin)) return false;
    const [first, second] = this.frames[triangle];
    const u = dot(offset, first) + share * dot(way, first);
    const v = dot(offset, second) + share * dot(way, second);
    return u >= -margin && v >= -margin && u + v <= 1 + margin;
  }

  /** Whether any triangle but the two that are skipped lies between `from` and `from + reach × way`. */
  block(from: Vertex, way: Vertex, reach: number, skipped: number, other = -1, branch = this.root): boolean {
    let near = 0;
    let far = reach;
    for (let axis = 0; axis < 3; axis++) {
      const enters = (branch.low[axis] - margin - from[axis]) / way[axis];
      const leaves = (branch.high[axis] + margin - from[axis]) / way[axis];
      near = Math.max(near, Math.min(enters, leaves));
      far = Math.min(far, Math.max(enters, leaves));
    }
    if (near > far) return false;
    for (const triangle of branch.triangles)
      if (triangle !== skipped && triangle !== other && this.hits(triangle, from, way, reach)) return true;
    for (const child of branch.children) if (this.block(from, way, reach, skipped, other, child)) return true;
    return false;
  }
}
