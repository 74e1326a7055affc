/** The kinds of place on a landscape whose fuel is conditioned. A law interpolates between them. */
import { finiteRange } from '../../core/display.js';
import type { Grid } from '../../core/grid.js';
import { type FuelPlace, type MoistureTable, steepestNode } from '../../models/spread/moisture-table.js';

export type PlaceAxes = Omit<MoistureTable['axes'], 'time'>;

const slopeNodes = [-steepestNode, -0.4, 0, 0.4, steepestNode];
const coverNodes = [0, 0.25, 0.5, 0.75, 1];
/** In m. The air cools by 2 K in that. */
const widestBand = 300;

/** The fewest that span a range. */
function nodesOver(nodes: readonly number[], [low, high]: readonly number[]): number[] {
  return nodes.filter((_, index) => !(nodes[index + 1] <= low) && !(nodes[index - 1] >= high));
}

/** A range that holds every slope along an axis, and level ground. */
function slopeRange({ cells, spacing }: Grid, heights: Float64Array, axis: number): number[] {
  const stride = axis === 0 ? 1 : cells[0];
  let low = 0;
  let high = 0;
  for (let cell = stride; cell < heights.length; cell++) {
    if (axis === 0 && cell % cells[0] === 0) continue;
    const rise = heights[cell] - heights[cell - stride];
    if (rise < low) low = rise;
    if (rise > high) high = rise;
  }
  return [low / spacing[axis], high / spacing[axis]];
}

/** Without a lapse, height does not matter, and one band serves. */
export function placeAxes(
  grid: Grid,
  heights: Float64Array,
  mostCover: number,
  hasLapse: boolean,
): PlaceAxes {
  const [low, high] = finiteRange(heights);
  const bands = Math.ceil((high - low) / (hasLapse ? widestBand : Number.MAX_SAFE_INTEGER));
  return {
    slopeX: nodesOver(slopeNodes, slopeRange(grid, heights, 0)),
    slopeY: nodesOver(slopeNodes, slopeRange(grid, heights, 1)),
    cover: nodesOver(coverNodes, [0, mostCover]),
    elevation: Array.from({ length: bands + 1 }, (_, band) => low + ((high - low) * band) / (bands || 1)),
  };
}

/** In the order of a table's values. */
export function placesOf({ slopeX, slopeY, cover: covers, elevation: elevations }: PlaceAxes): FuelPlace[] {
  const gradients = slopeY.flatMap((y) => slopeX.map((x) => [x, y]));
  return elevations.flatMap((elevation) =>
    covers.flatMap((cover) => gradients.map((gradient) => ({ elevation, cover, gradient }))),
  );
}
