/** A coefficient as the levels see it: each cell has the mean of the finest cells that it stands for. */
import { checkNumber, inRange, type Range } from '../../core/checks.js';
import { cellCount, type Grid } from '../../core/grid.js';
import { createReader, sample } from '../../core/sample.js';
import { type Coefficient, isShape, membership, type Shape } from '../../core/shapes.js';
import type { Mesh } from './mesh.js';

/** The values on all cells of one level. */
export interface Samples {
  readonly level: number;
  readonly values: Float64Array;
  /** For finer levels, which otherwise repeat those values. */
  readonly finer?: (x: number, y: number) => number;
}

export interface ShapedPattern {
  /** Its own two values are not used. */
  readonly outline: Shape;
  readonly inside: Pattern;
  readonly outside: Pattern;
}

export type Pattern = number | Samples | ShapedPattern;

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
  const values = sample(label, valid, windowOf(mesh, level, [0, 0], mesh.cells[level]), range);
  const finer = (x: number, y: number): number => checkNumber(label, read(x, y, 0), range);
  return storable ? { level, values } : { level, values, finer };
}

/** 1 if a rectangle of points lies inside a shape, 0 if outside, and NaN if the outline may cross it. */
function sideOf(shape: Shape, low: readonly number[], high: readonly number[]): number {
  if (shape.shape === 'box') {
    if (shape.from.some((from, axis) => from > high[axis] || shape.to[axis] < low[axis])) return 0;
    return shape.from.every((from, axis) => from <= low[axis] && shape.to[axis] >= high[axis]) ? 1 : NaN;
  }
  let nearest = 0;
  let farthest = 0;
  shape.center.forEach((centre, axis) => {
    nearest += Math.max(0, low[axis] - centre, centre - high[axis]) ** 2;
    farthest += Math.max(centre - low[axis], high[axis] - centre) ** 2;
  });
  if (nearest > shape.radius ** 2) return 0;
  return farthest < shape.radius ** 2 ? 1 : NaN;
}

/** What is left of a pattern over some cells, without the outlines that miss the centres of all their finest cells. */
export function within(
  pattern: Pattern,
  { grid, depth }: Mesh,
  level: number,
  first: readonly number[],
  cells: readonly number[],
): Pattern {
  if (!isRegion(pattern)) return pattern;
  // Shifts, since powers would take most of the time along an outline.
  const width = 1 / (1 << level);
  const inset = 1 / (2 << depth);
  const low: number[] = [];
  const high: number[] = [];
  for (let axis = 0; axis < grid.cells.length; axis++) {
    low[axis] = grid.origin[axis] + grid.spacing[axis] * (first[axis] * width + inset);
    high[axis] = grid.origin[axis] + grid.spacing[axis] * ((first[axis] + cells[axis]) * width - inset);
  }
  const isPoint = level === depth && cells[0] * cells[1] === 1;
  while (isRegion(pattern)) {
    const side: number = isPoint
      ? +membership(pattern.outline)(low[0], low[1] ?? 0)
      : sideOf(pattern.outline, low, high);
    if (Number.isNaN(side)) break;
    pattern = side ? pattern.inside : pattern.outside;
  }
  return pattern;
}

export function isRegion(pattern: Pattern): pattern is ShapedPattern {
  return typeof pattern === 'object' && 'outline' in pattern;
}

const oneCell = [1, 1];

/** The value of a cell. */
export function meanOf(whole: Pattern, mesh: Mesh, level: number, column: number, row: number): number {
  const pattern = isRegion(whole) ? within(whole, mesh, level, [column, row], oneCell) : whole;
  if (typeof pattern === 'number') return pattern;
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
