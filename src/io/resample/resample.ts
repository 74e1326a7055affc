import { checkChoice, checkOptions } from '../../core/checks.js';
import { describe, errorAbout, errorFrom, invalid, partsOf } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { cellCount, describeCell, type Grid } from '../../core/grid.js';
import { withPlace } from '../../core/place.js';
import { type Cancellable, inRanges, perform, type Steps } from '../../core/steps.js';
import { placeAt } from '../coordinates/locate.js';
import type { Georeferenced } from '../coordinates/lon-lat.js';
import { checkGridded, type GriddedValues } from '../map.js';
import type { Window } from '../raster-source.js';
import type { Raster } from '../raster.js';
import { fillSmoothly } from './fill.js';
import type { Interpolation } from './taps.js';
import { checkTarget, noOverlap, overlayOn } from './target.js';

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
   * number takes its place, such as 0 for biomass; `NaN` keeps it, and a front stops there. By default it is refused.
   */
  readonly fill?: 'smooth' | number;
}

/** Whole numbers of a few kinds, each used many times. */
function* looksCategorical(values: Float64Array): Steps<boolean> {
  const kinds = new Set<number>();
  const isNew = (value: number, cell: number, part: Float64Array): boolean =>
    value !== part[cell - 1] &&
    !Number.isNaN(value) &&
    (!Number.isInteger(value) || kinds.add(value).size > 64);
  for (let from = 0; from < values.length; from += 1e5) {
    if (values.subarray(from, from + 1e5).some(isNew)) return false;
    yield;
  }
  return kinds.size > 1 && values.length >= 3 * kinds.size;
}

function* chooseMethod(
  raster: Raster,
  values: Float64Array,
  { method, fill }: ResampleOptions,
): Steps<Interpolation> {
  if (method === undefined && (yield* looksCategorical(values))) {
    throw errorAbout(
      'invalid-value',
      'resample: the raster',
      "holds a few whole numbers, which may be categories. Pass { method: 'nearest' } for codes, " +
        "or { method: 'cubic' } for elevations.",
    );
  }
  // If the suspect value is also the fill, it makes no difference whether it is nodata.
  const isFill = (suspect: unknown): boolean => suspect !== undefined && suspect === fill;
  const suspicion = raster.warnings?.find(
    (warning) => warning.code === 'undeclared-nodata' && !isFill(partsOf(warning).remedy?.values?.[0]),
  );
  // Among codes, an outlying one may well be a code.
  if (suspicion && !(method === 'nearest' && (yield* looksCategorical(values))))
    throw errorFrom('invalid-value', { ...partsOf(suspicion), caller: 'resample' });
  return checkChoice('resample: method', method ?? 'cubic', ['cubic', 'linear', 'nearest']);
}

function checkFill(fill: unknown, method: Interpolation): void {
  if (
    fill === undefined ||
    Number.isFinite(fill) ||
    Number.isNaN(fill) ||
    (fill === 'smooth' && method !== 'nearest')
  )
    return;
  const expected =
    method === 'nearest' ? 'a number, since categories cannot be smoothed' : "'smooth' or a number";
  throw invalid('resample: fill', expected, fill);
}

/** A window's values, and 1 for each that is nodata. */
function* cutOut(
  { grid, values: { data } }: GriddedValues,
  { first, cells }: Window,
): Steps<{ values: Float64Array; gaps: Float64Array }> {
  const values = new Float64Array(cellCount({ cells }));
  const gaps = new Float64Array(values.length);
  for (let row = 0; row < cells[1]; row++) {
    const start = (first[1] + row) * grid.cells[0] + first[0];
    values.set(data.subarray(start, start + cells[0]), row * cells[0]);
    yield;
  }
  yield* inRanges(values.length, (from, to) => {
    for (let cell = from; cell < to; cell++) if (Number.isNaN(values[cell])) gaps[cell] = 1;
  });
  return { values, gaps };
}

/** The first cell that is partly missing, or −1, and whether all are wholly so. */
function* survey(missing: Float64Array): Steps<{ gap: number; isEmpty: boolean }> {
  const found = { gap: -1, isEmpty: true };
  yield* inRanges(missing.length, (from, to) => {
    for (let cell = from; cell < to; cell++) {
      if (found.gap < 0 && missing[cell] > 0) found.gap = cell;
      if (!isWhole(missing[cell])) found.isEmpty = false;
    }
  });
  return found;
}

const isWhole = (share: number): boolean => share > 1 - 1e-9;

/** In cells. Where nodata is not smoothed, its neighbours need it filled only as far as they can feel. */
const shallowFill = 16;

function* resampleSteps(
  raster: Raster,
  onto: unknown,
  options: ResampleOptions & Partial<Cancellable>,
): Steps<Field> {
  const map = checkGridded('resample: raster', raster);
  const target = checkTarget(onto);
  checkOptions('resample', options, ['method', 'fill', 'signal']);
  const { grid } = target;
  const { fill } = options;
  const method = yield* chooseMethod(raster, map.values.data, options);
  checkFill(fill, method);

  const { overlay, georeference } = overlayOn(map, target, method, Number.isNaN(fill));
  if (!(cellCount(overlay.window) > 0)) throw noOverlap(map, target);
  const { values, gaps } = yield* cutOut(map, overlay.window);
  const missing = yield* overlay.interpolate(gaps, 'nearest', 1);
  const { gap, isEmpty } = yield* survey(missing);
  // The share of each cell that is on the raster, whether that has data there or not.
  yield* inRanges(gap < 0 ? 0 : gaps.length, (from, to) => gaps.fill(1, from, to));
  const covered = gap < 0 ? undefined : yield* overlay.interpolate(gaps, 'nearest', 0);
  if (isEmpty && (yield* survey(covered!)).gap < 0) throw noOverlap(map, target);
  if (gap >= 0 && (fill === undefined || (fill === 'smooth' && isEmpty))) {
    const remedy = fill ? 'Move the grid' : "Move the grid, or pass { fill: 'smooth' } or { fill: number }";
    throw errorAbout(
      'invalid-value',
      'resample: the raster',
      `has no data at ${describeCell(grid, gap)} (fill is ${describe(fill)}). ${remedy}.`,
    );
  }
  // Also next to the grid, where nodata would otherwise leak in through the interpolation.
  if (method !== 'nearest')
    yield* fillSmoothly(values, overlay.window.cells[0], Number.isNaN(fill) ? shallowFill : Infinity);
  const result = yield* overlay.interpolate(values, method, 0);
  yield* inRanges(covered?.length ?? 0, (from, to) => {
    for (let cell = from; cell < to; cell++) {
      const share = missing[cell];
      if (share === 0) continue;
      const value = isWhole(covered![cell]) ? result[cell] : result[cell] / covered![cell];
      if (fill === 'smooth') result[cell] = value;
      else if (Number.isNaN(fill)) result[cell] = share < 0.5 ? value : NaN;
      else result[cell] = isWhole(share) ? fill! : value + share * (fill! - value);
    }
  });
  // Beyond the raster's edge.
  if (fill === 'smooth' && covered) yield* fillSmoothly(result, grid.cells[0]);
  return withPlace(toField(result, grid.cells), georeference && placeAt(grid, georeference));
}

/** With a signal, it returns a promise. */
export function resample(
  raster: Raster,
  target: Grid | Georeferenced,
  options: ResampleOptions & Cancellable,
): Promise<Field>;
/** A raster's values on the cells of another, reprojected if their coordinate systems differ. */
export function resample(raster: Raster, target: Grid | Georeferenced, options?: ResampleOptions): Field;
/**
 * A raster's values at the cell centres of a grid that lies within it. Cells that span several of the raster's take
 * their mean, except with `'nearest'`. The result holds NaN only if that is the `fill`.
 */
export function resample(raster: Raster, grid: Grid, options?: ResampleOptions): Field;
export function resample(
  raster: Raster,
  target: Grid | Georeferenced,
  options: ResampleOptions & Partial<Cancellable> = {},
): Field | Promise<Field> {
  return perform('resample', resampleSteps(raster, target, options), options);
}
