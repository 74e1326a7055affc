import type { Grid } from '../../core/grid.js';
import { FivePointSolver, removeMean } from '../linear/solver.js';
import { checkConverged, type SolverAdvice } from './convergence.js';

/** Something of the face between two cells, of which `before` is the lower along the axis. */
export type OnFace<Result> = (axis: number, before: number, after: number) => Result;

/** Of the residual, as a share of the source. It lies below the tolerance of the fits that are built on these solves. */
const tolerance = 1e-10;

/** Visits the faces between the cells of a 2D grid. */
export function eachInnerFace({ cells: [columns, rows] }: Grid, visit: OnFace<void>): void {
  for (let row = 0, cell = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, cell++) {
      if (column > 0) visit(0, cell - 1, cell);
      if (row > 0) visit(1, cell - columns, cell);
    }
  }
}

/** −∇·(a∇p) = f by finite volumes on a 2D grid. What crosses the edges is part of the source. */
export class NeumannSolver {
  private readonly solver: FivePointSolver;

  constructor(
    grid: Grid,
    /** The flow through a face for a unit drop of p across it. */
    conductanceOf: OnFace<number>,
    private readonly advice: SolverAdvice,
  ) {
    this.solver = new FivePointSolver(grid.cells[0], grid.cells[1]);
    const { couplings } = this.solver.operator;
    eachInnerFace(grid, (axis, before, after) => {
      const conductance = conductanceOf(axis, before, after);
      couplings[2 * axis + 1][before] = conductance;
      couplings[2 * axis][after] = conductance;
    });
    this.solver.prepare();
  }

  /** Of the face on the lower side of a cell. */
  conductance(axis: number, cell: number): number {
    return this.solver.operator.couplings[2 * axis][cell];
  }

  /** The source that a potential needs. */
  apply(potential: Float64Array): Float64Array {
    const source = new Float64Array(potential.length);
    this.solver.apply(potential, source);
    return source;
  }

  /** Overwrites the potential. The source loses its mean, without which there is no solution. */
  solve(source: Float64Array, potential: Float64Array): void {
    removeMean(source);
    checkConverged(this.solver.solve(source, potential, tolerance), this.advice);
  }
}
