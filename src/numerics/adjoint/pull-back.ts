/** Reverse-mode differentiation of the formulas of one loop. A cotangent is the objective's slope by a value. */
import { chainRule, memoised, nodesOf } from '../../core/algebra.js';
import { constant, type Formula, isComparison, isZero, sum, where } from '../../core/formula.js';
import { Canonical } from '../kernel/canonical.js';
import { Load, Temporary } from '../kernel/stencil.js';

/** Merges equal parts and gathers uniform factors, but leaves every operation one that the chain rule knows. */
export class Differentiable extends Canonical {
  constructor() {
    super(false);
  }

  protected override replace(node: Formula, operands: Formula[]): Formula | undefined {
    return ['power', 'sin', 'cos', 'tanh'].includes(node.operation)
      ? undefined
      : super.replace(node, operands);
  }
}

/** A comparison, and the outcome under which a branch is taken. */
interface Guard {
  readonly condition: Formula;
  readonly truth: boolean;
}

/**
 * A cotangent that counts only inside some branches. The guards are applied last, and not by multiplying with zero: a
 * branch that is not taken may hold NaN, and kernels skip it.
 */
interface Guarded {
  readonly guards: readonly Guard[];
  readonly value: Formula;
  /** Whether it is a sum over branches, of which none need be taken. */
  readonly mayBeIdle?: boolean;
}

/** A result of a loop, and its cotangent. */
export interface Output {
  readonly formula: Formula;
  readonly cotangent: Formula;
  /** A comparison, if the result is not used unless that holds. Elsewhere the cotangent may be NaN. */
  readonly when?: Formula;
}

const isSame = (one: Guard, other?: Guard): boolean =>
  one.condition === other?.condition && one.truth === other.truth;

function applied({ guards, value }: Guarded): Formula {
  return guards.reduceRight(
    (inner, { condition, truth }) => (truth ? where(condition, inner, 0) : where(condition, 0, inner)),
    value,
  );
}

function within(cotangent: Guarded, guard: Guard): Guarded {
  const known = cotangent.guards.find(({ condition }) => condition === guard.condition);
  if (!known) return { ...cotangent, guards: [...cotangent.guards, guard] };
  return known.truth === guard.truth ? cotangent : { guards: [], value: constant(0) };
}

/** The terms whose guard at some depth is a given one, for each distinct such guard. */
function branchesOf(terms: readonly Guarded[], depth: number): Guarded[][] {
  const branches: Guarded[][] = [];
  for (const term of terms.filter(({ guards }) => guards.length > depth)) {
    const branch = branches.find(([first]) => isSame(first.guards[depth], term.guards[depth]));
    if (branch) branch.push(term);
    else branches.push([term]);
  }
  return branches;
}

/** The sum of terms that share their guards up to a depth, and whether one of them is always in use inside those. */
function sumFrom(terms: readonly Guarded[], depth: number): { value: Formula; isUsed: boolean } {
  const own = terms.filter(({ guards }) => guards.length === depth);
  const branches = branchesOf(terms, depth).map((branch) => ({
    guard: branch[0].guards[depth],
    ...sumFrom(branch, depth + 1),
  }));
  const used = branches.filter(({ isUsed }) => isUsed).map(({ guard }) => guard.condition);
  const inner = branches.map(({ guard, value }) => applied({ guards: [guard], value }));
  return {
    value: sum([...own.map(({ value }) => value), ...inner]),
    isUsed: own.some(({ mayBeIdle }) => !mayBeIdle) || new Set(used).size < used.length,
  };
}

function merged(terms: readonly Guarded[]): Guarded {
  const [{ guards }] = terms;
  let depth = 0;
  while (depth < guards.length && terms.every((term) => isSame(guards[depth], term.guards[depth]))) depth++;
  const { value, isUsed } = sumFrom(terms, depth);
  return { guards: guards.slice(0, depth), value, mayBeIdle: !isUsed };
}

/** Under what an operand counts. At a tie it is the first, as in `derivative`. A root has no slope at zero. */
function guardOf({ operation, operands: [a, b] }: Formula, index: number): Guard | undefined {
  switch (operation) {
    case 'where':
      return { condition: a, truth: index === 1 };
    case 'min':
      return { condition: a.above(b), truth: index === 1 };
    case 'max':
      return { condition: b.above(a), truth: index === 1 };
    case 'sqrt':
      return { condition: constant(0).atLeast(a), truth: false };
    case 'power':
      if (index === 1 || b.value >= 1) return undefined;
      return { condition: constant(0).atLeast(where(b.atLeast(1), 1, a.abs())), truth: false };
    default:
      return undefined;
  }
}

const choices = ['where', 'min', 'max'];
/** Their slopes are ±1, so an operand that is NaN does no harm. */
const sums = ['add', 'subtract', 'negate', ...choices];

/** What a node's cotangent gives to one of its operands, where that counts. */
function shareOf(node: Formula, index: number, cotangent: Formula): Formula {
  if (choices.includes(node.operation)) return cotangent;
  // Both operands then share one division.
  if (node.operation === 'divide' && index === 1)
    return cotangent.over(node.operands[1]).times(node).negate();
  return chainRule(
    node,
    node.operands.map((_, other) => (other === index ? cotangent : constant(0))),
  );
}

/** A guard as a factor. Inside a branch, each of many small choices would compute the whole cotangent again. */
function masked(cotangent: Guarded, { condition, truth }: Guard): Guarded {
  const kept = cotangent.value.times(condition);
  return { ...cotangent, value: truth ? kept : cotangent.value.minus(kept) };
}

/**
 * The cotangent of each load, and of each largest uniform part, that the outputs depend on.
 *
 * @param isActive - Whether a node depends on anything whose slope is wanted.
 * @param outcomeOf - The value of a comparison, or NaN if that is not known beforehand.
 */
export function pullBack(
  outputs: readonly Output[],
  normal: Differentiable,
  isActive: (node: Formula) => boolean,
  outcomeOf: (comparison: Formula) => number,
): Map<Formula, Formula> {
  const terms = new Map<Formula, Guarded[]>();
  const add = (node: Formula, term: Guarded): void => {
    if (!isZero(term.value) && isActive(node)) terms.set(node, [...(terms.get(node) ?? []), term]);
  };
  // Such a formula's slopes are finite and cheap, in a branch that is not taken too.
  const isPolynomial = memoised<boolean>((node, recurse) => {
    const { operation, operands } = node;
    if (node instanceof Load) return !(node.source instanceof Temporary && node.source.when);
    if (operands.length === 0 || !normal.varies(node) || isComparison(node)) return true;
    const isSquare = operation === 'power' && operands[1].value === 2;
    return (isSquare || [...sums, 'multiply', 'abs'].includes(operation)) && operands.every(recurse);
  });
  const roots = outputs.map(({ formula }) => normal.of(formula));
  outputs.forEach(({ cotangent, when }, index) =>
    add(roots[index], {
      guards: when ? [{ condition: normal.of(when), truth: true }] : [],
      value: cotangent,
    }),
  );
  const leaves = new Map<Formula, Formula>();
  for (const node of nodesOf(...roots).reverse()) {
    const own = terms.get(node);
    if (!own) continue;
    let cotangent = merged(own);
    if (node.operands.length === 0 || !normal.varies(node)) {
      leaves.set(node, applied(cotangent));
      continue;
    }
    if (cotangent.mayBeIdle && !sums.includes(node.operation)) {
      const idle = { condition: constant(0).atLeast(cotangent.value.abs()), truth: false };
      cotangent = { ...within(cotangent, idle), mayBeIdle: false };
    }
    for (const [index, operand] of node.operands.entries()) {
      const guard = guardOf(node, index);
      const outcome = guard ? outcomeOf(guard.condition) : NaN;
      if (!isActive(operand) || outcome === Number(!guard?.truth)) continue;
      const term = { ...cotangent, value: shareOf(node, index, cotangent.value) };
      if (!guard || !Number.isNaN(outcome)) add(operand, term);
      else if (choices.includes(node.operation) && isPolynomial(operand)) add(operand, masked(term, guard));
      else add(operand, within(term, { ...guard, condition: normal.of(guard.condition) }));
    }
  }
  return leaves;
}
