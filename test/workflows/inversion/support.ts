import { createRandom } from '../../../src/core/random.js';
import { pointWeights } from '../../../src/core/point-weights.js';

/** Seeded standard normal numbers. */
export function normalNumbers(seed) {
  const random = createRandom(seed);
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** The points of a lattice over a grid, `step` apart. */
export function latticeOver({ size }, step) {
  const [eastings, northings] = size.map((side) =>
    Array.from({ length: Math.floor(side / step) }, (_, index) => (index + 0.5) * step),
  );
  return northings ? eastings.flatMap((x) => northings.map((y) => [x, y])) : eastings.map((x) => [x]);
}

/** A run's arrival times at those points that it reached. With a seed, they have noise of their uncertainty. */
export function arrivalsOf({ grid, arrivalTime }, positions, uncertainty, seed) {
  const noise = seed === undefined ? () => 0 : normalNumbers(seed);
  return positions.flatMap((position) => {
    const { cells, weights } = pointWeights('arrivalsOf', grid, position);
    const time = cells.reduce((sum, cell, index) => sum + weights[index] * arrivalTime.data[cell], 0);
    return time < Infinity ? { position, time: time + uncertainty * noise(), uncertainty } : [];
  });
}

/** The root mean square of the difference of two maps, over the ground that a run burnt. */
export function errorWhereBurnt(map, truth, { arrivalTime }) {
  const errors = map.data
    .map((value, cell) => value - truth.data[cell])
    .filter((_, cell) => arrivalTime.data[cell] < Infinity);
  return Math.hypot(...errors) / Math.sqrt(errors.length);
}
