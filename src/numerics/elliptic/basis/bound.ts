/** The bound on the error of a reduced fit: section 3.3 of Cascón et al. */
import type { Grid } from '../../../core/grid.js';

/** The power method comes to c_ω from below. */
const traceMargin = 1.01;
/** A face at an edge serves the gradient of one cell wholly and of another by half. */
const faceShare = 1.5;

/** Something for each equation of the fit: (16), for the potential p, and (17), for its adjoint q. */
export interface PerEquation<Value> {
  readonly state: Value;
  readonly adjoint: Value;
}

/** The extremes of the coefficients over the cells, for one set of parameters. */
export interface CoefficientExtremes {
  /** Of a. */
  readonly leastConductivity: number;
  /** Of ā / a, where ā is the conductivity of the norm. */
  readonly largestRatio: number;
  /** Of m², where the result is wanted. */
  readonly largestSquare: number;
  /** Of Σ ρ m² over the taps in one cell. */
  readonly largestAtTaps: number;
}

/** What the bound needs for one set of parameters. */
export interface BoundTerms {
  /** The factors of the two residuals' norms in the bounds on ‖e_p‖ₐ and on ‖e_q‖ₐ. Their sums are C₁ and C₂ of (42). */
  readonly potential: PerEquation<number>;
  readonly adjoint: PerEquation<number>;
  /** From ‖e_p‖ₐ to the root mean square of the error in m∇p. */
  readonly toResult: number;
}

export function boundTermsOf(
  { grid, regularisation }: { readonly grid: Grid; readonly regularisation: number },
  { leastConductivity, largestRatio, largestSquare, largestAtTaps }: CoefficientExtremes,
  traceConstant: number,
): BoundTerms {
  const { spacing, size } = grid;
  // The paper's √(a₊/a₋), ρ₊m₊/a₋ and c_ω²/α.
  const spread = Math.sqrt(largestRatio);
  const observed = (faceShare * largestAtTaps) / (spacing[0] * spacing[1] * leastConductivity);
  const bounded = (largestRatio * (traceMargin * traceConstant) ** 2) / regularisation;
  const mixed = spread * (1 + Math.sqrt(observed * bounded));
  return {
    potential: { state: mixed, adjoint: spread * bounded },
    adjoint: { state: spread * observed, adjoint: mixed },
    toResult: Math.sqrt((faceShare * largestSquare) / (leastConductivity * size[0] * size[1])),
  };
}

/** On the root mean square of the error in m∇p, from the norms of the two residuals. */
export function errorBoundOf({ potential, toResult }: BoundTerms, norms: PerEquation<number>): number {
  return toResult * (potential.state * norms.state + potential.adjoint * norms.adjoint);
}
