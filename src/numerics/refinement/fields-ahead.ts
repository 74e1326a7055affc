import { toField } from '../../core/field.js';
import { mapValues } from '../../core/records.js';
import { edgeCells } from '../accuracy/headings.js';
import type { FireState } from '../pde/state.js';

/**
 * The fields that a resumed fire has yet to run into. A wide cell at its edge is partly burnt before the fire reaches
 * its centre, and would pass for thin fuel. So it takes the fields of the neighbour that has the most fuel.
 */
export function fieldsAhead({ grid, fields, biomass, arrivalTime }: FireState): FireState['fields'] {
  const [columns, rows = 1] = grid.cells;
  const near = (index: number, count: number): number[] =>
    [index - 1, index, index + 1].filter((each) => each >= 0 && each < count);
  const fullestAround = (cell: number): number =>
    near(Math.floor(cell / columns), rows)
      .flatMap((row) => near(cell % columns, columns).map((column) => row * columns + column))
      .reduce((most, other) => (biomass.data[other] > biomass.data[most] ? other : most), cell);
  const edge = edgeCells(new Uint8Array(arrivalTime.data.map((time) => +(time === Infinity))), columns);
  const sources = edge.map(fullestAround);
  return mapValues(fields, ({ data }) => {
    const values = data.slice();
    edge.forEach((cell, index) => (values[cell] = data[sources[index]]));
    return toField(values, grid.cells);
  });
}
