import { constant, type Formula, where } from '../../core/formula.js';
import { type Boundary, type Grid, sideNames } from '../../core/grid.js';
import { cellIndex } from '../kernel/stencil.js';

/**
 * Ghost cells only ever copy cells of the grid. What a boundary adds to that, a fixed value or a closed face, is
 * written into the formulas with these.
 */

function edgesOf(grid: Grid, axis: number): { boundary?: Boundary; high: boolean }[] {
  return sideNames[axis].map((side, high) => ({ boundary: grid.boundary[side], high: high === 1 }));
}

/** A cell's value, or `fixed(temperature)` beyond an edge that is held at a temperature. */
export function withFixedEdges(
  grid: Grid,
  value: Formula,
  fixed: (temperature: Formula) => Formula,
): Formula {
  let result = value;
  grid.cells.forEach((count, axis) => {
    for (const { boundary, high } of edgesOf(grid, axis)) {
      if (typeof boundary !== 'number') continue;
      const beyond = high ? cellIndex[axis].atLeast(count) : constant(0).above(cellIndex[axis]);
      result = where(beyond, fixed(constant(boundary)), result);
    }
  });
  return result;
}

/** A value at each cell's low face along an axis, or what `atEdge` returns for a face on the edge of the grid. */
export function withEdgeFaces(
  grid: Grid,
  axis: number,
  value: Formula,
  atEdge: (boundary: Boundary | undefined, high: boolean) => Formula,
): Formula {
  return edgesOf(grid, axis).reduce((result, { boundary, high }) => {
    const edge = atEdge(boundary, high);
    const onEdge = high ? cellIndex[axis].atLeast(grid.cells[axis]) : constant(0).atLeast(cellIndex[axis]);
    return edge === value ? result : where(onEdge, edge, result);
  }, value);
}
