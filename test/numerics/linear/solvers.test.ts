import { Matrix, solve } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { FivePoint } from '../../../src/numerics/linear/five-point.js';
import { Krylov } from '../../../src/numerics/linear/krylov.js';
import { Multigrid } from '../../../src/numerics/linear/multigrid.js';
import { solveCyclic, solveTridiagonal } from '../../../src/numerics/linear/tridiagonal.js';
import { Dense } from '../../../src/numerics/solvers/dense.js';
import { distance, total } from '../../support.js';

/** Irregular values in [−1, 1]. */
const irregular = (length, seed) => Array.from({ length }, (_, index) => Math.sin((index + seed) ** 2));
const square = (size, entry) =>
  Array.from({ length: size }, (_, row) => Array.from({ length: size }, (_, column) => entry(row, column)));
const dot = (a, b) => total(a.map((value, index) => value * b[index]));
/** By another library. */
const reference = (rows, side) => solve(new Matrix(rows), Matrix.columnVector(side)).to1DArray();

describe('tridiagonal systems', () => {
  const system = (size, wraps) => {
    const [below, above] = [1, 50].map((seed) => irregular(size, seed));
    const diagonal = irregular(size, 99).map((value) => 3 + value);
    const rows = square(size, (row, column) => (row === column ? diagonal[row] : 0));
    rows.forEach((entries, row) => {
      if (row > 0 || wraps) entries[(row || size) - 1] -= below[row];
      if (row < size - 1 || wraps) entries[(row + 1) % size] -= above[row];
    });
    return { below, diagonal, above, rows };
  };

  test.each([1, 2, 40])('of %i rows are solved', (size) => {
    const { below, diagonal, above, rows } = system(size, false);
    const values = Float64Array.from(irregular(size, 7));
    solveTridiagonal(below, diagonal, above, values, new Float64Array(size));
    expect(distance(values, reference(rows, irregular(size, 7)))).toBeLessThan(1e-14);
  });

  test.each([3, 4, 40])('of %i rows that wrap are solved for each side', (size) => {
    const { below, diagonal, above, rows } = system(size, true);
    const sides = [7, 300].map((seed) => irregular(size, seed));
    const solutions = solveCyclic(below, diagonal, above, sides);
    sides.forEach((side, index) =>
      expect(distance(solutions[index], reference(rows, side))).toBeLessThan(1e-14),
    );
  });
});

describe('a dense matrix', () => {
  test.each([
    [
      'with a zero pivot',
      [
        [0, 2, 1],
        [1, 0, 0],
        [3, 1, 0],
      ],
    ],
    [
      'with a tiny pivot',
      [
        [1e-18, 1],
        [1, 1],
      ],
    ],
    ['of irregular entries', square(9, (row, column) => Math.sin((9 * row + column) ** 2))],
  ])('%s is factored once for many sides', (_, rows) => {
    const matrix = new Dense(rows.length);
    matrix.values.set(rows.flat());
    matrix.eliminate();
    for (const wanted of [1, 20].map((seed) => irregular(rows.length, seed))) {
      const values = Float64Array.from(rows, (row) => dot(row, wanted));
      matrix.solve(values);
      expect(distance(values, wanted)).toBeLessThan(1e-13);
    }
  });
});

describe('Krylov methods', () => {
  const size = 30;
  const chain = (wind) => square(size, (row, column) => [-1 - wind, 2.01 + wind, -1][column - row + 1] ?? 0);
  const mapOf = (rows) => (values, results) => results.set(rows.map((row) => dot(row, values)));
  const unchanged = (values, results) => results.set(values);
  const attempt = (method, rows, side, precondition = unchanged) => {
    const solution = new Float64Array(size).fill(NaN);
    const problem = { apply: mapOf(rows), precondition };
    return {
      solution,
      iterations: new Krylov(size)[method](problem, Float64Array.from(side), solution, 1e-12),
    };
  };

  describe.each([
    ['conjugateGradients', chain(0)],
    ['stabilisedBiconjugateGradients', chain(0.5)],
  ])('%s', (method, rows) => {
    const side = irregular(size, 1);

    test('solves a system', () => {
      expect(distance(attempt(method, rows, side).solution, reference(rows, side))).toBeLessThan(1e-9);
    });

    test('needs one iteration with the exact inverse, and none for a zero source', () => {
      const inverse = (values, results) => results.set(reference(rows, [...values]));
      expect(attempt(method, rows, side, inverse).iterations).toBe(1);
      expect(attempt(method, rows, new Array(size).fill(0))).toEqual({
        solution: new Float64Array(size),
        iterations: 0,
      });
    });

    test('reports a system without a solution, and NaN', () => {
      expect(attempt(method, rows.with(4, new Array(size).fill(0)), side).iterations).toBeUndefined();
      expect(attempt(method, rows, side.with(3, NaN)).iterations).toBeUndefined();
    });
  });

  test('conjugate gradients need as many iterations as there are distinct eigenvalues', () => {
    const rows = square(size, (row, column) => (row === column ? 1 + (row % 4) : 0));
    expect(attempt('conjugateGradients', rows, irregular(size, 1)).iterations).toBe(4);
  });
});

describe('a multigrid cycle', () => {
  const poisson = (columns, rows) => {
    const operator = new FivePoint(columns, rows);
    operator.mass.fill(1e-4);
    for (const side of operator.couplings) side.fill(1);
    const multigrid = new Multigrid(operator);
    multigrid.prepare();
    return multigrid;
  };

  test.each([16, 64, 256])('shrinks the error as fast on %i² cells as on any', (size) => {
    const multigrid = poisson(size, size);
    // The solution for a zero source is zero, so the values are the error.
    const error = Float64Array.from(
      irregular(size ** 2, 1),
      (value, cell) => value + Math.cos((6 * cell) / size ** 2),
    );
    for (let cycle = 0; cycle < 10; cycle++) multigrid.cycle(new Float64Array(size ** 2), error);
    expect(Math.sqrt(dot(error, error)) / size).toBeLessThan(0.4 ** 10);
  });

  test('is symmetric, as conjugate gradients require', () => {
    const multigrid = poisson(21, 14);
    const [a, b] = [1, 500].map((seed) => Float64Array.from(irregular(21 * 14, seed)));
    const [imageOfA, imageOfB] = [a, b].map((source) => {
      const values = new Float64Array(source.length);
      multigrid.cycle(source, values);
      return values;
    });
    expect(dot(imageOfA, b) / dot(a, imageOfB)).toBeCloseTo(1, 10);
  });
});
