import { brief, invalid } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import type { Grid } from '../../core/grid.js';
import { checkedLater, type OptionTable, readOptions } from '../../core/options.js';
import { sample } from '../../core/sample.js';
import type { Coefficient } from '../../core/shapes.js';
import { standardHeight } from '../../models/wind/stations.js';
import { interpolate } from '../../numerics/elliptic/bilinear.js';
import { project } from '../../numerics/elliptic/projection.js';
import { StaggeredMesh } from '../../numerics/elliptic/staggered.js';
import {
  checkCellCount,
  checkDimensions,
  checkInside,
  checkSurface,
  checkWind,
  checkWindow,
} from './field.js';
import {
  checkProjection,
  projectionAdvice,
  type ProjectionOptions,
  projectionOptions,
} from './projection-options.js';

/** Options of {@link sliceWind}. */
export interface SliceWindOptions extends ProjectionOptions {
  /** A 1D grid along the transect. Its `boundary` plays no part. */
  readonly grid: Grid;
  /** The altitude of the ground, h, in m. 0 by default. */
  readonly terrain?: Coefficient;
  /** The altitude of the top, Z, in m. Air may cross it. */
  readonly top: number;
  /** The number of cells between the ground and the top. 64 by default. */
  readonly layers?: number;
  /** The first guess, u^I, in m/s: `[horizontal, vertical]`, or a function of x and the altitude. */
  readonly guess: readonly number[] | ((x: number, z: number) => readonly number[]);
}

/** What {@link sliceWind} returns. Its fields have a value for each column and layer, from the ground up. */
export interface SliceWind {
  readonly grid: Grid;
  /** Of each cell's centre, in m. */
  readonly altitude: Field;
  /** Along x, in m/s. */
  readonly horizontal: Field;
  /** Upwards, in m/s. */
  readonly vertical: Field;
  /** The multiplier λ, in m²/s times the weights. */
  readonly potential: Field;
  /** The largest |∇·u| that is left in a cell, in 1/s. */
  readonly divergence: number;
  /** The wind at a place and an altitude, in m/s. */
  readonly at: (x: number, z: number) => [horizontal: number, vertical: number];
  /**
   * The horizontal wind on a 1D grid within the transect, `height` m above the ground (10 by default):
   * `advection({ wind: result.on(grid) })`.
   */
  readonly on: (grid: Grid, options?: { readonly height?: number }) => [horizontal: Field];
}

const label = 'sliceWind';
const axes = ['horizontal', 'vertical'];

const sliceOptions = {
  grid: { check: (name: string, value: unknown) => checkDimensions(name, value, 1) },
  terrain: checkedLater,
  top: {},
  layers: { default: 64, integer: true, minimum: 1 },
  guess: checkedLater,
  ...projectionOptions,
} as const satisfies OptionTable<SliceWindOptions>;

/**
 * The wind in a vertical slice that is nearest to a guess, has no divergence and follows the ground: the
 * mass-consistent projection of Flores et al. (2010) and Juárez et al. (2012).
 */
export function sliceWind(options: SliceWindOptions): SliceWind {
  const { grid, top, layers, padding } = readOptions(label, options, sliceOptions);
  const settings = checkProjection(label, options, axes);
  const guess = checkWind(`${label}: guess`, options.guess, grid, axes);
  const terrain = checkSurface(`${label}: terrain`, options.terrain ?? 0, grid);

  const [cells] = grid.cells;
  const [width] = grid.spacing;
  const columns = cells + 2 * padding;
  const rows = layers + padding;
  const west = grid.origin[0] - padding * width;
  checkCellCount(label, [columns, rows]);
  const ground = new Float64Array(columns + 1).map((_, column) => terrain(west + column * width, 0));
  const summit = ground.reduce((a, b) => Math.max(a, b));
  if (top <= summit)
    throw invalid(`${label}: top`, `an altitude above the highest ground, ${brief(summit, 6)} m`, top);
  const groundAt = (column: number): number => interpolate(ground, columns + 1, column, 0);
  // Layers follow the ground and flatten towards the top. Those of the padding are level.
  const altitudeAt = (column: number, row: number): number =>
    top + ((top - (row > layers ? summit : groundAt(column))) * (row - layers)) / layers;

  const mesh = new StaggeredMesh({ columns, rows, west, width, corner: altitudeAt, wall: true });
  const { component, potential, divergence } = project(
    mesh,
    mesh.sample(guess),
    settings,
    projectionAdvice(label),
  );

  const inCells = (value: (column: number, row: number) => number): Field => {
    const values = new Float64Array(cells * layers);
    return toField(
      values.map((_, cell) => value(padding + (cell % cells) + 0.5, Math.floor(cell / cells) + 0.5)),
      [cells, layers],
    );
  };
  const at = (x: number, z: number): [number, number] => {
    checkInside('at: x', [x], grid);
    const column = (x - west) / width;
    const floor = groundAt(column);
    const row = (layers * (z - floor)) / (top - floor);
    // The mesh's ground is a chord of the real one, so allow a little below it.
    if (!(row >= -0.5 && row <= layers + 1e-9))
      throw invalid(`The altitude at x = ${brief(x, 9)} m`, `from ${brief(floor, 6)} to ${top} m`, z);
    return [component(0, column, row), component(1, column, row)];
  };
  return {
    grid,
    altitude: inCells(altitudeAt),
    horizontal: inCells((column, row) => component(0, column, row)),
    vertical: inCells((column, row) => component(1, column, row)),
    potential: inCells((column, row) => interpolate(potential, columns, column - 0.5, row - 0.5)),
    divergence,
    at,
    on: (window, level = {}) => {
      const line = checkWindow(window, grid);
      const { height } = readOptions('on', level, { height: { default: standardHeight, minimum: 0 } });
      const wind = (x: number): number => at(x, groundAt((x - west) / width) + height)[0];
      return [toField(sample('the wind', wind, line), line.cells)];
    },
  };
}
