import { memoised } from '../../core/algebra.js';
import { arithmetic, Call, constant, Formula, isComparison, where } from '../../core/formula.js';
import { BitOperation, expandPower, vectorExp, vectorLog } from './elementary.js';
import { isCellLeaf, Load } from './stencil.js';

/** Rewrites formulas in the operations that a back end has, and makes equal subexpressions one object. */
export class Canonical {
  private readonly identifiers = new Map<unknown, number>();
  private readonly nodes = new Map<string, Formula>();
  private readonly varying = new Set<Formula>();

  constructor(private readonly vectorised: boolean) {}

  readonly of = memoised<Formula>((node, recurse) => {
    const operands = node.operands.map(recurse);
    const key = operands.reduce((start, operand) => `${start},${this.identify(operand)}`, this.label(node));
    let result = this.nodes.get(key);
    if (!result) {
      const varies = isCellLeaf(node) || operands.some((operand) => this.varying.has(operand));
      const replacement = varies ? this.replace(node, operands) : undefined;
      result = replacement ? recurse(replacement) : withOperands(node, operands);
      if (varies && !replacement) this.varying.add(result);
      this.nodes.set(key, result);
    }
    return result;
  });

  /** Whether a result of `of` differs from cell to cell. */
  varies(node: Formula): boolean {
    return this.varying.has(node);
  }

  private identify(thing: unknown): number {
    const { identifiers } = this;
    return identifiers.get(thing) ?? identifiers.set(thing, identifiers.size).size - 1;
  }

  private label(node: Formula): string {
    if (node instanceof Load) return `load ${this.identify(node.source)} ${node.east} ${node.north}`;
    if (node instanceof Call) return `call ${this.identify(node.callback)}`;
    if (node instanceof BitOperation) return node.instruction;
    return node.operands.length > 0 ? node.operation : `${node.operation} ${node.name} ${node.value}`;
  }

  /** Gathers the uniform factors and the sign of a product into one factor, which is computed outside the loop. */
  private fold(varying: Formula, factor: Formula): Formula | undefined {
    if (this.varies(factor)) return undefined;
    const [inner, scale] = varying.operands;
    if (varying.operation === 'negate') return inner.times(factor.negate());
    return varying.operation === 'multiply' && !this.varies(scale)
      ? inner.times(scale.times(factor))
      : undefined;
  }

  private replace({ operation }: Formula, [a, b, c]: Formula[]): Formula | undefined {
    switch (operation) {
      case 'add':
        return a.operation === 'negate' && this.varies(a) ? b.minus(a.operands[0]) : undefined;
      case 'subtract':
        return b.operation === 'negate' && this.varies(b) ? a.plus(b.operands[0]) : undefined;
      case 'multiply':
        return this.varies(a) ? this.fold(a, b) : b.times(a);
      case 'divide':
        return this.varies(b) ? undefined : a.times(constant(1).over(b));
      case 'power':
        return expandPower(a, b);
      case 'ignition':
        return where(a.atLeast(b), c, 0);
      case 'where':
        return isComparison(a) ? undefined : where(a, b, c);
      case 'sin':
      case 'cos':
      case 'tanh':
        return new Call(arithmetic[operation], [a]);
      case 'exp':
        return this.vectorised ? vectorExp(a) : undefined;
      case 'log':
        return this.vectorised ? vectorLog(a) : undefined;
      default:
        return undefined;
    }
  }
}

/** Unlike `rebuild`, this never simplifies, which could produce nodes that are not canonical. */
function withOperands(node: Formula, operands: Formula[]): Formula {
  if (operands.length === 0) return node;
  return node.operation === 'call' ? node.rebuild(operands) : new Formula(node.operation, operands);
}
