import { constant, type Formula, isZero, sum, where } from '../../core/formula.js';
import { isUniform, shared, shift } from '../kernel/stencil.js';
import type { Cell } from './cell.js';
import { withEdgeFaces, withFixedEdges } from './edges.js';
import { timeStep } from './inputs.js';
import { reconstruct } from './weno.js';

/** What is carried, given the value at a face. */
type Level = (face: Formula) => Formula;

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

/** The temperature or the enthalpy, whichever the wind carries, to be read in neighbouring cells. */
function carriedBy(cell: Cell): Formula {
  const { equations, grid } = cell.space;
  return equations.form === 'enthalpy'
    ? shared(withFixedEdges(grid, cell.state.enthalpy, (fixed) => cell.enthalpyAt(fixed)))
    : cell.surroundings;
}

/** The rate of change of the enthalpy from advection, in K/s. */
export function advectionRate(cell: Cell): Formula {
  const { equations, grid } = cell.space;
  const capacity = cell.at(equations.capacity, { temperature: cell.surroundings });
  const ambient = cell.at(equations.ambient);
  // Where the fuel bed varies, only the heat itself is conserved from cell to cell.
  const asHeat = equations.form === 'conservative' && !(isUniform(capacity) && isUniform(ambient));
  const carried = asHeat ? shared(capacity.times(cell.surroundings.minus(ambient))) : carriedBy(cell);
  const atRest = asHeat ? constant(0) : ambient;

  const faces = grid.spacing.map((_, axis) => {
    const velocity = faceVelocity(cell, axis);
    const value = isZero(velocity) ? velocity : faceValue(cell, axis, velocity, carried, atRest);
    return { velocity, face: shared(isUniform(velocity) ? where(velocity.abs().above(0), value, 0) : value) };
  });
  const transport = (level: Level, pivot: Formula): Formula =>
    sum(
      faces.map(({ velocity, face }, axis) => {
        const [low, high] = [level(face), level(shift(face, axis, 1))];
        if (isUniform(velocity)) return low.minus(high).times(velocity.over(grid.spacing[axis]));
        const outflow = shift(velocity, axis, 1).times(high.minus(pivot));
        return velocity.times(low.minus(pivot)).minus(outflow).over(grid.spacing[axis]);
      }),
    );
  if (equations.form === 'conservative')
    return transport((value) => value, atRest).over(asHeat ? capacity : 1);
  if (equations.form === 'enthalpy') return transport((value) => value, cell.state.enthalpy);
  // The cell's own enthalpy at the face temperatures gives the chain rule c_apparent v·∇T, in a form that cannot
  // overshoot a narrow band of latent heat.
  const level: Level = (value) => cell.enthalpyAt(value);
  return transport(level, level(cell.temperature)).plus(
    pointwiseExtra(cell, (beyond) => transport(beyond, constant(0))),
  );
}

/**
 * With the pointwise switch a cell is wet as a whole until it ignites, as in the papers, so a band of latent heat that
 * ends at ignition also covers a face that is hotter. This adds that part, but never enough to leave the band.
 */
function pointwiseExtra(cell: Cell, transport: (level: Level) => Formula): Formula {
  const { equations, ignition } = cell.space;
  const { latentHeat, ignitionTemperature, capacity } = equations;
  const band = latentHeat.at(-1);
  if (ignition !== 'pointwise' || !band || !ignitionTemperature) return constant(0);
  const [top, width, depth] = [band.to, band.to.minus(band.from), band.heat.over(capacity)].map((each) =>
    cell.at(each),
  );
  const extra = transport((face) => {
    const widths = face.minus(top).over(width.max(1e-300));
    // It fades out for a band too narrow to be resolved.
    return widths.min(constant(2).minus(widths)).max(0).times(depth);
  });
  const left = cell.enthalpyAt(top).minus(cell.state.enthalpy);
  return where(
    top.atLeast(cell.at(ignitionTemperature)),
    where(left.above(0), extra.min(left.over(timeStep.times(2))), 0),
    0,
  );
}

/** The cells that the wind crosses each second: the Courant number per unit time step. */
export function courantRate(cell: Cell): Formula {
  const { equations, grid } = cell.space;
  return sum(grid.spacing.map((spacing, axis) => cell.at(equations.velocity[axis]).abs().over(spacing)));
}
