/** Keeps the fire round a point or a line on its own side of a road. */
import type { BurntPatch } from '../../core/burnt-patch.js';
import { center, type Grid } from '../../core/grid.js';
import { cellAt, cellsAlong } from './grid-lines.js';
import { checkIgnition } from './ignition.js';

/** Patches that are lit at one time. If they only widen a point or a line, `corners` are those of that. */
export interface Kindling {
  readonly patches: readonly BurntPatch[];
  readonly corners?: readonly (readonly number[])[];
}

/** What became of it: it lies in no fuel, it was moved off ground without fuel, or it was cut off at such ground. */
export interface Confined {
  readonly patches: readonly BurntPatch[];
  readonly change?: 'lost' | 'moved' | 'cut';
}

/** The cells with fuel that patches may touch, with the distance from each centre to the nearest patch. */
function fuelNear(
  patches: readonly BurntPatch[],
  grid: Grid,
  burns: (cell: number) => boolean,
): Map<number, number> {
  const reach = Math.hypot(...grid.spacing) / 2;
  const distances = new Map<number, number>();
  for (const patch of checkIgnition('ignition', patches))
    patch.visitCells(grid, reach, (cell, distance) => {
      if (distance < (distances.get(cell) ?? reach) && burns(cell)) distances.set(cell, distance);
    });
  return distances;
}

/** Those among some cells that fire can reach from a few of them, from side to side. */
function joinedTo(
  seeds: readonly number[],
  cells: ReadonlyMap<number, unknown>,
  columns: number,
): Set<number> {
  const joined = new Set(seeds);
  for (const cell of joined) {
    const beside = [
      cell - columns,
      cell + columns,
      cell % columns > 0 ? cell - 1 : -1,
      (cell + 1) % columns > 0 ? cell + 1 : -1,
    ];
    for (const next of beside) if (cells.has(next)) joined.add(next);
  }
  return joined;
}

/** A rectangle for each run of cells along a row. It stays a hair within them. */
function rectanglesOver(cells: readonly number[], grid: Grid, time?: number): BurntPatch[] {
  const [columns] = grid.cells;
  const [halfWidth, halfHeight] = grid.spacing.map((size) => 0.499 * size);
  const all = new Set(cells);
  return cells
    .filter((cell) => cell % columns === 0 || !all.has(cell - 1))
    .map((first) => {
      let last = first;
      while ((last + 1) % columns > 0 && all.has(last + 1)) last++;
      const west = center(grid, 0, first % columns) - halfWidth;
      const east = center(grid, 0, last % columns) + halfWidth;
      const y = center(grid, 1, Math.floor(first / columns));
      const polygon = [
        [west, y - halfHeight],
        [east, y - halfHeight],
        [east, y + halfHeight],
        [west, y + halfHeight],
      ];
      return { polygon, time };
    });
}

export function confine(
  { patches, corners }: Kindling,
  grid: Grid,
  burns: (cell: number) => boolean,
): Confined {
  const near = fuelNear(patches, grid, burns);
  if (near.size === 0) return { patches: [], change: 'lost' };
  if (!corners) return { patches };
  const own = [cellAt(grid, corners[0][0], corners[0][1]), ...cellsAlong(grid, corners)].filter((cell) =>
    near.has(cell),
  );
  const nearest = [...near].reduce((best, entry) => (entry[1] < best[1] ? entry : best))[0];
  const seeds = own.length > 0 ? own : [nearest];
  const joined = joinedTo(seeds, near, grid.cells[0]);
  if (own.length > 0 && joined.size === near.size) return { patches };
  const lit = new Set([...seeds, ...[...joined].filter((cell) => near.get(cell)! <= 0)]);
  return {
    patches: rectanglesOver([...lit], grid, patches[0].time),
    change: own.length > 0 ? 'cut' : 'moved',
  };
}
