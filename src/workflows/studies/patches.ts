/** Where the patches of an ignition lie, and how a member moves them. */
import type { BurntPatch } from '../../core/burnt-patch.js';
import { checkNumber } from '../../core/checks.js';
import type { Member } from './subject.js';

export type BurntPatches = BurntPatch | readonly BurntPatch[];

export function isMoved({ x, y }: Member): boolean {
  return x !== undefined || y !== undefined;
}

/** What takes a point along, as `from` goes to the member's `x` and `y`. */
export function displacement(
  from: readonly number[],
  member: Member,
): (point: readonly number[]) => number[] {
  const to = from.map((value, axis) => checkNumber(`${'xy'[axis]} (in m)`, member['xy'[axis]] ?? value));
  return (point) => from.map((value, axis) => point[axis] - value + to[axis]);
}

/** The middle of the box around the centres and corners of a checked ignition. */
export function middleOf(ignition: BurntPatches): number[] {
  const points = [ignition].flat().flatMap((patch) => ('polygon' in patch ? patch.polygon : [patch.center]));
  return Array.from(points[0], (first, axis) => {
    const low = points.reduce((least, point) => Math.min(least, point[axis]), first);
    const high = points.reduce((most, point) => Math.max(most, point[axis]), first);
    return (low + high) / 2;
  });
}

export function movedPatches(ignition: BurntPatches, member: Member): BurntPatches {
  if (!isMoved(member)) return ignition;
  const shift = displacement(middleOf(ignition), member);
  return [ignition]
    .flat()
    .map((patch) =>
      'polygon' in patch
        ? { ...patch, polygon: patch.polygon.map(shift), holes: patch.holes?.map((hole) => hole.map(shift)) }
        : { ...patch, center: shift(patch.center) },
    );
}
