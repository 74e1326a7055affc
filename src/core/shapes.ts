import { checkAxes, checkNumber, checkOptions } from './checks.js';
import { checkCoefficient, type Coefficient } from './coefficient.js';
import { describe, WildfireError } from './errors.js';

/** Options of {@link disc}. */
export interface DiscOptions {
  /** `[x, y]`, or `[x]` for an interval of a 1D grid, in m. */
  readonly center: readonly number[];
  /** In m. */
  readonly radius: number;
  readonly inside: Coefficient;
  /** May be another shape, which is how several are combined. */
  readonly outside: Coefficient;
}

/** Options of {@link box}. */
export interface BoxOptions {
  /** The south-west corner, `[x, y]` or `[x]`, in m. */
  readonly from: readonly number[];
  /** The north-east corner, in m. */
  readonly to: readonly number[];
  readonly inside: Coefficient;
  /** May be another shape, which is how several are combined. */
  readonly outside: Coefficient;
}

/** A region with one value inside and another outside. A cell is inside if its centre is, edge included. */
export type Shape = ({ readonly shape: 'disc' } & DiscOptions) | ({ readonly shape: 'box' } & BoxOptions);

/** A round patch, such as an ignition. */
export function disc(options: DiscOptions): Shape {
  checkOptions('disc', options, ['center', 'radius', 'inside', 'outside']);
  return Object.freeze({
    shape: 'disc',
    center: Object.freeze(checkAxes('disc: center', options.center)),
    radius: checkNumber('disc: radius', options.radius, { positive: true }),
    ...checkValues('disc', options),
  });
}

/** A rectangular patch, such as a firebreak or a line of fire. */
export function box(options: BoxOptions): Shape {
  checkOptions('box', options, ['from', 'to', 'inside', 'outside']);
  const from = Object.freeze(checkAxes('box: from', options.from));
  const to = Object.freeze(checkAxes('box: to', options.to));
  if (from.length !== to.length || from.some((low, axis) => low > to[axis])) {
    throw new WildfireError(
      'invalid-value',
      `box: from is ${describe(from)} and to is ${describe(to)}. Give the south-west and the north-east corner.`,
    );
  }
  return Object.freeze({ shape: 'box', from, to, ...checkValues('box', options) });
}

function checkValues(label: string, options: DiscOptions | BoxOptions): Pick<Shape, 'inside' | 'outside'> {
  return {
    inside: checkCoefficient(`${label}: inside`, options.inside),
    outside: checkCoefficient(`${label}: outside`, options.outside),
  };
}

export function shapeDimensions(shape: Shape): number {
  return (shape.shape === 'disc' ? shape.center : shape.from).length;
}

/** The test of whether a point is in the shape. */
export function membership(shape: Shape): (x: number, y: number) => boolean {
  if (shape.shape === 'disc') {
    const [centerX, centerY = 0] = shape.center;
    const limit = shape.radius ** 2;
    return (x, y) => (x - centerX) * (x - centerX) + (y - centerY) * (y - centerY) <= limit;
  }
  const [west, south = 0] = shape.from;
  const [east, north = 0] = shape.to;
  return (x, y) => x >= west && x <= east && y >= south && y <= north;
}
