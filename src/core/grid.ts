import { type Boundary, checkSides, type Sides } from './boundary.js';
import { checkAxes, checkInteger, checkOptions, isRecord } from './checks.js';
import { brief, describe, invalid, WildfireError } from './errors.js';
import { placeOf, withPlace } from './place.js';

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

/** Accepts a grid, or a copy of one that went through JSON or a worker. */
export function checkGrid(label: string, grid: unknown): Grid {
  if (!isRecord(grid) || !('spacing' in grid)) {
    throw invalid(label, 'a grid', grid, 'Make one with createGrid({ size, cells }).');
  }
  const { size, cells, origin, boundary } = grid as unknown as Grid;
  return withPlace(createGrid({ size, cells, origin, boundary }), placeOf(grid));
}

export function cellCount({ cells }: Pick<Grid, 'cells'>): number {
  return cells[0] * (cells[1] ?? 1);
}

/** The coordinate of the centre of cell `index` along `axis`; 0 for the y of a 1D grid. */
export function center(grid: Grid, axis: number, index: number): number {
  return axis < grid.cells.length ? grid.origin[axis] + (index + 0.5) * grid.spacing[axis] : 0;
}

/** The centre of the cell `j * nx + i`, in m. */
export function centerOfCell(grid: Grid, cell: number): [x: number, y: number] {
  const [columns] = grid.cells;
  return [center(grid, 0, cell % columns), center(grid, 1, Math.floor(cell / columns))];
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
