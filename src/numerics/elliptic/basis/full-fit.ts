import { center, cellCount, type Grid } from '../../../core/grid.js';
import type { Steps } from '../../../core/steps.js';
import { dot } from '../../linear/krylov.js';
import { removeMean } from '../../linear/solver.js';
import type { SolverAdvice } from '../convergence.js';
import { errorsOf, fitInflow, type InflowResponse, type TapVectors } from '../inflow-fit.js';
import { NeumannSolver } from '../neumann.js';
import type { GridPerimeter } from '../perimeter.js';
import { type FitTerms, gradientAt, type GradientTap, meanConductance } from './terms.js';

/** The coefficients for one set of parameters, and what to say if the solvers fail for them. */
export interface FitCoefficients {
  /** a in each cell. */
  readonly conductivity: Float64Array;
  /** m at each tap. */
  readonly factors: readonly number[];
  readonly advice: { readonly potential: SolverAdvice; readonly inflow: SolverAdvice };
}

/** p and q of (16) and (17). */
export interface FitSolution {
  readonly potential: Float64Array;
  readonly adjoint: Float64Array;
}

/** Tighter than a single fit needs, since a basis is no better than its snapshots. */
const tolerance = 1e-9;
/** The power method stops once its ratio gains less than this share in a round, or after so many rounds. */
const powerMethod = { tolerance: 1e-6, mostRounds: 200 };

/** A start for the power method without any symmetry, so that it has a part of the mode that is sought. */
function lopsidedMode(grid: Grid): Float64Array {
  const shareAlong = (axis: number, index: number): number =>
    (center(grid, axis, index) - grid.origin[axis]) / grid.size[axis];
  return Float64Array.from({ length: cellCount(grid) }, (_, cell) => {
    const x = shareAlong(0, cell % grid.cells[0]);
    const y = shareAlong(1, Math.floor(cell / grid.cells[0]));
    return x + 0.7 * y + 0.3 * x * y;
  });
}

/** The scheme of a basis on the whole grid, for one set of parameters, assembled without the affine split. */
export class FullFit implements InflowResponse {
  readonly perimeter: GridPerimeter;
  readonly taps: readonly GradientTap[];
  private readonly solver: NeumannSolver;

  constructor(
    private readonly terms: FitTerms,
    private readonly coefficients: FitCoefficients,
  ) {
    const { grid, taps } = terms.fit;
    const { conductivity, advice } = coefficients;
    this.perimeter = terms.perimeter;
    this.taps = taps;
    this.solver = new NeumannSolver(grid, meanConductance(grid, conductivity), advice.potential);
  }

  /** K u. */
  readonly apply = (values: Float64Array): Float64Array => this.solver.apply(values);

  /** K⁻¹ f. */
  invert(source: Float64Array): Float64Array {
    const solution = new Float64Array(source.length);
    this.solver.solve(source.slice(), solution);
    removeMean(solution);
    return solution;
  }

  observe(inflow: Float64Array): TapVectors {
    return this.measure(this.potentialOf(inflow));
  }

  transpose(errors: TapVectors): Float64Array {
    return this.perimeter.valuesOf(this.invert(this.sourceOf(errors)));
  }

  /** D p + F. */
  misfit(potential: Float64Array, readings?: ArrayLike<number>): Float64Array {
    return this.sourceOf(errorsOf(this.taps, this.measure(potential), readings));
  }

  /** @param roughAdjoint Roughly the q for a source on the right of (16), which saves most of the iterations. */
  solve(readings: ArrayLike<number>, roughAdjoint?: (source: Float64Array) => Float64Array): FitSolution {
    const { perimeter } = this;
    const inflow = fitInflow(this, readings, {
      regularisation: this.terms.fit.regularisation,
      tolerance,
      advice: this.coefficients.advice.inflow,
      estimate: roughAdjoint && ((change) => perimeter.valuesOf(roughAdjoint(perimeter.sourceOf(change)))),
    });
    const potential = this.potentialOf(inflow);
    return { potential, adjoint: this.invert(this.misfit(potential, readings)) };
  }

  /** c_ω of (22): the root of the largest ratio of ∮u² to ∫a|∇u|², which the power method finds. */
  *traceConstant(): Steps<number> {
    const { perimeter } = this;
    let mode = lopsidedMode(this.terms.fit.grid);
    let ratio = 0;
    for (let round = 0; round < powerMethod.mostRounds; round++) {
      const source = perimeter.sourceOf(perimeter.trace(mode));
      const previous = ratio;
      ratio = dot(mode, source) / dot(mode, this.apply(mode));
      if (!(ratio - previous > powerMethod.tolerance * ratio)) break;
      mode = this.invert(source.map((value) => value / ratio));
      yield;
    }
    return Math.sqrt(ratio);
  }

  private potentialOf(inflow: Float64Array): Float64Array {
    return this.invert(this.perimeter.sourceOf(inflow));
  }

  /** m∇p. */
  private measure(potential: Float64Array): TapVectors {
    const { factors } = this.coefficients;
    return (index, axis) => factors[index] * gradientAt(this.taps[index], axis, potential);
  }

  private sourceOf(errors: TapVectors): Float64Array {
    const { factors } = this.coefficients;
    return this.terms.spread((index, axis) => factors[index] * errors(index, axis));
  }
}
