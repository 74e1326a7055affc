import { sideNames } from '../../../core/boundary.js';
import { center, type Grid } from '../../../core/grid.js';

/** The cells that a reading corrects, and the share of the correction that each gets. */
export interface Neighbourhood {
  readonly cells: number[];
  readonly tapers: number[];
}

/** The taper of Gaspari and Cohn (1999), which falls from 1 to 0 as its argument goes from 0 to 1. */
export function gaspariCohn(share: number): number {
  const z = 2 * share;
  if (z >= 2) return 0;
  if (z <= 1) return 1 + z * z * (-5 / 3 + z * (5 / 8 + z * (1 / 2 - z / 4)));
  return ((2 - z) ** 4 * (2 * z * z + 4 * z - 1)) / (24 * z);
}

/** The distance between two coordinates, the short way round a periodic axis. */
function separation(grid: Grid, axis: number, first: number, second: number): number {
  const direct = Math.abs(first - second);
  return grid.boundary[sideNames[axis][0]] === 'periodic'
    ? Math.min(direct, grid.size[axis] - direct)
    : direct;
}

export function neighbourhoodOf(grid: Grid, position: readonly number[], radius: number): Neighbourhood {
  const [columns, rows = [{ index: 0, distance: 0 }]] = grid.cells.map((length, axis) =>
    Array.from({ length }, (_, index) => ({
      index,
      distance: separation(grid, axis, center(grid, axis, index), position[axis]),
    })).filter(({ distance }) => distance < radius),
  );
  const cells: number[] = [];
  const tapers: number[] = [];
  for (const row of rows) {
    for (const column of columns) {
      const taper = gaspariCohn(Math.sqrt(row.distance ** 2 + column.distance ** 2) / radius);
      if (taper === 0) continue;
      cells.push(row.index * grid.cells[0] + column.index);
      tapers.push(taper);
    }
  }
  return { cells, tapers };
}

/** In spacings of the sensors. Twin experiments on `mandel2008` did best from 2 to 3. */
const usualRadius = 2.5;

/** The default radius, in m. It follows the median distance from a sensor to its nearest, and spans some cells at least. */
export function defaultRadius(grid: Grid, positions: readonly (readonly number[])[]): number {
  const distinct = [...new Map(positions.map((position) => [position.join(), position])).values()];
  // So many tell the median well enough.
  const stride = Math.ceil(distinct.length / 100);
  const nearest = distinct
    .filter((_, index) => index % stride === 0)
    .map((position) =>
      distinct.reduce((least, other) => {
        const apart = position.map((own, axis) => separation(grid, axis, own, other[axis]));
        return other === position ? least : Math.min(least, Math.hypot(...apart));
      }, Infinity),
    )
    .sort((first, second) => first - second);
  return usualRadius * Math.max(nearest[nearest.length >> 1], 2 * Math.max(...grid.spacing));
}
