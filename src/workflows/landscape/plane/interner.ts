import { memoised } from '../../../core/algebra.js';
import { Call, Formula } from '../../../core/formula.js';

const functionIds = new WeakMap<object, number>();
let functionCount = 0;

function idOfFunction(callback: object): number {
  if (!functionIds.has(callback)) functionIds.set(callback, functionCount++);
  return functionIds.get(callback) as number;
}

/** Makes one node of the parts of formulas that are written alike, so that `===` compares them. */
export class Interner {
  private readonly nodes = new Map<string, Formula>();
  private readonly ids = new Map<Formula, number>();

  readonly intern = memoised<Formula>((node, recurse) => {
    const operands = node.operands.map(recurse);
    const callback = node instanceof Call ? idOfFunction(node.callback) : '';
    const ids = operands.map((operand) => this.ids.get(operand));
    const key = `${node.operation}${callback} ${node.value} ${ids.join()} ${node.name}`;
    const same = this.nodes.get(key) ?? (operands.length > 0 ? node.rebuild(operands) : node);
    this.nodes.set(key, same);
    if (!this.ids.has(same)) this.ids.set(same, this.ids.size);
    return same;
  });

  /** Text that is equal for equal data, which may hold formulas and functions. */
  static signatureOf(data: unknown): string {
    const { intern, ids, nodes } = new Interner();
    const text = JSON.stringify(data, function (this: Record<string, unknown>, key, value: unknown) {
      const original = this[key];
      if (original instanceof Formula) return ids.get(intern(original));
      return typeof original === 'function' ? idOfFunction(original) : value;
    });
    return JSON.stringify([text, ...nodes.keys()]);
  }
}
