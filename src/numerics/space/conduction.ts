import { nodesOf, substitute } from '../../core/algebra.js';
import { constant, type Formula, isZero, sum, where } from '../../core/formula.js';
import { alongNormal, isIsotropic } from '../../core/tensor.js';
import type { Transport } from '../../core/transport.js';
import { isUniform, shared, shift } from '../kernel/stencil.js';
import { type Axis, varying, type VaryingAxis } from './axes.js';
import { type Cell, isVaried } from './cell.js';
import { crossConductance, crossConduction, hasCrossTerms } from './cross-conduction.js';
import { riseAtFace } from './differences.js';
import { harmonicMean, sidesOfFace } from './faces.js';

/**
 * The conductivity across each cell's low face. Over the quantity's two values it is the arithmetic mean, so that heat
 * enters a cell whose k(T) is zero. Over the two materials it is the harmonic mean, so that none crosses an insulator.
 */
function faceConductivity(cell: Cell, transport: Transport, axis: Axis): Formula {
  return harmonicMean(
    sidesOfFace(cell, alongNormal(transport.conductivity, axis.direction), axis, transport),
  );
}

/**
 * When one parameter's being zero makes a conductivity uniform, as an optical length's does: the test for that,
 * and the conductivity then. Kernels hold both forms, so that changing the parameter needs no new kernel.
 */
function uniformCase(conductivity: Formula): { varies: Formula; conductivity: Formula } | undefined {
  if (isUniform(conductivity)) return undefined;
  const cases = nodesOf(conductivity)
    .filter((node) => node.operation === 'symbol' && isUniform(node))
    .map((node) => ({ size: node.abs(), without: substitute(conductivity, { [node.name]: 0 }) }))
    .filter(({ without }) => isUniform(without));
  if (cases.length === 0) return undefined;
  return {
    varies: cases.reduce((least, { size }) => least.min(size), constant(1)).above(0),
    conductivity: cases.reduce((other, { size, without }) => where(size, other, without), cases[0].without),
  };
}

/** Adds up a term over the groups of axes that have one conductivity, which it is given as the cell sees it. */
function overAxes<Kind extends Axis>(
  cell: Cell,
  { conductivity }: Transport,
  axes: readonly Kind[],
  term: (group: readonly Kind[], conductivity: Formula) => Formula,
): Formula {
  const groups = isIsotropic(conductivity) ? [axes] : axes.map((axis) => [axis]);
  return sum(groups.map((group) => term(group, cell.at(alongNormal(conductivity, group[0].direction)))));
}

/** The rate at which diffusion changes the variable of a quantity. For the enthalpy, it is in K/s. */
export function conductionRate(cell: Cell, transport: Transport): Formula {
  const capacity = cell.at(transport.capacity);
  const rise = ({ along }: VaryingAxis): Formula => riseAtFace(cell.space, cell.quantity(transport), along);
  const divergence = (axes: readonly VaryingAxis[], flux: typeof rise, factor: Formula): Formula =>
    sum(
      axes.map((axis) => {
        const low = flux(axis);
        return shift(low, axis.along, 1)
          .minus(low)
          .times(factor.over(axis.spacing.times(axis.spacing)));
      }),
    );
  const all = varying(cell.space.axes);
  const direct = overAxes(cell, transport, all, (axes, conductivity) => {
    if (isZero(conductivity)) return conductivity;
    const laplacian = (uniform: Formula): Formula => divergence(axes, rise, uniform.over(capacity));
    const general = (when?: Formula): Formula =>
      divergence(
        axes,
        (axis) => shared(faceConductivity(cell.frozen, transport, axis).times(rise(axis)), when),
        constant(1).over(capacity),
      );
    if (isUniform(conductivity)) return laplacian(conductivity);
    const special = uniformCase(conductivity);
    return special && !isVaried(cell.space, special.varies)
      ? where(special.varies, general(special.varies), laplacian(special.conductivity))
      : general();
  });
  // An implicit step solves for five points, and takes the cross terms from the frozen state.
  if (cell !== cell.frozen || !hasCrossTerms(transport, all)) return direct;
  const cross = (axis: VaryingAxis): Formula =>
    shared(crossConduction(cell, transport, axis).times(axis.spacing));
  return direct.plus(divergence(all, cross, constant(1).over(capacity)));
}

/** What diffuses through each cell's low face, away from the edges: capacity × variable × m/s. */
export function conductionFlux(cell: Cell, transport: Transport, axis: VaryingAxis): Formula {
  const { surroundings } = cell.quantity(transport);
  const drop = shift(surroundings, axis.along, -1).minus(surroundings);
  const direct = faceConductivity(cell, transport, axis).times(drop).over(axis.spacing);
  return hasCrossTerms(transport, cell.space.axes)
    ? direct.minus(crossConduction(cell, transport, axis))
    : direct;
}

/** The share of its excess that a cell loses to its neighbours each second. */
export function exchangeRate(cell: Cell, transport: Transport): Formula {
  const direct = overAxes(cell, transport, cell.space.axes, (axes, conductivity) => {
    const total = (face: (axis: Axis) => Formula): Formula =>
      sum(
        axes.map((axis) => {
          const low = face(axis);
          return low.plus(shift(low, axis.along ?? 0, 1)).over(axis.spacing.times(axis.spacing));
        }),
      );
    const general = total((axis) => faceConductivity(cell, transport, axis));
    const special = uniformCase(conductivity);
    return special
      ? where(
          special.varies,
          general,
          total(() => special.conductivity),
        )
      : general;
  });
  return direct.plus(crossConductance(cell, transport)).over(cell.at(transport.capacity));
}
