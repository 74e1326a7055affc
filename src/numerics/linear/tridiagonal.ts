type Numbers = number[] | Float64Array;

/**
 * Thomas's algorithm for −below[i] u[i−1] + diagonal[i] u[i] − above[i] u[i+1] = side[i], in as many rows as `values`
 * has. It overwrites `values`, the side, with u, and uses `pivots` as work space. The matrix must be diagonally dominant.
 */
export function solveTridiagonal(
  below: Numbers,
  diagonal: Numbers,
  above: Numbers,
  values: Float64Array,
  pivots: Float64Array,
): void {
  eliminateTridiagonal(below, diagonal, above, values, pivots);
  substituteTridiagonal(above, values, pivots);
}

/** Its first half. The last row is then pivot × u = value, and its side may still be added to. */
export function eliminateTridiagonal(
  below: Numbers,
  diagonal: Numbers,
  above: Numbers,
  values: Float64Array,
  pivots: Float64Array,
): void {
  let pivot = diagonal[0];
  let value = values[0];
  pivots[0] = pivot;
  for (let row = 1; row < values.length; row++) {
    value = values[row] + (below[row] * value) / pivot;
    pivot = diagonal[row] - (below[row] * above[row - 1]) / pivot;
    values[row] = value;
    pivots[row] = pivot;
  }
}

/** Its second half. */
export function substituteTridiagonal(above: Numbers, values: Float64Array, pivots: Float64Array): void {
  const last = values.length - 1;
  let value = values[last] / pivots[last];
  values[last] = value;
  for (let row = last - 1; row >= 0; row--) {
    value = (values[row] + above[row] * value) / pivots[row];
    values[row] = value;
  }
}

/** The same system with indices that wrap, for each of several sides. It needs at least three rows. */
export function solveCyclic(
  below: number[],
  diagonal: number[],
  above: number[],
  sides: number[][],
): number[][] {
  const last = diagonal.length - 1;
  const pivots = new Float64Array(last);
  // As if the last unknown were 0.
  const solveOpen = (side: readonly number[]): Float64Array => {
    const values = new Float64Array(side.slice(0, last));
    solveTridiagonal(below, diagonal, above, values, pivots);
    return values;
  };
  const response = solveOpen(
    diagonal.map((_, row) => (row === 0 ? below[0] : row === last - 1 ? above[row] : 0)),
  );
  const aroundLast = (values: Float64Array): number =>
    below[last] * values[last - 1] + above[last] * values[0];
  return sides.map((side) => {
    const open = solveOpen(side);
    const closing = (side[last] + aroundLast(open)) / (diagonal[last] - aroundLast(response));
    return side.map((_, row) => (row === last ? closing : open[row] + closing * response[row]));
  });
}
