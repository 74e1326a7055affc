/**
 * The one fit of the inflow v through the edges to vectors that were measured at stations. It minimises
 * ½ Σ ρ |u − reading|² + ½ α ∮ v², which is the cost (13) of Cascón et al., for any scheme that gives u from v.
 */
import { Krylov, type LinearMap } from '../linear/krylov.js';
import { checkConverged, type SolverAdvice } from './convergence.js';
import type { GridPerimeter } from './perimeter.js';

/** A cell around a station. */
export interface Tap {
  readonly station: number;
  readonly cell: number;
  /** ρ times the cell's area. It sums to 1 for each station. */
  readonly weight: number;
}

/** One component of a vector at each tap. `index` is the tap's place in its list. */
export type TapVectors = (index: number, axis: number) => number;

/** A scheme, as the fit sees it. */
export interface InflowResponse {
  readonly perimeter: GridPerimeter;
  readonly taps: readonly Tap[];
  /** u for a balanced inflow. With `isLinear`, it leaves out what would be there without any inflow. */
  observe(inflow: Float64Array, isLinear: boolean): TapVectors;
  /** The transpose of that: how Σ ρ errors · u changes with the inflow, per length of each face. */
  transpose(errors: TapVectors): Float64Array;
}

export interface InflowFitSettings {
  /** α. */
  readonly regularisation: number;
  /** Of the cost's gradient, as a share of that without any inflow. */
  readonly tolerance: number;
  readonly advice: SolverAdvice;
  /** Roughly the misfit's gradient that is left once the fit has answered a disturbance of the inflow. It saves iterations. */
  readonly estimate?: (inflow: Float64Array) => Float64Array;
}

/** u less the readings, which are the two components for each station in turn. */
export function errorsOf(
  taps: readonly Tap[],
  observed: TapVectors,
  readings?: ArrayLike<number>,
): TapVectors {
  if (!readings) return observed;
  return (index, axis) => observed(index, axis) - readings[2 * taps[index].station + axis];
}

/** The mean of u around each station. */
export function meansAtStations(
  taps: readonly Tap[],
  stationCount: number,
  observed: TapVectors,
): number[][] {
  const means = Array.from({ length: stationCount }, () => [0, 0]);
  taps.forEach(({ station, weight }, index) => {
    for (let axis = 0; axis < 2; axis++) means[station][axis] += weight * observed(index, axis);
  });
  return means;
}

/** The gradient of the cost's first term, per length of each face. Without readings it is its Hessian times the inflow. */
export function misfitGradient(
  response: InflowResponse,
  inflow: Float64Array,
  readings?: ArrayLike<number>,
): Float64Array {
  const observed = response.observe(inflow, readings === undefined);
  return response.transpose(errorsOf(response.taps, observed, readings));
}

/**
 * The inflow with the least cost, which is balanced to rounding. The conjugate gradients work on the inflow times the
 * root of each face's length, in which the cost's norm is Euclid's.
 */
export function fitInflow(
  response: InflowResponse,
  readings: ArrayLike<number>,
  { regularisation, tolerance, advice, estimate }: InflowFitSettings,
): Float64Array {
  const { perimeter } = response;
  const roots = Float64Array.from(perimeter.faces, ({ length }) => Math.sqrt(length));
  const inflowOf = (scaled: Float64Array): Float64Array => scaled.map((value, face) => value / roots[face]);
  const descentAlong = (gradient: Float64Array): Float64Array => {
    perimeter.balance(gradient);
    return gradient.map((value, face) => (-value * roots[face]) / regularisation);
  };
  const apply: LinearMap = (scaled, results) => {
    const descent = descentAlong(misfitGradient(response, inflowOf(scaled)));
    results.set(scaled.map((value, face) => value - descent[face]));
  };
  const precondition: LinearMap = (scaled, results) => {
    const descent = estimate && descentAlong(estimate(inflowOf(scaled)));
    results.set(descent ? scaled.map((value, face) => value + descent[face]) : scaled);
  };

  const solution = new Float64Array(roots.length);
  const firstDescent = descentAlong(misfitGradient(response, solution, readings));
  const krylov = new Krylov(roots.length);
  checkConverged(
    krylov.conjugateGradients({ apply, precondition }, firstDescent, solution, tolerance),
    advice,
  );
  return inflowOf(solution);
}
