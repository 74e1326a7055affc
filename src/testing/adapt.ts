/** Changes that make a case fit for an invariant. */
import type { Boundary } from '../core/boundary.js';
import { createGrid, type Grid } from '../core/grid.js';
import { Model } from '../core/model.js';
import type { FieldTransport } from '../core/operator.js';
import { createSimulation } from '../numerics/run/simulation.js';
import type { Case } from './cases.js';

export function withBoundaries(
  { size, cells, origin, boundary }: Grid,
  change: (boundary: Boundary) => Boundary,
): Grid {
  const sides = Object.entries(boundary).map(([side, value]) => [side, change(value as Boundary)] as const);
  return createGrid({ size, cells, origin, boundary: Object.fromEntries(sides) });
}

/** The model with each operator's `transport` changed, field by field. */
export function withTransport(
  model: Model,
  change: (transport: FieldTransport, field: string) => FieldTransport,
): Model {
  const operators = model.operators.map((operator) => {
    const fields = Object.entries(operator.transport ?? {});
    const transport = Object.fromEntries(fields.map(([name, each]) => [name, change(each, name)]));
    return fields.length > 0 ? { ...operator, transport } : operator;
  });
  return new Model({ ...model.parts, operators });
}

/** Ordinary cases take tens of steps, and the longest some hundreds. */
const mostSteps = 2000;

/** An operator with a small heat capacity or a fast wind could make a few seconds take millions of steps. */
export function shortened(example: Case): Case {
  const trial = createSimulation(example.model, example.options);
  trial.step();
  const until = Math.min(example.options.until, mostSteps * trial.time);
  return { ...example, options: { ...example.options, until } };
}
