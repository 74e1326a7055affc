import { checkChoice, checkOptions } from '../core/checks.js';
import { describe, invalid, WildfireError } from '../core/errors.js';
import { copyField, type Field, toField } from '../core/field.js';
import { cellCount, center, checkGrid, describeCell, type Grid } from '../core/grid.js';
import { fillSmoothly } from './fill.js';
import { checkGridded } from './map.js';
import { gridOf, type Raster, windowOver } from './raster.js';
import { inZoneOf } from './zones.js';

/** Options of {@link resample}. */
export interface ResampleOptions {
  /**
   * - `'cubic'`, the default, has a continuous slope: for elevation.
   * - `'linear'` stays within the raster's values: for biomass and moisture.
   * - `'nearest'` makes no new values: for categories, such as fuel codes.
   */
  readonly method?: 'cubic' | 'linear' | 'nearest';
  /**
   * What becomes of nodata under the grid: `'smooth'` continues the surrounding values, as elevation needs; a
   * number takes its place, such as 0 for biomass. By default it is refused.
   */
  readonly fill?: 'smooth' | number;
}

type Method = NonNullable<ResampleOptions['method']>;

/** The cells along one axis that make up a value, and their weights. */
type Taps = [cell: number, weight: number][];

function tapsAt(place: number, count: number, method: Method): Taps {
  if (method === 'nearest' || count === 1) return [[Math.min(count - 1, Math.max(0, Math.round(place))), 1]];
  const low = Math.min(count - 2, Math.max(0, Math.floor(place)));
  const t = method === 'linear' ? Math.min(1, Math.max(0, place - low)) : place - low;
  // In the half cell beyond the outermost centres, a cubic goes on as a straight line.
  if (method === 'linear' || t < 0 || t > 1)
    return [
      [low, 1 - t],
      [low + 1, t],
    ];
  // Catmull–Rom. Past an edge, the missing cell continues the last two.
  const weights = [
    (-t * (1 - t) ** 2) / 2,
    1 - (t * t * (5 - 3 * t)) / 2,
    (t * (1 + t * (4 - 3 * t))) / 2,
    (-t * t * (1 - t)) / 2,
  ];
  return weights.flatMap((weight, index): Taps => {
    const cell = low - 1 + index;
    if (cell < 0)
      return [
        [0, 2 * weight],
        [1, -weight],
      ];
    return cell < count
      ? [[cell, weight]]
      : [
          [count - 1, 2 * weight],
          [count - 2, -weight],
        ];
  });
}

/** Whole numbers of a few kinds, each used many times. */
function looksCategorical(values: Float64Array): boolean {
  const kinds = new Set<number>();
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    if (!Number.isInteger(value) || kinds.add(value).size > 64) return false;
  }
  return kinds.size > 1 && values.length >= 3 * kinds.size;
}

function chooseMethod(raster: Raster, values: Float64Array, method?: Method): Method {
  if (method === undefined && looksCategorical(values)) {
    throw new WildfireError(
      'invalid-value',
      "resample: the raster holds a few whole numbers, which may be categories. Pass { method: 'nearest' } for codes, " +
        "or { method: 'cubic' } for elevations.",
    );
  }
  const suspicion = raster.warnings?.find(({ code }) => code === 'undeclared-nodata');
  // Among codes, an outlying one may well be a code.
  if (suspicion && !(method === 'nearest' && looksCategorical(values)))
    throw new WildfireError('invalid-value', `resample: ${suspicion.message}`);
  return checkChoice('resample: method', method ?? 'cubic', ['cubic', 'linear', 'nearest']);
}

/**
 * A raster's values at the cell centres of a grid that lies within it. Cells that span several of the raster's take
 * their mean, except with `'nearest'`. The result never holds NaN.
 */
export function resample(raster: Raster, grid: Grid, options: ResampleOptions = {}): Field {
  const { values: whole, georeference } = checkGridded('resample: raster', raster);
  const { cells, origin, size } = checkGrid('resample: grid', grid);
  if (cells.length !== 2) throw invalid("resample: the grid's cells", '[nx, ny]', cells);
  checkOptions('resample', options, ['method', 'fill']);
  const method = chooseMethod(raster, whole.data, options.method);
  const { fill } = options;
  if (fill !== undefined && !Number.isFinite(fill) && (fill !== 'smooth' || method === 'nearest')) {
    throw invalid(
      'resample: fill',
      method === 'nearest' ? 'a number, since categories cannot be smoothed' : "'smooth' or a number",
      fill,
    );
  }

  const extent = inZoneOf(origin[1], raster.grid, georeference);
  const under = windowOver('resample: the grid', extent, {
    from: origin,
    to: origin.map((low, axis) => low + size[axis]),
  });
  const first = under.first.map((cell) => Math.max(0, cell - 2));
  const counts = first.map(
    (low, axis) => Math.min(raster.grid.cells[axis], under.first[axis] + under.cells[axis] + 2) - low,
  );
  const source = gridOf(extent, { first, cells: counts });
  const { data: values } = copyField(raster.values.lo(...first).hi(...counts));
  const tapsAlong = (axis: number, by: Method): Taps[] => {
    const span = grid.spacing[axis] / source.spacing[axis];
    // One value from a large cell would turn fine detail into false slopes and patches.
    const parts = method === 'nearest' ? 1 : Math.max(1, Math.round(span));
    const offsets = Array.from({ length: parts }, (_, part) => span * ((part + 0.5) / parts - 0.5));
    return Array.from({ length: cells[axis] }, (_, index) => {
      const place = (center(grid, axis, index) - source.origin[axis]) / source.spacing[axis] - 0.5;
      const weights = new Map<number, number>();
      for (const [cell, weight] of offsets.flatMap((offset) => tapsAt(place + offset, counts[axis], by)))
        weights.set(cell, (weights.get(cell) ?? 0) + weight);
      return [...weights].map(([cell, weight]) => [cell, weight / parts]);
    });
  };
  const interpolate = (from: Float64Array, by: Method): Float64Array => {
    const [columnTaps, rowTaps] = [tapsAlong(0, by), tapsAlong(1, by)];
    const result = new Float64Array(cellCount(grid));
    rowTaps.forEach((taps, row) => {
      const line = new Float64Array(counts[0]);
      for (const [cell, weight] of taps)
        line.forEach((value, column) => (line[column] = value + weight * from[cell * counts[0] + column]));
      columnTaps.forEach((each, column) => {
        for (const [cell, weight] of each) result[row * cells[0] + column] += weight * line[cell];
      });
    });
    return result;
  };

  if (!values.some(Number.isNaN)) return toField(interpolate(values, method), cells);
  const missing = interpolate(
    values.map((value) => +Number.isNaN(value)),
    'nearest',
  );
  const gap = missing.findIndex((share) => share > 0);
  const isWhole = (share: number): boolean => share > 1 - 1e-9;
  if (gap >= 0 && (fill === undefined || (fill === 'smooth' && missing.every(isWhole)))) {
    const remedy = fill ? 'Move the grid' : "Move the grid, or pass { fill: 'smooth' } or { fill: number }";
    throw new WildfireError(
      'invalid-value',
      `resample: the raster has no data at ${describeCell(grid, gap)} (fill is ${describe(fill)}). ${remedy}.`,
    );
  }
  // Also next to the grid, where nodata would otherwise leak in through the interpolation.
  if (method !== 'nearest') fillSmoothly(values, counts[0]);
  const result = interpolate(values, method);
  if (typeof fill !== 'number') return toField(result, cells);
  return toField(
    result.map((value, cell) => (isWhole(missing[cell]) ? fill : value + missing[cell] * (fill - value))),
    cells,
  );
}
