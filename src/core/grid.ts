import { checkAxes, checkInteger, checkOptions, isRecord } from './checks.js';
import { brief, describe, invalid, WildfireError } from './errors.js';

/**
 * What happens at an edge of the domain.
 *
 * - `'open'`: no temperature gradient; the wind carries heat out.
 * - `'periodic'`: what leaves enters on the opposite side.
 * - `'insulated'`: no heat crosses, by conduction or with the wind.
 * - a number: the temperature at the edge is held there, in K.
 */
export type Boundary = 'open' | 'periodic' | 'insulated' | number;

/** A boundary for each side. x runs from west to east, and y from south to north. */
export interface Sides {
  readonly west: Boundary;
  readonly east: Boundary;
  readonly south?: Boundary;
  readonly north?: Boundary;
}

/** Options of {@link createGrid}. The arrays have one entry in 1D and two in 2D. */
export interface GridOptions {
  /** Length of the domain along each axis, in m. */
  readonly size: readonly number[];
  /** Number of cells along each axis; at most 36 million in all. */
  readonly cells: readonly number[];
  /** The south-west corner, in m. Zero by default. */
  readonly origin?: readonly number[];
  /** One boundary for all sides, or one for each. A side left out is `'open'`. */
  readonly boundary?: Boundary | Partial<Sides>;
}

/** A rectangle, or a line, divided into equal cells. Plain, immutable data. */
export interface Grid {
  /** Length along each axis, in m. */
  readonly size: readonly number[];
  /** Number of cells along each axis. */
  readonly cells: readonly number[];
  /** The south-west corner, in m. */
  readonly origin: readonly number[];
  /** Cell width along each axis (Δx, Δy), in m. */
  readonly spacing: readonly number[];
  readonly boundary: Sides;
}

export const maximumCells = 36_000_000;

/** The low and the high side of each axis. */
export const sideNames = [
  ['west', 'east'],
  ['south', 'north'],
] as const;

/** A uniform grid in one or two dimensions. Cells need not be square. */
export function createGrid(options: GridOptions): Grid {
  checkOptions('createGrid', options, ['size', 'cells', 'origin', 'boundary']);
  const size = checkAxes('createGrid: size', options.size, { positive: true });
  const cells = checkAxes('createGrid: cells', options.cells);
  const origin = checkAxes('createGrid: origin', options.origin ?? size.map(() => 0));
  for (const [name, axes] of Object.entries({ cells, origin })) {
    if (axes.length !== size.length) {
      throw new WildfireError(
        'shape-mismatch',
        `createGrid: ${name} is ${describe(axes)} but size is ${describe(size)}. Give both one entry for each axis.`,
      );
    }
  }
  cells.forEach((count, axis) => checkInteger(`createGrid: cells[${axis}]`, count, 1));
  if (cellCount({ cells }) > maximumCells) {
    throw new WildfireError(
      'too-large',
      `createGrid: cells is ${describe(cells)}, above the limit of ${maximumCells / 1e6} million cells in all. ` +
        'Use a smaller domain or larger cells.',
    );
  }
  return Object.freeze({
    size: Object.freeze(size),
    cells: Object.freeze(cells),
    origin: Object.freeze(origin),
    spacing: Object.freeze(size.map((length, axis) => length / cells[axis])),
    boundary: checkSides(options.boundary ?? 'open', size.length),
  });
}

function checkSides(boundary: Boundary | Partial<Sides>, dimensions: number): Sides {
  const pairs = sideNames.slice(0, dimensions);
  if (isRecord(boundary)) checkOptions(`createGrid: a ${dimensions}D boundary`, boundary, pairs.flat());
  const sides: Record<string, Boundary> = {};
  for (const [low, high] of pairs) {
    for (const side of [low, high]) {
      const value: unknown = isRecord(boundary) ? (boundary[side] ?? 'open') : boundary;
      if (!Number.isFinite(value) && !['open', 'periodic', 'insulated'].includes(value as string)) {
        const expected = "'open', 'periodic', 'insulated', a temperature, or { west, east, south, north }";
        throw invalid('createGrid: boundary', expected, value);
      }
      sides[side] = value as Boundary;
    }
    if ((sides[low] === 'periodic') !== (sides[high] === 'periodic')) {
      throw new WildfireError(
        'invalid-value',
        `createGrid: boundary has ${low} ${describe(sides[low])} and ${high} ${describe(sides[high])}. ` +
          'Make both periodic, or neither.',
      );
    }
  }
  return Object.freeze(sides as unknown as Sides);
}

/** Accepts a grid, or a copy of one that went through JSON or a worker. */
export function checkGrid(label: string, grid: unknown): Grid {
  if (!isRecord(grid) || !('spacing' in grid)) {
    throw invalid(label, 'a grid', grid, 'Make one with createGrid({ size, cells }).');
  }
  const { size, cells, origin, boundary } = grid as unknown as Grid;
  return createGrid({ size, cells, origin, boundary });
}

export function cellCount({ cells }: Pick<Grid, 'cells'>): number {
  return cells[0] * (cells[1] ?? 1);
}

/** The coordinate of the centre of cell `index` along `axis`; 0 for the y of a 1D grid. */
export function center(grid: Grid, axis: number, index: number): number {
  return axis < grid.cells.length ? grid.origin[axis] + (index + 0.5) * grid.spacing[axis] : 0;
}

/** The coordinates of the cell centres along an axis (0 for x, 1 for y), in m. */
export function cellCenters(grid: Grid, axis = 0): number[] {
  const { cells } = checkGrid('cellCenters: grid', grid);
  checkInteger('cellCenters: axis', axis, 0, cells.length - 1);
  return Array.from({ length: cells[axis] }, (_, index) => center(grid, axis, index));
}

/** Where the cell with a flat index is, for messages. */
export function describeCell(grid: Grid, index: number): string {
  const indices = [index % grid.cells[0], Math.floor(index / grid.cells[0])].slice(0, grid.cells.length);
  const place = indices.map((cell, axis) => `${'xy'[axis]} = ${brief(center(grid, axis, cell), 9)} m`);
  return `cell (${indices.join(', ')}), ${place.join(', ')}`;
}
