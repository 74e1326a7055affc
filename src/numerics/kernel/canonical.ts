import { memoised } from '../../core/algebra.js';
import { arithmetic, Call, constant, Formula, isComparison, where } from '../../core/formula.js';
import { expandPower, vectorExp, vectorLog } from './elementary.js';
import { isCellLeaf, Load } from './stencil.js';

/** Makes equal subexpressions one object, and rewrites those that vary in the operations that a compiler has. */
export abstract class Normaliser {
  private readonly identifiers = new Map<unknown, number>();
  private readonly nodes = new Map<string, Formula>();
  private readonly varying = new Set<Formula>();

  readonly of = memoised<Formula>((node, recurse) => {
    const operands = node.operands.map(recurse);
    let key = this.label(node);
    let varies = operands.length === 0 && this.isVariable(node);
    for (let index = 0; index < operands.length; index++) {
      key += `,${this.identify(operands[index])}`;
      varies ||= this.varying.has(operands[index]);
    }
    let result = this.nodes.get(key);
    if (!result) {
      const replacement = varies ? this.replace(node, operands) : undefined;
      result = replacement ? recurse(replacement) : withOperands(node, operands);
      if (varies && !replacement) this.varying.add(result);
      this.nodes.set(key, result);
    }
    return result;
  });

  /** Whether a result of `of` depends on a variable. */
  varies(node: Formula): boolean {
    return this.varying.has(node);
  }

  protected abstract isVariable(leaf: Formula): boolean;

  /** What stands for a varying node with these operands, if it cannot stay. */
  protected replace({ operation }: Formula, operands: Formula[]): Formula | undefined {
    switch (operation) {
      case 'ignition':
        return where(operands[0].atLeast(operands[1]), operands[2], 0);
      case 'where':
        return isComparison(operands[0]) ? undefined : where(operands[0], operands[1], operands[2]);
      case 'power':
        return new Call(Math.pow, operands);
      case 'sin':
      case 'cos':
      case 'tanh':
        return new Call(arithmetic[operation], operands);
      default:
        return undefined;
    }
  }

  private identify(thing: unknown): number {
    const { identifiers } = this;
    return identifiers.get(thing) ?? identifiers.set(thing, identifiers.size).size - 1;
  }

  private label(node: Formula): string {
    if (node instanceof Load) return `load ${this.identify(node.source)} ${node.east} ${node.north}`;
    if (node instanceof Call) return `call ${this.identify(node.callback)}`;
    return node.operands.length > 0 ? node.operation : `${node.operation} ${node.name} ${node.value}`;
  }
}

/** The form of formulas in kernels, where what varies is what differs from cell to cell. */
export class Canonical extends Normaliser {
  constructor(private readonly vectorised: boolean) {
    super();
  }

  protected isVariable(leaf: Formula): boolean {
    return isCellLeaf(leaf);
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

  protected override replace(node: Formula, operands: Formula[]): Formula | undefined {
    const [a, b] = operands;
    switch (node.operation) {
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
      case 'exp':
        return this.vectorised ? vectorExp(a) : undefined;
      case 'log':
        return this.vectorised ? vectorLog(a) : undefined;
      default:
        return super.replace(node, operands);
    }
  }
}

/** Unlike `rebuild`, this never simplifies, which could produce nodes that are not canonical. */
function withOperands(node: Formula, operands: Formula[]): Formula {
  if (operands.length === 0) return node;
  return node.operation === 'call' ? node.rebuild(operands) : new Formula(node.operation, operands);
}
