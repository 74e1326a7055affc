import { type Basis, Piece } from '../solvers/collocation.js';
import type { ZoneMode } from './medium.js';

/** What ends a zone where no switch does: the biomass falling to the front's `anchor`. */
export const byAnchor = -1;

/** A stretch of a front within which no switch flips, so that the solution is smooth. */
export interface Zone {
  readonly mode: ZoneMode;
  /** Its elements are those from `first` up to, but without, `end`. */
  readonly first: number;
  readonly end: number;
  /** The switch that flips at its end, or {@link byAnchor}. The last zone has none. */
  readonly trigger: number;
}

/**
 * A wave, or an approximation to one: a polynomial on each element of a mesh that runs from the fuel ahead into the
 * fire. The borders between zones are nodes of the mesh and move with the solution.
 */
export interface Front {
  readonly basis: Basis;
  /** Of each element, in m. */
  readonly widths: Float64Array;
  readonly zones: readonly Zone[];
  /** The variables, node after node. Each element begins with the last node of the one before. */
  readonly values: Float64Array;
  /** c, in m/s. */
  readonly speed: number;
  /** Heat that burning gives beyond the model's own, as the kelvins by which it warms the fuel. 0 for a true wave. */
  readonly boost: number;
  /** The biomass at a border that holds the front in place where no switch does. */
  readonly anchor: number;
}

/** A small change to a front, or a rate of change. */
export interface Change {
  readonly values: Float64Array;
  /** In the logarithm of the length of each zone but the first and the last. */
  readonly stretches: Float64Array;
  readonly speed: number;
  readonly boost: number;
}

export function degreeOf({ basis }: Front): number {
  return basis.nodes.length - 1;
}

export function sizeOf(front: Front): number {
  return front.values.length / (front.widths.length * degreeOf(front) + 1);
}

/** The elements as pieces along s, which is 0 at the end of the first zone. */
export function piecesOf(front: Front): Piece[] {
  const { basis, widths, values, zones } = front;
  const size = sizeOf(front);
  const stride = degreeOf(front) * size;
  // Summed outwards from the origin, where the elements are smallest.
  const starts = new Float64Array(widths.length + 1);
  for (let element = zones[0].end; element < widths.length; element++)
    starts[element + 1] = starts[element] + widths[element];
  for (let element = zones[0].end - 1; element >= 0; element--)
    starts[element] = starts[element + 1] - widths[element];
  return Array.from(
    widths,
    (width, element) =>
      new Piece(
        basis,
        starts[element],
        width,
        values.subarray(element * stride, (element + 1) * stride + size),
      ),
  );
}

export function moved(front: Front, change: Change, share: number, mostStretch = 1.5): Front {
  const values = front.values.slice();
  const widths = front.widths.slice();
  for (let index = 0; index < values.length; index++) values[index] += share * change.values[index];
  change.stretches.forEach((stretch, index) => {
    const { first, end } = front.zones[index + 1];
    const factor = Math.exp(Math.max(-mostStretch, Math.min(mostStretch, share * stretch)));
    for (let element = first; element < end; element++) widths[element] *= factor;
  });
  return {
    ...front,
    values,
    widths,
    speed: front.speed + share * change.speed,
    boost: front.boost + share * change.boost,
  };
}
