/**
 * Solves −below[i] u[i−1] + diagonal[i] u[i] − above[i] u[i+1] = side[i] for each of the sides, with indices that wrap.
 * The matrix must be diagonally dominant.
 */
export function solveCyclic(
  below: number[],
  diagonal: number[],
  above: number[],
  sides: number[][],
): number[][] {
  const last = diagonal.length - 1;
  const pivots = diagonal.slice(0, last);
  for (let row = 1; row < last; row++) pivots[row] -= (below[row] * above[row - 1]) / pivots[row - 1];
  // Thomas's algorithm, as if the last unknown were 0.
  const solveOpen = (side: number[]): number[] => {
    const values = side.slice(0, last);
    for (let row = 1; row < last; row++) values[row] += (below[row] * values[row - 1]) / pivots[row - 1];
    values[last - 1] /= pivots[last - 1];
    for (let row = last - 2; row >= 0; row--)
      values[row] = (values[row] + above[row] * values[row + 1]) / pivots[row];
    return values;
  };
  const response = solveOpen(
    pivots.map((_, row) => (row === 0 ? below[0] : row === last - 1 ? above[row] : 0)),
  );
  const aroundLast = (values: number[]): number => below[last] * values[last - 1] + above[last] * values[0];
  return sides.map((side) => {
    const open = solveOpen(side);
    const closing = (side[last] + aroundLast(open)) / (diagonal[last] - aroundLast(response));
    return side.map((_, row) => (row === last ? closing : open[row] + closing * response[row]));
  });
}
