import { WildfireError } from '../../core/errors.js';
import { type Formula, isZero } from '../../core/formula.js';
import type { Transport } from '../../core/transport.js';
import { isUniform, type Variable } from '../kernel/stencil.js';
import type { Workspace } from '../kernel/workspace.js';
import { type Axis, componentAlong, varying } from './axes.js';
import type { Cell } from './cell.js';
import { edgesOf } from './edges.js';

/** What a semi-Lagrangian step stores for {@link traceBack}, and the variable once a carried value has arrived. */
export function semiLagrangianStep(
  cell: Cell,
  transport: Transport,
  step: Formula,
): { departures: Formula[]; arrive: (carried: Formula) => Formula } {
  const { name, variable, conservative, carriesEnthalpy } = transport;
  const { edges, value, variableAt } = cell.quantity(transport);
  const moves = varying(cell.space.axes).map((axis) =>
    cell.at(componentAlong(transport.velocity, axis)).times(step.over(axis.spacing)),
  );
  const stopped = edges.flat().includes('insulated') && !moves.every(isZero);
  if (conservative && (stopped || ![...moves, cell.at(transport.capacity)].every(isUniform))) {
    throw new WildfireError(
      'not-applicable',
      `A semi-Lagrangian step does not conserve ${name === variable ? name : 'heat'} where the wind or the fuel varies, or at an insulated edge. ` +
        "Use another integrator, or form: 'advective'.",
    );
  }
  const level = (arrived: Formula): Formula =>
    conservative || carriesEnthalpy ? arrived : variableAt(arrived);
  const carried = carriesEnthalpy ? cell.state[variable] : value;
  const beyond = edges
    .flat()
    .flatMap((edge) =>
      edge === 'insulated' ? cell.at(transport.datum) : typeof edge === 'string' ? [] : edge,
    );
  return {
    departures: [carried, ...moves, ...beyond],
    arrive: (arrived) => cell.state[variable].plus(level(arrived).minus(level(carried))),
  };
}

/**
 * Replaces each carried value by that at the place from which the wind brings it. After those values are stored the
 * cells moved along each axis, and then what comes from beyond each edge that is held or insulated.
 */
export function traceBack(
  workspace: Workspace,
  axes: readonly Axis[],
  transport: Transport,
  stored: readonly Variable[],
): boolean {
  const { columns, rows, grid } = workspace;
  const [values, ...others] = stored.map(({ buffer }) => workspace.read(buffer));
  const [east, north] = others.splice(0, varying(axes).length);
  const isDiagonal = north !== undefined && grid.cells.length === 1;
  const sides = edgesOf(grid, transport).map((pair) =>
    pair.map((edge) => (edge === 'open' || edge === 'periodic' ? edge : others.shift())),
  );
  const valueAt = (column: number, row: number, cell: number): number => {
    if (isDiagonal && row !== 0) return valueAt(column + row, 0, cell);
    if (column >= 0 && column < columns && row >= 0 && row < rows) return values[row * columns + column];
    const axis = column < 0 || column >= columns ? 0 : 1;
    const index = axis === 0 ? column : row;
    const count = axis === 0 ? columns : rows;
    const boundary = sides[axis][+(index > 0)];
    if (boundary instanceof Float64Array) return boundary[cell];
    const nearest = index < 0 ? 0 : count - 1;
    const inside = boundary === 'periodic' ? index - count * Math.floor(index / count) : nearest;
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
