import { checkInteger, checkNumber, checkOptions } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { cellCount, checkGrid, type Grid } from '../../core/grid.js';
import { createRandom } from '../../core/random.js';

/** Options of {@link randomFuel}. */
export interface RandomFuelOptions {
  /** A whole number. The same seed and grid give the same map. 1 by default. */
  readonly seed?: number;
  /** The largest patch size of each layer, in m. `[2, 5, 10, 100]` by default. */
  readonly scales?: readonly number[];
  /** The least biomass possible. 0 by default. */
  readonly minimum?: number;
  /** The most biomass possible. 1 by default. */
  readonly maximum?: number;
}

/** The first cell of each patch along one axis, and then the number of cells. */
function cuts(count: number, scaleInCells: number, random: () => number): number[] {
  const starts = [0];
  // The first patch is cut short, so that layers do not line up along the edges of the domain.
  let edge = random() * scaleInCells;
  while (Math.round(edge) < count) {
    if (Math.round(edge) > starts[starts.length - 1]) starts.push(Math.round(edge));
    edge += Math.max(1, scaleInCells * (0.5 + 0.5 * random()));
  }
  return [...starts, count];
}

/**
 * A patchy biomass field, after appendix A.4 of Reisch et al. (2024): the mean of several layers, each made of
 * rectangles of random size and random biomass.
 */
export function randomFuel(grid: Grid, options: RandomFuelOptions = {}): Field {
  const { cells, spacing } = checkGrid('randomFuel: grid', grid);
  checkOptions('randomFuel', options, ['seed', 'scales', 'minimum', 'maximum']);
  const { seed = 1, scales = [2, 5, 10, 100], minimum = 0, maximum = 1 } = options;
  checkNumber('randomFuel: minimum', minimum, { minimum: 0, maximum: 1 });
  checkNumber('randomFuel: maximum', maximum, { minimum, maximum: 1 });
  if (!Array.isArray(scales) || scales.length === 0)
    throw invalid('randomFuel: scales', 'an array of sizes', scales);
  const random = createRandom(checkInteger('randomFuel: seed', seed, 0, 2 ** 32 - 1));
  const [columns, rows = 1] = cells;
  const total = new Float64Array(cellCount(grid));

  for (const scale of scales) {
    const size = checkNumber('randomFuel: each of scales', scale, { positive: true });
    const strips = cuts(rows, size / (spacing[1] ?? Infinity), random);
    for (let strip = 1; strip < strips.length; strip++) {
      const patches = cuts(columns, size / spacing[0], random);
      for (let patch = 1; patch < patches.length; patch++) {
        const value = random();
        for (let row = strips[strip - 1]; row < strips[strip]; row++) {
          for (let column = patches[patch - 1]; column < patches[patch]; column++) {
            total[row * columns + column] += value;
          }
        }
      }
    }
  }
  return toField(
    total.map((value) => minimum + ((maximum - minimum) * value) / scales.length),
    cells,
  );
}
