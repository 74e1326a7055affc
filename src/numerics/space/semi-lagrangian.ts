import { WildfireError } from '../../core/errors.js';
import { type Formula, isZero } from '../../core/formula.js';
import { sideNames } from '../../core/grid.js';
import { isUniform, type Variable } from '../kernel/stencil.js';
import type { Workspace } from '../kernel/workspace.js';
import type { Cell } from './cell.js';

/**
 * What is carried, the ambient temperature, and how many cells the wind moves along each axis; and the enthalpy once
 * a carried value has arrived.
 */
export function semiLagrangianStep(
  cell: Cell,
  step: Formula,
): { departures: Formula[]; arrive: (carried: Formula) => Formula } {
  const { equations, grid } = cell.space;
  const moves = grid.spacing.map((spacing, axis) =>
    cell.at(equations.velocity[axis]).times(step.over(spacing)),
  );
  const stopped =
    sideNames.flat().some((side) => grid.boundary[side] === 'insulated') && !moves.every(isZero);
  if (
    equations.form === 'conservative' &&
    (stopped || ![...moves, cell.at(equations.capacity)].every(isUniform))
  ) {
    throw new WildfireError(
      'not-applicable',
      'A semi-Lagrangian step does not conserve heat where the wind or the fuel varies, or at an insulated edge. ' +
        "Use another integrator, or form: 'advective'.",
    );
  }
  const { enthalpy } = cell.state;
  const level = (value: Formula): Formula =>
    equations.form === 'advective' ? cell.enthalpyAt(value) : value;
  const carried = equations.form === 'enthalpy' ? enthalpy : cell.temperature;
  return {
    departures: [carried, cell.at(equations.ambient), ...moves],
    arrive: (value) => enthalpy.plus(level(value).minus(level(carried))),
  };
}

/** Replaces each stored carried value by that at the place from which the wind brings it. */
export function traceBack(workspace: Workspace, stored: readonly Variable[]): boolean {
  const { columns, rows, grid } = workspace;
  const [values, ambient, east, north] = stored.map(({ buffer }) => workspace.read(buffer));
  const sides = sideNames.map((names) => names.map((name) => grid.boundary[name] ?? 'open'));
  const valueAt = (column: number, row: number, cell: number): number => {
    if (column >= 0 && column < columns && row >= 0 && row < rows) return values[row * columns + column];
    const axis = column < 0 || column >= columns ? 0 : 1;
    const [index, count] = axis === 0 ? [column, columns] : [row, rows];
    const boundary = sides[axis][+(index > 0)];
    if (typeof boundary === 'number') return boundary;
    if (boundary === 'insulated') return ambient[cell];
    const inside =
      boundary === 'periodic' ? index - count * Math.floor(index / count) : index < 0 ? 0 : count - 1;
    return axis === 0 ? valueAt(inside, row, cell) : valueAt(column, inside, cell);
  };
  const along = (x: number, row: number, cell: number): number => {
    const low = valueAt(Math.floor(x), row, cell);
    return low + (x - Math.floor(x)) * (valueAt(Math.ceil(x), row, cell) - low);
  };
  const arrived = values.map((_, cell) => {
    const x = (cell % columns) - east[cell];
    const y = Math.floor(cell / columns) - (north ? north[cell] : 0);
    if (!Number.isFinite(x + y)) return NaN;
    const low = along(x, Math.floor(y), cell);
    return low + (y - Math.floor(y)) * (along(x, Math.ceil(y), cell) - low);
  });
  workspace.write(stored[0].buffer, arrived);
  return true;
}
