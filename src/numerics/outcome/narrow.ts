/** Finds shapes and sources that the centres of the cells miss or magnify, for runs whose outcome no trial can judge. */
import type { Grid } from '../../core/grid.js';
import { boundingRectangle, type Rectangle } from '../../core/shape-means.js';
import { isShape } from '../../core/shapes.js';
import { somePart } from '../../core/varying.js';
import type { FireHistory } from '../accuracy/conditions.js';
import { findSources, hiddenHeatOf } from './sources.js';

export interface NarrowShape {
  /** The field or the parameter that holds it. */
  readonly owner: string;
  readonly area: Rectangle;
  /** Along the axis on which it fares worst, in m: its own, and that of the cells whose centres it covers. */
  readonly width: number;
  readonly covered: number;
}

/** The cells may make a shape this many times wider or narrower. One that is three cells wide always passes. */
const allowedFactor = 1.5;

function misjudged(owner: string, area: Rectangle, { origin, size, spacing }: Grid): NarrowShape[] {
  const axes = spacing.map((cell, axis) => {
    const from = Math.max(0, area.low[axis] - origin[axis]) / cell;
    const to = Math.min(size[axis], area.high[axis] - origin[axis]) / cell;
    const centres = Math.max(0, Math.floor(to - 0.5) - Math.ceil(from - 0.5) + 1);
    return { owner, area, width: (to - from) * cell, covered: centres * cell };
  });
  if (axes.some(({ width }) => !(width > 0))) return [];
  return axes.filter(({ width, covered }) => Math.max(width / covered, covered / width) > allowedFactor);
}

/** The first that lies in an area. */
export function narrowShape(history: FireHistory, { low, high }: Rectangle): NarrowShape | undefined {
  const { model, grid, initial, start, end } = history;
  const { equations } = model;
  const values = [
    ...Object.entries(initial).map(([name, value]) => [`initial.${name}`, value] as const),
    ...[...equations.parameters.values()].map(({ name, value }) => [name, value] as const),
  ];
  const found: NarrowShape[] = [];
  for (const [owner, value] of values) {
    somePart(value, (part) => {
      if (isShape(part) && part.inside !== part.outside)
        found.push(...misjudged(owner, boundingRectangle(part), grid));
      return false;
    });
  }
  for (const { area } of findSources({ equations, grid, start, end, rise: hiddenHeatOf(model) }))
    found.push(...misjudged('the heating', area, grid));
  return found.find(({ area }) =>
    low.every((edge, axis) => area.high[axis] >= edge && area.low[axis] <= high[axis]),
  );
}
