/** Where a mesh lies. Its second coordinate, z, is the altitude in a slice and y in plan view. */
export interface MeshShape {
  readonly columns: number;
  readonly rows: number;
  readonly west: number;
  readonly width: number;
  /** z at the corner on the west side of a column and the lower side of a row. */
  readonly corner: (column: number, row: number) => number;
  /** Whether nothing may cross the lowest faces. */
  readonly wall: boolean;
}

/** The component along x on the upright faces, and the one along z on the others. Both run along x first. */
export type FaceValues = readonly [across: Float64Array, up: Float64Array];

/**
 * Columns of equal width whose cells have upright sides and sloping floors, with velocities on the faces and a
 * potential in the cells. `gradient` is exactly minus the transpose of `outflow`, which makes the projection
 * orthogonal and its system symmetric.
 *
 * A wall adds a row of cells without volume below the ground. Their outflow is the flux through the ground, and
 * their potential the multiplier that stops it.
 */
export class StaggeredMesh {
  readonly columns: number;
  readonly rows: number;
  readonly width: number;
  /** The index of the first cell above the ground. */
  readonly first: number;
  readonly cellCount: number;
  /** The height of each upright face, and how far each of the others climbs from west to east. */
  readonly heights: Float64Array;
  readonly rises: Float64Array;
  private readonly corners: Float64Array;

  constructor(readonly shape: MeshShape) {
    const { columns, rows, width, corner, wall } = shape;
    this.columns = columns;
    this.rows = rows;
    this.width = width;
    this.first = wall ? columns : 0;
    this.cellCount = this.first + columns * rows;
    const corners = new Float64Array((columns + 1) * (rows + 1));
    this.corners = corners;
    [this.heights, this.rises] = this.createFaces();
    for (let row = 0, node = 0; row <= rows; row++) {
      for (let column = 0; column <= columns; column++, node++) {
        corners[node] = corner(column, row);
        if (row > 0) this.heights[node - columns - 1] = corners[node] - corners[node - columns - 1];
        if (column > 0) this.rises[node - row - 1] = corners[node] - corners[node - 1];
      }
    }
  }

  createFaces(): FaceValues {
    return [
      new Float64Array((this.columns + 1) * this.rows),
      new Float64Array(this.columns * (this.rows + 1)),
    ];
  }

  /** Evaluates one function on each kind of face. */
  mapFaces(value: (axis: number, column: number, row: number, face: number) => number): FaceValues {
    const faces = this.createFaces();
    faces.forEach((values, axis) => {
      const count = this.columns + 1 - axis;
      for (let face = 0; face < values.length; face++)
        values[face] = value(axis, face % count, Math.floor(face / count), face);
    });
    return faces;
  }

  /** The components of a vector field at the middle of their faces. */
  sample(parts: readonly ((x: number, z: number) => number)[]): FaceValues {
    const { corners, columns, width, shape } = this;
    return this.mapFaces((axis, column, row) => {
      const node = row * (columns + 1) + column;
      const z = (corners[node] + corners[node + (axis === 0 ? columns + 1 : 1)]) / 2;
      return parts[axis](shape.west + (column + axis / 2) * width, z);
    });
  }

  /** Zero outside the mesh. */
  volume(column: number, row: number): number {
    if (column < 0 || column >= this.columns || row < 0 || row >= this.rows) return 0;
    const face = row * (this.columns + 1) + column;
    return (this.width * (this.heights[face] + this.heights[face + 1])) / 2;
  }

  /** The net flux out of each cell. */
  outflow([across, up]: FaceValues, results: Float64Array): void {
    const { columns, rows, width, first, heights, rises } = this;
    results.fill(0);
    for (let row = 0, face = 0; row <= rows; row++) {
      const below = this.uprightRow(row - 1);
      const above = this.uprightRow(row);
      for (let column = 0; column < columns; column++, face++) {
        const low = below + column;
        const high = above + column;
        const cell = first + face;
        const flux =
          width * up[face] -
          (rises[face] * (across[low] + across[low + 1] + across[high] + across[high + 1])) / 4;
        if (cell >= columns) results[cell - columns] += flux;
        if (row < rows)
          results[cell] += heights[high + 1] * across[high + 1] - heights[high] * across[high] - flux;
      }
    }
  }

  /** The gradient of a potential that is zero outside the mesh, times the volume around each face. */
  gradient(potential: Float64Array, [across, up]: FaceValues): void {
    const { columns, rows, width, first, heights, rises } = this;
    across.fill(0);
    for (let row = 0, face = 0; row <= rows; row++) {
      const below = this.uprightRow(row - 1);
      const above = this.uprightRow(row);
      for (let column = 0; column < columns; column++, face++) {
        const low = below + column;
        const high = above + column;
        const cell = first + face;
        const here = row < rows ? potential[cell] : 0;
        const jump = here - (cell >= columns ? potential[cell - columns] : 0);
        const tilt = (rises[face] * jump) / 4;
        up[face] = width * jump;
        across[low] -= tilt;
        across[low + 1] -= tilt;
        across[high] += heights[high] * here - tilt;
        across[high + 1] -= heights[high + 1] * here + tilt;
      }
    }
  }

  /** Where a row of upright faces starts. Beyond the bottom and the top, the nearest row stands in. */
  private uprightRow(row: number): number {
    return Math.max(0, Math.min(this.rows - 1, row)) * (this.columns + 1);
  }
}
