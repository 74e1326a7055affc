/** The tiles that a convolution can reach from a disturbed one, within a single step. */
import type { Storage } from './storage.js';

/**
 * A source that starts during a step is felt in that same step as far as this share of its kernel. The rest follows
 * from the next step on.
 */
const promptShare = 1 - 1e-4;

/** Marks all within some places of a mark, along each of some lines. Its cost does not depend on how far that is. */
function widen(marks: Uint8Array, length: number, step: number, reach: number, isPeriodic: boolean): void {
  const line = new Uint8Array(length);
  const rounds = isPeriodic ? 2 : 1;
  for (let index = 0; index < marks.length / length; index++) {
    const first = step === 1 ? index * length : index;
    for (let place = 0; place < length; place++) line[place] = marks[first + place * step];
    for (const isBackwards of [false, true]) {
      for (let count = 0, since = Infinity; count < rounds * length; count++) {
        const place = isBackwards ? length - 1 - (count % length) : count % length;
        since = line[place] ? 0 : since + 1;
        if (since <= reach) marks[first + place * step] = 1;
      }
    }
  }
}

/** A function that adds to some marked tiles all that they reach. There are so many along each axis. */
export function createWidening(
  { space, workspace }: Storage,
  [across, along]: readonly number[],
  periodic: readonly boolean[],
): (marks: Uint8Array) => void {
  const reaches = [workspace.tileWidth, workspace.blockHeight].map((size, axis) => {
    // One convolution may be the source of another.
    const cells = space.convolutions.map(({ convolver }) => convolver.cellsHolding(promptShare, axis));
    return Math.ceil(cells.reduce((total, each) => total + each, 0) / size);
  });
  return (marks) => {
    widen(marks, across, 1, reaches[0], periodic[0]);
    if (along > 1) widen(marks, along, across, reaches[1], periodic[1]);
  };
}
