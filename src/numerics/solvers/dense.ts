/**
 * A small matrix, row by row, that is factored in place. ODE solvers do this thousands of times in a millisecond,
 * where a general library's allocations would take most of the time.
 */
export class Dense {
  readonly values: Float64Array;
  private readonly swaps: Int32Array;

  constructor(
    readonly rows: number,
    readonly columns = rows,
  ) {
    this.values = new Float64Array(rows * columns);
    this.swaps = new Int32Array(rows);
  }

  /** Gaussian elimination of the first `count` columns, with row pivoting. Further columns are carried along. */
  eliminate(count = this.rows): void {
    const { values, rows, columns, swaps } = this;
    for (let step = 0; step < count; step++) {
      let best = step;
      for (let row = step + 1; row < rows; row++) {
        if (Math.abs(values[row * columns + step]) > Math.abs(values[best * columns + step])) best = row;
      }
      swaps[step] = best;
      const top = step * columns;
      for (let column = step; best !== step && column < columns; column++) {
        const held = values[top + column];
        values[top + column] = values[best * columns + column];
        values[best * columns + column] = held;
      }
      for (let row = step + 1; row < rows; row++) {
        const start = row * columns;
        if (values[start + step] === 0) continue;
        const factor = (values[start + step] /= values[top + step]);
        for (let column = step + 1; column < columns; column++) {
          values[start + column] -= factor * values[top + column];
        }
      }
    }
  }

  /** After `eliminate`, overwrites a right-hand side with the solution. */
  solve(vector: Float64Array): void {
    const { values, rows, columns, swaps } = this;
    for (let step = 0; step < rows; step++) {
      const held = vector[swaps[step]];
      vector[swaps[step]] = vector[step];
      vector[step] = held;
      for (let row = step + 1; row < rows; row++) vector[row] -= values[row * columns + step] * held;
    }
    this.substituteBack(vector);
  }

  /** Solves with the upper triangle alone, in as many rows as the vector has. */
  substituteBack(vector: Float64Array): void {
    const { values, columns } = this;
    for (let row = vector.length - 1; row >= 0; row--) {
      let rest = vector[row];
      for (let column = row + 1; column < vector.length; column++) {
        rest -= values[row * columns + column] * vector[column];
      }
      vector[row] = rest / values[row * columns + row];
    }
  }
}
