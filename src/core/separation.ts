import { memoised } from './algebra.js';
import { type Formula, named } from './formula.js';

/** A test of whether a formula holds any of some symbols. */
export function holding(names: Iterable<string>): (formula: Formula) => boolean {
  const wanted = new Set(names);
  return memoised<boolean>((node, recurse) => wanted.has(node.name) || node.operands.some(recurse));
}

/** Puts a symbol in place of each largest part of some formulas that passes a test, so that it can be computed apart. */
export class Separation {
  /** What each symbol stands for. It grows as formulas are passed to {@link apply}. */
  readonly parts: Record<string, Formula> = {};
  readonly apply: (formula: Formula) => Formula;

  constructor(prefix: string, isPart: (node: Formula) => boolean) {
    let count = 0;
    this.apply = memoised<Formula>((node, recurse) => {
      if (node.operation === 'constant') return node;
      if (!isPart(node)) return node.operands.length > 0 ? node.rebuild(node.operands.map(recurse)) : node;
      const name = `@${prefix} ${count++}`;
      this.parts[name] = node;
      return named(name);
    });
  }
}
