import { LuDecomposition, Matrix } from 'ml-matrix';
import { checkFunction, checkInteger, checkNumber, checkOptions } from '../../core/checks.js';
import { brief, describe, type Warning, WildfireError } from '../../core/errors.js';
import { checkComponents, checkInside, type WindDomain } from './field.js';
import { checkProjection, type ProjectionOptions } from './projection.js';

/** Options of {@link meshfreeWind}. Each array is `[x, y, z]`. */
export interface MeshfreeWindOptions extends Omit<ProjectionOptions, 'padding'> {
  /** The extent of the box, in m. Its floor is the ground, and air may cross its top. */
  readonly size: readonly number[];
  /** Its lower south-west corner, in m. Zero by default. */
  readonly origin?: readonly number[];
  /** The first guess, u^I, as `[east, north, up]` in m/s. It must be smooth. */
  readonly guess: (x: number, y: number, z: number) => readonly number[];
  /** Collocation points along each axis: at least 3, and at most 1500 in all. 6 each by default. */
  readonly points?: readonly number[];
  /** c in the multiquadric √(r² + c²), in m. Twice the longest side by default. */
  readonly shapeParameter?: number;
}

/** What {@link meshfreeWind} returns. */
export interface MeshfreeWind {
  /** The wind at a point of the box, in m/s. */
  readonly at: (x: number, y: number, z: number) => [east: number, north: number, up: number];
  /** The largest |∇·u| halfway between the collocation points, in 1/s. */
  readonly divergence: number;
  readonly warnings: readonly Warning[];
}

type Position = readonly number[];

const axes = ['x', 'y', 'z'];
const maximumPoints = 1500;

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

/** The indices of every point of a lattice. */
function lattice([columns, rows, layers]: readonly number[]): Position[] {
  return Array.from({ length: columns * rows * layers }, (_, index) => [
    index % columns,
    Math.floor(index / columns) % rows,
    Math.floor(index / (columns * rows)),
  ]);
}

function checkBox(options: MeshfreeWindOptions): WindDomain & { points: number[] } {
  const points = checkComponents('meshfreeWind: points', options.points ?? [6, 6, 6], axes);
  points.forEach((count, axis) => checkInteger(`meshfreeWind: points[${axis}]`, count, 3));
  if (points[0] * points[1] * points[2] > maximumPoints) {
    throw new WildfireError(
      'too-large',
      `meshfreeWind: points is ${describe(points)}, above the limit of ${maximumPoints} in all. Use fewer.`,
    );
  }
  return {
    size: checkComponents('meshfreeWind: size', options.size, axes, true),
    origin: checkComponents('meshfreeWind: origin', options.origin ?? [0, 0, 0], axes),
    points,
  };
}

/**
 * The mass-consistent projection in a 3D box over level ground, by collocation with radial basis functions
 * (Juárez et al. 2012, section 5.3).
 */
export function meshfreeWind(options: MeshfreeWindOptions): MeshfreeWind {
  checkOptions('meshfreeWind', options, [
    'size',
    'origin',
    'guess',
    'points',
    'shapeParameter',
    'weights',
    'sides',
  ]);
  const { origin, size, points } = checkBox(options);
  const { weights, held } = checkProjection('meshfreeWind', options, axes);
  const { guess: given, shapeParameter = 2 * Math.max(...size) } = options;
  checkNumber('meshfreeWind: shapeParameter', shapeParameter, { positive: true });
  checkFunction('meshfreeWind: guess', given);

  const place = (indices: Position): Position =>
    indices.map((index, axis) => origin[axis] + (size[axis] * index) / (points[axis] - 1));
  const guess = ([x, y, z]: Position): number[] =>
    checkComponents(`meshfreeWind: guess at ${describe([x, y, z])}`, given(x, y, z), ['east', 'north', 'up']);
  const guessDivergence = (point: Position): number =>
    size.reduce((total, length, axis) => {
      const [back, ahead] = [-1e-5, 1e-5].map((step) => point.with(axis, point[axis] + step * length));
      return total + (guess(ahead)[axis] - guess(back)[axis]) / (ahead[axis] - back[axis]);
    }, 0);

  const nodes = lattice(points);
  const basis = nodes.map((indices) => new Multiquadric(place(indices), shapeParameter, weights));
  const equations = nodes.map((indices): [row: number[], wanted: number] => {
    const point = place(indices);
    const side = [0, 1].find((axis) => indices[axis] === 0 || indices[axis] === points[axis] - 1);
    if (indices[2] === points[2] - 1 || (side !== undefined && !held))
      return [basis.map((each) => each.value(point)), 0];
    if (indices[2] === 0) return [basis.map((each) => each.velocity(point, 2)), -guess(point)[2]];
    if (side !== undefined) return [basis.map((each) => each.velocity(point, side)), 0];
    return [basis.map((each) => each.divergence(point)), -guessDivergence(point)];
  });
  // Rows of one size, so that pivoting does not depend on the unit of length.
  const scales = equations.map(([row]) => Math.max(...row.map(Math.abs)));
  const factors = new LuDecomposition(new Matrix(equations.map(([row]) => row)).divColumnVector(scales));
  if (factors.isSingular())
    throw new WildfireError('no-convergence', 'meshfreeWind: the system is singular. Lower shapeParameter.');
  const amounts = factors
    .solve(Matrix.columnVector(equations.map(([, wanted], row) => wanted / scales[row])))
    .to1DArray();
  const combine = (part: (each: Multiquadric) => number): number =>
    basis.reduce((total, each, index) => total + amounts[index] * part(each), 0);

  const between = lattice(points.map((count) => count - 1)).map((indices) =>
    place(indices.map((index) => index + 0.5)),
  );
  const largest = (value: (point: Position) => number): number =>
    Math.max(...between.map(value).map(Math.abs));
  const divergence = largest((point) => guessDivergence(point) + combine((each) => each.divergence(point)));
  const typical =
    largest(guessDivergence) + largest((point) => Math.hypot(...guess(point))) / Math.max(...size);
  const message =
    `A divergence of ${brief(divergence)} 1/s is left between the collocation points, so the wind is not to be ` +
    'trusted. Change points or shapeParameter.';
  return {
    at: (...point) => {
      checkInside('at: the point', point, { origin, size });
      const [east, north, up] = guess(point).map(
        (part, axis) => part + combine((each) => each.velocity(point, axis)),
      );
      return [east, north, up];
    },
    divergence,
    warnings: divergence <= 0.05 * typical ? [] : [{ code: 'unresolved-wind', message }],
  };
}
