import { FivePoint } from './five-point.js';
import { Krylov, type LinearProblem } from './krylov.js';
import { Multigrid } from './multigrid.js';

/** Subtracts the mean in place. */
export function removeMean(values: Float64Array): void {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  const mean = sum / values.length;
  for (let index = 0; index < values.length; index++) values[index] -= mean;
}

/** Solves five-point problems on one grid. Fill in `operator`, call `prepare`, and then `solve` as often as needed. */
export class FivePointSolver implements LinearProblem {
  readonly operator: FivePoint;
  private readonly multigrid: Multigrid;
  private readonly krylov: Krylov;
  /** Without any mass, constants solve A u = 0. */
  private singular = false;

  constructor(columns: number, rows: number) {
    this.operator = new FivePoint(columns, rows);
    this.multigrid = new Multigrid(this.operator);
    this.krylov = new Krylov(columns * rows);
  }

  private get isLine(): boolean {
    return this.operator.rows === 1 && !this.singular;
  }

  prepare(): void {
    this.singular = this.operator.mass.every((mass) => mass === 0);
    if (this.isLine) this.operator.prepare();
    else this.multigrid.prepare();
  }

  readonly apply = (values: Float64Array, results: Float64Array): void =>
    this.operator.apply(values, results);

  readonly precondition = (source: Float64Array, results: Float64Array): void => {
    if (this.isLine) return this.operator.solveLine(source, results);
    this.multigrid.cycle(source, results.fill(0));
    // The cycle magnifies the constant that rounding leaves in a residual, until it swamps the rest.
    if (this.singular) removeMean(results);
  };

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
