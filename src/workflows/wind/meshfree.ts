import { checkFunction, checkInteger } from '../../core/checks.js';
import { brief, describe, type Warning, WildfireError } from '../../core/errors.js';
import { checkedLater, type OptionTable, readOptions } from '../../core/options.js';
import { checkComponents } from '../../models/wind/components.js';
import { projectInBox } from '../../numerics/elliptic/multiquadric.js';
import { checkInside } from './field.js';
import { checkProjection, type ProjectionOptions } from './projection-options.js';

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

const label = 'meshfreeWind';
const axes = ['x', 'y', 'z'];
const maximumPoints = 1500;
/** The share of the guess's own divergence that may be left without a warning. */
const tolerableDivergence = 0.05;

function checkPoints(name: string, value: unknown): number[] {
  const points = checkComponents(name, value, axes);
  points.forEach((count, axis) => checkInteger(`${name}[${axis}]`, count, 3));
  if (points[0] * points[1] * points[2] <= maximumPoints) return points;
  throw new WildfireError(
    'too-large',
    `${name} is ${describe(points)}, above the limit of ${maximumPoints} in all. Use fewer.`,
  );
}

const meshfreeOptions = {
  size: { check: (name: string, value: unknown) => checkComponents(name, value, axes, true) },
  origin: { default: [0, 0, 0], check: (name: string, value: unknown) => checkComponents(name, value, axes) },
  guess: checkedLater,
  points: { default: [6, 6, 6], check: checkPoints },
  shapeParameter: { optional: true, positive: true },
  weights: checkedLater,
  sides: checkedLater,
} as const satisfies OptionTable<MeshfreeWindOptions>;

/**
 * The mass-consistent projection in a 3D box over level ground, by collocation with radial basis functions
 * (Juárez et al. 2012, section 5.3).
 */
export function meshfreeWind(options: MeshfreeWindOptions): MeshfreeWind {
  const { origin, size, points, shapeParameter } = readOptions(label, options, meshfreeOptions);
  const settings = checkProjection(label, options, axes);
  const { guess } = options;
  checkFunction(`${label}: guess`, guess);
  const projected = projectInBox({
    ...settings,
    origin,
    size,
    points,
    shapeParameter: shapeParameter ?? 2 * Math.max(...size),
    guess: ([x, y, z]) =>
      checkComponents(`${label}: guess at ${describe([x, y, z])}`, guess(x, y, z), ['east', 'north', 'up']),
  });
  if (!projected)
    throw new WildfireError('no-convergence', `${label}: the system is singular. Lower shapeParameter.`);

  const { divergence, typicalDivergence } = projected;
  const isResolved = divergence <= tolerableDivergence * typicalDivergence;
  const message =
    `A divergence of ${brief(divergence)} 1/s is left between the collocation points, so the wind is not to be ` +
    'trusted. Change points or shapeParameter.';
  return {
    at: (...point) => {
      checkInside('at: the point', point, { origin, size });
      const [east, north, up] = projected.at(point);
      return [east, north, up];
    },
    divergence,
    warnings: isResolved ? [] : [{ code: 'unresolved-wind', message }],
  };
}
