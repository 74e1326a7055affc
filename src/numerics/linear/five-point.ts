import { solveTridiagonal } from './tridiagonal.js';

/**
 * The operator (A u)ᵢ = massᵢ uᵢ + Σⱼ couplingᵢⱼ (uᵢ − uⱼ) over the four neighbours j of each cell, as diffusion and
 * upwinding give it. No matrix is assembled. All entries are at least zero, and arrays run along x first.
 *
 * A coupling across an edge of the grid wraps round, so leave it zero unless that axis is periodic. A fixed value
 * beyond an edge goes into the mass and the right-hand side.
 */
export class FivePoint {
  readonly mass: Float64Array;
  /** To the west, east, south and north. */
  readonly couplings: readonly Float64Array[];
  private readonly inverseDiagonal: Float64Array;
  /** Only for a single row. */
  private readonly line?: { readonly diagonal: Float64Array; readonly pivots: Float64Array };

  constructor(
    readonly columns: number,
    readonly rows: number,
  ) {
    const cells = (): Float64Array => new Float64Array(columns * rows);
    this.mass = cells();
    this.inverseDiagonal = cells();
    this.couplings = [cells(), cells(), cells(), cells()];
    if (rows === 1) this.line = { diagonal: cells(), pivots: cells() };
  }

  /** Call after the entries have changed, and before `relax` or `solveLine`. */
  prepare(): void {
    const [west, east, south, north] = this.couplings;
    const { mass, inverseDiagonal, line } = this;
    // A cell that is its own neighbour exchanges nothing.
    if (this.columns === 1) for (const side of [west, east]) side.fill(0);
    if (this.rows === 1) for (const side of [south, north]) side.fill(0);
    for (let cell = 0; cell < mass.length; cell++) {
      const diagonal = mass[cell] + west[cell] + east[cell] + south[cell] + north[cell];
      inverseDiagonal[cell] = diagonal > 0 ? 1 / diagonal : 0;
      if (line) line.diagonal[cell] = diagonal;
    }
  }

  apply(values: Float64Array, results: Float64Array): void {
    const { columns, mass } = this;
    const [west, east, south, north] = this.couplings;
    for (let start = 0; start < mass.length; start += columns) {
      const last = start + columns - 1;
      const down = start === 0 ? mass.length - columns : -columns;
      const up = last === mass.length - 1 ? -start : columns;
      let left = values[last];
      let here = values[start];
      for (let cell = start; cell <= last; cell++) {
        const right = values[cell < last ? cell + 1 : start];
        results[cell] =
          mass[cell] * here +
          west[cell] * (here - left) +
          east[cell] * (here - right) +
          south[cell] * (here - values[cell + down]) +
          north[cell] * (here - values[cell + up]);
        left = here;
        here = right;
      }
    }
  }

  /** Solves a single row by elimination. It is exact but for the coupling round a periodic edge. */
  solveLine(source: Float64Array, results: Float64Array): void {
    const [west, east] = this.couplings;
    const { diagonal, pivots } = this.line as NonNullable<typeof this.line>;
    results.set(source);
    solveTridiagonal(west, diagonal, east, results, pivots);
  }

  /** A Gauss–Seidel sweep for A u = source, forwards (1) or backwards (−1). */
  relax(values: Float64Array, source: Float64Array, way: 1 | -1): void {
    const { columns, rows, inverseDiagonal } = this;
    const [west, east, south, north] = this.couplings;
    const [behind, ahead] = way > 0 ? [west, east] : [east, west];
    for (let line = 0; line < rows; line++) {
      const row = way > 0 ? line : rows - 1 - line;
      const down = (row === 0 ? rows - 1 : -1) * columns;
      const up = (row === rows - 1 ? 1 - rows : 1) * columns;
      const first = row * columns + (way > 0 ? 0 : columns - 1);
      const last = first + way * (columns - 1);
      let previous = values[last];
      for (let cell = first; cell !== last + way; cell += way) {
        const known =
          source[cell] +
          ahead[cell] * values[cell === last ? first : cell + way] +
          south[cell] * values[cell + down] +
          north[cell] * values[cell + up];
        previous = known * inverseDiagonal[cell] + behind[cell] * inverseDiagonal[cell] * previous;
        values[cell] = previous;
      }
    }
  }
}
