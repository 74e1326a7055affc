import type { Grid } from '../../core/grid.js';
import type { SolverAdvice } from './convergence.js';
import { eachInnerFace, NeumannSolver, type OnFace } from './neumann.js';
import { GridPerimeter } from './perimeter.js';

/** The components along x and y in each cell. */
export type CellVectors = readonly Float64Array[];

/** The flux −a∇p that has no divergence and a given inflow. A face takes the harmonic mean of its cells' a. */
export class PotentialFlow {
  readonly perimeter: GridPerimeter;
  private readonly solver: NeumannSolver;
  private readonly source: Float64Array;
  private readonly potential: Float64Array;

  constructor(
    private readonly grid: Grid,
    /** a in each cell. */
    conductivity: Float64Array,
    advice: SolverAdvice,
  ) {
    const { spacing } = grid;
    const resistance = conductivity.map((value) => 1 / value);
    const conductanceOf: OnFace<number> = (axis, before, after) =>
      (2 * spacing[1 - axis]) / (spacing[axis] * (resistance[before] + resistance[after]));
    this.perimeter = new GridPerimeter(grid);
    this.solver = new NeumannSolver(grid, conductanceOf, advice);
    this.source = new Float64Array(conductivity.length);
    this.potential = new Float64Array(conductivity.length);
  }

  /**
   * The flux for a balanced inflow through each face of the perimeter.
   *
   * @param push What drives flow through a face beside the drop in p, in the same unit. Without it the flux is linear in the inflow.
   */
  flux(inflow: Float64Array, push?: OnFace<number>): CellVectors {
    const { grid, solver, source, potential } = this;
    const flux = [new Float64Array(source.length), new Float64Array(source.length)];
    source.fill(0);
    this.perimeter.faces.forEach(({ cell, axis, inward, length }, face) => {
      source[cell] += inflow[face] * length;
      flux[axis][cell] += (inward * inflow[face]) / 2;
    });
    if (push) this.addOutflow((axis, before, after) => -push(axis, before, after));
    solver.solve(source, potential);
    eachInnerFace(grid, (axis, before, after) => {
      const drop = potential[before] - potential[after] + (push ? push(axis, before, after) : 0);
      const half = (solver.conductance(axis, after) * drop) / (2 * grid.spacing[1 - axis]);
      flux[axis][before] += half;
      flux[axis][after] += half;
    });
    return flux;
  }

  /** The transpose of `flux` without a push: how Σ weights · flux changes with the inflow, per length of each face. */
  transpose(weights: CellVectors): Float64Array {
    const { grid, source, potential } = this;
    source.fill(0);
    this.addOutflow(
      (axis, before, after) => (weights[axis][before] + weights[axis][after]) / (2 * grid.spacing[1 - axis]),
    );
    this.solver.solve(source, potential);
    return Float64Array.from(
      this.perimeter.faces,
      ({ cell, axis, inward, length }) => potential[cell] + (inward * weights[axis][cell]) / (2 * length),
    );
  }

  /** Adds to the source the net outflow that a drop of potential across each inner face would cause. */
  private addOutflow(drop: OnFace<number>): void {
    const { source, solver } = this;
    eachInnerFace(this.grid, (axis, before, after) => {
      const flow = solver.conductance(axis, after) * drop(axis, before, after);
      source[before] += flow;
      source[after] -= flow;
    });
  }
}
