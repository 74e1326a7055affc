import { evaluate, namesIn } from '../../core/algebra.js';
import type { Equations } from '../../core/equations.js';
import type { Formula } from '../../core/formula.js';
import { cellCount, type Grid } from '../../core/grid.js';
import { labelOf } from '../../core/parameter.js';
import { sample } from '../../core/sample.js';
import type { Coefficient } from '../../core/shapes.js';
import { type Component, createSampler, type Vector } from '../../core/vector.js';
import { slope } from './slope.js';

/** The value on a grid of a symbol that is not a field: a coordinate, a parameter, or a component of one. */
export function symbolValues({ parameters }: Equations, name: string, grid: Grid, time: number): Component {
  if (name === 'time') return time;
  if (name === 'x' || name === 'y') return sample(name, (x, y) => (name === 'x' ? x : y), grid);
  const [owner, part] = name.split('.');
  const declaration = parameters.get(owner);
  if (!declaration) return NaN;
  const axis = part?.endsWith('x') ? 0 : 1;
  if (declaration.isVector)
    return createSampler(labelOf(declaration), declaration.value as Vector, grid, time).at(time)[axis];
  if (typeof declaration.value === 'number') return part ? 0 : declaration.value;
  if (part && axis >= grid.cells.length) return 0;
  const values = sample(labelOf(declaration), declaration.value as Coefficient, grid, declaration);
  return part ? slope(values, grid, axis) : values;
}

/** A formula of the model in every cell of a state that is no longer in a simulation. */
export function cellValues(
  equations: Equations,
  formula: Formula,
  { grid, time }: { readonly grid: Grid; readonly time: number },
  fields: Readonly<Record<string, { readonly data: Float64Array }>>,
): Float64Array {
  const inputs = new Map(
    [...namesIn(formula)].map((name) => [
      name,
      fields[name]?.data ?? symbolValues(equations, name, grid, time),
    ]),
  );
  return new Float64Array(cellCount(grid)).map((_, cell) =>
    evaluate(formula, ({ name }) => {
      const input = inputs.get(name) ?? NaN;
      return typeof input === 'number' ? input : input[cell];
    }),
  );
}
