import { checkAxes } from './checks.js';
import { brief, invalid } from './errors.js';
import type { Grid } from './grid.js';

/** A value at a point, as a weighted sum over the cells `j * nx + i`. The weights are positive and add up to 1. */
export interface PointWeights {
  readonly cells: number[];
  readonly weights: number[];
}

/** How far, in cells, rounding may have moved a coordinate from a centre or an edge. */
function roundingInCells({ origin, size, spacing }: Grid, axis: number): number {
  return (16 * Number.EPSILON * (Math.abs(origin[axis]) + size[axis])) / spacing[axis];
}

function weightsAlong(grid: Grid, axis: number, coordinate: number): PointWeights {
  const count = grid.cells[axis];
  const place = (coordinate - grid.origin[axis]) / grid.spacing[axis] - 0.5;
  const isPeriodic = (axis === 0 ? grid.boundary.west : grid.boundary.south) === 'periodic';
  const inside = (index: number): number =>
    isPeriodic ? (index + count) % count : Math.max(0, Math.min(count - 1, index));
  const nearest = Math.round(place);
  if (Math.abs(place - nearest) <= roundingInCells(grid, axis))
    return { cells: [inside(nearest)], weights: [1] };
  const low = Math.floor(place);
  const cells = [inside(low), inside(low + 1)];
  if (cells[0] === cells[1]) return { cells: [cells[0]], weights: [1] };
  return { cells, weights: [1 - (place - low), place - low] };
}

/** A point of the grid, edges included, with one coordinate for each axis. */
export function checkPoint(label: string, grid: Grid, point: unknown): number[] {
  const { origin, size, spacing } = grid;
  const coordinates = checkAxes(label, point);
  if (coordinates.length !== size.length)
    throw invalid(
      label,
      size.length === 1 ? '[x], since the grid is 1D' : '[x, y], since the grid is 2D',
      point,
    );
  const isInside = coordinates.every((coordinate, axis) => {
    const slack = roundingInCells(grid, axis) * spacing[axis];
    return coordinate >= origin[axis] - slack && coordinate <= origin[axis] + size[axis] + slack;
  });
  if (isInside) return coordinates;
  const spans = origin.map(
    (low, axis) => `${'xy'[axis]} from ${brief(low, 9)} to ${brief(low + size[axis], 9)} m`,
  );
  throw invalid(label, `a point of the grid, with ${spans.join(' and ')}`, point);
}

/**
 * Linear interpolation between the centres of cells, across periodic edges too. Between the outermost centres and any
 * other edge, the value is that at those centres.
 */
export function pointWeights(label: string, grid: Grid, point: unknown): PointWeights {
  const [across, along] = checkPoint(label, grid, point).map((coordinate, axis) =>
    weightsAlong(grid, axis, coordinate),
  );
  if (!along) return across;
  return {
    cells: along.cells.flatMap((row) => across.cells.map((column) => row * grid.cells[0] + column)),
    weights: along.weights.flatMap((first) => across.weights.map((second) => first * second)),
  };
}

/** The value at a point from those of its cells, by their index among the weights. Rounding never takes it beyond them. */
export function weightedMean(weights: readonly number[], valueAt: (index: number) => number): number {
  let sum = 0;
  let low = Infinity;
  let high = -Infinity;
  for (let index = 0; index < weights.length; index++) {
    const value = valueAt(index);
    sum += weights[index] * value;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return Math.min(Math.max(sum, low), high);
}
