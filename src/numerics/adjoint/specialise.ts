/** Puts what is known into the formulas of an adjoint, once they have been differentiated. Most of them then fall away. */
import { rewriter } from '../../core/algebra.js';
import { constant, type Formula, isZero } from '../../core/formula.js';
import { isUniform, Load, Temporary, type Variable } from '../kernel/stencil.js';
import type { Uniforms } from '../kernel/uniforms.js';

/**
 * Steady parameters become numbers, so that a wind or an optical length of zero leaves only its own slope. Some arrays
 * may be uniform too.
 */
export class Specialiser {
  /** Each temporary has a copy, which only this one kernel reads. */
  private readonly copies = new Map<Temporary, Temporary>();

  constructor(
    private readonly uniforms: Uniforms,
    private readonly uniformArrays: ReadonlyMap<Variable, Formula> = new Map(),
  ) {}

  readonly of: (formula: Formula) => Formula = rewriter((node) => {
    if (node instanceof Load) return this.load(node);
    if (node.operation !== 'symbol' || this.uniforms.changing.has(node.name)) return undefined;
    const value = this.uniforms.uniform(node);
    return Number.isNaN(value) ? undefined : value;
  });

  private load({ source, east, north }: Load): Formula | undefined {
    if (!(source instanceof Temporary)) {
      const value = this.uniformArrays.get(source);
      return value && this.of(value);
    }
    const copy = this.copyOf(source);
    if (copy === source) return undefined;
    return isUniform(copy.formula) ? copy.formula : new Load(copy, east, north);
  }

  copyOf(temporary: Temporary): Temporary {
    if (!this.copies.has(temporary)) {
      const when = temporary.when && this.of(temporary.when);
      const formula = when && isZero(when) ? constant(0) : this.of(temporary.formula);
      this.copies.set(temporary, this.create(formula, when));
    }
    return this.copies.get(temporary) as Temporary;
  }

  /** A temporary of formulas that have been specialised. */
  create(formula: Formula, when?: Formula): Temporary {
    const temporary = new Temporary(formula, when?.operation === 'constant' ? undefined : when);
    this.copies.set(temporary, temporary);
    return temporary;
  }
}
