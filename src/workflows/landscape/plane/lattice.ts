/** Where the knots of a table stand: at powers of two, and wherever halving leads from there. All are exact in binary. */

/**
 * The width of the first interval on each side of zero, for what may be zero or change its sign: a velocity in m/s, a slope
 * or an angle. Other quantities have no such scale, and a width of 0.
 */
export const calmWidth = 1 / 4;

/** The widest interval that holds a value. It ends at the value if that is a power of two, such as a biomass of 1. */
export function intervalAround(value: number, firstWidth: number): [from: number, to: number] {
  const size = Math.abs(value);
  if (size === 0) return [0, 0];
  let far = 2 ** Math.ceil(Math.log2(size));
  if (far < size) far *= 2;
  const near = far <= firstWidth ? 0 : far / 2;
  far = Math.max(far, firstWidth);
  return value > 0 ? [near, far] : [-far, 0 - near];
}

/** The lowest bit of a knot that is not zero: how far it lies from the two between which it was put. */
function lowestBit(knot: number): number {
  let bit = intervalAround(Math.abs(knot), 0)[1];
  while (knot % bit !== 0) bit /= 2;
  return bit;
}

/** How often the widest interval was halved to make a knot. */
function depthOf(knot: number, firstWidth: number): number {
  if (knot === 0) return 0;
  const [from, to] = intervalAround(knot, firstWidth);
  return Math.max(0, Math.log2((to - from) / lowestBit(knot)));
}

/**
 * In m/s. Waves are followed from this tailwind down to lighter ones. Where a model has two fronts in one wind, that finds
 * the faster, as a search from nothing does.
 */
const firstVelocity = 4;

function velocityBefore(velocity: number): number | undefined {
  if (velocity === 0) return undefined;
  if (depthOf(velocity, calmWidth) > 0) return velocity + lowestBit(velocity);
  if (velocity >= firstVelocity) return undefined;
  if (velocity === -calmWidth) return 0;
  return velocity > 0 ? 2 * velocity : velocity / 2;
}

/**
 * The knot whose wave another's is solved from; none for a few, which are found from nothing. It depends on the knot alone,
 * so a table's values do not depend on the order in which they are asked for. The velocity comes first.
 */
export function knotBefore(knot: readonly number[], firstWidths: readonly number[]): number[] | undefined {
  const depths = knot.map((value, axis) => (axis === 0 ? 0 : depthOf(value, firstWidths[axis])));
  const deepest = Math.max(...depths);
  if (deepest > 0)
    return knot.map((value, axis) =>
      depths[axis] === deepest ? value - Math.sign(value) * lowestBit(value) : value,
    );
  const velocity = velocityBefore(knot[0]);
  if (velocity !== undefined) return knot.with(0, velocity);
  const odd = knot.findIndex(
    (value, axis) => axis > 0 && Math.abs(value) > firstWidths[axis] && Math.log2(Math.abs(value)) % 2 !== 0,
  );
  return odd < 0 ? undefined : knot.with(odd, knot[odd] / 2);
}
