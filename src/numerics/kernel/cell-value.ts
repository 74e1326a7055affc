import { evaluate } from '../../core/algebra.js';
import type { Formula } from '../../core/formula.js';
import { type PointWeights, weightedMean } from '../../core/point-weights.js';
import type { Engine } from './engine.js';
import { Load, type Variable } from './stencil.js';

/**
 * The value of a formula without a stencil in one cell, read in place and without a kernel. `offset` is where that cell
 * lies from the address of an array.
 */
export function valueInCell({ workspace, uniforms }: Engine, formula: Formula, offset: number): number {
  return evaluate(formula, (leaf) =>
    leaf instanceof Load
      ? workspace.heap[(leaf.source as Variable).buffer.address + offset]
      : uniforms.uniform(leaf),
  );
}

/** A function that interpolates a formula without a stencil between some cells `j * nx + i` of the whole grid. */
export function pointReader(
  engine: Engine,
  formula: Formula,
  { cells, weights }: PointWeights,
): () => number {
  const { workspace } = engine;
  const { columns } = workspace;
  const offsets = cells.map((cell) =>
    workspace.at({ address: 0 }, cell % columns, Math.floor(cell / columns)),
  );
  const valueAt = (index: number): number => valueInCell(engine, formula, offsets[index]);
  return () => weightedMean(weights, valueAt);
}
