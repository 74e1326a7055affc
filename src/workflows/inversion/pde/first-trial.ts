/** Where a fit starts. A fire that does not spread has no slopes that lead to one that does. */
import { finiteRange } from '../../../core/display.js';
import { WildfireError } from '../../../core/errors.js';
import type { Steps } from '../../../core/steps.js';
import { type ModelTrial, label, type TrialRunner } from './trials.js';

/** How many other starts are tried, and how far the last lies from the first values, in coordinates. */
const otherStarts = 24;
const furthest = 3;

/** Whether the fire reached any ground after the start, at `start` s. */
export function hasSpread({ run }: ModelTrial, start: number): boolean {
  return finiteRange(run.arrivalTime.data)[1] > start;
}

/** Whether it spread for half of the run, or over half of the grid. */
function hasLasted({ run }: ModelTrial, start: number): boolean {
  const { data } = run.arrivalTime;
  return (
    finiteRange(data)[1] > (start + run.time) / 2 || data.filter(Number.isFinite).length > data.length / 2
  );
}

/** Points further and further from the first values, in opposite pairs. Maps are raised or lowered as a whole. */
function* scatteredPoints({ space }: TrialRunner, random: () => number): Generator<Float64Array> {
  const origin = new Float64Array(space.size);
  for (let pair = 1; pair <= otherStarts / 2; pair++) {
    const direction = origin.map((_, index) => (index < space.numbers.length ? 2 * random() - 1 : 0));
    space.scaleRanges().forEach(([[from, to]], index) => {
      const [level] = space.mapsAlong(origin.slice().fill(1, from, to))[index];
      direction.fill((2 * random() - 1) / level, from, to);
    });
    const length = (2 * furthest * pair) / otherStarts;
    yield space.moved(origin, direction, length);
    yield space.moved(origin, direction, -length);
  }
}

/** The first values, or if a front was observed and their fire goes out, the nearest others found whose fire lasts. */
export function* firstTrial(runner: TrialRunner, start: number, random: () => number): Steps<ModelTrial> {
  const first = yield* runner.trialAt(new Float64Array(runner.space.size));
  const { arrivals, perimeters } = runner.misfit.observations;
  const latest = finiteRange([...arrivals, ...perimeters].map(({ time }) => time))[1];
  if (!(latest > start) || hasLasted(first, start) || finiteRange(first.run.arrivalTime.data)[1] > latest)
    return first;
  for (const point of scatteredPoints(runner, random)) {
    const trial = yield* runner.unlessItFails(runner.trialAt(point));
    if (trial && hasLasted(trial, start)) {
      first.close();
      return trial;
    }
    trial?.close();
  }
  if (hasSpread(first, start)) return first;
  throw new WildfireError(
    'not-applicable',
    `${label}: the fire does not spread with the first values, nor with ${otherStarts} others around them, so there is nothing to fit. ` +
      'Start from values with which it does, or give it a larger or hotter ignition.',
  );
}
