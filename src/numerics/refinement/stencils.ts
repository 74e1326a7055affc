import { formulasIn, ghostWidth, reachOf, type Variable } from '../kernel/stencil.js';
import type { Storage } from '../mesh/storage.js';
import type { Pass, Result } from '../time/passes.js';

/** An array that a pass reads in neighbouring cells. */
export interface Stencil {
  readonly array: Variable;
  /** The variable that it holds, at the start of a step or in a stage. */
  readonly name: string;
  /** In cells. */
  readonly reach: number;
}

export function stencilsOf(pass: Pass, current: Storage['current']): Stencil[] {
  return [...reachOf(formulasIn(pass))].flatMap(([source, sides]) => {
    const array = source as Result;
    const name = Object.keys(current).find((each) => current[each] === array || array.pool === each);
    const reach = Math.min(ghostWidth, Math.max(...sides));
    return name && reach > 0 ? [{ array, name, reach }] : [];
  });
}
