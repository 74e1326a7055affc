/** The unknowns of a PDE model: their first values, their bounds and their priors. */
import type { CheckedObservations } from '../../../analysis/gradients/observations.js';
import type { Range } from '../../../core/checks.js';
import { finiteRange } from '../../../core/display.js';
import { brief, errorAbout } from '../../../core/errors.js';
import { cellCount, type Grid } from '../../../core/grid.js';
import type { Model } from '../../../core/model.js';
import { labelOf } from '../../../core/parameter.js';
import { type Component, createScalarSampler, isSteady, type Scalar } from '../../../core/varying.js';
import { createSampler, type Vector } from '../../../core/vector.js';
import { rangeOfField } from '../../../numerics/pde/initial.js';
import type { FireState } from '../../../numerics/pde/state.js';
import type { CheckedUnknown } from '../options.js';
import { MapCoordinates, NumberCoordinate, type PriorScale, SearchSpace } from './coordinates.js';

/** A map's default spread, over the mean size of its first values. */
const usualSpread = 1 / 6;
/**
 * Without a correlation length, a map varies on these scales: as a whole, and over shares of the observed ground's width.
 * The variances are first guesses. They served twin experiments with smooth, rough, uniform and offset maps alike.
 */
const usualScales = [
  { share: Infinity, variance: 0.55 },
  { share: 1 / 3, variance: 0.355 },
  { share: 1 / 6, variance: 0.09 },
  { share: 1 / 12, variance: 0.005 },
];
/** Observations must span this many cells to say how wide the observed ground is. */
const fewestCells = 12;
/** What must be above zero stays above this share of its least first value. */
const leastShare = 1e-4;

interface FirstValue {
  readonly components: readonly Component[];
  readonly range: Range;
  readonly isVector: boolean;
  readonly isInitial: boolean;
}

function firstValueOf(model: Model, start: FireState, { name, label }: CheckedUnknown): FirstValue {
  const { grid, time } = start;
  const declaration = model.parts.declarations.get(name);
  if (!declaration) {
    const components = [start.fields[name].data];
    return { components, range: rangeOfField(model, name), isVector: false, isInitial: true };
  }
  const { value, isVector } = declaration;
  if (!isSteady(value))
    throw errorAbout(
      'not-applicable',
      label,
      'varies in time, and only steady values can be fitted. Give it a steady first value.',
    );
  if (!isVector && Array.isArray(value))
    throw errorAbout(
      'not-applicable',
      label,
      'is a tensor, and only scalars and vectors can be fitted. Give it a scalar first value.',
    );
  const where = labelOf(declaration);
  const components = isVector
    ? createSampler(where, value as Vector, grid, time)
        .at(time)
        .slice(0, grid.cells.length)
    : [createScalarSampler(where, value as Scalar, grid, declaration, time).at(time)];
  return { components, range: declaration, isVector, isInitial: false };
}

function rangeOf(component: Component): [number, number] {
  return typeof component === 'number' ? [component, component] : finiteRange(component);
}

/** The user's bounds, within what the model allows. */
function boundsOf({ label, bounds }: CheckedUnknown, { components, range }: FirstValue): [number, number] {
  const [least, most] = finiteRange(components.flatMap(rangeOf));
  const floor = range.positive && !(bounds[0] > 0) ? leastShare * least : -Infinity;
  const low = Math.max(bounds[0], range.minimum ?? -Infinity, floor);
  const high = Math.min(bounds[1], range.maximum ?? Infinity);
  if (least >= low && most <= high && low < high) return [low, high];
  throw errorAbout(
    'invalid-value',
    label,
    `starts at ${brief(least < low ? least : most)}, which leaves no room within its bounds of ${brief(low)} to ${brief(high)}. ` +
      'The fit starts from the values that the run would have, so change those or the bounds.',
  );
}

function meanSize(component: Component): number {
  if (typeof component === 'number') return Math.abs(component);
  return component.reduce((total, value) => total + Math.abs(value), 0) / component.length;
}

/** The longest side of the box around the observations, or of the grid if they hardly span one. */
function observedWidth(grid: Grid, { arrivals, perimeters, sensors }: CheckedObservations): number {
  const places = [...arrivals.filter(({ time }) => time < Infinity), ...perimeters, ...sensors];
  const widths = grid.size.map((_, axis) => {
    const [low, high] = finiteRange(places.map(({ position }) => position[axis]));
    return high - low;
  });
  const width = Math.max(...widths);
  return width > fewestCells * Math.max(...grid.spacing) ? width : Math.max(...grid.size);
}

function scalesOf({ correlationLength }: CheckedUnknown, width: number): PriorScale[] {
  if (correlationLength !== undefined) return [{ length: correlationLength, variance: 1 }];
  return usualScales.map(({ share, variance }) => ({ length: share * width, variance }));
}

/** `start` is the state that the run would start from. */
export function searchSpaceOf(
  model: Model,
  start: FireState,
  unknowns: readonly CheckedUnknown[],
  observations: CheckedObservations,
): SearchSpace {
  const { grid } = start;
  const numbers: NumberCoordinate[] = [];
  const maps: MapCoordinates[] = [];
  for (const unknown of unknowns) {
    const { name, label } = unknown;
    const first = firstValueOf(model, start, unknown);
    const { components, isVector, isInitial } = first;
    const bounds = boundsOf(unknown, first);
    const isMap = unknown.map ?? components.some((component) => typeof component !== 'number');
    const size = Math.hypot(...components.map(meanSize));
    const width = bounds[1] - bounds[0] < Infinity ? bounds[1] - bounds[0] : undefined;
    components.forEach((component, axis) => {
      const part = { name, isInitial, bounds, ...(isVector && { axis }) };
      const [least, most] = rangeOf(component);
      if (!isMap) {
        if (least !== most)
          throw errorAbout(
            'invalid-value',
            label,
            'is to be one number, but its first value is a map. Start it from a number.',
          );
        // A first value near zero says nothing of the size, and then one unit must do.
        numbers.push(
          new NumberCoordinate(part, least, width ? width / 4 : Math.max(size, 1), unknown.spread),
        );
        return;
      }
      const spread = unknown.spread ?? usualSpread * (size || (width ?? 0));
      if (spread === 0)
        throw errorAbout(
          'invalid-value',
          label,
          'is a map that starts at zero, so its size is not known. Give it a spread.',
        );
      const values =
        typeof component === 'number' ? new Float64Array(cellCount(grid)).fill(component) : component;
      const scales = scalesOf(unknown, observedWidth(grid, observations));
      const isSpreadGiven = unknown.spread !== undefined;
      maps.push(new MapCoordinates(part, values, grid, { spread, isSpreadGiven, scales }));
    });
  }
  return new SearchSpace(numbers, maps);
}
