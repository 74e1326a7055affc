import {
  apply,
  arithmetic,
  type Arithmetic,
  Call,
  constant,
  Formula,
  isZero,
  type Operand,
  sum,
  where,
} from './formula.js';

/** Applies `visit` once to each distinct node, however often the formula shares it. */
export function memoised<Result extends object | string | boolean>(
  visit: (node: Formula, recurse: (node: Formula) => Result) => Result,
): (node: Formula) => Result {
  const results = new Map<Formula, Result>();
  const recurse = (node: Formula): Result => {
    let result = results.get(node);
    if (result !== undefined) return result;
    result = visit(node, recurse);
    results.set(node, result);
    return result;
  };
  return recurse;
}

/** Every distinct node, operands before the nodes that use them. */
export function nodesOf(...formulas: Formula[]): Formula[] {
  const nodes = new Set<Formula>();
  const visit = (node: Formula): void => {
    if (nodes.has(node)) return;
    node.operands.forEach(visit);
    nodes.add(node);
  };
  formulas.forEach(visit);
  return [...nodes];
}

/** The names of the symbols that the formulas use. */
export function namesIn(...formulas: Formula[]): Set<string> {
  const leaves = nodesOf(...formulas).filter((node) => node.operation === 'symbol');
  return new Set(leaves.map((node) => node.name));
}

/** A function that rebuilds formulas from the leaves up, and replaces each node for which `replace` has an answer. */
export function rewriter(replace: (node: Formula) => Operand | undefined): (formula: Formula) => Formula {
  return memoised<Formula>((node, recurse) => {
    const operands = node.operands.map(recurse);
    if (operands.every((operand, index) => operand === node.operands[index]))
      return constant(replace(node) ?? node);
    const rebuilt = node.rebuild(operands);
    // Simplifying may return an operand, which has already been through `replace`.
    const done = operands.some((operand) => operand === rebuilt || operand.operands.includes(rebuilt));
    return done ? rebuilt : constant(replace(rebuilt) ?? rebuilt);
  });
}

/** Replaces symbols by name, all at once. */
export function substitute(formula: Formula, values: Readonly<Record<string, Operand>>): Formula {
  return rewriter((node) => (Object.hasOwn(values, node.name) ? values[node.name] : undefined))(formula);
}

/** Deeper parts are evaluated once, since a derivative shares them so often that a walk of the tree may have no end. */
const deepestRepeated = 10;

/** The value of a formula. For set-up; anything in a loop is compiled instead. */
export function evaluate(formula: Formula, valueOf: (symbol: Formula) => number): number {
  return valueAt(formula, valueOf, formula.depth > deepestRepeated ? new Map() : undefined);
}

function valueAt(node: Formula, valueOf: (symbol: Formula) => number, known?: Map<Formula, number>): number {
  const { operation, operands } = node;
  if (operation === 'constant') return node.value;
  if (operation === 'symbol') return valueOf(node);
  const kept = node.depth > deepestRepeated ? known : undefined;
  const value =
    kept?.get(node) ??
    (node instanceof Call
      ? node.callback(...operands.map((operand) => valueAt(operand, valueOf, kept)))
      : arithmetic[operation as Arithmetic](
          valueAt(operands[0], valueOf, kept),
          operands.length > 1 ? valueAt(operands[1], valueOf, kept) : NaN,
          operands.length > 2 ? valueAt(operands[2], valueOf, kept) : NaN,
        ));
  kept?.set(node, value);
  return value;
}

/**
 * The derivative with respect to a symbol, given by name or as the very node. It is exact on each side of a
 * switch, and leaves out the jump. Plain JavaScript functions are differenced.
 */
export function derivative(formula: Formula, variable: string | Formula): Formula {
  return memoised<Formula>((node, recurse) => {
    if (node === variable || node.name === variable) return constant(1);
    const slopes = node.operands.map(recurse);
    return slopes.every(isZero) ? constant(0) : chainRule(node, slopes);
  })(formula);
}

/** The slope of a root. That of a gradient's length would be NaN wherever the field is level, and is 0 there. */
function levelAtZero(radicand: Formula, slope: Formula): Formula {
  const holdsGradient = [...namesIn(radicand)].some((name) => /\.d[xy]$/.test(name));
  return holdsGradient ? where(radicand.abs(), slope, 0) : slope;
}

/** The slope of a node, given those of its operands. */
export function chainRule(node: Formula, slopes: Formula[]): Formula {
  const [a, b] = node.operands;
  const [da, db, dc] = slopes;
  switch (node.operation) {
    case 'add':
    case 'subtract':
    case 'negate':
      return node.rebuild(slopes);
    case 'multiply':
      return da.times(b).plus(a.times(db));
    case 'divide':
      return da.minus(node.times(db)).over(b);
    case 'power': {
      // a^b log a tends to 0 with a, but would evaluate to NaN there.
      const byExponent = where(a.above(0), node.times(a.log(), db), 0);
      const byBase = b.times(a.pow(b.minus(1)), da);
      return (b.value >= 1 ? byBase : levelAtZero(a, byBase)).plus(byExponent);
    }
    case 'exp':
      return node.times(da);
    case 'log':
      return da.over(a);
    case 'sqrt':
      return levelAtZero(a, da.over(node.times(2)));
    case 'abs':
      return where(a.atLeast(0), da, da.negate());
    case 'sin':
      return a.cos().times(da);
    case 'cos':
      return a.sin().times(da).negate();
    case 'tanh':
      return constant(1).minus(node.times(node)).times(da);
    case 'min':
      return where(a.above(b), db, da);
    case 'max':
      return where(b.above(a), db, da);
    case 'where':
      return where(a, db, dc);
    case 'ignition':
      return apply('ignition', a, b, dc);
    case 'call':
      return sum(slopes.map((slope, index) => slope.times(centralDifference(node, index))));
    default:
      return constant(0);
  }
}

function centralDifference(call: Formula, index: number): Formula {
  const at = call.operands[index];
  const step = at.abs().plus(1e-2).times(Math.cbrt(Number.EPSILON));
  const moved = (value: Formula): Formula => call.rebuild(call.operands.with(index, value));
  return moved(at.plus(step))
    .minus(moved(at.minus(step)))
    .over(step.times(2));
}
