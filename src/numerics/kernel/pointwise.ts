import { derivative, evaluate } from '../../core/algebra.js';
import { type Formula, isZero } from '../../core/formula.js';
import type { Compiled, OdeSystem } from '../solvers/system.js';
import { writeBody } from './backends/javascript.js';
import { cached } from './cached.js';
import { Normaliser } from './canonical.js';
import { expandPower } from './elementary.js';
import { lowerStores } from './lower.js';
import { type Callback, lines } from './program.js';
import { Load, type Variable } from './stencil.js';

/** The symbols of formulas, other than the state. */
export interface Scope {
  /** Values that never change. */
  readonly valueOf: (symbol: Formula) => number;
  /** Values that the owner may change between calls. */
  readonly inputs?: { readonly names: readonly string[]; readonly values: Float64Array };
}

type Factory = (
  fixed: Float64Array,
  inputs: Float64Array | undefined,
  callbacks: readonly Callback[],
) => Compiled;

// The source holds no value and no name, so models of one structure share code that is already optimised.
const factoryFor = cached(
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see above
  (body: string) => new Function('fixed, inputs, callbacks', body) as Factory,
);

/** An element of one of the compiled function's arrays. */
interface Argument extends Variable {
  readonly name: 'state' | 'inputs' | 'results';
  readonly index: number;
}

const buffer = { address: NaN };
const argument = (name: Argument['name'], index: number): Argument => ({ buffer, name, index });

/** Unlike a kernel's form, this one regroups nothing: root finders rely on a formula's rounding as it is written. */
class AsWritten extends Normaliser {
  constructor(
    private readonly variables: readonly string[],
    private readonly inputs: readonly string[],
  ) {
    super();
  }

  protected isVariable(leaf: Formula): boolean {
    return leaf instanceof Load || this.variables.includes(leaf.name) || this.inputs.includes(leaf.name);
  }

  protected override replace(node: Formula, operands: Formula[]): Formula | undefined {
    if (node.operation === 'symbol' && !(node instanceof Load)) {
      const index = this.variables.indexOf(node.name);
      return new Load(
        index < 0 ? argument('inputs', this.inputs.indexOf(node.name)) : argument('state', index),
      );
    }
    if (node.operation === 'power' && [2, 3, 4].includes(operands[1].value))
      return expandPower(operands[0], operands[1]);
    return super.replace(node, operands);
  }
}

/** Compiles formulas in a few variables, for solvers that have no grid. It is the body of a JavaScript kernel. */
export function compileFormulas(
  formulas: readonly Formula[],
  variables: readonly string[],
  scope: Scope,
): Compiled {
  const { loop, uniforms, arrays, callbacks } = lowerStores(
    formulas.map((formula, index) => [argument('results', index), formula]),
    new AsWritten(variables, scope.inputs?.names ?? []),
  );
  const body = writeBody(loop, (place) => {
    const { name, index } = arrays[place.index] as Argument;
    return `${name}[${index}]`;
  });
  const reads = lines(uniforms.length, (index) => `const u${index} = fixed[${index}];`);
  const fixed = new Float64Array(uniforms.map((formula) => evaluate(formula, scope.valueOf)));
  return factoryFor(`return (state, results) => {${reads}${body}};`)(fixed, scope.inputs?.values, callbacks);
}

/** The same, as a function that returns a new array. */
export function compileValues(
  formulas: readonly Formula[],
  variables: readonly string[],
  scope: Scope,
): (state: Float64Array) => Float64Array {
  const compiled = compileFormulas(formulas, variables, scope);
  return (state) => {
    const results = new Float64Array(formulas.length);
    compiled(state, results);
    return results;
  };
}

export function jacobianOf(formulas: readonly Formula[], variables: readonly string[]): Formula[] {
  return formulas.flatMap((formula) => variables.map((name) => derivative(formula, name)));
}

/** A system with its exact Jacobian, from the rate of each variable. */
export function compileSystem(rates: Readonly<Record<string, Formula>>, scope: Scope): OdeSystem {
  const variables = Object.keys(rates);
  const formulas = Object.values(rates);
  return {
    rates: compileFormulas(formulas, variables, scope),
    jacobian: compileFormulas(jacobianOf(formulas, variables), variables, scope),
    constants: formulas.flatMap((rate, index) => (isZero(rate) ? [index] : [])),
  };
}
