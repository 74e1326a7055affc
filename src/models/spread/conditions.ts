import { type CellReader, createCellReader } from '../../core/cell-reader.js';
import type { MapRange } from '../../core/coefficient.js';
import type { Warning } from '../../core/errors.js';
import { isNdArray } from '../../core/field.js';
import type { Grid } from '../../core/grid.js';
import { createReader } from '../../core/sample.js';
import { startsWithTime } from '../../core/signature.js';
import { isSteady, knotsOf, type Scalar, somePart } from '../../core/varying.js';
import type { SpreadLaw } from '../../numerics/fronts/law.js';

/** What a law tells the solvers about its checked parameters. */
export function timingOf(
  parameters: Readonly<Record<string, unknown>>,
): Pick<SpreadLaw, 'steady' | 'knots' | 'warnings'> {
  const values = Object.values(parameters);
  const warnings = Object.keys(parameters)
    .filter((name) =>
      somePart(
        parameters[name],
        (part) => typeof part === 'function' && startsWithTime(part as () => number),
      ),
    )
    .map((name): Warning => ({
      code: 'suspicious-function',
      message: `${name} is a function whose one argument is named like the time, but is given x. For a law in time, write { atTime: (time) => value }.`,
    }));
  return { steady: values.every(isSteady), knots: knotsOf(...values), warnings };
}

/** For a value that was checked against this range. A map is read where it lies, since a landscape's are many and large. */
export function checkedReader(label: string, value: Scalar, grid: Grid, range: MapRange): CellReader {
  if (!isNdArray(value)) return createCellReader(label, value, grid, range);
  const read = createReader(label, value, grid);
  return (cell) => read(NaN, NaN, cell);
}

/** ∇z in a cell, east and north. Beside nodata and the grid's edges it is one-sided, and in nodata it is NaN. */
export function gradientReader(
  height: CellReader,
  { cells, spacing }: Grid,
): (cell: number, time: number) => number[] {
  const along = (axis: number, cell: number, time: number, here: number): number => {
    const stride = axis === 0 ? 1 : cells[0];
    const place = Math.floor(cell / stride) % cells[axis];
    const ahead = place + 1 < cells[axis] ? height(cell + stride, time) : NaN;
    const behind = place > 0 ? height(cell - stride, time) : NaN;
    if (!Number.isNaN(ahead - behind)) return (ahead - behind) / (2 * spacing[axis]);
    return (ahead - here || here - behind || 0) / spacing[axis];
  };
  return (cell, time) => {
    const here = height(cell, time);
    return Number.isNaN(here) ? [NaN, NaN] : [along(0, cell, time, here), along(1, cell, time, here)];
  };
}
