import { evaluate, namesIn } from '../../core/algebra.js';
import type { Formula } from '../../core/formula.js';

/** A number that is changed in place, which allocates nothing. */
export interface UniformSlot {
  value: number;
}

/** The values of the symbols that are the same in every cell. */
export interface Uniforms {
  /** Those whose values may differ from one call of a kernel to the next. */
  readonly changing: ReadonlyMap<string, UniformSlot>;
  readonly uniform: (symbol: Formula) => number;
}

/** Writes the value of each formula, and returns a function that writes again those whose inputs have changed. */
export function trackUniforms(
  formulas: readonly Formula[],
  { changing, uniform }: Uniforms,
  write: (index: number, value: number) => void,
): () => void {
  const update = (index: number): void => write(index, evaluate(formulas[index], uniform));
  const indices = [...formulas.keys()];
  indices.forEach(update);
  const names = formulas.map((formula) => namesIn(formula));
  const inputs = [...changing]
    .map(([name, slot]) => ({ slot, seen: slot.value, users: indices.filter((at) => names[at].has(name)) }))
    .filter(({ users }) => users.length > 0);
  return () => {
    for (let index = 0; index < inputs.length; index++) {
      const input = inputs[index];
      if (input.seen === input.slot.value) continue;
      input.seen = input.slot.value;
      input.users.forEach(update);
    }
  };
}
