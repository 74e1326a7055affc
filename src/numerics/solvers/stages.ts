import type { Basis } from './collocation.js';
import type { Dense } from './dense.js';
import type { OdeSystem } from './system.js';

/** The collocation equations of one piece: at each stage, the polynomial's slope is the rate. */
export class Stages {
  readonly count: number;
  private readonly state: Float64Array;
  private readonly rates: Float64Array;
  readonly jacobian: Float64Array;

  constructor(
    private readonly system: OdeSystem,
    readonly basis: Basis,
    readonly size: number,
  ) {
    this.count = basis.nodes.length - 1;
    this.state = new Float64Array(size);
    this.rates = new Float64Array(size);
    this.jacobian = new Float64Array(size * size);
  }

  private stateOf(values: Float64Array, node: number): Float64Array {
    for (let index = 0; index < this.size; index++) this.state[index] = values[node * this.size + index];
    return this.state;
  }

  /** Writes width × rate − slope, for one node, at `offset`. */
  defect(values: Float64Array, width: number, node: number, results: Float64Array, offset: number): void {
    const { size, count, rates } = this;
    const slopes = this.basis.slopes[node];
    this.system.rates(this.stateOf(values, node), rates);
    for (let index = 0; index < size; index++) {
      let defect = width * rates[index];
      for (let other = 1; other <= count; other++)
        defect -= slopes[other] * (values[other * size + index] - values[index]);
      results[offset + index] = defect;
    }
  }

  /** The right-hand side of Newton's method. */
  defects(values: Float64Array, width: number, results: Float64Array): void {
    for (let stage = 0; stage < this.count; stage++)
      this.defect(values, width, stage + 1, results, stage * this.size);
  }

  /** Factors the matrix of Newton's method for the stages. */
  factor(values: Float64Array, width: number, matrix: Dense): void {
    const { size, count, jacobian } = this;
    const { values: entries, columns } = matrix;
    entries.fill(0);
    for (let stage = 0; stage < count; stage++) {
      const slopes = this.basis.slopes[stage + 1];
      this.system.jacobian(this.stateOf(values, stage + 1), jacobian);
      for (let row = 0; row < size; row++) {
        const start = (stage * size + row) * columns;
        for (let other = 0; other < count; other++) entries[start + other * size + row] = slopes[other + 1];
        for (let column = 0; column < size; column++) {
          const entry = jacobian[row * size + column];
          // An infinite slope, as of a square root at zero, is left to the iteration.
          if (Number.isFinite(entry)) entries[start + stage * size + column] -= width * entry;
        }
      }
    }
    matrix.eliminate();
  }
}
