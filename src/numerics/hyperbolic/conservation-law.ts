/** Hyperbolic systems by finite volumes: minmod slopes of the primitive variables, and an upwind flux between them. */
import { checkFunction, checkOptions } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { constant, type Formula, named, type Operand, sum } from '../../core/formula.js';
import { mapValues } from '../../core/records.js';
import { fieldOf, valueOf } from './formulas.js';
import type { FieldFormulas, Quantity, Stage, StageCell } from './system.js';

/** Options of {@link conservationLaw}. A `state` holds the primitive variables, and an axis is 0 for x and 1 for y. */
export interface ConservationLawOptions {
  /** `'transport'` by default. */
  readonly name?: string;
  /** The variables that are reconstructed at the faces, from the fields. By default the fields themselves. */
  readonly primitives?: (fields: FieldFormulas) => FieldFormulas;
  /** The fields again, from those. It goes with `primitives`. */
  readonly conserved?: (state: FieldFormulas) => FieldFormulas;
  /** Of each field that is carried. */
  readonly flux: (state: FieldFormulas, axis: number) => FieldFormulas;
  /** That of the fastest wave along an axis, in either direction, in m/s. */
  readonly waveSpeed: (state: FieldFormulas, axis: number) => Operand;
  /** The flux between two states, in place of Rusanov's. */
  readonly riemann?: (low: FieldFormulas, high: FieldFormulas, axis: number) => FieldFormulas;
  /** The state beyond an open edge, where `outward` is −1 or 1. By default that inside. */
  readonly outside?: (state: FieldFormulas, axis: number, outward: number) => FieldFormulas;
  /** The mirror image of a state in a wall. Walls need it. */
  readonly reflected?: (state: FieldFormulas, axis: number) => FieldFormulas;
  /**
   * For flow through a solid: the share φ of the volume that is open. States and fluxes are then those within the
   * pores, and the `pressure` in the flux of each momentum gives the source p ∇φ, so that rest stays rest.
   */
  readonly pores?: {
    readonly share: Quantity;
    readonly pressure: (state: FieldFormulas, axis: number) => FieldFormulas;
  };
}

/** The step is a quarter of the time that the fastest wave takes through a cell, which keeps Euler's method positive in 2D. */
const courantNumber = 0.25;

function minmod(a: Formula, b: Formula): Formula {
  return a.min(b).max(a.max(b).min(0));
}

/** The stage ∂U/∂t + ∇·F(U) = 0. It is of second order in space where the solution is smooth, and of first in time. */
export function conservationLaw(options: ConservationLawOptions): Stage {
  const label = 'conservationLaw';
  checkOptions(label, options, [
    'name',
    'primitives',
    'conserved',
    'flux',
    'waveSpeed',
    'riemann',
    'outside',
    'reflected',
    'pores',
  ]);
  const same = (state: FieldFormulas): FieldFormulas => state;
  const {
    name = 'transport',
    primitives = same,
    conserved = same,
    outside = same,
    flux,
    waveSpeed,
    reflected,
    pores,
  } = options;
  for (const [key, value] of Object.entries({ flux, waveSpeed })) checkFunction(`${label}: ${key}`, value);
  if (options.primitives !== undefined || options.conserved !== undefined)
    for (const key of ['primitives', 'conserved'] as const) checkFunction(`${label}: ${key}`, options[key]);

  const rusanov = (low: FieldFormulas, high: FieldFormulas, axis: number): FieldFormulas => {
    const speed = constant(waveSpeed(low, axis)).max(waveSpeed(high, axis));
    const before = conserved(low);
    const after = conserved(high);
    const leaving = flux(high, axis);
    return mapValues(flux(low, axis), (entering, key) =>
      constant(entering)
        .plus(leaving[key])
        .minus(speed.times(fieldOf(name, after, key).minus(before[key])))
        .times(0.5),
    );
  };
  const { riemann = rusanov } = options;

  /** What leaves a cell along an axis, for each m of its width. */
  function outflow(cell: StageCell, state: FieldFormulas, open: Formula, axis: number): FieldFormulas {
    const at = (value: Formula, offset: number): Formula => cell.neighbour(value, axis, offset);
    const halfSlope = (value: Formula, offset: number): Formula =>
      minmod(
        at(value, offset).minus(at(value, offset - 1)),
        at(value, offset + 1).minus(at(value, offset)),
      ).times(0.5);
    const low = mapValues(state, (value) => value.plus(halfSlope(value, 0)));
    const high = mapValues(state, (value) => at(value, 1).minus(halfSlope(value, 1)));
    const faces = cell.keep(riemann(low, high, axis));
    const pressure = pores?.pressure(state, axis) ?? {};
    const throughFace = (side: number): FieldFormulas => {
      const kind = cell.edge(axis, side);
      const outward = 2 * side - 1;
      if (kind === 'insulated' && !reflected)
        throw invalid(`${label}: reflected`, 'given if the grid has a wall', undefined);
      const beyond = {
        ...state,
        ...(kind === 'insulated' ? reflected?.(state, axis) : outside(state, axis, outward)),
      };
      const atEdge = side ? riemann(state, beyond, axis) : riemann(beyond, state, axis);
      const share = open.plus(at(open, outward)).times(0.5);
      const inside = mapValues(faces, (value) => at(value, side - 1));
      // Every cell first takes the flux that its neighbours' arrays hold, which those at an edge then put right.
      const scale = share.times(cell.timeStep, outward / cell.spacing[axis]);
      if (kind !== 'periodic')
        cell.addAtEdge(
          axis,
          side,
          mapValues(inside, (value, key) => value.minus(atEdge[key]).times(scale)),
        );
      // With the pressure taken off here, its flux and p ∇φ share the faces' φ, and cancel exactly at rest.
      return mapValues(inside, (value, key) => value.minus(pressure[key] ?? 0).times(share));
    };
    const entering = throughFace(0);
    const leaving = throughFace(1);
    return mapValues(leaving, (value, key) => value.minus(entering[key]).over(cell.spacing[axis]));
  }

  return {
    name,
    terms(fields) {
      const state = primitives(fields);
      const open = valueOf(pores?.share ?? 1, fields);
      const pushes = ['pores.dx', 'pores.dy'].flatMap((slope, axis) =>
        Object.entries(
          mapValues(pores?.pressure(state, axis) ?? {}, (pressure) => pressure.times(named(slope))),
        ),
      );
      return {
        fluxes: [0, 1].map((axis) => mapValues(flux(state, axis), (value) => open.times(value))),
        sources: Object.fromEntries(pushes),
      };
    },
    rate: (fields, spacing) =>
      spacing.reduce(
        (rate, width, axis) =>
          rate.max(constant(waveSpeed(primitives(fields), axis)).over(courantNumber * width)),
        constant(0),
      ),
    step(cell) {
      const { fields, spacing, timeStep } = cell;
      if (spacing.length === 0) return {};
      const { '@open': open, ...state } = cell.keep({
        ...primitives(fields),
        '@open': valueOf(pores?.share ?? 1, fields),
      });
      const flows = spacing.map((_, axis) => outflow(cell, state, open, axis));
      const carried = [...new Set(flows.flatMap((flow) => Object.keys(flow)))];
      return Object.fromEntries(
        carried.map((key) => [
          key,
          fieldOf(name, fields, key).minus(sum(flows.map((flow) => flow[key] ?? 0)).times(timeStep)),
        ]),
      );
    },
  };
}
