/** A grid in another coordinate system than the raster. */
import { cellCount, type Grid } from '../../core/grid.js';
import type { Extent } from '../../core/place.js';
import { type Overlay, windowAround } from './overlay.js';
import { type Interpolation, partsOf, Taps } from './taps.js';

/** From a place on the grid to the same place on the raster, both in m. */
export type Mapping = (place: readonly number[]) => number[];

/** In the raster's cells. Between exact places, others are interpolated if they stray no further. */
const tolerance = 1e-4;

/** Places at `count` equal steps along each axis of a grid, edges included. */
function lattice({ origin, size }: Grid, count: number): number[][] {
  return Array.from({ length: (count + 1) ** 2 }, (_, index) =>
    [index % (count + 1), Math.floor(index / (count + 1))].map(
      (step, axis) => origin[axis] + (size[axis] * step) / count,
    ),
  );
}

/** The raster's extent in the grid's coordinates, if the mapping only shifts and stretches each axis. */
export function alignedExtent(raster: Extent, grid: Grid, mapping: Mapping): Extent | undefined {
  const places = lattice(grid, 2);
  const mapped = places.map(mapping);
  const fits = (scale: number[], shift: number[]): boolean =>
    mapped.every((place, index) =>
      place.every(
        (value, axis) =>
          Math.abs(shift[axis] + scale[axis] * places[index][axis] - value) <
          tolerance * raster.spacing[axis],
      ),
    );
  if (fits([1, 1], [0, 0])) return raster;
  const scale = grid.size.map((length, axis) => (mapped.at(-1)![axis] - mapped[0][axis]) / length);
  const shift = grid.origin.map((low, axis) => mapped[0][axis] - scale[axis] * low);
  if (!scale.every((factor) => factor > 0) || !fits(scale, shift)) return undefined;
  return {
    cells: raster.cells,
    spacing: raster.spacing.map((size, axis) => size / scale[axis]),
    origin: raster.origin.map((low, axis) => (low - shift[axis]) / scale[axis]),
  };
}

/** Fills `xs` and `ys` from a smooth function of their index, which is costly, by halving until it is straight. */
function tabulate(at: (index: number) => number[], xs: Float64Array, ys: Float64Array): void {
  const evaluate = (index: number): void => {
    [xs[index], ys[index]] = at(index);
  };
  const fill = (low: number, high: number): void => {
    if (high - low < 2) return;
    const middle = (low + high) >> 1;
    const between = (values: Float64Array, index: number): number =>
      values[low] + ((values[high] - values[low]) * (index - low)) / (high - low);
    evaluate(middle);
    // A long stretch might be bent like an S.
    if (
      high - low > 256 ||
      !(Math.hypot(between(xs, middle) - xs[middle], between(ys, middle) - ys[middle]) < tolerance)
    ) {
      fill(low, middle);
      fill(middle, high);
      return;
    }
    for (let index = low + 1; index < high; index++) {
      xs[index] = between(xs, index);
      ys[index] = between(ys, index);
    }
  };
  evaluate(0);
  evaluate(xs.length - 1);
  fill(0, xs.length - 1);
}

export function warpedOverlay(raster: Extent, grid: Grid, mapping: Mapping, method: Interpolation): Overlay {
  const inCells: Mapping = (place) =>
    mapping(place).map((value, axis) => (value - raster.origin[axis]) / raster.spacing[axis]);
  const mapped = lattice(grid, 32)
    .map(inCells)
    .filter(([x]) => !Number.isNaN(x));
  const bound = (pick: (...values: number[]) => number, margin: number): number[] =>
    [0, 1].map((axis) => pick(...mapped.map((place) => place[axis])) + margin);
  const window = windowAround(bound(Math.min, -1), bound(Math.max, 1), raster.cells);
  const middle = grid.origin.map((low, axis) => low + grid.size[axis] / 2);
  const parts = grid.spacing.map((size, axis) => {
    const here = inCells(middle);
    const next = inCells(middle.with(axis, middle[axis] + size));
    return partsOf(Math.hypot(next[0] - here[0], next[1] - here[1]) || 1, method);
  });
  const [columns, rows] = grid.cells;
  const partAt = (axis: number, index: number): number =>
    grid.origin[axis] + ((index + 0.5) / parts[axis]) * grid.spacing[axis];

  return {
    window,
    *interpolate(values, by, outside) {
      const [across, along] = window.cells.map((count) => new Taps(count, by));
      const result = new Float64Array(cellCount(grid));
      const share = 1 / (parts[0] * parts[1]);
      const xs = new Float64Array(columns * parts[0]);
      const ys = new Float64Array(xs.length);
      const valueAt = (x: number, y: number): number => {
        if (!(x >= 0 && x <= raster.cells[0] && y >= 0 && y <= raster.cells[1])) return outside;
        across.moveTo(x - window.first[0] - 0.5);
        along.moveTo(y - window.first[1] - 0.5);
        let sum = 0;
        for (let row = 0; row < along.length; row++) {
          const start = (along.first + row) * window.cells[0] + across.first;
          for (let column = 0; column < across.length; column++)
            sum += along.weights[row] * across.weights[column] * values[start + column];
        }
        return sum;
      };
      const addLine = (line: number): void => {
        tabulate((index) => inCells([partAt(0, index), partAt(1, line)]), xs, ys);
        const start = Math.floor(line / parts[1]) * columns;
        for (let index = 0; index < xs.length; index++)
          result[start + Math.floor(index / parts[0])] += share * valueAt(xs[index], ys[index]);
      };
      for (let line = 0; line < rows * parts[1]; line++) yield addLine(line);
      return result;
    },
  };
}
