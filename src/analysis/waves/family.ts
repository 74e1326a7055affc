import { findRoot } from '../../numerics/solvers/roots.js';
import { type Change, type Front, moved } from './front.js';
import type { Medium } from './medium.js';
import type { Resolution } from './mesh.js';
import { Scales } from './scales.js';
import { fine, rough, settle, type Settled } from './settle.js';

/** Which of the two waves: the one that fires settle on, or the slow and unstable one. */
export type Branch = 'fast' | 'slow';

/** A steady front of a family, and the way on from it. */
interface Member {
  readonly front: Front;
  /** How it changes with its speed. */
  readonly tangent: Change;
  /** The change in speed that changes the profile by about its own size. */
  readonly reach: number;
}

/** Thrown where a family cannot be followed any further. */
export class Lost extends Error {}

function memberOf(medium: Medium, { front, linearisation, unknown }: Settled): Member {
  const held = linearisation.cancel(unknown === 'boost' ? linearisation.bySpeed : linearisation.byBoost);
  const factor = unknown === 'boost' ? 1 : 1 / held.speed;
  const tangent = {
    values: held.values.map((value) => value * factor),
    stretches: held.stretches.map((value) => value * factor),
    speed: 1,
    boost: unknown === 'boost' ? held.boost : factor,
  };
  // A short zone may be about to vanish, which must not make the steps ever shorter.
  const lengths = front.zones
    .slice(1, -1)
    .map(({ first, end }) => front.widths.subarray(first, end).reduce((a, b) => a + b));
  const longest = Math.max(...lengths);
  const stretches = tangent.stretches.map((each, zone) => each * Math.min(1, (3 * lengths[zone]) / longest));
  return { front, tangent, reach: 1 / new Scales(medium, front).of({ ...tangent, stretches }) };
}

/** Whether a steady front speeds up when it is given more heat. */
export function branchOf(medium: Medium, settled: Settled): Branch {
  return memberOf(medium, settled).tangent.boost > 0 ? 'fast' : 'slow';
}

const mostMembers = 400;

/**
 * The steady fronts of a medium at every speed, each with the boost of heat that it needs. The boost is high for fast
 * fronts, and for slow ones that lose heat. The model's own waves are where it is zero, and there are none if its
 * least value is above zero. Unlike the waves, these fronts exist on both sides of a threshold.
 */
export class Family {
  /** In rising order of speed. */
  private members: Member[];
  private resolution: Resolution = rough;
  private stride = 0.6;

  constructor(
    private readonly medium: Medium,
    private readonly start: Settled,
    /** A typical boost, in K. */
    private readonly unit: number,
  ) {
    this.members = [memberOf(medium, start)];
  }

  /** One step from a member towards a speed, as far as Newton's method will go. */
  private step(from: Member, target: number): Member {
    const { medium, resolution } = this;
    const { speed } = from.front;
    const first = this.stride;
    // Where a zone comes or goes, the family may jump, and only a long step gets across.
    for (const factor of [1, 1 / 3, 1 / 10, 2, 1 / 30, 5, 1 / 200]) {
      if (this.members.length >= mostMembers) break;
      this.stride =
        factor > 1
          ? factor * Math.max(0.1, first)
          : factor * Math.min(first, Math.abs(target - speed) / from.reach);
      const longest = Math.min(
        factor === 1 ? first * from.reach : this.stride * from.reach,
        target < speed ? 0.7 * speed : 2 * speed,
      );
      const next = Math.abs(target - speed) <= longest ? target : speed + Math.sign(target - speed) * longest;
      const settled = settle(
        medium,
        { ...moved(from.front, from.tangent, next - speed), speed: next },
        'boost',
        resolution,
      );
      if (!settled) continue;
      this.stride = Math.min(0.8, (factor === 1 ? first : this.stride) * (settled.iterations <= 5 ? 1.5 : 1));
      const member = memberOf(medium, settled);
      this.members = [...this.members, member].sort((a, b) => a.front.speed - b.front.speed);
      return member;
    }
    throw new Lost();
  }

  private at(speed: number): Member {
    const distance = ({ front, reach }: Member): number => Math.abs(front.speed - speed) / reach;
    let member = this.members.reduce((best, other) => (distance(other) < distance(best) ? other : best));
    while (member.front.speed !== speed) member = this.step(member, speed);
    return member;
  }

  /** The next member that is faster (1) or slower (−1). */
  private beside(member: Member, direction: number): Member {
    return this.members[this.members.indexOf(member) + direction] ?? this.step(member, direction * Infinity);
  }

  /** Where a quantity is zero between two members, to a share of the distance between them. */
  private between(first: Member, second: Member, of: (member: Member) => number, share: number): Member {
    const [a, b] = [first, second].map((member) => [member.front.speed, of(member)] as const);
    return this.at(findRoot((speed) => of(this.at(speed)), a, b, share * Math.abs(a[0] - b[0])));
  }

  /** Whether the boost has ceased to change as the speed falls, as it does without any loss of heat. */
  private levelsOff(member: Member, before: Member): boolean {
    const { boost, speed } = member.front;
    const least = Math.max(1e-10 * this.unit, 1e-3 * Math.abs(boost));
    return (
      speed < 1e-12 * this.start.front.speed ||
      [member, before].every(
        ({ tangent, reach, front }) =>
          tangent.boost >= 0 && tangent.boost * Math.min(reach, front.speed) < least,
      )
    );
  }

  /** Goes on from one member at the fine resolution. */
  private refine(member: Member): Member {
    const settled = settle(this.medium, member.front, 'boost', (this.resolution = fine));
    if (!settled) throw new Lost();
    this.members = [memberOf(this.medium, settled)];
    return this.members[0];
  }

  /** The member with the least boost, or the first that is found below `enough`. */
  lowest(enough: number): Member {
    let member = this.members[this.members.length - 1];
    while (member.tangent.boost < 0 && !(member.front.boost < enough)) member = this.beside(member, 1);
    let best = member;
    // A second kind of burning may have a lower minimum, so the search goes on some way beyond the first.
    while (
      !(best.front.boost < enough) &&
      member.front.boost - best.front.boost < 0.3 * Math.abs(this.unit + best.front.boost)
    ) {
      const before = member;
      const lower = (other: Member): Member => (other.front.boost < best.front.boost ? other : best);
      try {
        best = lower((member = this.beside(member, -1)));
        if (member.tangent.boost < 0 && before.tangent.boost >= 0 && !(member.front.boost < enough))
          best = lower(this.between(member, before, ({ tangent }) => tangent.boost, 0.02));
      } catch (error) {
        if (error instanceof Lost && best !== member) break;
        throw error;
      }
      if (this.levelsOff(member, before)) break;
    }
    return best;
  }

  /** The minimum of the boost that is near a member, at the fine resolution. */
  fold(near: Member): Member {
    let member = this.refine(near);
    const direction = member.tangent.boost > 0 ? -1 : 1;
    for (this.stride = 0.05; ;) {
      const before = member;
      member = this.beside(member, direction);
      if (member.tangent.boost * direction >= 0)
        return this.between(before, member, ({ tangent }) => tangent.boost, 1e-6);
      if (this.levelsOff(member, before)) return member;
    }
  }

  /** Whether the rough resolution cannot tell the sign of a member's boost. */
  isMarginal({ front }: Member): boolean {
    return Math.abs(front.boost) < 2e-3 * this.unit;
  }

  /** The front that needs least heat, if a slightly different model might not need it. */
  nearMiss(): Front | undefined {
    const { front } = this.members.reduce((low, other) =>
      other.front.boost < low.front.boost ? other : low,
    );
    return Math.abs(front.boost) < 0.1 * this.unit ? front : undefined;
  }

  /** The model's own wave on a branch, at the fine resolution, if there is one. */
  wave(branch: Branch): Settled | undefined {
    const { medium } = this;
    const polished = (front: Front): Settled | undefined => {
      const settled = settle(medium, front, 'speed', fine);
      return settled && branchOf(medium, settled) === branch ? settled : undefined;
    };
    // Most waves are a few of Newton's steps along the fast branch away.
    for (
      let near = this.members[0], round = 0;
      near.tangent.boost > 0 === (branch === 'fast') && round < 3;
      round++
    ) {
      const { front, tangent, reach } = near;
      const change = -front.boost / tangent.boost;
      const wave =
        Math.abs(change) < 0.25 * reach && polished({ ...moved(front, tangent, change), boost: 0 });
      if (wave) return wave;
      if (branch === 'slow') break;
      near = this.step(near, front.speed + change);
    }

    let member = this.lowest(-2e-3 * this.unit);
    if (this.isMarginal(member)) member = this.fold(member);
    if (member.front.boost >= 0) return undefined;
    let inside = member;
    while (member.front.boost < 0) {
      inside = member;
      member = this.beside(member, branch === 'fast' ? 1 : -1);
      if (branch === 'slow' && member.front.boost < 0 && this.levelsOff(member, inside)) return undefined;
    }
    for (const share of [0.2, 1e-3, 1e-9]) {
      const { front, tangent } = this.between(inside, member, ({ front }) => front.boost, share);
      const wave = polished({ ...moved(front, tangent, -front.boost / tangent.boost), boost: 0 });
      if (wave) return wave;
    }
    throw new Lost();
  }
}
