import { cellCount, type Grid } from '../../core/grid.js';
import { interpolate } from './bilinear.js';

/** A face on the edge of the grid. */
export interface EdgeFace {
  readonly cell: number;
  /** The axis that crosses it, and whether inwards is along it (1) or against it (−1). */
  readonly axis: number;
  readonly inward: number;
  readonly length: number;
}

function facesOnSide(grid: Grid, axis: number, inward: number, firstCell: number): EdgeFace[] {
  const stride = axis === 0 ? grid.cells[0] : 1;
  return Array.from({ length: grid.cells[1 - axis] }, (_, index) => ({
    cell: firstCell + index * stride,
    axis,
    inward,
    length: grid.spacing[1 - axis],
  }));
}

/** The faces around a 2D grid, and what is done with values that lie on them. */
export class GridPerimeter {
  /** West, east, south and north, each from its low end. */
  readonly faces: readonly EdgeFace[];
  private readonly sides: readonly (readonly EdgeFace[])[];

  constructor(private readonly grid: Grid) {
    const [columns, rows] = grid.cells;
    this.sides = [
      facesOnSide(grid, 0, 1, 0),
      facesOnSide(grid, 0, -1, columns - 1),
      facesOnSide(grid, 1, 1, 0),
      facesOnSide(grid, 1, -1, (rows - 1) * columns),
    ];
    this.faces = this.sides.flat();
  }

  /** Takes the mean off an inflow, in place, so that as much leaves as enters. It returns that mean. */
  balance(inflow: Float64Array): number {
    const [width, height] = this.grid.size;
    const total = this.faces.reduce((sum, { length }, face) => sum + length * inflow[face], 0);
    const mean = total / (2 * (width + height));
    for (let face = 0; face < inflow.length; face++) inflow[face] -= mean;
    return mean;
  }

  /** The values of the cells behind the faces. */
  valuesOf(cellValues: Float64Array): Float64Array {
    return Float64Array.from(this.faces, ({ cell }) => cellValues[cell]);
  }

  /** The same, less their mean. */
  trace(cellValues: Float64Array): Float64Array {
    const values = this.valuesOf(cellValues);
    this.balance(values);
    return values;
  }

  /** What an inflow brings into each cell. */
  sourceOf(inflow: Float64Array): Float64Array {
    const source = new Float64Array(cellCount(this.grid));
    this.faces.forEach(({ cell, length }, face) => {
      source[cell] += length * inflow[face];
    });
    return source;
  }

  /** Values on the faces of another grid over the same rectangle, interpolated along each side. */
  interpolateFrom(other: GridPerimeter, values: Float64Array): Float64Array {
    let start = 0;
    const results = this.sides.flatMap((faces, side) => {
      const count = other.sides[side].length;
      const known = values.subarray(start, start + count);
      start += count;
      return faces.map((_, index) =>
        interpolate(known, count, ((index + 0.5) * count) / faces.length - 0.5, 0),
      );
    });
    return Float64Array.from(results);
  }
}
