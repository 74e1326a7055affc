import { inRanges, type Steps } from '../../core/steps.js';

/** Enough to smooth the seams between the rings of a gap some ten cells wide. */
const sweeps = 100;

/**
 * Replaces each NaN by a smooth continuation of the values around it. Gaps are filled ring by ring with the mean of
 * their known neighbours, and then relaxed towards Laplace's equation, which makes no new peaks and no cliffs.
 *
 * @param depth How many rings are needed. Cells beyond them become 0.
 */
export function* fillSmoothly(values: Float64Array, columns: number, depth = Infinity): Steps<void> {
  const neighbour = (cell: number, side: number): number => {
    if (side === 0) return cell % columns > 0 ? cell - 1 : -1;
    if (side === 1) return cell % columns < columns - 1 ? cell + 1 : -1;
    return side === 2 ? cell - columns : cell + columns < values.length ? cell + columns : -1;
  };
  /** Of the neighbours that are known; NaN if none is. */
  const meanAround = (cell: number): number => {
    let total = 0;
    let count = 0;
    for (let side = 0; side < 4; side++) {
      const other = neighbour(cell, side);
      if (other < 0 || Number.isNaN(values[other])) continue;
      total += values[other];
      count++;
    }
    return total / count;
  };
  // The cells of the gaps, ring after ring.
  const queue = new Int32Array(values.length);
  const isQueued = new Uint8Array(values.length);
  let length = 0;
  const enqueue = (cell: number): void => {
    if (cell < 0 || isQueued[cell] || !Number.isNaN(values[cell])) return;
    isQueued[cell] = 1;
    queue[length++] = cell;
  };
  const each = (count: number, visit: (index: number) => void): Steps<void> =>
    inRanges(count, (from, to) => {
      for (let index = from; index < to; index++) visit(index);
    });

  yield* each(
    values.length,
    (cell) => Number.isNaN(values[cell]) && !Number.isNaN(meanAround(cell)) && enqueue(cell),
  );
  let filled = 0;
  for (let rings = 0; filled < length && rings < depth; rings++) {
    const ring = queue.subarray(filled, length);
    const means = new Float64Array(length - filled);
    filled = length;
    yield* each(ring.length, (index) => (means[index] = meanAround(ring[index])));
    yield* each(ring.length, (index) => (values[ring[index]] = means[index]));
    yield* each(4 * ring.length, (index) => enqueue(neighbour(ring[index >> 2], index & 3)));
  }
  for (let sweep = 0; sweep < sweeps; sweep++) {
    yield* inRanges(filled, (from, to) => {
      for (let index = from; index < to; index++) values[queue[index]] = meanAround(queue[index]);
    });
  }
  if (filled < length || filled === 0)
    yield* each(values.length, (cell) => {
      if (Number.isNaN(values[cell])) values[cell] = 0;
    });
}
