import { constant, type Formula, isZero, sum, where } from '../../core/formula.js';
import { isUniform, shared, shift } from '../kernel/stencil.js';
import type { Cell } from './cell.js';
import { withEdgeFaces } from './edges.js';
import { reconstruct } from './weno.js';

/** The velocity through each cell's low face. */
function faceVelocity(cell: Cell, axis: number): Formula {
  const velocity = cell.at(cell.space.equations.velocity[axis]);
  return isUniform(velocity) ? velocity : velocity.plus(shift(velocity, axis, -1)).times(0.5);
}

/** What the wind carries through each cell's low face. `atRest` is the value that holds no heat. */
function faceValue(cell: Cell, axis: number, velocity: Formula, carried: Formula, atRest: Formula): Formula {
  const { grid, scheme } = cell.space;
  const upwind = where(
    velocity.atLeast(0),
    reconstruct(scheme, (offset) => shift(carried, axis, offset - 1)),
    reconstruct(scheme, (offset) => shift(carried, axis, -offset)),
  );
  return withEdgeFaces(grid, axis, upwind, (boundary, high) => {
    if (boundary === 'insulated') return atRest;
    if (typeof boundary !== 'number') return upwind;
    return high
      ? where(velocity.atLeast(0), upwind, carried)
      : where(velocity.above(0), shift(carried, axis, -1), upwind);
  });
}

/** The rate of change of the enthalpy from advection, in K/s. */
export function advectionRate(cell: Cell): Formula {
  const { equations, grid } = cell.space;
  const capacity = cell.at(equations.capacity, { temperature: cell.surroundings });
  const ambient = cell.at(equations.ambient);
  // Where the fuel bed varies, only the heat itself is conserved from cell to cell.
  const asHeat = equations.conservative && !(isUniform(capacity) && isUniform(ambient));
  const carried = asHeat ? shared(capacity.times(cell.surroundings.minus(ambient))) : cell.surroundings;
  const atRest = asHeat ? constant(0) : ambient;

  const terms = grid.spacing.map((spacing, axis) => {
    const velocity = faceVelocity(cell, axis);
    if (isZero(velocity)) return velocity;
    const uniform = isUniform(velocity);
    const value = faceValue(cell, axis, velocity, carried, atRest);
    const face = shared(uniform ? where(velocity.abs().above(0), value, 0) : value);
    // The advective form takes the cell's own enthalpy at the face temperatures, which is the chain rule
    // c_apparent v·∇T in a form that cannot overshoot a narrow band of latent heat.
    const level = (value: Formula): Formula => (equations.conservative ? value : cell.enthalpyAt(value));
    const [low, high] = [level(face), level(shift(face, axis, 1))];
    if (uniform) return low.minus(high).times(velocity.over(spacing));
    const pivot = equations.conservative ? atRest : level(cell.temperature);
    const outflow = shift(velocity, axis, 1).times(high.minus(pivot));
    return velocity.times(low.minus(pivot)).minus(outflow).over(spacing);
  });
  return asHeat ? sum(terms).over(capacity) : sum(terms);
}

/** The cells that the wind crosses each second: the Courant number per unit time step. */
export function courantRate(cell: Cell): Formula {
  const { equations, grid } = cell.space;
  return sum(grid.spacing.map((spacing, axis) => cell.at(equations.velocity[axis]).abs().over(spacing)));
}
