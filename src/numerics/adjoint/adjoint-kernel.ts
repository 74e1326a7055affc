/** A transposed kernel, with the work on ghost cells that goes before and after it. */
import { type Formula, where } from '../../core/formula.js';
import type { Blocks } from '../kernel/blocks.js';
import type { Kernel } from '../kernel/engine.js';
import {
  formulasIn,
  type KernelDefinition,
  Load,
  reachOf,
  Temporary,
  type Variable,
} from '../kernel/stencil.js';
import type { Storage } from '../mesh/storage.js';
import type { ActiveGround } from './active-ground.js';
import type { AdjointArrays } from './arrays.js';
import { foldGhosts } from './ghosts.js';
import type { Output } from './pull-back.js';
import { Specialiser } from './specialise.js';
import { onGrid, transposed } from './transpose.js';

/** What all parts of a backward sweep work with. */
export interface SweepContext {
  readonly storage: Storage;
  readonly arrays: AdjointArrays;
  readonly ground: ActiveGround;
}

/** The arrays whose ghost cells some formulas read. */
function stencilledIn(formulas: readonly Formula[]): Variable[] {
  return [...reachOf(formulas)].flatMap(([source, reach]) =>
    source instanceof Temporary || reach.every((cells) => cells === 0) ? [] : source,
  );
}

/** What else an adjoint kernel does. It sees only the cells of the grid. */
export interface AdjointOptions {
  /** The cotangents that start from zero. The others are added to. */
  readonly cleared?: readonly Variable[];
  /** The values of some arrays where the state is at rest. A far cheaper kernel then serves there. */
  readonly atRest?: ReadonlyMap<Variable, Formula>;
  /** Formulas that are added to some arrays, and others whose largest values are returned. */
  readonly counts?: KernelDefinition['stores'];
  readonly maxima?: readonly Formula[];
}

/**
 * A function that passes the cotangents of some formulas back to their inputs, on the active ground. It is built when it
 * is first called.
 *
 * @param cotangents - Those of the arrays that change. The parameters' are added to these.
 */
export function adjointKernel(
  { storage, arrays, ground }: SweepContext,
  outputs: readonly Output[],
  cotangents: ReadonlyMap<Variable, Variable>,
  { cleared, atRest, counts = [], maxima = [] }: AdjointOptions = {},
): Kernel {
  const { workspace, engine } = storage;
  const { grid } = workspace;
  const { sums, constants, active, disturbed, quiet } = arrays;
  const cotangentOf = (array: Variable): Variable | undefined =>
    cotangents.get(array) ?? constants.get(array.buffer);
  const formulas = outputs.map(({ formula }) => formula);
  const others = [...outputs.map(({ cotangent }) => cotangent), ...formulasIn({ stores: counts, maxima })];
  const filled = stencilledIn([...formulas, ...others]);
  // The maps' cotangents are only added to, so they are folded once, at the end.
  const folded = stencilledIn(formulas).flatMap((array) => cotangents.get(array) ?? []);
  const compile = (blocks: Blocks, uniformArrays?: AdjointOptions['atRest']): Kernel =>
    engine.compile(() => {
      const specialiser = new Specialiser(storage.space.inputs, uniformArrays);
      const inside = (formula: Formula): Formula => where(onGrid(grid), specialiser.of(formula), 0);
      const stores = [
        ...transposed(outputs, { grid, cotangentOf, sums, cleared, specialiser }),
        ...counts.map(([array, count]) => [array, new Load(array).plus(inside(count))] as const),
      ];
      return { stores, maxima: maxima.map(inside), leavesGhosts: true, joinsGuards: true };
    }, blocks);
  const kernel = compile(atRest ? disturbed : active);
  const onQuietGround = atRest && compile(quiet, atRest);
  return () => {
    for (const array of filled)
      if (atRest?.has(array) ? ground.isDisturbedAtEdge : ground.isAtEdge)
        workspace.fillAllGhosts(array.buffer);
    const largest = kernel();
    if (quiet.count > 0) onQuietGround?.();
    if (ground.isAtEdge) for (const { buffer } of folded) foldGhosts(workspace, buffer);
    return largest;
  };
}
