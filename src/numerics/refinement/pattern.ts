/** A coefficient as the levels see it: each cell has its mean, in which a shape has its exact share. */
import { checkNumber, inRange, type Range } from '../../core/checks.js';
import { cellCount, type Grid } from '../../core/grid.js';
import { createReader, sample } from '../../core/sample.js';
import { isRegion, meanOver, type Rectangle, type ShapeTree, regionOver } from '../../core/shape-means.js';
import { type Coefficient, isShape, membership } from '../../core/shapes.js';
import { GroundQuantity } from '../space/regrid.js';
import type { Mesh } from './mesh.js';

/** The values on all cells of one level. */
export interface Samples {
  readonly level: number;
  readonly values: Float64Array;
  /** For finer levels, which otherwise repeat those values. */
  readonly finer?: (x: number, y: number) => number;
}

export type Pattern = number | Samples | ShapeTree<number | Samples>;

/** A function is sampled on the finest level that has no more cells than this: 32 MiB, and a few tenths of a second. */
const mostSamples = 2 ** 22;

/** Some cells of a level, as a grid. */
export function windowOf(
  mesh: Mesh,
  level: number,
  first: readonly number[],
  counts: readonly number[],
): Grid {
  const spacing = mesh.spacing(level);
  const cells = counts.slice(0, mesh.dimensions);
  return {
    cells,
    spacing,
    boundary: mesh.grid.boundary,
    size: cells.map((count, axis) => count * spacing[axis]),
    origin: mesh.grid.origin.map((low, axis) => low + first[axis] * spacing[axis]),
  };
}

/** The edge of a road or a field that a function draws is placed to an eighth of a cell. */
const pointsAtJump = 8;

/** Gives the cells between which a function jumps its mean, in place of its value at their centres. */
function averageAtJumps(
  values: Float64Array,
  { cells, origin, spacing }: Grid,
  quantity: GroundQuantity,
): void {
  const [columns] = cells;
  const jumps = new Set<number>();
  for (const stride of cells.length > 1 ? [1, columns] : [1]) {
    for (let cell = stride; cell + 2 * stride < values.length; cell++) {
      const before = Math.abs(values[cell] - values[cell - stride]);
      const after = Math.abs(values[cell + 2 * stride] - values[cell + stride]);
      if (Math.abs(values[cell + stride] - values[cell]) > 4 * Math.min(before, after))
        jumps.add(cell).add(cell + stride);
    }
  }
  // Noise jumps everywhere, and has no edges to place.
  if (jumps.size * pointsAtJump ** cells.length > mostSamples) return;
  for (const cell of jumps) {
    const index = [cell % columns, Math.floor(cell / columns)];
    const low = origin.map((edge, axis) => edge + index[axis] * spacing[axis]);
    values[cell] = quantity.meanOver(
      { low, high: low.map((edge, axis) => edge + spacing[axis]) },
      pointsAtJump,
    );
  }
}

/** With `storable`, it keeps no function. A function within a shape need be valid only where it `applies`. */
export function patternOf(
  label: string,
  value: Coefficient,
  mesh: Mesh,
  range: Range,
  storable = false,
  applies: (x: number, y: number) => boolean = () => true,
): Pattern {
  if (typeof value === 'number') return value;
  if (isShape(value)) {
    const outline = { ...value, inside: 0, outside: 0 };
    // This refuses a shape that does not suit the grid.
    sample(label, outline, windowOf(mesh, 0, [0, 0], [1, 1]));
    const contains = membership(value);
    const partOf = (part: Coefficient, isInside: boolean): Pattern =>
      patternOf(label, part, mesh, range, storable, (x, y) => contains(x, y) === isInside && applies(x, y));
    const outside = partOf(value.outside, false);
    const inside = partOf(value.inside, true);
    return { outline, inside, outside };
  }
  if (typeof value !== 'function') return { level: 0, values: sample(label, value, mesh.grid, range) };
  const level = Math.max(
    0,
    mesh.cells.findLastIndex((cells) => cellCount({ cells }) <= mostSamples),
  );
  const read = createReader(label, value, mesh.grid);
  const valid = (x: number, y: number): number => {
    const own = read(x, y, 0);
    return inRange(own, range) || applies(x, y) ? own : (range.minimum ?? range.maximum ?? Number.MIN_VALUE);
  };
  const cells = windowOf(mesh, level, [0, 0], mesh.cells[level]);
  const values = sample(label, valid, cells, range);
  averageAtJumps(values, cells, new GroundQuantity(label, value, mesh.grid, range));
  const finer = (x: number, y: number): number => checkNumber(label, read(x, y, 0), range);
  return storable ? { level, values } : { level, values, finer };
}

function rectangleOf(
  { grid }: Mesh,
  level: number,
  first: readonly number[],
  cells: readonly number[],
): Rectangle {
  // A shift, since a power would take most of the time along an outline.
  const width = 1 / (1 << level);
  const low: number[] = [];
  const high: number[] = [];
  for (let axis = 0; axis < grid.cells.length; axis++) {
    low[axis] = grid.origin[axis] + grid.spacing[axis] * first[axis] * width;
    high[axis] = grid.origin[axis] + grid.spacing[axis] * (first[axis] + cells[axis]) * width;
  }
  return { low, high };
}

/** What is left of a pattern over some cells, without the outlines that miss them. */
export function within(
  pattern: Pattern,
  mesh: Mesh,
  level: number,
  first: readonly number[],
  cells: readonly number[],
): Pattern {
  return isRegion(pattern) ? regionOver(pattern, rectangleOf(mesh, level, first, cells)) : pattern;
}

function holdsSamples(pattern: Pattern): boolean {
  if (!isRegion(pattern)) return typeof pattern !== 'number';
  return holdsSamples(pattern.inside) || holdsSamples(pattern.outside);
}

const oneCell = [1, 1];

/** The value of a cell. */
export function meanOf(whole: Pattern, mesh: Mesh, level: number, column: number, row: number): number {
  const pattern = isRegion(whole) ? within(whole, mesh, level, [column, row], oneCell) : whole;
  if (typeof pattern === 'number') return pattern;
  if (isRegion(pattern) && (level === mesh.depth || !holdsSamples(pattern))) {
    const cell = rectangleOf(mesh, level, [column, row], oneCell);
    return meanOver(pattern, cell, (leaf) => meanOf(leaf, mesh, level, column, row));
  }
  if (!isRegion(pattern) && pattern.level <= level) {
    const { origin, spacing } = mesh.grid;
    const coarser = level - pattern.level;
    if (coarser === 0 || !pattern.finer)
      return pattern.values[(row >> coarser) * mesh.cells[pattern.level][0] + (column >> coarser)];
    const y = mesh.dimensions > 1 ? origin[1] + ((row + 0.5) * spacing[1]) / (1 << level) : 0;
    return pattern.finer(origin[0] + ((column + 0.5) * spacing[0]) / (1 << level), y);
  }
  const pair = (line: number): number =>
    (meanOf(pattern, mesh, level + 1, 2 * column, line) +
      meanOf(pattern, mesh, level + 1, 2 * column + 1, line)) /
    2;
  return mesh.dimensions === 1 ? pair(0) : (pair(2 * row) + pair(2 * row + 1)) / 2;
}
