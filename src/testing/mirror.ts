import { sideNames } from '../core/boundary.js';
import { defined } from '../core/checks.js';
import { copyField, type Field, toField } from '../core/field.js';
import { createGrid, type Grid } from '../core/grid.js';
import { sidesOf } from '../core/operator.js';
import type { ParameterValue } from '../core/parameter.js';
import { createField } from '../core/sample.js';
import type { Coefficient } from '../core/shapes.js';
import { isSteady } from '../core/varying.js';
import { createSampler, type SteadyVector, type Vector } from '../core/vector.js';
import { withTransport } from './adapt.js';
import type { Case } from './cases.js';

export function flip(field: Field, axis: number): Field {
  return copyField(field.step(...field.shape.map((_, index) => (index === axis ? -1 : 1))));
}

function mirrorVector(vector: Vector, grid: Grid, axis: number): Vector {
  const sampler = createSampler('A vector', vector, grid, 0);
  const atTime = (time: number): SteadyVector =>
    grid.cells.map((_, index) => {
      const part = sampler.at(time)[index];
      const sign = index === axis ? -1 : 1;
      return typeof part === 'number'
        ? sign * part
        : flip(
            toField(
              part.map((value) => sign * value),
              grid.cells,
            ),
            axis,
          );
    });
  return isSteady(vector) ? atTime(0) : { atTime };
}

/** The case as seen in a mirror across the middle of an axis. */
export function mirror({ model, options }: Case, axis: number): Case {
  const { grid, initial } = options;
  const mirrored = (value: Coefficient): Coefficient =>
    typeof value === 'number' ? value : flip(createField(grid, value), axis);
  const values = [...model.equations.parameters].map(
    ([name, { value, isVector }]): [string, ParameterValue] => [
      name,
      isVector ? mirrorVector(value as Vector, grid, axis) : mirrored(value as Coefficient),
    ],
  );
  const { size, cells, origin, boundary } = grid;
  const [low, high] = sideNames[axis];
  return {
    model: withTransport(model.set(Object.fromEntries(values)), (transport) => {
      const sides = sidesOf(transport);
      return transport.boundary === undefined
        ? transport
        : { ...transport, boundary: defined({ ...sides, [low]: sides[high], [high]: sides[low] }) };
    }),
    options: {
      ...options,
      grid: createGrid({
        size,
        cells,
        origin,
        boundary: { ...boundary, [low]: boundary[high], [high]: boundary[low] },
      }),
      initial: Object.fromEntries(
        Object.entries(initial).map(([name, value]) => [name, value && mirrored(value)]),
      ),
    },
  };
}
