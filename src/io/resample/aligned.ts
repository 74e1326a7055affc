/** A grid whose axes are the raster's, so that each axis is interpolated by itself. */
import { cellCount, center, type Grid } from '../../core/grid.js';
import type { Extent } from '../../core/place.js';
import { type Overlay, windowAround } from './overlay.js';
import { type Interpolation, partsOf, Taps } from './taps.js';

/** The cells along one axis that make up a value, with their weights, and the share of it that is off the raster. */
interface AxisWeights {
  readonly cells: readonly number[];
  readonly weights: readonly number[];
  readonly off: number;
}

export function alignedOverlay(raster: Extent, grid: Grid, method: Interpolation): Overlay {
  const inCells = (axis: number, place: number): number =>
    (place - raster.origin[axis]) / raster.spacing[axis];
  const from = grid.origin.map((low, axis) => inCells(axis, low));
  const to = grid.origin.map((low, axis) => inCells(axis, low + grid.size[axis]));
  const window = windowAround(from, to, raster.cells);

  const stencilsAlong = (axis: number, by: Interpolation): AxisWeights[] => {
    const span = grid.spacing[axis] / raster.spacing[axis];
    const parts = partsOf(span, method);
    const taps = new Taps(window.cells[axis], by);
    return Array.from({ length: grid.cells[axis] }, (_, index) => {
      const weights = new Map<number, number>();
      let off = 0;
      for (let part = 0; part < parts; part++) {
        const place = inCells(axis, center(grid, axis, index)) + span * ((part + 0.5) / parts - 0.5);
        if (place < -1e-6 || place > raster.cells[axis] + 1e-6) {
          off++;
          continue;
        }
        taps.moveTo(place - window.first[axis] - 0.5);
        for (let tap = 0; tap < taps.length; tap++)
          weights.set(taps.first + tap, (weights.get(taps.first + tap) ?? 0) + taps.weights[tap]);
      }
      return {
        cells: [...weights.keys()],
        weights: [...weights.values()].map((weight) => weight / parts),
        off: off / parts,
      };
    });
  };

  return {
    window,
    *interpolate(values, by, outside) {
      const across = stencilsAlong(0, by);
      const along = stencilsAlong(1, by);
      const result = new Float64Array(cellCount(grid));
      const line = new Float64Array(window.cells[0]);
      const fillRow = (row: AxisWeights, start: number): void => {
        line.fill(0);
        row.cells.forEach((cell, tap) => {
          const weight = row.weights[tap];
          for (let column = 0; column < line.length; column++)
            line[column] += weight * values[cell * line.length + column];
        });
        across.forEach(({ cells, weights, off }, column) => {
          let sum = outside * (off + row.off - off * row.off);
          for (let tap = 0; tap < cells.length; tap++) sum += weights[tap] * line[cells[tap]];
          result[start + column] = sum;
        });
      };
      for (const [index, row] of along.entries()) yield fillRow(row, index * across.length);
      return result;
    },
  };
}
