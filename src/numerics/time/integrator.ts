/** A group of a model's terms. `'local'` is everything that stays in its cell: reaction, cooling and other sources. */
export type Part = 'advection' | 'diffusion' | 'local';

/** All fields over the whole grid, or a change to them. It stands for values that the kernels will compute. */
export interface State {
  plus(...others: State[]): State;
  minus(other: State): State;
  times(factor: number): State;
}

/** The right-hand side f of u′ = f(u), over a step Δt. The time of each stage is worked out for you. */
export interface Terms {
  /** Δt f(state). */
  change(state: State): State;
  /** The solution u of u = state + Δt f(u). For local terms only. */
  implicit(state: State): State;
  /** The state after Δt, to second order, with no field below zero however stiff it is. For local terms only. */
  positive(state: State): State;
  /**
   * The solution u of u = state + Δt f(u), with the coefficients of f taken at `frozen`, so that it is one linear
   * solve. For advection, which is upwind here, and diffusion.
   */
  linearised(state: State, frozen: State): State;
  /** The state that the wind brings to each cell in Δt, interpolated linearly where it sets out. For advection only. */
  traced(state: State): State;
  /** Just some of these terms. */
  only(...parts: Part[]): Terms;
  /** The same terms over a share of the step. */
  during(share: number): Terms;
}

/**
 * A one-step method. `step` is called once, to trace the method; what it builds is fused with the model's formulas
 * and compiled. Its stability limit is derived from the same trace.
 *
 * @example
 * ```ts
 * const midpoint: Integrator = {
 *   name: 'midpoint',
 *   order: 2,
 *   step: (start, terms) => start.plus(terms.change(start.plus(terms.change(start).times(0.5)))),
 * };
 * ```
 */
export interface Integrator {
  readonly name: string;
  /** Its order of accuracy. Lower orders get shorter automatic steps. */
  readonly order: number;
  /** The state one step after `start`. */
  step(start: State, terms: Terms): State;
}
