/** A transposed kernel, with the work on ghost cells that goes before and after it. */
import { type Formula } from '../../core/formula.js';
import type { Kernel } from '../kernel/engine.js';
import { reachOf, Temporary, type Variable } from '../kernel/stencil.js';
import type { Storage } from '../mesh/storage.js';
import type { ActiveGround } from './active-ground.js';
import type { AdjointArrays } from './arrays.js';
import { foldGhosts } from './ghosts.js';
import type { Output } from './pull-back.js';
import { transposed } from './transpose.js';

/** What all parts of a backward sweep work with. */
export interface SweepContext {
  readonly storage: Storage;
  readonly arrays: AdjointArrays;
  readonly ground: ActiveGround;
}

/** The arrays whose ghost cells some formulas read. */
export function stencilledIn(formulas: readonly Formula[]): Variable[] {
  return [...reachOf(formulas)].flatMap(([source, reach]) =>
    source instanceof Temporary || reach.every((cells) => cells === 0) ? [] : source,
  );
}

/**
 * A function that passes the cotangents of some formulas back to their inputs, on the active ground. It is built when it
 * is first called.
 *
 * @param cotangents - Those of the arrays that change. The parameters' are added to these.
 * @param cleared - The cotangents that start from zero.
 */
export function adjointKernel(
  { storage, arrays, ground }: SweepContext,
  outputs: readonly Output[],
  cotangents: ReadonlyMap<Variable, Variable>,
  cleared: readonly Variable[] = [],
): () => void {
  const { workspace, engine } = storage;
  const { sums, constants, active } = arrays;
  const cotangentOf = (array: Variable): Variable | undefined =>
    cotangents.get(array) ?? constants.get(array.buffer);
  const formulas = outputs.map(({ formula }) => formula);
  const filled = stencilledIn([...formulas, ...outputs.map(({ cotangent }) => cotangent)]);
  // The maps' cotangents are only added to, so they are folded once, at the end.
  const folded = stencilledIn(formulas).flatMap((array) => cotangents.get(array) ?? []);
  const kernel: Kernel = engine.compile(
    () => transposed(outputs, { grid: workspace.grid, cotangentOf, sums, cleared }),
    active,
  );
  return () => {
    if (ground.touchesEdge) for (const { buffer } of filled) workspace.fillAllGhosts(buffer);
    kernel();
    if (ground.touchesEdge) for (const { buffer } of folded) foldGhosts(workspace, buffer);
  };
}
