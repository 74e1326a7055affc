import { cached } from '../../../numerics/kernel/cached.js';
import { Interner } from './interner.js';
import type { TableAxes } from './axes.js';
import { Box, type FrontSource } from './box.js';
import { NormalCurve, type CurveFineness } from './curve.js';
import { type Knot, Knots } from './knots.js';
import { intervalAround } from './lattice.js';

/** With one axis a fine table costs little: it is good to 1e-4, and finds the wind that stops a fire to 2e-6 m/s. */
const alone: CurveFineness = { tolerance: 5e-4, mostHalvings: 16, halvingsAtEdge: 16 };
const amongOthers: CurveFineness = { tolerance: 6e-3, mostHalvings: 8, halvingsAtEdge: 7 };
/** A mean over gusts blurs the edge anyway. */
const inGusts: CurveFineness = { tolerance: 1e-2, mostHalvings: 8, halvingsAtEdge: 3 };

/** The members of a study, and any laws that differ only along the axes, share their fronts. */
const shared = cached<string, { knots?: Knots }>(() => ({}));

export function sharedKnots(label: string, axes: TableAxes, keys: readonly number[]): Knots {
  const { equations, parts } = axes.physics;
  const entry = shared(
    JSON.stringify([
      label,
      Interner.signatureOf([equations, parts.dimensionless]),
      axes.signature,
      keys.join(),
    ]),
  );
  entry.knots ??= new Knots(label, axes, keys);
  return entry.knots;
}

/** The widest box around some points, at each velocity. */
interface TableRegion {
  readonly from: Knot;
  readonly to: Knot;
  readonly boxes: Map<number, Box>;
}

/** The speed of a plane front along the axes, in one class of conditions. */
export class SpeedTable {
  private readonly regions = new Map<string, TableRegion>();
  private readonly fineness: CurveFineness;
  private region?: TableRegion;
  private last?: { readonly point: Knot; readonly curve: NormalCurve };

  constructor(
    private readonly label: string,
    private readonly axes: TableAxes,
    private readonly source: FrontSource,
  ) {
    if (axes.variation.gusty.length > 0) this.fineness = inGusts;
    else this.fineness = axes.axes.length === 1 ? alone : amongOthers;
  }

  private regionAround(point: Knot): TableRegion {
    const { region } = this;
    const isInside = (value: number, axis: number): boolean =>
      axis === 0 || (value > region!.from[axis] && value < region!.to[axis]);
    if (region && point.every(isInside)) return region;
    const intervals = point.map((value, axis) =>
      intervalAround(axis === 0 ? 0 : value, this.axes.firstWidths[axis]),
    );
    const key = intervals.join();
    this.region = this.regions.get(key) ?? {
      from: intervals.map(([from]) => from),
      to: intervals.map(([, to]) => to),
      boxes: new Map(),
    };
    this.regions.set(key, this.region);
    return this.region;
  }

  /** The curve through a point, whose first value is ignored. */
  curveThrough(values: ArrayLike<number>): NormalCurve {
    const { last, source } = this;
    if (last?.point.every((value, axis) => axis === 0 || value === values[axis])) return last.curve;
    const point = this.axes.axes.map((_, axis) => values[axis]);
    const { from, to, boxes } = this.regionAround(point);
    const boxAt = (velocity: number): Box => {
      if (!boxes.has(velocity)) boxes.set(velocity, new Box(from.with(0, velocity), to.with(0, velocity)));
      return (boxes.get(velocity) as Box).around(point, source);
    };
    const curve = new NormalCurve(this.label, point, boxAt, this.fineness);
    this.last = { point, curve };
    return curve;
  }
}
