import { namesIn, nodesOf, substitute } from '../../core/algebra.js';
import { constant, type Formula, isZero, named, sum, where } from '../../core/formula.js';
import { isUniform, shared, shift } from '../kernel/stencil.js';
import type { Cell } from './cell.js';
import { withEdgeFaces } from './edges.js';

const [own, other] = [named('@own'), named('@other')];

/**
 * The conductivity at each cell's low face. Over the two temperatures it is the arithmetic mean, so that heat
 * enters a cell whose k(T) is zero. Over the two materials it is the harmonic mean, so that none crosses an insulator.
 */
function faceConductivity(cell: Cell, axis: number): Formula {
  const { conductivity } = cell.space.equations;
  const at = (temperature: Formula): Formula => cell.at(conductivity, { temperature });
  const here = namesIn(conductivity).has('temperature') ? at(own).plus(at(other)).times(0.5) : at(own);
  const there = shift(here, axis, -1);
  const mean = isUniform(here) ? here : here.times(there, 2).over(here.plus(there).max(1e-300));
  return substitute(mean, {
    [own.name]: cell.surroundings,
    [other.name]: shift(cell.surroundings, axis, -1),
  });
}

/**
 * When one parameter's being zero makes the conductivity uniform, as an optical length's does: the test for that,
 * and the conductivity then. Kernels hold both forms, so that changing the parameter needs no new kernel.
 */
function uniformCase(cell: Cell): { varies: Formula; conductivity: Formula } | undefined {
  const conductivity = cell.at(cell.space.equations.conductivity);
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

/** A fixed edge is half a cell away, so its face conducts twice as well. */
function doubledAtFixedEdges(cell: Cell, axis: number, flux: Formula): Formula {
  return withEdgeFaces(cell.space.grid, axis, flux, (boundary) =>
    typeof boundary === 'number' ? flux.times(2) : flux,
  );
}

/** The rate of change of the enthalpy from conduction, in K/s. */
export function conductionRate(cell: Cell): Formula {
  const { equations, grid } = cell.space;
  if (isZero(equations.conductivity)) return constant(0);
  const { surroundings } = cell;
  const capacity = cell.at(equations.capacity);
  const rise = (axis: number): Formula =>
    doubledAtFixedEdges(cell, axis, surroundings.minus(shift(surroundings, axis, -1)));
  const divergence = (flux: (axis: number) => Formula, factor: Formula): Formula =>
    sum(
      grid.spacing.map((spacing, axis) => {
        const low = flux(axis);
        return shift(low, axis, 1)
          .minus(low)
          .times(factor.over(spacing ** 2));
      }),
    );
  const laplacian = (conductivity: Formula): Formula => divergence(rise, conductivity.over(capacity));
  const general = (when?: Formula): Formula =>
    divergence(
      (axis) => shared(faceConductivity(cell.frozen, axis).times(rise(axis)), when),
      constant(1).over(capacity),
    );

  const conductivity = cell.at(equations.conductivity);
  if (isUniform(conductivity)) return laplacian(conductivity);
  const special = uniformCase(cell);
  return special
    ? where(special.varies, general(special.varies), laplacian(special.conductivity))
    : general();
}

/** The share of its excess heat that a cell loses to its neighbours each second. */
export function exchangeRate(cell: Cell): Formula {
  const { equations, grid } = cell.space;
  const total = (face: (axis: number) => Formula): Formula =>
    sum(
      grid.spacing.map((spacing, axis) =>
        face(axis)
          .plus(shift(face(axis), axis, 1))
          .over(spacing ** 2),
      ),
    );
  const general = total((axis) => faceConductivity(cell, axis));
  const special = uniformCase(cell);
  const conductance = special
    ? where(
        special.varies,
        general,
        total(() => special.conductivity),
      )
    : general;
  return conductance.over(cell.at(equations.capacity));
}
