/** Coefficients that were given for one grid, on other cells over the same ground. */
import type { NdArray } from 'ndarray';
import { namesIn } from '../../core/algebra.js';
import { inRange, type Range } from '../../core/checks.js';
import { type Equations, formulasOfEquations } from '../../core/equations.js';
import { copyField, isNdArray, toField } from '../../core/field.js';
import { cellCount, type Grid } from '../../core/grid.js';
import { type Declaration, labelOf, type ParameterValue } from '../../core/parameter.js';
import { createReader, sample } from '../../core/sample.js';
import { isSeries, isTimeLaw } from '../../core/series.js';
import { eachLeafOver, meanOver, type Rectangle, type ShapeTree, regionsOf } from '../../core/shape-means.js';
import { type Coefficient, isShape } from '../../core/shapes.js';
import { isSteady, remembering } from '../../core/varying.js';

type PlaceFunction = (x: number, y: number) => number;

/** A map as a function of place: constant in each cell, or with `smooth` linear between their centres and beyond. */
export function mapAsFunction(label: string, map: NdArray, grid: Grid, smooth: boolean): PlaceFunction {
  const values = sample(label, copyField(map), grid);
  const [columns, rows = 1] = grid.cells;
  const [west, south = 0] = grid.origin;
  const [width, height = 1] = grid.spacing;
  const below = (place: number, last: number): number => Math.max(0, Math.min(last, Math.floor(place)));
  if (!smooth)
    return (x, y) =>
      values[below((y - south) / height, rows - 1) * columns + below((x - west) / width, columns - 1)];
  return (x, y) => {
    const east = (x - west) / width - 0.5;
    const north = (y - south) / height - 0.5;
    const column = below(east, columns - 2);
    const row = below(north, rows - 2);
    const along = (at: number): number =>
      values[at] + (east - column) * (values[at + +(columns > 1)] - values[at]);
    const low = along(row * columns + column);
    return rows > 1 ? low + (north - row) * (along((row + 1) * columns + column) - low) : low;
  };
}

/** A parameter's value with each of its maps replaced. */
export function replaceMaps(value: unknown, replace: (map: NdArray) => unknown): unknown {
  const again = (part: unknown): unknown => replaceMaps(part, replace);
  if (isNdArray(value)) return replace(value);
  if (Array.isArray(value)) return value.map(again);
  if (isShape(value)) return { ...value, inside: again(value.inside), outside: again(value.outside) };
  if (isSeries(value)) return { times: value.times, values: value.values.map(again) };
  return isTimeLaw(value) ? { atTime: remembering(false, (time) => again(value.atTime(time))) } : value;
}

/** Visits the cells of a grid in order. The rectangle is overwritten for each. */
export function eachCell(
  grid: Pick<Grid, 'origin' | 'spacing' | 'cells'>,
  visit: (rectangle: Rectangle, cell: number) => void,
): void {
  const { origin, spacing } = grid;
  const [columns, rows = 1] = grid.cells;
  const rectangle = { low: [...origin], high: [...origin] };
  const moveTo = (axis: number, index: number): void => {
    rectangle.low[axis] = origin[axis] + index * spacing[axis];
    rectangle.high[axis] = origin[axis] + (index + 1) * spacing[axis];
  };
  for (let row = 0; row < rows; row++) {
    if (origin.length > 1) moveTo(1, row);
    for (let column = 0; column < columns; column++) {
      moveTo(0, column);
      visit(rectangle, row * columns + column);
    }
  }
}

/** A checked coefficient as a quantity over the ground, whose means and extremes can be had on any cells. */
export class GroundQuantity {
  /** Its value at a place. */
  readonly at: PlaceFunction;
  private readonly regions: number | PlaceFunction | ShapeTree<number | PlaceFunction>;

  constructor(
    label: string,
    value: Coefficient,
    /** That to which its maps belong. */
    grid: Grid,
    /** A function within a shape need be valid only where it applies, so its other values are passed over. */
    private readonly range: Range = {},
  ) {
    // This refuses a shape or a map that does not suit the grid.
    createReader(label, value, grid);
    const placed = replaceMaps(value, (map) => mapAsFunction(label, map, grid, false)) as Coefficient;
    const readerOf = (part: Coefficient): PlaceFunction => {
      const read = createReader(label, part, grid);
      return (x, y) => read(x, y, 0);
    };
    this.at = readerOf(placed);
    this.regions = regionsOf(placed, (part) => (typeof part === 'number' ? part : readerOf(part)));
  }

  /** Visits a function's values at so many points along each axis of a rectangle. */
  private eachValue(
    read: PlaceFunction,
    { low, high }: Rectangle,
    points: number,
    visit: (value: number) => void,
  ): void {
    for (let row = 0; row < (low.length > 1 ? points : 1); row++) {
      const y = low.length > 1 ? low[1] + ((row + 0.5) * (high[1] - low[1])) / points : 0;
      for (let column = 0; column < points; column++) {
        const value = read(low[0] + ((column + 0.5) * (high[0] - low[0])) / points, y);
        if (inRange(value, this.range)) visit(value);
      }
    }
  }

  /** Shapes have their exact shares. Functions and maps are read at so many points along each axis. */
  meanOver(cell: Rectangle, points: number): number {
    return meanOver(this.regions, cell, (leaf, part) => {
      if (typeof leaf === 'number') return leaf;
      let mean = 0;
      let count = 0;
      this.eachValue(leaf, part, points, (value) => (mean += (value - mean) / ++count));
      return count > 0 ? mean : (this.range.minimum ?? this.range.maximum ?? Number.MIN_VALUE);
    });
  }

  /** The least and the greatest value in a rectangle. */
  rangeOver(cell: Rectangle, points: number): [least: number, greatest: number] {
    const range: [number, number] = [Infinity, -Infinity];
    const widen = (value: number): void => {
      range[0] = Math.min(range[0], value);
      range[1] = Math.max(range[1], value);
    };
    eachLeafOver(this.regions, cell, (leaf) =>
      typeof leaf === 'number' ? widen(leaf) : this.eachValue(leaf, cell, points, widen),
    );
    return range;
  }

  meansOn(cells: Grid, points: number): Float64Array {
    const means = new Float64Array(cellCount(cells));
    eachCell(cells, (rectangle, cell) => (means[cell] = this.meanOver(rectangle, points)));
    return means;
  }
}

/** The means of a checked coefficient over some cells, as a coefficient for those. */
export function meansOf(
  label: string,
  value: Coefficient,
  range: Range,
  { grid, cells, points }: Regridding,
): Coefficient {
  if (typeof value === 'number') return value;
  return toField(new GroundQuantity(label, value, grid, range).meansOn(cells, points), cells.cells);
}

export interface Regridding {
  /** That for which the coefficients were given. */
  readonly grid: Grid;
  readonly cells: Grid;
  /** Along each axis of a cell, at which functions and maps are read. */
  readonly points: number;
}

/** The parameters that are averaged over cells. Vectors, terrain and what changes in time are read at their centres. */
export function averagedParameters(equations: Equations): Declaration[] {
  const used = namesIn(...formulasOfEquations(equations));
  return [...equations.parameters.values()].filter(
    ({ name, value, isVector }) =>
      !isVector && typeof value !== 'number' && isSteady(value) && used.has(name) && !used.has(`${name}.dx`),
  );
}

/** A model's equations for other cells. */
export function regridded(equations: Equations, regridding: Regridding): Equations {
  const averaged = averagedParameters(equations);
  const used = namesIn(...formulasOfEquations(equations));
  const valueOf = (declaration: Declaration): unknown => {
    const { name, value, isVector } = declaration;
    const label = labelOf(declaration);
    if (averaged.includes(declaration)) return meansOf(label, value as Coefficient, declaration, regridding);
    if (regridding.cells === regridding.grid) return value;
    const smooth = isVector || used.has(`${name}.dx`);
    return replaceMaps(value, (map) => mapAsFunction(label, map, regridding.grid, smooth));
  };
  const parameters = [...equations.parameters].map(
    ([name, declaration]) =>
      [name, { ...declaration, value: valueOf(declaration) as ParameterValue }] as const,
  );
  return { ...equations, parameters: new Map(parameters) };
}
