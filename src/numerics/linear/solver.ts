import { FivePoint } from './five-point.js';
import { Krylov, type LinearProblem } from './krylov.js';
import { Multigrid } from './multigrid.js';

/** Solves five-point problems on one grid. Fill in `operator`, call `prepare`, and then `solve` as often as needed. */
export class FivePointSolver implements LinearProblem {
  readonly operator: FivePoint;
  private readonly multigrid: Multigrid;
  private readonly krylov: Krylov;

  constructor(columns: number, rows: number) {
    this.operator = new FivePoint(columns, rows);
    this.multigrid = new Multigrid(this.operator);
    this.krylov = new Krylov(columns * rows);
  }

  prepare(): void {
    this.multigrid.prepare();
  }

  readonly apply = (values: Float64Array, results: Float64Array): void =>
    this.operator.apply(values, results);

  readonly precondition = (source: Float64Array, results: Float64Array): void =>
    this.multigrid.cycle(source, results.fill(0));

  /** Returns the number of iterations, or `undefined` if it fails. Without any mass, the source must sum to zero. */
  solve(
    source: Float64Array,
    solution: Float64Array,
    tolerance: number,
    symmetric = true,
  ): number | undefined {
    return symmetric
      ? this.krylov.conjugateGradients(this, source, solution, tolerance)
      : this.krylov.stabilisedBiconjugateGradients(this, source, solution, tolerance);
  }
}
