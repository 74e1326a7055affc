import { contours } from 'd3-contour';
import type { GriddedValues } from './map.js';

/** Polygons, each an outer ring and its holes, in the grid's coordinates. Outer rings run anticlockwise. */
export type Polygons = number[][][][];

/** The region where the values are at most a level. Next to a cell that is not finite, it ends at their common face. */
export function regionUpTo({ grid, values: { data } }: GriddedValues, level: number): Polygons {
  const [columns, rows] = grid.cells;
  const margin = data.map((value) => level - value);
  const signed = margin.map((value, cell) => {
    if (value > -Infinity) return value;
    const column = cell % columns;
    const near = [
      column > 0 ? cell - 1 : cell,
      column < columns - 1 ? cell + 1 : cell,
      cell - columns,
      cell + columns,
    ];
    return -near.reduce((most, other) => (margin[other] > most ? margin[other] : most), 1e-300);
  });
  const { coordinates } = contours()
    .size([columns, rows])
    .contour(signed as unknown as number[], 0);
  return coordinates.map((polygon) =>
    polygon.map((ring) =>
      ring
        .toReversed()
        .map((point) => point.map((cells, axis) => grid.origin[axis] + cells * grid.spacing[axis])),
    ),
  );
}
