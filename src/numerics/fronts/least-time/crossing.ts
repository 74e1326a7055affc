import { normalCount, normalsEast, normalsNorth } from '../speed-table.js';
import { earliest, noReach, LineSource } from './source.js';

const last = normalCount - 1;
/** Where the speed falls by more than this factor from one normal to the next, straight lines replace the parabolas. */
const sharpestChange = 3;

/** To the range from −1 to 1. NaN becomes −1. */
function clamp(offset: number): number {
  if (offset > 1) return 1;
  return offset > -1 ? offset : -1;
}

/** Where a parabola is highest from −1 to 1. */
function peak(slope: number, bend: number): number {
  if (bend < 0) return clamp(-slope / (2 * bend));
  return slope > 0 ? 1 : -1;
}

/**
 * When the fire from a source reaches points of a uniform cell, by Hopf's formula: a point burns once every straight
 * front from the source has passed it. So its time is the latest over the normals, of the earliest over the source.
 */
export class CellCrossing {
  /** The normal of the front at the last point, as an index of the table and an offset from it. */
  normal = 0;
  offset = NaN;
  private slowness: Float64Array = noReach;
  private readonly source = new LineSource(0, 0, 0, 0);
  private lit = NaN;
  private x = NaN;
  private y = NaN;
  private first = NaN;
  private second = NaN;
  private sag = NaN;

  /** The slowness is 1/F at each normal. If the fire has not come to one end, the other is a point source. */
  begin(source: LineSource, slowness: Float64Array): void {
    const own = this.source;
    const hasFrom = source.fromTime < Infinity;
    const hasTo = source.toTime < Infinity;
    own.fromX = hasFrom ? source.fromX : source.toX;
    own.fromY = hasFrom ? source.fromY : source.toY;
    own.fromTime = hasFrom ? source.fromTime : source.toTime;
    own.fromReach = hasFrom ? source.fromReach : source.toReach;
    own.toX = hasTo ? source.toX : source.fromX;
    own.toY = hasTo ? source.toY : source.fromY;
    own.toTime = hasTo ? source.toTime : source.fromTime;
    own.toReach = hasTo ? source.toReach : source.fromReach;
    own.sag = hasFrom && hasTo ? source.sag : 0;
    own.relativeSag = source.relativeSag;
    this.slowness = slowness;
    this.lit = earliest(own.fromTime, own.toTime, own.sag);
  }

  /** When the straight front with this normal passes the point. */
  private passing(normal: number): number {
    const source = this.source;
    const east = normalsEast[normal];
    const north = normalsNorth[normal];
    const slowness = this.slowness[normal];
    const fromTime = source.fromTime - source.fromReach[normal] * slowness;
    const toTime = source.toTime - source.toReach[normal] * slowness;
    this.first = fromTime + (east * (this.x - source.fromX) + north * (this.y - source.fromY)) * slowness;
    this.second = toTime + (east * (this.x - source.toX) + north * (this.y - source.toY)) * slowness;
    this.sag = source.sag + source.relativeSag * Math.abs(toTime - fromTime);
    return earliest(this.first, this.second, this.sag);
  }

  /** When it reaches a point, by the table's normals from `guess` on. It gives up at a time that is past `limit`. */
  search(x: number, y: number, limit: number, guess: number): number {
    this.x = x;
    this.y = y;
    // This is `passing`, written out with local variables, since half of a run is spent here.
    const { fromX, fromY, toX, toY, fromTime, toTime, fromReach, toReach, sag, relativeSag } = this.source;
    const slownesses = this.slowness;
    const isAged = fromReach !== noReach || toReach !== noReach;
    let best = guess;
    let latest = -Infinity;
    // Strides that halve find the one peak, among the fronts that have not passed already.
    let stride = 2;
    let way = 1;
    let failures = -1;
    for (let next = guess; ; next = (best + way * stride) & last) {
      const east = normalsEast[next];
      const north = normalsNorth[next];
      const slowness = slownesses[next];
      const first = isAged ? fromTime - fromReach[next] * slowness : fromTime;
      const second = isAged ? toTime - toReach[next] * slowness : toTime;
      const time = earliest(
        first + (east * (x - fromX) + north * (y - fromY)) * slowness,
        second + (east * (x - toX) + north * (y - toY)) * slowness,
        isAged ? sag + relativeSag * Math.abs(second - first) : sag,
      );
      if (time >= limit) return time;
      if (time > latest) {
        best = next;
        latest = time;
        failures = failures < 0 ? 0 : 1;
        continue;
      }
      way = -way;
      failures++;
      if (failures < 2) continue;
      failures = 0;
      stride >>= 1;
      if (stride === 0) break;
    }
    if (latest <= this.lit) {
      for (let normal = 0; normal < normalCount && latest < limit; normal++) {
        const time = this.passing(normal);
        if (time > latest) {
          best = normal;
          latest = time;
        }
      }
    }
    this.normal = best;
    return latest;
  }

  /** The same time between the table's normals, by parabolas through the times from each end. */
  refine(): number {
    const { normal } = this;
    this.passing((normal - 1) & last);
    const firstBefore = this.first;
    const riseBefore = this.second - firstBefore;
    this.passing((normal + 1) & last);
    const firstAfter = this.first;
    const riseAfter = this.second - firstAfter;
    let latest = this.passing(normal);
    const first = this.first;
    const rise = this.second - first;
    const sag = this.sag;
    const firstSlope = (firstAfter - firstBefore) / 2;
    const firstBend = (firstAfter + firstBefore) / 2 - first;
    const riseSlope = (riseAfter - riseBefore) / 2;
    const riseBend = (riseAfter + riseBefore) / 2 - rise;
    this.offset = 0;
    const slowness = this.slowness;
    if (
      Math.max(slowness[(normal - 1) & last], slowness[(normal + 1) & last]) >
      sharpestChange * slowness[normal]
    ) {
      const between = (otherFirst: number, otherRise: number): number =>
        rise * otherRise < 0
          ? first + ((otherFirst - first) * rise) / (rise - otherRise) - sag / 4
          : -Infinity;
      return Math.max(latest, between(firstBefore, riseBefore), between(firstAfter, riseAfter));
    }
    // The fire comes from one end, or from the other, or from where Snell's law holds between them.
    for (let origin = 0; origin < 3; origin++) {
      let offset = origin < 2 ? peak(firstSlope + origin * riseSlope, firstBend + origin * riseBend) : 0;
      for (let iteration = 0; origin === 2 && iteration < 3; iteration++) {
        const turning = riseSlope + 2 * riseBend * offset;
        const share = -(firstSlope + 2 * firstBend * offset) / turning;
        const mismatch = rise + offset * (riseSlope + offset * riseBend) - sag * (1 - 2 * share);
        const bend = firstBend + Math.max(0, Math.min(1, share)) * riseBend;
        offset = clamp(offset - mismatch / (turning - (4 * sag * Math.min(0, bend)) / turning));
      }
      const fromFirst = first + offset * (firstSlope + offset * firstBend);
      const later = rise + offset * (riseSlope + offset * riseBend);
      const time = earliest(fromFirst, fromFirst + later, sag);
      if (!(time > latest)) continue;
      latest = time;
      this.offset = offset;
      if (Math.abs(offset) < 1 && (origin === 0 ? later : -later) >= sag) break;
    }
    return latest;
  }

  /** A component of ∇T at the last point, in s/m, given that component of the normals. */
  gradient(components: Float64Array): number {
    const { normal, offset } = this;
    const before = components[(normal - 1) & last] * this.slowness[(normal - 1) & last];
    const here = components[normal] * this.slowness[normal];
    const after = components[(normal + 1) & last] * this.slowness[(normal + 1) & last];
    return here + (offset * (after - before + offset * (after + before - 2 * here))) / 2;
  }
}
