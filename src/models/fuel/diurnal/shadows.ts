import type { Grid } from '../../../core/grid.js';

/** In m. Lower than any ground. */
const noShadow = -1e9;

/**
 * Writes 1 for each cell whose middle sees the sun, and 0 for each that other ground hides from it. Lines run one cell
 * apart away from the sun, and each carries the height of the shadow along, so the work follows the cells.
 *
 * @param sun The unit vector to the sun, which must be above the horizon.
 */
export function castShadows(
  { cells, spacing }: Grid,
  heights: Float64Array,
  sun: readonly number[],
  lit: Uint8Array,
): void {
  const pace = [0, 1].map((axis) => sun[axis] / spacing[axis]);
  const along = Math.abs(pace[0]) >= Math.abs(pace[1]) ? 0 : 1;
  lit.fill(1);
  if (Math.abs(pace[along]) < 1e-12) return;
  const steps = cells[along];
  const width = cells[1 - along];
  const stride = along === 0 ? 1 : cells[0];
  const across = along === 0 ? cells[0] : 1;
  const drift = -pace[1 - along] / Math.abs(pace[along]);
  const drop = sun[2] / Math.abs(pace[along]);
  const shadows = new Float64Array(width + steps + 2).fill(noShadow);
  for (let step = 0; step < steps; step++) {
    const first = (pace[along] > 0 ? steps - 1 - step : step) * stride;
    // Cell j lies between the lines `offset + j` and the next, at `share` of the way.
    const shift = (drift > 0 ? steps : 0) - drift * step;
    const offset = Math.floor(shift);
    const share = shift - offset;
    for (let j = 0; j < width; j++) {
      const shadow = (1 - share) * shadows[offset + j] + share * shadows[offset + j + 1];
      if (shadow > heights[first + j * across]) lit[first + j * across] = 0;
    }
    for (let j = 0; j <= width; j++) {
      const before = heights[first + Math.max(0, j - 1) * across];
      const ground = share * before + (1 - share) * heights[first + Math.min(width - 1, j) * across];
      // Written so that a hole, which is NaN, casts nothing.
      shadows[offset + j] = (ground > shadows[offset + j] ? ground : shadows[offset + j]) - drop;
    }
  }
}
