/** The patches of an ignition, as a solver on cells takes them. */
import { cellCount, type Grid } from '../../core/grid.js';
import { createReader, sample } from '../../core/sample.js';
import type { Coefficient } from '../../core/shapes.js';
import type { IgnitionPatch } from './patch.js';

/** More patches are looked up row by row, since every cell would be tested against each of some nested shapes. */
const mostShapes = 32;

/** The test of whether a point is in any patch. It is quick for one point after another along a row. */
function containment(patches: readonly IgnitionPatch[]): (x: number, y: number) => boolean {
  let row = NaN;
  let spans: [number, number][] = [];
  return (x, y) => {
    if (y !== row) spans = patches.flatMap((patch) => patch.spansAt(y));
    row = y;
    return spans.some(([from, to]) => x >= from && x <= to);
  };
}

/** A coefficient as a function of place. A map gives the value of the cell that the place is in. */
function byPlace(label: string, value: Coefficient, grid: Grid): (x: number, y: number) => number {
  const read = createReader(label, value, grid);
  const indexAlong = (axis: number, place: number): number =>
    Math.min(grid.cells[axis] - 1, Math.max(0, Math.floor((place - grid.origin[axis]) / grid.spacing[axis])));
  return (x, y) =>
    read(x, y, indexAlong(0, x) + (grid.cells.length > 1 ? grid.cells[0] * indexAlong(1, y) : 0));
}

/** One value in the patches, and a checked coefficient elsewhere. Discs and rectangles stay shapes, which levels resolve exactly. */
export function withinPatches(
  label: string,
  patches: readonly IgnitionPatch[],
  { inside, outside, grid }: { inside: number; outside: Coefficient; grid: Grid },
): Coefficient {
  const outlines = patches.flatMap(({ outline }) => outline ?? []);
  if (outlines.length === patches.length && outlines.length <= mostShapes)
    return outlines.reduce<Coefficient>((rest, outline) => ({ ...outline, inside, outside: rest }), outside);
  const contains = containment(patches);
  const elsewhere = byPlace(label, outside, grid);
  return (x, y) => (contains(x, y) ? inside : elsewhere(x, y));
}

/** The cells whose centres lie in any patch. */
export function cellsWithin(patches: readonly IgnitionPatch[], grid: Grid): number[] {
  const isLit = sample('ignition', withinPatches('ignition', patches, { inside: 1, outside: 0, grid }), grid);
  const cells: number[] = [];
  for (let cell = 0; cell < cellCount(grid); cell++) if (isLit[cell]) cells.push(cell);
  return cells;
}
