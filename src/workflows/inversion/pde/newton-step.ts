/** The steps of the search: limited-memory BFGS from the Gauss–Newton matrix, within bounds and a trust region. */
import { addMultiple } from '../../../numerics/elliptic/basis/span.js';
import { dot } from '../../../numerics/linear/krylov.js';
import type { SearchSpace } from './coordinates.js';
import { type LowRankJacobian, type StepDamping, undamped } from './jacobian.js';

/** A step, and the change of the gradient over it. */
export interface SecantPair {
  readonly step: Float64Array;
  readonly change: Float64Array;
}

/** What is known of the cost around a point. */
export interface QuadraticCost {
  readonly space: SearchSpace;
  readonly point: Float64Array;
  readonly gradient: Float64Array;
  readonly jacobian: LowRankJacobian;
  readonly pairs: readonly SecantPair[];
}

/** The longest strides that a step may have. */
export interface TrustRegion {
  readonly numbers: number;
  readonly maps: number;
}

export const widestRegion: TrustRegion = { numbers: 1, maps: 1 };

export interface NewtonStep {
  readonly step: Float64Array;
  /** By the Gauss–Newton matrix alone, with the same damping and the same numbers held. */
  readonly solve: (slopes: Float64Array) => Float64Array;
}

/** The two loops of limited-memory BFGS. */
function newtonStep(cost: QuadraticCost, damping: StepDamping, held: readonly boolean[]): NewtonStep {
  const free = (vector: Float64Array): Float64Array =>
    vector.map((value, index) => (held[index] ? 0 : value));
  const inverse = cost.jacobian.inverse(damping, held);
  const solve = (slopes: Float64Array): Float64Array => free(inverse(free(slopes)));
  // The updates would undo any damping.
  const pairs = (damping === undamped ? cost.pairs : [])
    .map(({ step, change }) => ({ step: free(step), change: free(change) }))
    .filter(
      ({ step, change }) => dot(step, change) > 1e-8 * Math.sqrt(dot(step, step) * dot(change, change)),
    );
  const rest = cost.gradient.map((slope) => -slope);
  const shares = pairs.toReversed().map(({ step, change }) => {
    const share = dot(step, rest) / dot(step, change);
    addMultiple(rest, -share, change);
    return share;
  });
  const result = solve(rest);
  for (const { step, change } of pairs)
    addMultiple(result, shares.pop()! - dot(change, result) / dot(step, change), step);
  return { step: result, solve };
}

/** Those numbers are held that the step would take past a bound at which they stand. */
function boundedStep(cost: QuadraticCost, damping: StepDamping): NewtonStep {
  const { point, gradient } = cost;
  const { numbers } = cost.space;
  const isBlocked = (index: number, change: number): boolean =>
    change < 0 ? point[index] <= numbers[index].low : change > 0 && point[index] >= numbers[index].high;
  const held = numbers.map((_, index) => isBlocked(index, -gradient[index]));
  for (;;) {
    const found = newtonStep(cost, damping, held);
    const blocked = held.findIndex((isHeld, index) => !isHeld && isBlocked(index, found.step[index]));
    if (blocked < 0) return found;
    held[blocked] = true;
  }
}

/** The step towards the least cost, damped until it lies within the region. */
export function trustedStep(cost: QuadraticCost, region: TrustRegion): NewtonStep {
  for (let damping = undamped; ;) {
    const found = boundedStep(cost, damping);
    const strides = cost.space.stridesOf(cost.point, found.step);
    const numbers = strides.numbers > region.numbers ? 2 * damping.numbers + 0.01 : damping.numbers;
    const maps = strides.maps > region.maps ? 2 * damping.maps + 0.5 : damping.maps;
    if (numbers === damping.numbers && maps === damping.maps) return found;
    damping = { numbers, maps };
  }
}
