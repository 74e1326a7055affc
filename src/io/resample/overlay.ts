import type { Steps } from '../../core/steps.js';
import type { Window } from '../raster-source.js';
import type { Interpolation } from './taps.js';

/** How a grid lies on a raster. */
export interface Overlay {
  /** The raster's cells under the grid, and those around them that interpolation needs. */
  readonly window: Window;
  /** From values in the window to values on the grid. Where the grid is off the raster, they count as `outside`. */
  interpolate(values: Float64Array, method: Interpolation, outside: number): Steps<Float64Array>;
}

/** In cells. A cubic reaches this far. */
const reach = 2;

/** `from` and `to` are in cells. The window is empty if they lie off the raster. */
export function windowAround(
  from: readonly number[],
  to: readonly number[],
  cells: readonly number[],
): Window {
  const first = from.map((place) => Math.max(0, Math.floor(place + 1e-6) - reach));
  const last = to.map((place, axis) => Math.min(cells[axis], Math.ceil(place - 1e-6) + reach));
  return { first, cells: last.map((cell, axis) => Math.max(0, cell - first[axis])) };
}
