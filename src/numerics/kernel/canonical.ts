import { arithmetic, Call, constant, Formula, isComparison, where } from '../../core/formula.js';
import { expandPower, vectorExp, vectorLog } from './elementary.js';
import { isCellLeaf, Load } from './stencil.js';

/** One distinct subexpression. */
interface Subexpression {
  readonly node: Formula;
  readonly varies: boolean;
  /** Entries are numbered as they are made. */
  readonly number: number;
  /** The expressions whose newest operand this is. Searching these few is far quicker than hashing a key. */
  readonly users: {
    readonly node: Formula;
    readonly operands: readonly Subexpression[];
    readonly entry: Subexpression;
  }[];
}

/** Whether two nodes would be equal if their operands were. */
function isAlike(one: Formula, other: Formula): boolean {
  if (one.operation !== other.operation) return false;
  if (one instanceof Call)
    return one.callback === (other as Call).callback && one.operands.length === other.operands.length;
  return !(one instanceof Load) || (one.east === (other as Load).east && one.north === (other as Load).north);
}

/** Makes equal subexpressions one object, and rewrites those that vary in the operations that a compiler has. */
export abstract class Normaliser {
  private readonly entries = new Map<Formula, Subexpression>();
  /** Like `users`, for the nodes without operands: by their array, function, name or value. */
  private readonly leaves = new Map<unknown, Subexpression['users']>();
  private count = 0;

  readonly of = (node: Formula): Formula => this.entryOf(node).node;

  /** Whether a result of `of` depends on a variable. */
  varies(node: Formula): boolean {
    return this.entries.get(node)?.varies ?? false;
  }

  private entryOf(node: Formula): Subexpression {
    let entry = this.entries.get(node);
    if (entry) return entry;
    const operands: Subexpression[] = [];
    let newest: Subexpression | undefined;
    for (let index = 0; index < node.operands.length; index++) {
      const operand = this.entryOf(node.operands[index]);
      operands[index] = operand;
      if (!newest || operand.number > newest.number) newest = operand;
    }
    const similar = newest?.users ?? this.leavesLike(node);
    for (let index = 0; index < similar.length && !entry; index++) {
      const known = similar[index];
      if (isAlike(known.node, node) && known.operands.every((operand, at) => operand === operands[at]))
        entry = known.entry;
    }
    if (!entry) {
      entry = this.create(node, operands);
      similar.push({ node, operands, entry });
    }
    this.entries.set(node, entry);
    return entry;
  }

  private leavesLike(node: Formula): Subexpression['users'] {
    const key =
      node instanceof Load ? node.source : node instanceof Call ? node.callback : node.name || node.value;
    if (!this.leaves.has(key)) this.leaves.set(key, []);
    return this.leaves.get(key) as Subexpression['users'];
  }

  private create(node: Formula, entries: readonly Subexpression[]): Subexpression {
    const operands = entries.map((entry) => entry.node);
    const varies = operands.length === 0 ? this.isVariable(node) : entries.some((entry) => entry.varies);
    const replacement = varies ? this.replace(node, operands) : undefined;
    if (replacement) return this.entryOf(replacement);
    const entry = { node: withOperands(node, operands), varies, number: this.count++, users: [] };
    this.entries.set(entry.node, entry);
    return entry;
  }

  protected abstract isVariable(leaf: Formula): boolean;

  /** What stands for a varying node with these operands, if it cannot stay. */
  protected replace({ operation }: Formula, operands: Formula[]): Formula | undefined {
    switch (operation) {
      case 'ignition': {
        const [value, threshold, rate] = operands;
        return where(value.atLeast(threshold), rate, 0);
      }
      case 'where': {
        const [condition, yes, no] = operands;
        return isComparison(condition) ? undefined : where(condition, yes, no);
      }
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
  if (operands.every((operand, index) => operand === node.operands[index])) return node;
  return node.operation === 'call' ? node.rebuild(operands) : new Formula(node.operation, operands);
}
