/** What nested shapes come to over a rectangle, or over an interval in 1D. */
import { type Coefficient, isShape, type Shape } from './shapes.js';

/** From the corner `low` to the corner `high`, in m. */
export interface Rectangle {
  readonly low: readonly number[];
  readonly high: readonly number[];
}

/** One thing inside an outline, whose own two values are not used, and another outside. */
export interface ShapeTree<Leaf> {
  readonly outline: Shape;
  readonly inside: Leaf | ShapeTree<Leaf>;
  readonly outside: Leaf | ShapeTree<Leaf>;
}

export function isRegion<Leaf>(value: Leaf | ShapeTree<Leaf>): value is ShapeTree<Leaf> {
  return typeof value === 'object' && value !== null && 'outline' in value;
}

/** A coefficient's shapes, with something in place of each of its other parts. */
export function regionsOf<Leaf>(
  value: Coefficient,
  leafOf: (part: Exclude<Coefficient, Shape>) => Leaf,
): Leaf | ShapeTree<Leaf> {
  if (!isShape(value)) return leafOf(value);
  return {
    outline: value,
    inside: regionsOf(value.inside, leafOf),
    outside: regionsOf(value.outside, leafOf),
  };
}

export function boundingRectangle(shape: Shape): Rectangle {
  if (shape.shape === 'box') return { low: shape.from, high: shape.to };
  const { center, radius } = shape;
  return { low: center.map((place) => place - radius), high: center.map((place) => place + radius) };
}

/** An outline that misses an edge of a cell by less than this share of the cell is meant to lie on it. */
const rounding = 1e-9;
/** Where two circles cross one cell, it is halved so often before their shares are taken as independent. */
const mostHalvings = 8;

/** The area of the unit disc that lies between its axes and a point. It has the sign of x y. */
function quadrantArea(x: number, y: number): number {
  const width = Math.min(1, Math.abs(x));
  const height = Math.min(1, Math.abs(y));
  const under = (to: number): number => (to * Math.sqrt(1 - to * to) + Math.asin(to)) / 2;
  const corner = Math.min(width, Math.sqrt(1 - height * height));
  return Math.sign(x * y) * (corner * height + under(width) - under(corner));
}

function discShare(center: readonly number[], radius: number, { low, high }: Rectangle): number {
  const west = (low[0] - center[0]) / radius;
  const east = (high[0] - center[0]) / radius;
  const south = (low[1] - center[1]) / radius;
  const north = (high[1] - center[1]) / radius;
  if (!(Math.max(0, west, -east) ** 2 + Math.max(0, south, -north) ** 2 < 1)) return 0;
  if (Math.max(-west, east) ** 2 + Math.max(-south, north) ** 2 <= 1) return 1;
  const area =
    quadrantArea(east, north) -
    quadrantArea(west, north) -
    quadrantArea(east, south) +
    quadrantArea(west, south);
  return area / ((east - west) * (north - south));
}

function boxShare(shape: Shape, { low, high }: Rectangle): number {
  let share = 1;
  for (let axis = 0; axis < low.length; axis++) {
    const from = shape.shape === 'box' ? shape.from[axis] : shape.center[axis] - shape.radius;
    const to = shape.shape === 'box' ? shape.to[axis] : shape.center[axis] + shape.radius;
    share *= Math.max(0, Math.min(to, high[axis]) - Math.max(from, low[axis])) / (high[axis] - low[axis]);
  }
  return share;
}

function isRound(shape: Shape): shape is Shape & { shape: 'disc' } {
  return shape.shape === 'disc' && shape.center.length > 1;
}

/** The share of a rectangle that lies in a shape. */
export function shareOf(shape: Shape, cell: Rectangle): number {
  const share = isRound(shape) ? discShare(shape.center, shape.radius, cell) : boxShare(shape, cell);
  if (share < rounding) return 0;
  return share > 1 - rounding ? 1 : share;
}

/** An axis and a place at which to cut a rectangle that an outline crosses: along a straight edge, or else in half. */
function cutOf(shape: Shape, { low, high }: Rectangle): [axis: number, place: number] {
  const bounds = boundingRectangle(shape);
  for (let axis = 0; axis < low.length && !isRound(shape); axis++) {
    const margin = (rounding / 4) * (high[axis] - low[axis]);
    for (const edge of [bounds.low[axis], bounds.high[axis]])
      if (edge > low[axis] + margin && edge < high[axis] - margin) return [axis, edge];
  }
  const axis = +(high[1] - low[1] > high[0] - low[0]);
  return [axis, (low[axis] + high[axis]) / 2];
}

/** What is left of nested shapes over a rectangle, without the outer outlines that do not cross it. */
export function regionOver<Leaf>(whole: Leaf | ShapeTree<Leaf>, cell: Rectangle): Leaf | ShapeTree<Leaf> {
  let value = whole;
  while (isRegion(value)) {
    const share = shareOf(value.outline, cell);
    if (share > 0 && share < 1) break;
    value = share ? value.inside : value.outside;
  }
  return value;
}

/** The mean over a rectangle, in which each shape has its exact share. */
export function meanOver<Leaf>(
  whole: Leaf | ShapeTree<Leaf>,
  cell: Rectangle,
  meanOfLeaf: (leaf: Leaf, part: Rectangle) => number,
  halvings = 0,
): number {
  const value = regionOver(whole, cell);
  if (!isRegion(value)) return meanOfLeaf(value, cell);
  const { outline } = value;
  const sides = [value.inside, value.outside].map((side) => regionOver(side, cell));
  if (!sides.some(isRegion) || halvings >= mostHalvings) {
    const [inside, outside] = sides.map((side) => meanOver(side, cell, meanOfLeaf, halvings));
    return outside + shareOf(outline, cell) * (inside - outside);
  }
  const { low, high } = cell;
  const [axis, place] = cutOf(outline, cell);
  const [before, after] = [
    { low, high: high.with(axis, place) },
    { low: low.with(axis, place), high },
  ].map((part) => meanOver(value, part, meanOfLeaf, halvings + +isRound(outline)));
  return after + ((place - low[axis]) / (high[axis] - low[axis])) * (before - after);
}

/** Visits each part of nested shapes that may reach into a rectangle. */
export function eachLeafOver<Leaf>(
  whole: Leaf | ShapeTree<Leaf>,
  cell: Rectangle,
  visit: (leaf: Leaf) => void,
): void {
  const value = regionOver(whole, cell);
  if (!isRegion(value)) return visit(value);
  eachLeafOver(value.inside, cell, visit);
  eachLeafOver(value.outside, cell, visit);
}
