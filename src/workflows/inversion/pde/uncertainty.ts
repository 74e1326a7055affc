/** The linearised uncertainty of a fit: the inverse of its Gauss–Newton matrix. */
import { Matrix } from 'ml-matrix';
import type { Steps } from '../../../core/steps.js';
import { addCombination } from '../../../numerics/elliptic/basis/span.js';
import type { SearchSpace } from './coordinates.js';
import { type LowRankJacobian, undamped } from './jacobian.js';
import type { JacobianProbes } from './probes.js';

/** Standard deviations: of the numbers in their coordinates, and of the maps' cells in spreads. */
export interface Deviations {
  readonly numbers: number[];
  readonly maps: Float64Array[];
  /** Whether the numbers' had stopped growing as directions were added. */
  readonly isSettled: boolean;
  /** How many directions were probed. */
  readonly directions: number;
}

/** A number is undetermined if the others can raise its variance by this factor. */
const singularFactor = 1e6;
/** A number's variance is taken as found when two more directions raise it by less than this share. */
const settledShare = 0.03;
const mostRefinements = 30;

/** A column of the inverse, in the coordinates of the directions. */
function covarianceWith(jacobian: LowRankJacobian, index: number): number[] {
  const unit = Matrix.zeros(jacobian.columns.length, 1).set(index, 0, 1);
  return jacobian.factored(undamped).solve(unit).getColumn(0);
}

/**
 * Directions that are left out count as known, which makes a number seem surer than it is. So this adds those along which
 * the maps could still make up for a change in the number, as conjugate gradients would, until its variance stops growing.
 */
function* refine(probes: JacobianProbes, index: number): Steps<boolean> {
  const { jacobian, trial } = probes;
  const variances: number[] = [];
  for (let round = 0; round < mostRefinements; round++) {
    const covariance = covarianceWith(jacobian, index);
    variances.push(covariance[index]);
    if (covariance[index] < (1 + settledShare) * variances[round - 2]) return true;
    const unexplained = new Float64Array(trial.residuals.length);
    addCombination(unexplained, covariance, jacobian.columns);
    const { uncut } = yield* trial.slopes(unexplained);
    if (!(yield* probes.add(uncut))) return true;
  }
  return false;
}

/** The prior's variance, with its part within the directions replaced by the fit's. */
function* mapDeviations(space: SearchSpace, jacobian: LowRankJacobian): Steps<Float64Array[]> {
  const { directions } = jacobian;
  const variances = space
    .mapsAlong(new Float64Array(space.size))
    .map((map, index) => map.fill(space.maps[index].variance));
  if (directions.length === 0) return variances.map((map) => map.map(Math.sqrt));
  const lower = jacobian.factored(undamped).lowerTriangularMatrix;
  const addSquares = (sign: number, direction: Float64Array): void =>
    space.mapsAlong(direction).forEach((map, index) => {
      for (let cell = 0; cell < map.length; cell++) variances[index][cell] += sign * map[cell] ** 2;
    });
  // By forward substitution, the directions become ones of unit variance that are independent in the fit.
  const independent: Float64Array[] = [];
  for (const [index, direction] of directions.entries()) {
    const row = lower.getRow(index);
    const rest = direction.slice();
    addCombination(
      rest,
      row.map((entry) => -entry),
      independent,
    );
    independent.push(rest.map((value) => value / row[index]));
    addSquares(1, independent[index]);
    yield addSquares(-1, direction);
  }
  return variances.map((map) => map.map((variance) => Math.sqrt(Math.max(0, variance))));
}

export function* deviationsOf(space: SearchSpace, probes: JacobianProbes): Steps<Deviations> {
  const { jacobian } = probes;
  const hasMaps = space.maps.length > 0;
  let isSettled = true;
  for (let index = 0; hasMaps && index < space.numbers.length; index++)
    if (!(yield* refine(probes, index))) isSettled = false;
  const numbers = space.numbers.map(({ spread }, index) => {
    const variance = covarianceWith(jacobian, index)[index];
    const felt = jacobian.felt(index);
    const isLost = spread === undefined && (felt === 0 || !(variance * felt < singularFactor));
    return isLost ? Infinity : Math.sqrt(variance);
  });
  const maps = hasMaps ? yield* mapDeviations(space, jacobian) : [];
  return { numbers, maps, isSettled, directions: jacobian.directions.length };
}
