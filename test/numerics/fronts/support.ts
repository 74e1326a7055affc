import { cellCenters, createGrid } from 'wildfire-pde';
import { largest } from '../../support.js';

/** Square cells from west to east, and as far north as south, with the centre of one at the origin. */
export function plain(west, east, north, spacing = 1) {
  const cells = [(east - west) / spacing + 1, (2 * north) / spacing + 1];
  const origin = [west - spacing / 2, -north - spacing / 2];
  return createGrid({ cells, origin, size: cells.map((count) => count * spacing) });
}

export const circle = (radius, x = 0, y = 0) => ({ center: [x, y], radius });

export const rectangle = (west, south, east, north) => ({
  polygon: [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
  ],
});

/** The value of a field in the cell that holds a point. */
export function valueAt({ grid, arrivalTime }, x, y, field = arrivalTime) {
  return field.get(
    ...[x, y].map((place, axis) => Math.floor((place - grid.origin[axis]) / grid.spacing[axis])),
  );
}

/** How far the front had come at a time, from a point along an axis of the grid. */
export function reach(run, [east, north], time, [x, y] = [0, 0]) {
  const [spacing] = run.grid.spacing;
  const arrival = (cells) => valueAt(run, x + east * cells * spacing, y + north * cells * spacing);
  let cells = 0;
  while (arrival(cells + 1) <= time) cells++;
  return spacing * (cells + (time - arrival(cells)) / (arrival(cells + 1) - arrival(cells)));
}

/** `[x, y, arrival]` of every cell that burnt. */
export function burntCells({ grid, arrivalTime }) {
  const [eastings, northings] = [0, 1].map((axis) => cellCenters(grid, axis));
  const cells = northings.flatMap((y, j) => eastings.map((x, i) => [x, y, arrivalTime.get(i, j)]));
  return cells.filter(([, , time]) => time < Infinity);
}

/** How far the curves reach east, west and north. */
export function extents({ curves }) {
  return [
    [1, 0],
    [-1, 0],
    [0, 1],
  ].map(([east, north]) => largest(curves.flat().map(([x, y]) => east * x + north * y)));
}

/** The short grass of check B2. */
export const grass = { fuelModel: 1, moisture: { dead1h: 0.06 }, wind: [2, 0] };
