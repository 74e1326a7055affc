/** The projection onto fields without divergence in a 3D box, by collocation with radial basis functions. */
import { LuDecomposition, Matrix } from 'ml-matrix';
import type { ProjectionSettings } from './projection.js';

/** `[x, y, z]`. */
type Position = readonly number[];

/** Nothing crosses the floor of the box, and anything may cross its top. */
export interface BoxProjection extends ProjectionSettings {
  readonly origin: Position;
  readonly size: readonly number[];
  /** Collocation points along each axis. */
  readonly points: readonly number[];
  /** c in the multiquadric √(r² + c²). */
  readonly shapeParameter: number;
  readonly guess: (point: Position) => readonly number[];
}

export interface ProjectedBox {
  readonly at: (point: Position) => number[];
  /** The largest |∇·u| halfway between the collocation points. */
  readonly divergence: number;
  /** The scale of the guess's divergence, against which that is large or small. */
  readonly typicalDivergence: number;
}

const vertical = 2;
/** Of the differences that give the guess's divergence, as a share of the box. It is near the cube root of the rounding error. */
const differenceStep = 1e-5;

/** The multiquadric around a centre: its value, S⁻¹∇ of it along an axis, and ∇·S⁻¹∇ of it. */
class Multiquadric {
  constructor(
    private readonly center: Position,
    private readonly shape: number,
    private readonly weights: readonly number[],
  ) {}

  value([x, y, z]: Position): number {
    const { center, shape } = this;
    return Math.sqrt((x - center[0]) ** 2 + (y - center[1]) ** 2 + (z - center[2]) ** 2 + shape ** 2);
  }

  velocity(point: Position, axis: number): number {
    return (point[axis] - this.center[axis]) / (this.value(point) * this.weights[axis]);
  }

  divergence(point: Position): number {
    const value = this.value(point);
    const along = (axis: number): number =>
      (1 - ((point[axis] - this.center[axis]) / value) ** 2) / this.weights[axis];
    return (along(0) + along(1) + along(2)) / value;
  }
}

/** What the sum of the multiquadrics must give at one point. */
interface PointCondition {
  readonly part: (each: Multiquadric) => number;
  readonly wanted: number;
}

/** The indices of every point of a lattice. */
function lattice([columns, rows, layers]: readonly number[]): Position[] {
  return Array.from({ length: columns * rows * layers }, (_, index) => [
    index % columns,
    Math.floor(index / columns) % rows,
    Math.floor(index / (columns * rows)),
  ]);
}

function placeOf({ origin, size, points }: BoxProjection, indices: Position): Position {
  return indices.map((index, axis) => origin[axis] + (size[axis] * index) / (points[axis] - 1));
}

function guessDivergence({ size, guess }: BoxProjection, point: Position): number {
  return size.reduce((total, length, axis) => {
    const back = point.with(axis, point[axis] - differenceStep * length);
    const ahead = point.with(axis, point[axis] + differenceStep * length);
    return total + (guess(ahead)[axis] - guess(back)[axis]) / (ahead[axis] - back[axis]);
  }, 0);
}

function conditionAt(box: BoxProjection, indices: Position): PointCondition {
  const { points, held, guess } = box;
  const point = placeOf(box, indices);
  const side = [0, 1].find((axis) => indices[axis] === 0 || indices[axis] === points[axis] - 1);
  const isOpen = indices[vertical] === points[vertical] - 1 || (side !== undefined && !held);
  if (isOpen) return { part: (each) => each.value(point), wanted: 0 };
  if (indices[vertical] === 0)
    return { part: (each) => each.velocity(point, vertical), wanted: -guess(point)[vertical] };
  if (side !== undefined) return { part: (each) => each.velocity(point, side), wanted: 0 };
  return { part: (each) => each.divergence(point), wanted: -guessDivergence(box, point) };
}

function amountsOf(
  basis: readonly Multiquadric[],
  conditions: readonly PointCondition[],
): number[] | undefined {
  const rows = conditions.map(({ part }) => basis.map(part));
  // Rows of one size, so that pivoting does not depend on the unit of length.
  const scales = rows.map((row) => Math.max(...row.map(Math.abs)));
  const factors = new LuDecomposition(new Matrix(rows).divColumnVector(scales));
  if (factors.isSingular()) return undefined;
  const right = conditions.map(({ wanted }, row) => wanted / scales[row]);
  return factors.solve(Matrix.columnVector(right)).to1DArray();
}

/** The guess plus S⁻¹∇λ (Juárez et al. 2012, section 5.3), or nothing if the system is singular. */
export function projectInBox(box: BoxProjection): ProjectedBox | undefined {
  const { size, points, shapeParameter, weights, guess } = box;
  const nodes = lattice(points);
  const basis = nodes.map((indices) => new Multiquadric(placeOf(box, indices), shapeParameter, weights));
  const conditions = nodes.map((indices) => conditionAt(box, indices));
  const amounts = amountsOf(basis, conditions);
  if (!amounts) return undefined;
  const combine = (part: (each: Multiquadric) => number): number =>
    basis.reduce((total, each, index) => total + amounts[index] * part(each), 0);

  const halfways = lattice(points.map((count) => count - 1)).map((cell) => cell.map((index) => index + 0.5));
  const between = halfways.map((indices) => placeOf(box, indices));
  const largest = (value: (point: Position) => number): number =>
    Math.max(...between.map(value).map(Math.abs));
  const divergence = largest(
    (point) => guessDivergence(box, point) + combine((each) => each.divergence(point)),
  );
  const largestSpeed = largest((point) => Math.hypot(...guess(point)));
  return {
    at: (point) => guess(point).map((part, axis) => part + combine((each) => each.velocity(point, axis))),
    divergence,
    typicalDivergence: largest((point) => guessDivergence(box, point)) + largestSpeed / Math.max(...size),
  };
}
