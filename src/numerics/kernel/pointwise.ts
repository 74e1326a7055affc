import { derivative, evaluate, memoised, rewriter } from '../../core/algebra.js';
import { arithmetic, Call, type Formula, isZero } from '../../core/formula.js';
import type { Compiled, OdeSystem } from '../solvers/system.js';
import { cached } from './backends/backend.js';
import { expandPower } from './elementary.js';

/** The symbols of formulas, other than the state. */
export interface Scope {
  /** Values that never change. */
  readonly valueOf: (symbol: Formula) => number;
  /** Values that the owner may change between calls. */
  readonly inputs?: { readonly names: readonly string[]; readonly values: Float64Array };
}

type Factory = (
  operations: object,
  fixed: Float64Array,
  inputs?: Float64Array,
  callbacks?: unknown[],
) => Compiled;

// The source holds no value and no name, so models of one structure share code that is already optimised.
const factoryFor = cached(
  (body: string) =>
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see above
    new Function(`{ ${Object.keys(arithmetic).join()} }, fixed, inputs, callbacks`, body) as Factory,
);

/** Compiles formulas in a few variables, for solvers that have no grid. */
export function compileFormulas(
  formulas: readonly Formula[],
  variables: readonly string[],
  scope: Scope,
): Compiled {
  const fixed: number[] = [];
  const callbacks: unknown[] = [];
  const registers = new Map<string, string>();
  const inputs = scope.inputs?.names ?? [];
  const varies = memoised<boolean>(
    (node, recurse) =>
      variables.includes(node.name) || inputs.includes(node.name) || node.operands.some(recurse),
  );
  const expression = (node: Formula, recurse: (node: Formula) => string): string => {
    if (!varies(node)) return `fixed[${fixed.push(evaluate(node, scope.valueOf)) - 1}]`;
    if (variables.includes(node.name)) return `state[${variables.indexOf(node.name)}]`;
    if (node.operation === 'symbol') return `inputs[${inputs.indexOf(node.name)}]`;
    const callee = node instanceof Call ? `callbacks[${callbacks.push(node.callback) - 1}]` : node.operation;
    return `${callee}(${node.operands.map(recurse).join()})`;
  };
  const register = memoised<string>((node, recurse) => {
    const text = expression(node, recurse);
    if (!registers.has(text)) registers.set(text, `r${registers.size}`);
    return registers.get(text) as string;
  });
  const cheaper = rewriter(({ operation, operands: [base, exponent] }) =>
    operation === 'power' && [2, 3, 4].includes(exponent.value) ? expandPower(base, exponent) : undefined,
  );
  const stores = formulas.map((formula, index) => `results[${index}] = ${register(cheaper(formula))};`);
  const lines = [...registers].map(([text, name]) => `const ${name} = ${text};`);
  const factory = factoryFor(`return (state, results) => {${lines.join('')}${stores.join('')}};`);
  return factory(arithmetic, Float64Array.from(fixed), scope.inputs?.values, callbacks);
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
  const [variables, formulas] = [Object.keys(rates), Object.values(rates)];
  return {
    rates: compileFormulas(formulas, variables, scope),
    jacobian: compileFormulas(jacobianOf(formulas, variables), variables, scope),
    constants: formulas.flatMap((rate, index) => (isZero(rate) ? [index] : [])),
  };
}
