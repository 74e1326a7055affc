import type { NdArray } from 'ndarray';
import { isRecord } from './checks.js';

/** A quantity over the domain: a number, one value for each cell, a shape, or a function of position in m. */
export type Coefficient = number | NdArray | Shape | ((x: number, y: number) => number);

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

export function isShape(value: unknown): value is Shape {
  return isRecord(value) && (value.shape === 'disc' || value.shape === 'box');
}

export function shapeDimensions(shape: Shape): number {
  return (shape.shape === 'disc' ? shape.center : shape.from).length;
}

export function centerOf(shape: Shape): readonly number[] {
  return shape.shape === 'disc' ? shape.center : shape.from.map((low, axis) => (low + shape.to[axis]) / 2);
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
