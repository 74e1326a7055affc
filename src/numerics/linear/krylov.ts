/** Writes the image of a vector into `results`. */
export type LinearMap = (values: Float64Array, results: Float64Array) => void;

/** A u = source, known only by what A and an approximate inverse do. */
export interface LinearProblem {
  readonly apply: LinearMap;
  readonly precondition: LinearMap;
}

export function dot(first: Float64Array, second: Float64Array): number {
  let total = 0;
  for (let index = 0; index < first.length; index++) total += first[index] * second[index];
  return total;
}

/** target = keep × target + factor × values. */
function mix(target: Float64Array, keep: number, factor: number, values: Float64Array): void {
  for (let index = 0; index < target.length; index++)
    target[index] = keep * target[index] + factor * values[index];
}

/** A guard against running for ever: with multigrid, the tested problems all take fewer than 40. */
const maximumIterations = 1000;

/**
 * Matrix-free solvers, with their work space. Each overwrites `solution`, starting from zero, until the residual is
 * `tolerance` times the source. It returns the number of iterations, or `undefined` if that fails.
 */
export class Krylov {
  private readonly vectors: Float64Array[] = [];

  constructor(private readonly length: number) {}

  private take(count: number): Float64Array[] {
    while (this.vectors.length < count) this.vectors.push(new Float64Array(this.length));
    return this.vectors.slice(0, count).map((vector) => vector.fill(0));
  }

  /** For a symmetric operator that is positive, or zero only on vectors to which the source is orthogonal. */
  conjugateGradients(
    problem: LinearProblem,
    source: Float64Array,
    solution: Float64Array,
    tolerance: number,
  ): number | undefined {
    const [residual, direction, image] = this.take(3);
    const goal = tolerance ** 2 * dot(source, source);
    residual.set(source);
    solution.fill(0);
    for (let iteration = 0, previous = Infinity; iteration < maximumIterations; iteration++) {
      const error = dot(residual, residual);
      if (!(error > goal)) return error <= goal ? iteration : undefined;
      problem.precondition(residual, image);
      const current = dot(residual, image);
      mix(direction, current / previous, 1, image);
      problem.apply(direction, image);
      const step = current / dot(direction, image);
      mix(solution, 1, step, direction);
      mix(residual, 1, -step, image);
      previous = current;
    }
    return undefined;
  }

  /** BiCGSTAB (van der Vorst 1992), for any operator. */
  stabilisedBiconjugateGradients(
    problem: LinearProblem,
    source: Float64Array,
    solution: Float64Array,
    tolerance: number,
  ): number | undefined {
    const [residual, direction, image, shadow, trial, trialImage] = this.take(6);
    const goal = tolerance ** 2 * dot(source, source);
    const solved = (): boolean => dot(residual, residual) <= goal;
    residual.set(source);
    solution.fill(0);
    // The source itself may be one cell, to which later residuals are often orthogonal.
    problem.precondition(source, shadow);
    for (let iteration = 0, previous = 1, step = 0, weight = 1; iteration < maximumIterations; iteration++) {
      if (solved()) return iteration;
      const current = dot(shadow, residual);
      if (Number.isNaN(current)) break;
      mix(direction, 1, -weight, image);
      mix(direction, (current / previous) * (step / weight), 1, residual);
      problem.precondition(direction, trial);
      problem.apply(trial, image);
      step = current / dot(shadow, image);
      mix(solution, 1, step, trial);
      mix(residual, 1, -step, image);
      if (solved()) return iteration + 1;
      problem.precondition(residual, trial);
      problem.apply(trial, trialImage);
      weight = dot(trialImage, residual) / dot(trialImage, trialImage);
      mix(solution, 1, weight, trial);
      mix(residual, 1, -weight, trialImage);
      previous = current;
    }
    return undefined;
  }
}
