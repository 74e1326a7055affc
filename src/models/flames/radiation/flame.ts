import { sideNames } from '../../../core/boundary.js';
import type { Field } from '../../../core/field.js';
import type { Grid } from '../../../core/grid.js';
import { gaussRule } from '../../../numerics/solvers/collocation.js';

/** A prism on one cell. */
export interface Flame {
  /** Along its axis, in m. */
  readonly length: number;
  /** How far its axis moves for each metre up. */
  readonly leanEast: number;
  readonly leanNorth: number;
  /** Its volume over that of the same prism on level ground. Leaning uphill flattens it. */
  readonly volumeRatio: number;
  /** σT⁴, in W/m². */
  readonly emission: number;
  /** In 1/m. */
  readonly absorption: number;
}

/** The cells, and the height and slope of the ground. */
export class Terrain {
  readonly columns: number;
  readonly rows: number;
  readonly isLine: boolean;
  readonly periodic: readonly boolean[];

  constructor(
    readonly grid: Grid,
    readonly height: number | Field,
    readonly slopeEast: number | Field,
    readonly slopeNorth: number | Field,
  ) {
    this.columns = grid.cells[0];
    this.rows = grid.cells[1] ?? 1;
    this.isLine = grid.cells.length === 1;
    this.periodic = sideNames.map(([side]) => grid.boundary[side] === 'periodic');
  }
}

export function valueIn(values: number | Field, cell: number): number {
  return typeof values === 'number' ? values : values.data[cell];
}

/** A lean on a slope. Uphill it is limited, so that the flame rises at least twice as steeply as the ground. */
export function leanOver(
  [east, north]: readonly number[],
  slopeEast: number,
  slopeNorth: number,
): Pick<Flame, 'leanEast' | 'leanNorth' | 'volumeRatio'> {
  const climb = east * slopeEast + north * slopeNorth;
  const share = 1 / Math.max(1, 2 * climb);
  return { leanEast: share * east, leanNorth: share * north, volumeRatio: 1 - share * climb };
}

export function heightOf({ length, leanEast, leanNorth }: Flame): number {
  return length / Math.hypot(1, leanEast, leanNorth);
}

/** What an optically thin flame gives to the ground around it. */
export class ThinFlame {
  /** Its axis. In 1D, where it has no end along y, that axis as seen along y. */
  private readonly east: number;
  private readonly north: number;
  private readonly up: number;
  private readonly length: number;
  private readonly strength: number;
  private readonly width: number;
  private readonly depth: number;
  /** Gauss's rules for the receiver's own cell, and for cells ever farther from it. */
  private readonly rules = {
    own: gaussRule(12),
    adjacent: gaussRule(6),
    near: gaussRule(3),
    far: gaussRule(2),
  };
  /** The upward normal of the ground that receives, and the flame's base above it. */
  private normalEast = 0;
  private normalNorth = 0;
  private normalUp = 1;
  private rise = 0;

  constructor(
    flame: Flame,
    private readonly ground: Terrain,
  ) {
    const leanNorth = ground.isLine ? 0 : flame.leanNorth;
    this.up = 1 / Math.hypot(1, flame.leanEast, leanNorth);
    this.east = flame.leanEast * this.up;
    this.north = leanNorth * this.up;
    this.length = heightOf(flame) / this.up;
    this.width = ground.grid.spacing[0];
    this.depth = ground.grid.spacing[1] ?? 1;
    this.strength =
      (flame.absorption * flame.emission * flame.volumeRatio * this.up * this.width * this.depth) / Math.PI;
  }

  /** ∫ cos φ / d² along the axis that starts at (x, y), over the part that is above the receiver's horizon. */
  private alongAxis(x: number, y: number): number {
    const { east, north, up, normalEast, normalNorth, normalUp, rise } = this;
    const facing = normalEast * east + normalNorth * north + normalUp * up;
    const above = normalEast * x + normalNorth * y + normalUp * rise;
    if (!(above >= 0 || facing > 0)) return 0;
    const first = above >= 0 ? 0 : -above / facing;
    const last = facing < 0 ? Math.min(this.length, -above / facing) : this.length;
    if (!(first < last)) return 0;
    const offset = x * east + y * north + rise * up;
    const squared = Math.max(1e-18, x * x + y * y + rise * rise - offset * offset);
    const across = above - offset * facing;
    const from = first + offset;
    const to = last + offset;
    const near = Math.sqrt(squared + from * from);
    const far = Math.sqrt(squared + to * to);
    if (!this.ground.isLine)
      return (
        (across * (to * near - from * far)) / (squared * near * far) + (facing * (far - near)) / (near * far)
      );
    const gap = Math.sqrt(squared);
    return (
      2 *
      ((across / gap) * Math.atan2(gap * (to - from), squared + from * to) + facing * Math.log(far / near))
    );
  }

  /** The mean over the receiver's own cell, in wedges from its centre, where the integrand is singular. */
  private overOwnCell(): number {
    const { width, depth } = this;
    let total = 0;
    for (const [radius, weight] of this.rules.own) {
      for (const half of [-0.5, 0.5]) {
        if (this.ground.isLine)
          total += 1.5 * weight * radius ** 2 * this.atPoint(half * radius ** 3 * width, 0);
        for (const [place, share] of this.ground.isLine ? [] : this.rules.own) {
          const out = half * radius;
          const side = (place - 0.5) * radius;
          const wedges = this.atPoint(out * width, side * depth) + this.atPoint(side * width, out * depth);
          total += 0.5 * weight * share * radius * wedges;
        }
      }
    }
    return total;
  }

  /** Close to the receiver, the flame's base follows the receiver's own slope. */
  private atPoint(x: number, y: number, centerX = 0, centerY = 0): number {
    const { rise } = this;
    this.rise -= (this.normalEast * (x - centerX) + this.normalNorth * (y - centerY)) / this.normalUp;
    const value = this.alongAxis(x, y);
    this.rise = rise;
    return value;
  }

  /** The rule for a cell at a squared distance, in cells. */
  private ruleAt(squared: number): ReturnType<typeof gaussRule> {
    if (squared < 3) return this.rules.adjacent;
    return squared < 12 ? this.rules.near : this.rules.far;
  }

  /** The irradiance of ground with a slope, in W/m², when the flame stands some cells east and north of it, and `rise` higher. */
  irradiance(columns: number, rows: number, rise: number, slopeEast: number, slopeNorth: number): number {
    const { width, depth } = this;
    this.normalUp = 1 / Math.sqrt(1 + slopeEast * slopeEast + slopeNorth * slopeNorth);
    this.normalEast = -slopeEast * this.normalUp;
    this.normalNorth = -slopeNorth * this.normalUp;
    this.rise = rise;
    const x = columns * width;
    const y = rows * depth;
    const squared = (x * x + y * y) / (this.ground.isLine ? width : Math.max(width, depth)) ** 2;
    if (squared > 100) return this.strength * this.alongAxis(x, y);
    if (squared === 0) return this.strength * this.overOwnCell();
    const rule = this.ruleAt(squared);
    let total = 0;
    for (const [across, weight] of rule) {
      for (const [along, share] of this.ground.isLine ? [[0.5, 1]] : rule) {
        total += weight * share * this.atPoint(x + (across - 0.5) * width, y + (along - 0.5) * depth, x, y);
      }
    }
    return this.strength * total;
  }
}
