/** Finds the patches that an initial temperature needs. It makes none, so it refuses too many at once. */
import { cellCount, type Grid } from '../../core/grid.js';
import { isRegion } from '../../core/shape-means.js';
import type { Physics } from '../mesh/storage.js';
import { findSources, hiddenHeatOf, type HeatSource } from '../outcome/sources.js';
import type { Hierarchy, Keys } from './hierarchy.js';
import type { Patch } from './mesh.js';
import { meanOf, type Pattern, within } from './pattern.js';
import type { PatchPool } from './pool.js';

/** A source that is at most so many of the grid's cells across may miss their centres, or hardly show in their means. */
const narrowSource = 3;

/** The sources that the grid's own cells may not see, between two times in s. */
export function narrowSources(model: Physics, grid: Grid, start: number, end: number): HeatSource[] {
  const sources = findSources({ equations: model.equations, grid, start, end, rise: hiddenHeatOf(model) });
  return sources.filter(({ area: { low, high } }) =>
    grid.spacing.some(
      (width, axis) => high[axis] - low[axis] <= narrowSource * width && grid.cells[axis] > narrowSource,
    ),
  );
}

/** Whether a patch would show something of an initial temperature that the level before may miss, such as a small ignition. */
function revealsHeat(whole: Pattern, { mesh, model }: PatchPool, { level, first, cells }: Patch): boolean {
  const pattern = within(whole, mesh, level, first, cells);
  if (typeof pattern === 'number' || isRegion(pattern)) return isRegion(pattern);
  if (pattern.level < level) return false;
  const hottest = (on: number): number => {
    const [scaleX, scaleY] = mesh.ratio.map((ratio) => ratio ** (on - level));
    const west = first[0] * scaleX;
    const east = (first[0] + cells[0]) * scaleX;
    const south = first[1] * scaleY;
    const north = (first[1] + cells[1]) * scaleY;
    let most = -Infinity;
    for (let row = south; row < north; row++)
      for (let column = west; column < east; column++)
        most = Math.max(most, meanOf(pattern, mesh, on, column, row));
    return most;
  };
  return hottest(pattern.level) - hottest(level - 1) > hiddenHeatOf(model);
}

/** Adds the patches that show the ignition to some of the grid's. */
export function followIgnition(hierarchy: Hierarchy, keys: Set<number>, temperature: Pattern = 0): Keys {
  const { pool } = hierarchy;
  const { mesh } = pool;
  const wanted = mesh.levels.map((_, level) => (level ? new Set<number>() : keys));
  for (let level = 1; level <= mesh.depth; level++) {
    const children = new Set<number>();
    for (const key of wanted[level - 1]) mesh.surround(children, level, mesh.patch(level - 1, key), 0);
    for (const key of children)
      if (revealsHeat(temperature, pool, mesh.patch(level, key))) wanted[level].add(key);
    hierarchy.nest(wanted);
  }
  return wanted;
}

/** Refuses outlines between two temperatures that are too long for the memory. It needs no state. */
export function checkOutlines(hierarchy: Hierarchy, temperature: Pattern = 0): void {
  if (!isRegion(temperature)) return;
  const { mesh } = hierarchy.pool;
  const isParted = (key: number): boolean => {
    const { first, cells } = mesh.patch(0, key);
    const here = (pattern: Pattern): Pattern => within(pattern, mesh, 0, first, cells);
    const region = here(temperature);
    const sides = isRegion(region) ? [here(region.inside), here(region.outside)] : [];
    return sides.every((side) => typeof side === 'number') && sides[0] !== sides[1];
  };
  const keys = [...Array(cellCount({ cells: mesh.across[0] })).keys()];
  followIgnition(hierarchy, new Set(keys.filter(isParted)), temperature);
}
