// Observed fires for the fits of spread laws.
import { createGrid } from 'wildfire-pde';
import { levelSetFront, rothermelLaw, surfaceSpread } from 'wildfire-pde/fronts';
import { pointWeights, weightedMean } from '../../../../src/core/point-weights.js';
import { createRandom } from '../../../../src/core/random.js';

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** Standard normal numbers, by Box and Muller's formula. */
export function normalNumbers(seed) {
  const random = createRandom(seed);
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

export const grassLaw = (wind, dead1h, more = {}) =>
  rothermelLaw({ fuelModel: 1, moisture: { dead1h }, wind, ...more });

export const grassField = {
  grid: createGrid({ size: [480, 360], cells: [48, 36] }),
  ignition: { center: [120, 140], radius: 40 },
  until: 1500,
};

/** The exact edge of a grass fire: its disc, widened by Rothermel's ellipse. */
export function exactEdge(wind, dead1h, time, count = 40) {
  const { headRate, backRate, lengthToBreadth } = surfaceSpread({ fuelModel: 1, moisture: { dead1h }, wind });
  const long = (time * (headRate + backRate)) / 2;
  const short = long / lengthToBreadth;
  const [east, north] = wind.map((part) => part / Math.hypot(...wind));
  const { center, radius } = grassField.ignition;
  return Array.from({ length: count }, (_, index) => {
    const cosine = Math.cos((2 * Math.PI * index) / count);
    const sine = Math.sin((2 * Math.PI * index) / count);
    const support = Math.hypot(long * cosine, short * sine);
    const along = time * headRate - long + (long ** 2 / support + radius) * cosine;
    const across = (short ** 2 / support + radius) * sine;
    return [center[0] + along * east - across * north, center[1] + along * north + across * east];
  });
}

/**
 * Runs a fire on cells of a third of the size. It gives a function that observes it with noise: the arrival times at
 * some points, and two perimeters, whose corners lie on rays from the ignition.
 */
export async function twinOf(law, { grid: coarse, ignition, until }, noise) {
  const grid = createGrid({ size: coarse.size, cells: coarse.cells.map((count) => 3 * count) });
  const { arrivalTime } = await levelSetFront(law, { grid, ignition, until: 1.2 * until });
  const timeAt = (point) => {
    const { cells, weights } = pointWeights('A ray', grid, point);
    return weightedMean(weights, (index) => arrivalTime.data[cells[index]]);
  };
  const edgeAt = (time, count) =>
    Array.from({ length: count }, (_, ray) => {
      const angle = (2 * Math.PI * ray) / count;
      const at = (reach) =>
        [Math.cos(angle), Math.sin(angle)].map((part, axis) => ignition.center[axis] + reach * part);
      let reach = 0;
      while (timeAt(at(reach)) < time) reach += grid.spacing[0] / 100;
      return at(reach);
    });
  const times = [0.5 * until, until];
  const edges = times.map((time) => edgeAt(time, 24));
  const posts = edgeAt(0.75 * until, 7);
  return (seed) => {
    const normal = normalNumbers(seed);
    return {
      arrivals: posts.map((position) => ({
        position,
        time: timeAt(position) + noise.time * normal(),
        uncertainty: noise.time,
      })),
      perimeters: times.map((time, index) => ({
        time,
        points: edges[index].map((point) => point.map((part) => part + noise.place * normal())),
        uncertainty: noise.place,
      })),
    };
  };
}
