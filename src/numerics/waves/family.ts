import { findRoot } from '../solvers/roots.js';
import { type Change, type Front, moved } from './front.js';
import type { Unknown } from './linearisation.js';
import { heat, type WaveMedium } from './medium.js';
import type { MeshFineness } from './mesh.js';
import { Scales } from './scales.js';
import { fine, rough, settle, type Settled } from './settle.js';

/** Which of the two waves: the one that fires settle on, or the slow and unstable one. */
export type Branch = 'fast' | 'slow';

/** A steady front of a family. */
interface BoostedFront {
  readonly front: Front;
  /** The way on towards the fast end, of a length that changes the profile by about its own size. */
  readonly tangent: Change;
  /** Which of the two a step from here should prescribe: not one that is about to turn back. */
  readonly held: Unknown;
}

/** Thrown where a family cannot be followed any further. */
export class Lost extends Error {}

const otherThan = (unknown: Unknown): Unknown => (unknown === 'speed' ? 'boost' : 'speed');

/** How a steady front changes as what was prescribed grows by one. */
function slopeOf({ linearisation, unknown }: Settled): Change {
  const change = linearisation.cancel(unknown === 'boost' ? linearisation.bySpeed : linearisation.byBoost);
  return { ...change, [otherThan(unknown)]: 1 };
}

/** Whether a steady front speeds up when it is given more heat. */
export function speedsUp(settled: Settled): boolean {
  const { speed, boost } = slopeOf(settled);
  return speed * boost > 0;
}

function memberOf(medium: WaveMedium, settled: Settled, before?: BoostedFront): BoostedFront {
  const { front } = settled;
  const slope = slopeOf(settled);
  // A short zone may be about to vanish, which must not make the steps ever shorter.
  const lengths = front.zones
    .slice(1, -1)
    .map(({ first, end }) => front.widths.subarray(first, end).reduce((a, b) => a + b));
  const longest = Math.max(...lengths);
  const stretches = slope.stretches.map((each, zone) => each * Math.min(1, (3 * lengths[zone]) / longest));
  const prescribed = otherThan(settled.unknown);
  const sign = Math.sign(before ? before.tangent[prescribed] : slope.speed);
  const factor = sign / new Scales(medium, front).of({ ...slope, stretches });
  const tangent = {
    values: slope.values.map((value) => value * factor),
    stretches: slope.stretches.map((value) => value * factor),
    speed: slope.speed * factor,
    boost: slope.boost * factor,
  };
  if (!before) return { front, tangent, held: 'speed' };
  const speed = tangent.speed / before.tangent.speed;
  const boost = tangent.boost / before.tangent.boost;
  const turning = speed < 0.6 && boost > 0.8;
  return { front, tangent, held: turning || (before.held === 'boost' && boost > 0.8) ? 'boost' : 'speed' };
}

/** The first length of a step. */
const firstStride = 0.6;
/** The longest. Newton's method then takes about three iterations. */
const longestStride = 0.8;
/** Steps are tried at these multiples of the usual length. Where a zone comes or goes, only a long one may get across. */
const attempts = [1, 1 / 3, 1 / 10, 2, 1 / 30, 5];
const mostSteps = 200;
/** The rough resolution may have the sign of a boost wrong if it is below this share of a typical one. */
const marginal = 2e-3;

/**
 * The steady fronts of a medium at every speed, each with the boost of heat that it needs. The boost is high for fast
 * fronts, and for slow ones that lose heat. The model's own waves are where it is zero, and there are none if its
 * least value is above zero. Unlike the waves, these fronts exist on both sides of a threshold.
 */
export class WaveFamily {
  private readonly start: BoostedFront;
  /** Of all members so far, that with the least boost. */
  private least: BoostedFront;
  private resolution: MeshFineness = rough;
  private stride = firstStride;
  private steps = 0;

  constructor(
    private readonly medium: WaveMedium,
    start: Settled,
    /** A typical boost, in K. */
    private readonly unit: number,
  ) {
    this.start = memberOf(medium, start);
    this.least = this.start;
  }

  /** The member this far along the tangent of another, if Newton's method finds it. */
  private along(from: BoostedFront, length: number, held: Unknown): BoostedFront | undefined {
    if (++this.steps > mostSteps) throw new Lost();
    const settled = settle(
      this.medium,
      moved(from.front, from.tangent, length),
      otherThan(held),
      this.resolution,
    );
    const member = settled && memberOf(this.medium, settled, from);
    if (member && member.front.boost < this.least.front.boost) this.least = member;
    return member;
  }

  /** The next member towards the fast end (1) or the slow one (−1), no further away than `most`. */
  private next(from: BoostedFront, direction: number, most = Infinity): BoostedFront {
    const { front, tangent } = from;
    const limit = ((direction * tangent.speed < 0 ? 0.7 : 2) * front.speed) / Math.abs(tangent.speed);
    const usual = Math.min(this.stride, most, limit);
    for (const [index, factor] of attempts.entries()) {
      const length = Math.min(limit, factor * (factor > 1 ? Math.max(0.1, usual) : usual));
      const member =
        this.along(from, direction * length, from.held) ??
        (index === 1 ? this.along(from, direction * length, otherThan(from.held)) : undefined);
      if (!member) continue;
      this.stride = Math.min(longestStride, 1.5 * (index === 0 ? this.stride : length));
      return member;
    }
    throw new Lost();
  }

  /** Where a quantity is zero between two members, to a share of the distance between them. */
  private between(
    first: BoostedFront,
    second: BoostedFront,
    of: (member: BoostedFront) => number,
    share: number,
  ): BoostedFront {
    const held =
      first.tangent.speed * second.tangent.speed > 0 &&
      (first.held === 'speed' || first.tangent.boost * second.tangent.boost <= 0)
        ? 'speed'
        : 'boost';
    const known = [first, second];
    const at = (value: number, halfway?: BoostedFront): BoostedFront => {
      const distance = ({ front, tangent }: BoostedFront): number => (value - front[held]) / tangent[held];
      // An older member may seem nearer than one halfway, but the step from it has just failed.
      const near =
        halfway ??
        known.reduce((best, other) => (Math.abs(distance(other)) < Math.abs(distance(best)) ? other : best));
      if (Math.abs(distance(near)) < 1e-13) return near;
      const half = (): BoostedFront | undefined => this.along(near, distance(near) / 2, held);
      const member = this.along(near, distance(near), held) ?? half();
      if (!member) throw new Lost();
      known.push(member);
      return Math.abs(distance(member)) < 1e-9 ? member : at(value, member);
    };
    const [a, b] = known.map((member) => [member.front[held], of(member)] as const);
    return at(findRoot((value) => of(at(value)), a, b, share * Math.abs(a[0] - b[0])));
  }

  /** Whether the boost has ceased to change as the speed falls, as it does without any loss of heat. */
  private levelsOff(member: BoostedFront, before: BoostedFront): boolean {
    const { boost, speed } = member.front;
    // However little heat is lost, a slow enough front feels it, and that is where the slow wave lies.
    const patient = boost < 0 && this.medium.relaxes[heat];
    const least = Math.max(1e-10 * this.unit, patient ? 0 : 1e-3 * Math.abs(boost));
    const isLevel = ({ tangent, front }: BoostedFront): boolean =>
      tangent.boost >= 0 && tangent.boost * Math.min(1, Math.abs(front.speed / tangent.speed)) < least;
    return speed < 1e-12 * this.start.front.speed || (isLevel(member) && isLevel(before));
  }

  /** The minimum of the boost that is near a member, at the fine resolution. */
  private fold(near: BoostedFront): BoostedFront {
    this.resolution = fine;
    const settled = settle(this.medium, near.front, 'boost', fine);
    if (!settled) throw new Lost();
    let member = memberOf(this.medium, settled, near);
    const direction = member.tangent.boost > 0 ? -1 : 1;
    this.stride = 0.05;
    for (;;) {
      const before = member;
      member = this.next({ ...member, held: 'speed' }, direction);
      if (member.tangent.boost * direction >= 0)
        return this.between(before, member, ({ tangent }) => tangent.boost, 1e-6);
      if (this.levelsOff(member, before)) return member;
    }
  }

  /** The member with the least boost, or the first that is found below `enough`. Near zero its boost is precise. */
  private lowest(enough: number): BoostedFront {
    const found = (): boolean => this.least.front.boost < Math.min(enough, -marginal * this.unit);
    let member = this.start;
    for (let faster = member; faster.tangent.boost < 0 && !found();) {
      const before = faster;
      faster = this.next(faster, 1);
      if (faster.tangent.boost >= 0 && !found())
        this.between(before, faster, ({ tangent }) => tangent.boost, 0.02);
    }
    // A second kind of burning may have a lower minimum, so the search goes on some way beyond the first.
    const beyond = ({ front }: BoostedFront): boolean =>
      front.boost - this.least.front.boost > 0.3 * Math.abs(this.unit + this.least.front.boost);
    while (!found() && !(member.tangent.boost < 0 && beyond(member))) {
      const before = member;
      try {
        member = this.next(member, -1);
        if (member.tangent.boost < 0 && before.tangent.boost >= 0 && !found())
          this.between(member, before, ({ tangent }) => tangent.boost, 0.02);
      } catch (error) {
        if (error instanceof Lost && this.least !== member) break;
        throw error;
      }
      if (this.levelsOff(member, before)) break;
    }
    return Math.abs(this.least.front.boost) < marginal * this.unit ? this.fold(this.least) : this.least;
  }

  /** The front that needs least heat, or the first that is found to spare this share of the typical boost. */
  thriftiest(enough: number): Front {
    return this.lowest(-enough * this.unit).front;
  }

  /** After a search in vain: the front that came nearest, if a slightly different model might have a wave. */
  nearMiss(): Front | undefined {
    const { front } = this.least;
    return Math.abs(front.boost) < 0.1 * this.unit ? front : undefined;
  }

  /** The wave next to a member at the fine resolution, unless Newton's method strays round a fold. */
  private polished({ front, tangent }: BoostedFront): Front | undefined {
    const guess = { ...moved(front, tangent, -front.boost / tangent.boost), boost: 0 };
    const settled = settle(this.medium, guess, 'speed', fine);
    return settled && speedsUp(settled) === tangent.speed * tangent.boost > 0 ? settled.front : undefined;
  }

  /** The model's own wave on a branch, if there is one. */
  wave(branch: Branch): Front | undefined {
    const direction = branch === 'fast' ? 1 : -1;
    // Most waves are a few of Newton's steps along the fast branch away.
    for (let near = this.start, round = 0; near.tangent.boost * direction > 0 && round < 3; round++) {
      const length = -near.front.boost / near.tangent.boost;
      const wave = Math.abs(length) < 0.25 && this.polished(near);
      if (wave) return wave;
      if (branch === 'slow') break;
      near = this.next(near, Math.sign(length), Math.abs(length));
    }

    let member = this.lowest(0);
    if (member.front.boost >= 0) return undefined;
    let inside = member;
    while (member.front.boost < 0) {
      inside = member;
      member = this.next(member, direction);
      if (branch === 'slow' && member.front.boost < 0 && this.levelsOff(member, inside)) return undefined;
    }
    for (const share of [0.2, 1e-3, 1e-9]) {
      const near = this.between(inside, member, ({ front }) => front.boost, share);
      const wave = near.tangent.boost * direction > 0 && this.polished(near);
      if (wave) return wave;
    }
    throw new Lost();
  }
}
