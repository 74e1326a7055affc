import type { Grid } from '../../core/grid.js';
import { normalDistribution } from '../../numerics/solvers/special.js';
import { type Landing, landingDistribution } from '../../models/flames/spotting/landing.js';

/** The share of what leaves a cell that ends up so many columns and rows away. */
export type ScatterWeights = { readonly columns: number; readonly rows: number; readonly share: number }[];

/** What leaves the grid is lost. */
export function scatter(
  values: Float64Array,
  kernel: ScatterWeights,
  { cells: [width, height] }: Grid,
): Float64Array {
  const result = new Float64Array(values.length);
  for (let row = 0; row < height; row++) {
    const line = values.subarray(row * width, (row + 1) * width);
    const first = line.findIndex((value) => value > 0);
    if (first < 0) continue;
    const last = line.findLastIndex((value) => value > 0);
    for (const { columns, rows, share } of kernel) {
      if (row + rows < 0 || row + rows >= height) continue;
      const shift = (row + rows) * width + columns;
      const end = Math.min(last, width - 1 - columns);
      for (let column = Math.max(first, -columns); column <= end; column++)
        result[shift + column] += share * line[column];
    }
  }
  return result;
}

/** Spreads values by a Gaussian whose standard deviation is in m, integrated exactly over each cell. */
export function blur(values: Float64Array, deviation: number, grid: Grid): Float64Array {
  if (deviation === 0) return values;
  return [0, 1].reduce((blurred, axis) => {
    const width = grid.spacing[axis] / deviation;
    const reach = Math.min(grid.cells[axis], Math.ceil(6 / width));
    const kernel = Array.from({ length: 2 * reach + 1 }, (_, index) => {
      const offset = index - reach;
      const away = -Math.abs(index - reach);
      const share = normalDistribution((away + 0.5) * width) - normalDistribution((away - 0.5) * width);
      return { columns: axis === 0 ? offset : 0, rows: axis === 0 ? 0 : offset, share };
    });
    return scatter(blurred, kernel, grid);
  }, values);
}

/**
 * Where the firebrands from the centre of a cell land. The law may be far narrower or wider than a cell, so each cell on
 * their way gets the difference of the distribution function between where they enter and leave it.
 */
export function landingKernel(
  landing: Landing,
  direction: readonly number[],
  { cells, spacing }: Grid,
): ScatterWeights {
  const across = direction.map((part, axis) => (Math.hypot(...direction) * spacing[axis]) / Math.abs(part));
  const kernel: ScatterWeights = [];
  for (let passed = [0, 0], landed = 0; passed[0] < cells[0] && passed[1] < cells[1] && landed < 1 - 1e-9;) {
    const exits = passed.map((count, axis) => (count + 0.5) * across[axis]);
    const exit = Math.min(...exits);
    const share = landingDistribution(landing, exit) - landed;
    const [columns, rows] = passed.map((count, axis) => count * Math.sign(direction[axis]));
    if (share > 1e-12) kernel.push({ columns: columns | 0, rows: rows | 0, share });
    landed += share;
    passed = passed.map((count, axis) => count + Number(exits[axis] === exit));
  }
  return kernel;
}
