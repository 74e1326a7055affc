import { createGrid, type Grid } from 'wildfire-pde';
import type { Raster } from 'wildfire-pde/io';

/** The centre of the cell that best combines a steep slope with being near the middle of the raster. */
function steepPlace({ grid, values }: Raster): number[] {
  const [columns, rows] = grid.cells;
  let best = { score: 0, cell: [(columns - 1) / 2, (rows - 1) / 2] };
  for (let row = 1; row < rows - 1; row++) {
    for (let column = 1; column < columns - 1; column++) {
      const east = (values.get(column + 1, row) - values.get(column - 1, row)) / (2 * grid.spacing[0]);
      const north = (values.get(column, row + 1) - values.get(column, row - 1)) / (2 * grid.spacing[1]);
      const score =
        Math.min(0.4, Math.hypot(east, north)) * (1 - Math.hypot(column / columns - 0.5, row / rows - 0.5));
      if (score > best.score) best = { score, cell: [column, row] };
    }
  }
  return best.cell.map((index, axis) => grid.origin[axis] + (index + 0.5) * grid.spacing[axis]);
}

/** A grid around the point of ignition, of the given width and spacing in m, or as wide as the raster allows. */
export function chooseWindow(
  elevation: Raster,
  center = steepPlace(elevation),
  width = 500,
  spacing = 1,
): { grid: Grid; center: number[] } {
  const { origin: low, size: extent } = elevation.grid;
  const high = low.map((edge, axis) => edge + extent[axis]);
  if (center.some((place, axis) => place < low[axis] || place > high[axis])) {
    const corner = (point: readonly number[]): string => point.map(Math.round).join(',');
    throw new Error(
      `--at ${center.join(',')} is outside the elevation file, which runs from ${corner(low)} to ${corner(high)}.`,
    );
  }
  const size = extent.map((length) => Math.min(width, Math.floor(length)));
  const origin = size.map((length, axis) =>
    Math.max(low[axis], Math.min(high[axis] - length, center[axis] - length / 2)),
  );
  return {
    grid: createGrid({ size, cells: size.map((length) => Math.round(length / spacing)), origin }),
    center,
  };
}
