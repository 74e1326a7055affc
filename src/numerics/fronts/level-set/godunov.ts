import type { NormalSpeed } from '../law.js';

/** Slopes that differ by more than this are a kink, between whose sides H may have an extreme. It is 20° of turn. */
const kinkWidth = 0.35;

/** H(p) = |p| F(p/|p|). */
function hamiltonian(speed: NormalSpeed, east: number, north: number): number {
  const length = Math.sqrt(east * east + north * north);
  return length > 0 ? length * speed(east / length, north / length) : 0;
}

/** The sample `index` of `count` + 1 from one slope to another. One more, at index −1, is the flattest slope. */
function between(from: number, to: number, index: number, count: number): number {
  return index < 0 ? 0 : from + ((to - from) * index) / count;
}

/**
 * Godunov's Hamiltonian, from the slopes on the four sides of a cell (Osher and Shu, 1991). Along each axis it is the
 * least H between the two slopes if they open like a valley, and the greatest if they close like a ridge. The extremes
 * are found by sampling, so H need be neither smooth nor convex.
 */
export function godunov(
  speed: NormalSpeed,
  west: number,
  east: number,
  south: number,
  north: number,
): number {
  const columns = Math.ceil(Math.abs(east - west) / kinkWidth) || 1;
  const rows = Math.ceil(Math.abs(north - south) / kinkWidth) || 1;
  const signX = west <= east ? 1 : -1;
  const signY = south <= north ? 1 : -1;
  const firstRow = south * north < 0 ? -1 : 0;
  let outer = Infinity;
  for (let column = west * east < 0 ? -1 : 0; column <= columns; column++) {
    const slopeX = between(west, east, column, columns);
    let inner = Infinity;
    for (let row = firstRow; row <= rows; row++)
      inner = Math.min(inner, signY * hamiltonian(speed, slopeX, between(south, north, row, rows)));
    outer = Math.min(outer, signX * signY * inner);
  }
  return signX * outer;
}
