/** The offline stage, which takes a snapshot wherever the bound is worst: equation (35) of Cascón et al. */
import type { Steps } from '../../../core/steps.js';
import { dot } from '../../linear/krylov.js';
import { type BoundTerms, boundTermsOf, type CoefficientExtremes, errorBoundOf } from './bound.js';
import { BasisBuilder } from './builder.js';
import type { FullFit } from './full-fit.js';
import { ReducedFit, type Reduction, type Residual } from './reduced.js';
import { dots } from './span.js';
import type { FitTerms } from './terms.js';

/** What a basis is trained for: every set of parameters with every set of readings. */
export interface TrainingProblem {
  readonly terms: FitTerms;
  readonly parameterSets: readonly (readonly number[])[];
  readonly readingSets: readonly Float64Array[];
  /** The parameters whose K is the norm. */
  readonly middle: readonly number[];
  /** The error bound to reach. */
  readonly tolerance: number;
  fullFit(parameters: readonly number[]): FullFit;
  extremes(parameters: readonly number[]): CoefficientExtremes;
}

/** What the offline stage found. */
export interface TrainedReduction extends Reduction {
  /** The parameters and then the readings of each full fit. */
  readonly snapshots: readonly (readonly number[])[];
  readonly errorBound: number;
}

/** A point of the training set, and its bound in the present basis. */
interface TrainingPoint {
  readonly parameters: readonly number[];
  readonly readings: Float64Array;
  readonly errorBound: number;
}

const mostSnapshots = 100;

/** The norm of a residual for any readings, from the residuals for a unit of each of their components. */
function normFrom(units: readonly Residual[]): (readings: Float64Array) => number {
  const coordinates = units.map((unit) => unit.coordinates);
  const gram = coordinates.map((each) => dots(each, coordinates));
  return (readings) => {
    let square = 0;
    let doubt = 0;
    for (let part = 0; part < readings.length; part++) {
      square += readings[part] * dot(gram[part], readings);
      doubt += Math.abs(readings[part]) * units[part].doubt;
    }
    return Math.sqrt(Math.max(0, square)) + doubt;
  };
}

/** The bound for each set of readings. The residuals are linear in them, so a solve for each component serves all. */
function boundsOf(fit: ReducedFit, terms: BoundTerms, readingSets: readonly Float64Array[]): number[] {
  const { length } = readingSets[0];
  const units = Array.from({ length }, (_, part) => {
    const readings = new Float64Array(length);
    readings[part] = 1;
    return fit.solve(readings).residuals;
  });
  const stateNorm = normFrom(units.map(({ state }) => state));
  const adjointNorm = normFrom(units.map(({ adjoint }) => adjoint));
  return readingSets.map((readings) =>
    errorBoundOf(terms, { state: stateNorm(readings), adjoint: adjointNorm(readings) }),
  );
}

class GreedySearch {
  readonly snapshots: number[][] = [];
  /** For each set of parameters, its worst bound when it was last looked at. */
  private readonly lastBounds: number[];

  constructor(
    private readonly problem: TrainingProblem,
    private readonly basis: BasisBuilder,
    private readonly boundTerms: readonly BoundTerms[],
  ) {
    this.lastBounds = boundTerms.map(() => Infinity);
  }

  /** Whether to stop at the worst point. One that is chosen a second time is at the limit of rounding. */
  isLast({ errorBound, parameters, readings }: TrainingPoint): boolean {
    const point = [...parameters, ...readings].join();
    return (
      errorBound <= this.problem.tolerance ||
      this.snapshots.length === mostSnapshots ||
      this.snapshots.some((snapshot) => snapshot.join() === point)
    );
  }

  *findWorst(): Steps<TrainingPoint> {
    const { lastBounds } = this;
    const { parameterSets, readingSets } = this.problem;
    const worstFirst = [...lastBounds.keys()].sort((a, b) => lastBounds[b] - lastBounds[a] || 0);
    let worst: TrainingPoint = { errorBound: -1, parameters: parameterSets[0], readings: readingSets[0] };
    for (const index of worstFirst) {
      // Bounds mostly fall as the basis grows, so one that was lower is passed over, unless this may be the last round.
      if (lastBounds[index] < worst.errorBound && !this.isLast(worst)) break;
      const parameters = parameterSets[index];
      const bounds = boundsOf(new ReducedFit(this.basis, parameters), this.boundTerms[index], readingSets);
      const errorBound = Math.max(...bounds);
      if (errorBound > worst.errorBound)
        worst = { errorBound, parameters, readings: readingSets[bounds.indexOf(errorBound)] };
      lastBounds[index] = errorBound;
      yield;
    }
    return worst;
  }

  *takeSnapshot({ parameters, readings }: TrainingPoint): Steps<void> {
    const { adjointOf } = new ReducedFit(this.basis, parameters);
    this.snapshots.push([...parameters, ...readings]);
    yield* this.basis.add(this.problem.fullFit(parameters).solve(readings, adjointOf));
  }
}

/** @param report Called before each full fit, and at the end. */
export function* train(
  problem: TrainingProblem,
  report: (progress: { snapshots: number; errorBound: number; fraction: number }) => void,
): Steps<TrainedReduction> {
  const { terms, parameterSets, tolerance } = problem;
  const extremes = parameterSets.map((parameters) => problem.extremes(parameters));
  const basis = yield* BasisBuilder.create(terms, problem.fullFit(problem.middle));
  const { modes, loadImages, traceConstant } = basis;
  const boundTerms = extremes.map((each) => boundTermsOf(terms.fit, each, traceConstant));
  const search = new GreedySearch(problem, basis, boundTerms);
  const { snapshots } = search;

  let worst = yield* search.findWorst();
  const firstBound = worst.errorBound;
  let fraction = 0;
  while (!search.isLast(worst)) {
    const { errorBound } = worst;
    fraction = Math.max(fraction, Math.log(firstBound / errorBound) / Math.log(firstBound / tolerance));
    report({ snapshots: snapshots.length, errorBound, fraction });
    yield* search.takeSnapshot(worst);
    worst = yield* search.findWorst();
  }
  const { errorBound } = worst;
  report({ snapshots: snapshots.length, errorBound, fraction: 1 });
  return { modes, loadImages, traceConstant, snapshots, errorBound };
}
