/** The patches of an ignition, as a solver on cells takes them. */
import { finiteRange } from '../../core/display.js';
import { describe, type Warning } from '../../core/errors.js';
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
export function byPlace(label: string, value: Coefficient, grid: Grid): (x: number, y: number) => number {
  const read = createReader(label, value, grid);
  const indexAlong = (axis: number, place: number): number =>
    Math.min(grid.cells[axis] - 1, Math.max(0, Math.floor((place - grid.origin[axis]) / grid.spacing[axis])));
  return (x, y) =>
    read(x, y, indexAlong(0, x) + (grid.cells.length > 1 ? grid.cells[0] * indexAlong(1, y) : 0));
}

/** One checked coefficient in the patches, and another elsewhere. Discs and rectangles stay shapes, which levels resolve exactly. */
export function withinPatches(
  label: string,
  patches: readonly IgnitionPatch[],
  { inside, outside, grid }: { inside: Coefficient; outside: Coefficient; grid: Grid },
): Coefficient {
  const outlines = patches.flatMap(({ outline }) => outline ?? []);
  if (outlines.length === patches.length && outlines.length <= mostShapes)
    return outlines.reduce<Coefficient>((rest, outline) => ({ ...outline, inside, outside: rest }), outside);
  const contains = containment(patches);
  const within = byPlace(label, inside, grid);
  const elsewhere = byPlace(label, outside, grid);
  return (x, y) => (contains(x, y) ? within : elsewhere)(x, y);
}

/** The cells whose centres lie in any patch. */
export function cellsWithin(patches: readonly IgnitionPatch[], grid: Grid): number[] {
  const isLit = sample('ignition', withinPatches('ignition', patches, { inside: 1, outside: 0, grid }), grid);
  const cells: number[] = [];
  for (let cell = 0; cell < cellCount(grid); cell++) if (isLit[cell]) cells.push(cell);
  return cells;
}

/** Whether a patch covers the centre of any cell, once the grid's cells have been halved so many times. */
function coversCentre(patch: IgnitionPatch, grid: Grid, halvings: number): boolean {
  const [columns, rows = 1] = grid.cells.map((count) => count * 2 ** halvings);
  const [width, height] = grid.spacing.map((spacing) => spacing / 2 ** halvings);
  const [west, south] = grid.origin;
  const coversOn = (y: number): boolean =>
    patch.spansAt(y).some(([from, to]) => {
      const first = Math.max(0, Math.ceil((from - west) / width - 0.5));
      return first < columns && west + (first + 0.5) * width <= to;
    });
  if (grid.cells.length === 1) return coversOn(0);
  const [low, high] = finiteRange(patch.rings(height)[0].y);
  const last = Math.min(rows - 1, Math.ceil((high - south) / height));
  for (let row = Math.max(0, Math.floor((low - south) / height) - 1); row <= last; row++)
    if (coversOn(south + (row + 0.5) * height)) return true;
  return false;
}

/** Warns of patches that fall between the centres of the cells, and so light nothing. */
export function lostPatchWarnings(patches: readonly IgnitionPatch[], grid: Grid, halvings = 0): Warning[] {
  const lost = patches.filter((patch) => !coversCentre(patch, grid, halvings));
  if (lost.length === 0) return [];
  const { saved } = lost[0];
  const place = describe('center' in saved ? saved.center : saved.polygon[0]);
  const others = lost.length > 1 ? `, and nor do ${lost.length - 1} more` : '';
  const message = `The ignition at ${place} covers the centre of no cell, so it lights nothing${others}. Make it wider, or use smaller cells.`;
  return [{ code: 'narrow-ignition', message }];
}
