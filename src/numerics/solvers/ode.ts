import { brief, WildfireError } from '../../core/errors.js';
import { basisOf, Piece } from './collocation.js';
import { Dense } from './dense.js';
import { Stages } from './stages.js';
import type { OdeSystem } from './system.js';

export interface OdeOptions {
  readonly from: number;
  readonly to: number;
  /** The error allowed anywhere in a piece, relative to each variable's size. At the ends it is far smaller. */
  readonly tolerance: number;
  /** For each variable, a size below which its error counts as absolute. `Infinity` leaves it uncontrolled. */
  readonly scales: readonly number[];
  readonly firstStep?: number;
}

const stageCount = 5;
const maximumSteps = 100_000;
/** The share of the slope's defect at the start that a piece is off by, at most. */
const errorPerDefect = 0.02;

/** Steps of the Radau IIA method of ninth order, which is L-stable. */
class Radau {
  private readonly stages: Stages;
  private readonly matrix: Dense;
  private readonly filter: Dense;
  private readonly change: Float64Array;
  private readonly defect: Float64Array;

  constructor(
    private readonly system: OdeSystem,
    private readonly size: number,
    private readonly options: OdeOptions,
  ) {
    this.stages = new Stages(system, basisOf('radau', stageCount), size);
    this.matrix = new Dense(stageCount * size);
    this.filter = new Dense(size);
    this.change = new Float64Array(stageCount * size);
    this.defect = new Float64Array(size);
  }

  /** The largest entry, in tolerances. */
  private norm(vector: Float64Array, values: Float64Array): number {
    const { size, options } = this;
    let largest = 0;
    for (let index = 0; index < size; index++) {
      const extent = Math.max(Math.abs(values[index]), Math.abs(values[stageCount * size + index]));
      const unit = options.tolerance * (options.scales[index] + extent);
      for (let at = index; at < vector.length; at += size)
        largest = Math.max(largest, Math.abs(vector[at]) / unit);
    }
    return largest;
  }

  /** Solves for the stages in `values`, and returns the error in tolerances; `Infinity` or NaN if that fails. */
  attempt(values: Float64Array, width: number): number {
    const { stages, matrix, change, size } = this;
    for (let round = 0, previous = Infinity, slow = true; round < 12; round++) {
      // Factoring costs several rounds, so the matrix is kept while it serves.
      if (round % 3 === 0 && slow) stages.factor(values, width, matrix);
      stages.defects(values, width, change);
      matrix.solve(change);
      // Pivoting leaks rounding errors into them, which could flip a flag.
      for (const index of this.system.constants)
        for (let at = index; at < change.length; at += size) change[at] = 0;
      for (let at = 0; at < change.length; at++) values[size + at] += change[at];
      const correction = this.norm(change, values);
      if (correction < 0.01) return this.error(values, width);
      if (!(correction < previous)) return correction < 0.5 ? this.error(values, width) : Infinity;
      slow = correction > 0.02 * previous;
      previous = correction;
    }
    return Infinity;
  }

  /** From the defect at the start, which for stiff variables is damped as the step damps them (Hairer and Wanner 1996). */
  private error(values: Float64Array, width: number): number {
    const { stages, filter, defect, size } = this;
    stages.defect(values, width, 0, defect, 0);
    for (let at = 0; at < size * size; at++) {
      const entry = Number.isFinite(stages.jacobian[at]) ? stages.jacobian[at] : 0;
      filter.values[at] = (at % (size + 1) === 0 ? 1 : 0) - errorPerDefect * width * entry;
    }
    filter.eliminate();
    filter.solve(defect);
    return errorPerDefect * this.norm(defect, values);
  }
}

function firstStepOf(system: OdeSystem, start: Float64Array, { from, to, scales }: OdeOptions): number {
  const rates = new Float64Array(start.length);
  system.rates(start, rates);
  return rates.reduce(
    (step, rate, index) => Math.min(step, (0.01 * (scales[index] + Math.abs(start[index]))) / Math.abs(rate)),
    to - from,
  );
}

/** Solves an initial-value problem, stiff or not, and yields each step. The caller watches them for events. */
export function* integrate(system: OdeSystem, start: Float64Array, options: OdeOptions): Generator<Piece> {
  const size = start.length;
  const basis = basisOf('radau', stageCount);
  const method = new Radau(system, size, options);
  // Counted from the start, so that steps far shorter than the clock's rounding error still add up.
  const span = options.to - options.from;
  let done = 0;
  let state = start;
  let step = options.firstStep ?? firstStepOf(system, start, options);
  for (let count = 0, failures = 0; done < span; count++) {
    if (count === maximumSteps || failures === 60 || !(step > 0)) {
      const cause =
        count === maximumSteps ? `takes over ${maximumSteps} steps` : 'is not finite, or not smooth';
      throw new WildfireError('no-convergence', `The solution ${cause} at ${brief(options.from + done, 7)}.`);
    }
    const last = step >= span - done;
    if (last) step = span - done;
    const values = new Float64Array((stageCount + 1) * size);
    for (let at = 0; at < values.length; at++) values[at] = state[at % size];
    const error = method.attempt(values, step);
    const change = 0.9 * error ** (-1 / (stageCount + 1));
    if (error <= 1) {
      yield new Piece(basis, options.from + done, step, values);
      done = last ? span : done + step;
      state = values.subarray(stageCount * size);
      step *= Math.min(failures > 0 ? 1 : 10, change);
      failures = 0;
    } else {
      step *= Math.max(0.25, change || 0);
      failures++;
    }
  }
}
