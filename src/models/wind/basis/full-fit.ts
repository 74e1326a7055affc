import type { Steps } from '../../../core/steps.js';
import { center } from '../../../core/grid.js';
import { Krylov, type LinearMap } from '../../../numerics/linear/krylov.js';
import { FivePointSolver, removeMean } from '../../../numerics/linear/solver.js';
import { AirColumn } from '../column.js';
import { checkConverged } from '../convergence.js';
import { dot } from './span.js';
import { gradientAt, type FitTerms } from './terms.js';

/** The fit on the whole grid for one set of slip coefficients, assembled without the affine split. */
export class FullFit {
  private readonly solver: FivePointSolver;
  /** m at each tap. */
  private readonly factors: number[];

  constructor(
    private readonly terms: FitTerms,
    [constant, linear, square]: readonly number[],
  ) {
    const { grid, ground, lid, roughness } = terms.site;
    const column = (cell: number): AirColumn =>
      new AirColumn(ground[cell], lid, constant + roughness[cell] * (linear + roughness[cell] * square));
    this.factors = terms.taps.map(({ cell, altitude }) => column(cell).pressureWind(altitude));
    this.solver = new FivePointSolver(grid.cells[0], grid.cells[1]);
    const { couplings } = this.solver.operator;
    terms.eachFace(
      ground.map((_, cell) => column(cell).pressureFlux()),
      (axis, before, after, conductance) =>
        (couplings[2 * axis + 1][before] = couplings[2 * axis][after] = conductance),
    );
    this.solver.prepare();
  }

  /** K u. */
  readonly apply = (values: Float64Array): Float64Array => {
    const source = new Float64Array(values.length);
    this.solver.apply(values, source);
    return source;
  };

  /** K⁻¹ f. */
  invert(source: Float64Array): Float64Array {
    const balanced = source.slice();
    const solution = new Float64Array(source.length);
    removeMean(balanced);
    checkConverged('windBasis', this.solver.solve(balanced, solution, 1e-10), 'Raise the lid.');
    removeMean(solution);
    return solution;
  }

  /** D p + F. The readings are the two components for each station in turn. */
  misfit(potential: Float64Array, readings?: ArrayLike<number>): Float64Array {
    const { factors } = this;
    return this.terms.spread(
      (tap, axis, index) =>
        factors[index] *
        (factors[index] * gradientAt(tap, axis, potential) - (readings?.[2 * tap.station + axis] ?? 0)),
    );
  }

  /**
   * The potential p and its adjoint q, by conjugate gradients on the inflow times the root of each edge's length.
   *
   * @param estimate Roughly the q for a source on the right of (16), which saves most of the iterations.
   */
  solve(
    readings: ArrayLike<number>,
    estimate?: (source: Float64Array) => Float64Array,
  ): [potential: Float64Array, adjoint: Float64Array] {
    const { terms } = this;
    const roots = Float64Array.from(terms.edges, ({ length }) => Math.sqrt(length));
    const sourceOf = (scaled: Float64Array): Float64Array =>
      terms.inflow(scaled.map((value, edge) => value / roots[edge]));
    const potentialOf = (scaled: Float64Array): Float64Array => this.invert(sourceOf(scaled));
    const scaledTrace = (adjoint: Float64Array): Float64Array =>
      terms.trace(adjoint).map((value, edge) => (-value * roots[edge]) / terms.site.regularisation);
    const descent = (potential: Float64Array, given?: ArrayLike<number>): Float64Array =>
      scaledTrace(this.invert(this.misfit(potential, given)));
    const apply: LinearMap = (values, results) =>
      results.set(descent(potentialOf(values)).map((value, edge) => values[edge] - value));
    const precondition: LinearMap = (values, results) =>
      results.set(
        estimate
          ? scaledTrace(estimate(sourceOf(values))).map((value, edge) => values[edge] + value)
          : values,
      );
    const inflow = new Float64Array(roots.length);
    const start = descent(new Float64Array(terms.site.ground.length), readings);
    const iterations = new Krylov(roots.length).conjugateGradients(
      { apply, precondition },
      start,
      inflow,
      1e-9,
    );
    checkConverged('windBasis', iterations, 'Raise regularisation.');
    const potential = potentialOf(inflow);
    return [potential, this.invert(this.misfit(potential, readings))];
  }

  /** c_ω of (22): the root of the largest ratio of ∮u² to ∫a|∇u|², which the power method finds. */
  *traceConstant(): Steps<number> {
    const { terms } = this;
    const { grid, ground } = terms.site;
    let mode: Float64Array = ground.map((_, cell) => {
      const indices = [cell % grid.cells[0], Math.floor(cell / grid.cells[0])];
      const [x, y] = indices.map(
        (index, axis) => (center(grid, axis, index) - grid.origin[axis]) / grid.size[axis],
      );
      return x + 0.7 * y + 0.3 * x * y;
    });
    let ratio = 0;
    for (let round = 0, last = -1; round < 200 && ratio - last > 1e-6 * ratio; round++) {
      const source = terms.inflow(terms.trace(mode));
      last = ratio;
      ratio = dot(mode, source) / dot(mode, this.apply(mode));
      mode = this.invert(source.map((value) => value / ratio));
      yield;
    }
    return Math.sqrt(ratio);
  }
}
