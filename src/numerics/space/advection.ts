import type { Range } from '../../core/checks.js';
import { constant, type Formula, isZero, sum, where } from '../../core/formula.js';
import type { Transport } from '../../core/transport.js';
import { isUniform, shared, shift } from '../kernel/stencil.js';
import { type Axis, componentAlong, varying, type VaryingAxis } from './axes.js';
import { type Cell, isVaried, type MovingQuantity } from './cell.js';
import type { Surrounded } from './differences.js';
import { withEdgeFaces, withFixedEdges } from './edges.js';
import { arithmeticMean, sidesOfFace } from './faces.js';
import { timeStep } from './inputs.js';
import { reconstruct } from './weno.js';

/** What is carried, given the value at a face. */
type CarriedValue = (face: Formula) => Formula;

/** The velocity through each cell's low face. */
function faceVelocity(cell: Cell, transport: Transport, axis: Axis): Formula {
  return arithmeticMean(sidesOfFace(cell.frozen, componentAlong(transport.velocity, axis), axis));
}

/**
 * A face's value, held within the bounds of its field, and to twice the upwind cell's distance from each. Then a step
 * at a Courant number of ½ cannot take that cell beyond them, as WENO alone would at a sharp edge.
 */
function bounded(face: Formula, upwind: Formula, { minimum, maximum }: Range): Formula {
  if (face === upwind) return face;
  const low = minimum === undefined ? face : face.min(upwind.times(2).minus(minimum)).max(minimum);
  return maximum === undefined ? low : low.max(upwind.times(2).minus(maximum)).min(maximum);
}

/** A value at each cell's low face, as the cells before it and as those after it give it. */
function reconstructed({ space }: Cell, value: Formula, axis: number, range: Range): Formula[] {
  const from = (first: number, way: number): Formula => {
    const upwind = shift(value, axis, first);
    const face = reconstruct(space.scheme, (offset) =>
      offset === 0 ? upwind : shift(value, axis, first + way * offset),
    );
    return bounded(face, upwind, range);
  };
  return [from(-1, 1), from(0, -1)];
}

/** The same for a field, which has its fixed value where it comes in over such an edge. */
export function faceValuesFrom(
  cell: Cell,
  { edges, surroundings, range }: Surrounded,
  axis: number,
): Formula[] {
  return reconstructed(cell, surroundings, axis, range).map((face, side) =>
    withEdgeFaces(cell.space, edges, axis, face, (edge, high) =>
      typeof edge === 'string' || Number(high) !== side ? face : shift(surroundings, axis, side - 1),
    ),
  );
}

/** What the wind carries through each cell's low face. `datum` is the value that holds none of the quantity. */
function faceValue(
  cell: Cell,
  { edges, transport }: MovingQuantity,
  axis: number,
  velocity: Formula,
  carried: Formula,
  datum: Formula,
): Formula {
  const [fromLow, fromHigh] = reconstructed(cell, carried, axis, transport.range);
  // In calm air the face carries nothing, but the slope by the wind should favour neither side.
  const upwind = cell.space.varied
    ? where(velocity, fromLow, where(velocity.negate(), fromHigh, fromLow.plus(fromHigh).times(0.5)))
    : where(velocity.atLeast(0), fromLow, fromHigh);
  return withEdgeFaces(cell.space, edges, axis, upwind, (edge, high) => {
    if (edge === 'insulated') return datum;
    if (typeof edge === 'string') return upwind;
    return high
      ? where(velocity.atLeast(0), upwind, carried)
      : where(velocity.above(0), shift(carried, axis, -1), upwind);
  });
}

/** What the wind carries through each cell's low faces. */
interface Carriage {
  readonly faces: readonly (VaryingAxis & { readonly velocity: Formula; readonly face: Formula })[];
  /** The value at a face that holds none of the quantity. */
  readonly datum: Formula;
  readonly capacity: Formula;
  /** Whether the values at the faces include the capacity. */
  readonly asAmount: boolean;
}

function carriageOf(cell: Cell, transport: Transport): Carriage {
  const { name, variable, conservative, carriesEnthalpy } = transport;
  const quantity = cell.quantity(transport);
  const { surroundings, variableAt } = quantity;
  const capacity = cell.at(transport.capacity, { [name]: surroundings });
  const offset = cell.at(transport.datum);
  // Where the fuel bed varies, only the heat itself is conserved from cell to cell.
  const asAmount = conservative && !(isUniform(capacity) && isUniform(offset));
  let carried = surroundings;
  if (asAmount) carried = shared(capacity.times(surroundings.minus(offset)));
  if (carriesEnthalpy)
    carried = shared(withFixedEdges(cell.space, quantity.edges, cell.state[variable], variableAt));
  const datum = asAmount ? constant(0) : offset;
  const faces = varying(cell.space.axes).map((axis) => {
    const velocity = faceVelocity(cell, transport, axis);
    const value = isZero(velocity)
      ? velocity
      : faceValue(cell, quantity, axis.along, velocity, carried, datum);
    const mayBeSkipped = isUniform(velocity) && !isVaried(cell.space, velocity);
    return {
      ...axis,
      velocity,
      face: shared(mayBeSkipped ? where(velocity.abs().above(0), value, 0) : value),
    };
  });
  return { faces, datum, capacity, asAmount };
}

/**
 * What the wind takes through each cell's low face: capacity × variable × m/s. It is zero where the advection conserves
 * nothing, as v·∇u does not in a wind or a fuel bed that varies.
 */
export function advectionFlux(cell: Cell, transport: Transport, axis: number): Formula {
  const { faces, datum, capacity, asAmount } = carriageOf(cell, transport);
  const { velocity, face } = faces[axis];
  if (transport.conservative) return velocity.times(face.minus(datum), asAmount ? 1 : capacity);
  const level: CarriedValue = transport.carriesEnthalpy
    ? (value) => value
    : cell.quantity(transport).variableAt;
  const conserves = [capacity, level(timeStep), ...faces.map((each) => each.velocity)].every(isUniform);
  return conserves ? velocity.times(level(face), capacity) : constant(0);
}

/** The rate at which advection changes the variable of a quantity. For the enthalpy, it is in K/s. */
export function advectionRate(cell: Cell, transport: Transport): Formula {
  const { name, variable, conservative, carriesEnthalpy } = transport;
  const quantity = cell.quantity(transport);
  const { variableAt } = quantity;
  const { faces, datum, capacity, asAmount } = carriageOf(cell, transport);
  const inflow = (level: CarriedValue, pivot: Formula): Formula =>
    sum(
      faces.map(({ velocity, face, spacing, along: axis }) => {
        const low = level(face);
        const high = level(shift(face, axis, 1));
        if (isUniform(velocity)) return low.minus(high).times(velocity.over(spacing));
        const outflow = shift(velocity, axis, 1).times(high.minus(pivot));
        return velocity.times(low.minus(pivot)).minus(outflow).over(spacing);
      }),
    );

  if (conservative) return inflow((value) => value, datum).over(asAmount ? capacity : 1);
  if (carriesEnthalpy || name === variable) return inflow((value) => value, cell.state[variable]);
  // The cell's own enthalpy at the face temperatures gives the chain rule c_apparent v·∇T, in a form that cannot
  // overshoot a narrow band of latent heat.
  return inflow(variableAt, variableAt(quantity.value)).plus(
    pointwiseExtra(cell, (beyond) => inflow(beyond, constant(0))),
  );
}

/**
 * With the pointwise switch a cell is wet as a whole until it ignites, as in the papers, so a band of latent heat that
 * ends at ignition also covers a face that is hotter. This adds that part, but never enough to leave the band.
 */
function pointwiseExtra(cell: Cell, transport: (level: CarriedValue) => Formula): Formula {
  const { equations, ignition } = cell.space;
  const { latentHeat, ignitionTemperature, capacity } = equations;
  const band = latentHeat.at(-1);
  if (ignition !== 'pointwise' || !band || !ignitionTemperature) return constant(0);
  const top = cell.at(band.to);
  const width = cell.at(band.to.minus(band.from));
  const depth = cell.at(band.heat.over(capacity));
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
export function courantRate(cell: Cell, transport: Transport): Formula {
  const speedAlong = (axis: Axis): Formula => {
    const velocity = componentAlong(transport.velocity, axis);
    if (cell.gradientsIn(velocity).length === 0) return cell.at(velocity).abs();
    // A gradient may be steep at both faces of a cell, and zero at its centre.
    const low = faceVelocity(cell, transport, axis).abs();
    return low.max(shift(low, axis.along ?? 0, 1));
  };
  return sum(cell.space.axes.map((axis) => speedAlong(axis).over(axis.spacing)));
}
