/** Writes the values of some formulas at a state into `results`. */
export type Compiled = (state: Float64Array, results: Float64Array) => void;

/** u′ = f(u). The Jacobian is written row by row. */
export interface OdeSystem {
  readonly rates: Compiled;
  readonly jacobian: Compiled;
  /** The variables whose rate is zero. */
  readonly constants: readonly number[];
}
