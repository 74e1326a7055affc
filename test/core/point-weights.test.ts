import { describe, expect, it } from 'vitest';
import { cellCenters, centerOfCell, createGrid } from '../../src/core/grid.js';
import { pointWeights } from '../../src/core/point-weights.js';

describe('pointWeights', () => {
  const grid = createGrid({ size: [0.7, 3], cells: [7, 10], origin: [500_000.1, -1] });

  it('is exact for a bilinear function', () => {
    const value = (x, y) => 2 + 3 * (x - 500_000) * (y + 4);
    const point = [500_000.47, 0.61];
    const { cells, weights } = pointWeights('p', grid, point);
    const sum = cells.reduce((total, cell, k) => total + weights[k] * value(...centerOfCell(grid, cell)), 0);
    expect(cells).toHaveLength(4);
    expect(sum).toBeCloseTo(value(point[0], point[1]), 8);
  });

  it('gives one cell at every centre, whatever the rounding', () => {
    cellCenters(grid, 1).forEach((y, row) =>
      cellCenters(grid, 0).forEach((x, column) =>
        expect(pointWeights('p', grid, [x, y])).toEqual({ cells: [7 * row + column], weights: [1] }),
      ),
    );
  });

  it('wraps at periodic edges, and holds the last value at others', () => {
    const line = { size: [4], cells: [4] };
    const ring = createGrid({ ...line, boundary: 'periodic' });
    expect(pointWeights('p', ring, [0.25])).toEqual({ cells: [3, 0], weights: [0.25, 0.75] });
    expect(pointWeights('p', ring, [4])).toEqual({ cells: [3, 0], weights: [0.5, 0.5] });
    expect(pointWeights('p', createGrid(line), [4])).toEqual({ cells: [3], weights: [1] });
  });

  it('refuses a point outside the grid, or of another dimension', () => {
    expect(() => pointWeights('mast', grid, [500_000.5, 2.01])).toThrow(/mast.*y from -1 to 2 m/);
    expect(() => pointWeights('mast', grid, [500_000.5])).toThrow(/mast.*\[x, y\]/);
  });
});
