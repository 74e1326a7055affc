import { constant, type Formula, type Operand, sum } from '../../core/formula.js';
import type { Grid } from '../../core/grid.js';

/** A direction in which the cells have neighbours. */
export interface Axis {
  /** In m. */
  readonly spacing: Formula;
  /** A unit vector, east and north. */
  readonly direction: readonly Operand[];
  /**
   * The axis of the arrays along which those neighbours lie. A line of cells can stand for a plane front on a 2D grid:
   * a diagonal front has both of its axes along the line, and any other has one along which nothing varies.
   */
  readonly along?: number;
}

export type VaryingAxis = Required<Axis>;

export function axesOf(grid: Grid): Axis[] {
  return grid.spacing.map((spacing, along) => ({
    spacing: constant(spacing),
    along,
    direction: [1 - along, along],
  }));
}

export function varying(axes: readonly Axis[]): VaryingAxis[] {
  return axes.filter((axis): axis is VaryingAxis => axis.along !== undefined);
}

/** The part of a vector that lies along an axis. */
export function componentAlong(vector: readonly Formula[], { direction }: Pick<Axis, 'direction'>): Formula {
  return sum(vector.map((part, index) => part.times(direction[index])));
}

export function widestSpacing(axes: readonly Axis[]): Formula {
  return axes.map(({ spacing }) => spacing).reduce((a, b) => a.max(b));
}
