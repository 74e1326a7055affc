import type { Piece } from '../solvers/collocation.js';
import { findRoot, sampleOf } from '../solvers/roots.js';
import { byAnchor, type Change, degreeOf, type Front } from './front.js';
import { fuel, live, type WaveMedium, type ZoneMode } from './medium.js';

/** Where a zone ends: a place along some pieces. */
export interface ZoneEnd {
  readonly piece: number;
  readonly share: number;
  /** Of the zone that it ends. */
  readonly mode: ZoneMode;
  readonly trigger: number;
}

/** A level within this share of its value at rest has been reached, so that a field may stop right on a threshold. */
const reached = 1e-11;
/** Switches this close flip together, and a level may be this far on the wrong side of its truth. */
const together = 1e-9;
/** More than any model has. A profile that needs them is not resolved. */
const mostZones = 40;

/** Positive while a switch keeps its truth. */
function margin({ levelsAhead }: WaveMedium, mode: ZoneMode, index: number, level: number): number {
  if (mode[index] === live) return Infinity;
  return ((mode[index] ? 1 : -1) * (level - reached * levelsAhead[index])) / Math.abs(levelsAhead[index]);
}

/** Whether every node is on the side of each switch that its zone says. */
export function keepsItsZones(medium: WaveMedium, front: Front): boolean {
  const degree = degreeOf(front);
  return front.zones.every(({ mode, first, end }) => {
    for (let node = first * degree + 1; node <= end * degree; node++) {
      const levels = medium.levelsAt(mode, front.values, node * medium.size);
      for (let index = 0; index < levels.length; index++)
        if (margin(medium, mode, index, levels[index]) < -together) return false;
    }
    return true;
  });
}

/** Follows a profile from the fuel ahead, and flips each switch where it is crossed. The last border is the far end. */
export function findBorders(medium: WaveMedium, pieces: readonly Piece[]): ZoneEnd[] | undefined {
  const borders: ZoneEnd[] = [];
  let mode = medium.modeAhead;
  for (const [index, piece] of pieces.entries()) {
    const { nodes } = piece.basis;
    let node = 1;
    let from = 0;
    let flips = 0;
    while (node < nodes.length) {
      const levels = medium.levelsAt(mode, piece.values, node * medium.size);
      const crossed: number[] = [];
      for (let each = 0; each < levels.length; each++)
        if (margin(medium, mode, each, levels[each]) < 0) crossed.push(each);
      if (crossed.length === 0) {
        from = nodes[node];
        node++;
        continue;
      }
      flips++;
      if (flips > mostZones || borders.length > mostZones) return undefined;
      const marginAt = (each: number, share: number): number =>
        margin(medium, mode, each, medium.levelsAt(mode, piece.at(share))[each]);
      const crossing = (each: number): number => {
        const of = (share: number): number => marginAt(each, share);
        // Right after a flip the margin starts from zero, and may rise before it falls.
        const start = [0, 0.5, 0.1]
          .map((share) => sampleOf(of, from + share * (nodes[node] - from)))
          .find(([, value]) => value > together);
        return start ? findRoot(of, start, sampleOf(of, nodes[node])) : from;
      };
      const shares = crossed.map(crossing);
      const share = Math.min(...shares);
      const flipped = crossed.filter((each, at) => shares[at] === share || marginAt(each, share) <= together);
      const last = borders.at(-1);
      const atLast = last !== undefined && last.piece + last.share === index + share;
      if (!atLast) borders.push({ piece: index, share, mode, trigger: flipped[0] });
      const truths = mode.map((truth, each) => (flipped.includes(each) ? 1 - truth : truth));
      // A switch that turns back at once was only touched.
      mode =
        atLast && flipped.includes(last.trigger)
          ? (borders.pop() as ZoneEnd).mode
          : medium.updated(truths, piece.at(share));
      from = share;
    }
  }
  return [...borders, { piece: pieces.length - 1, share: 1, mode, trigger: NaN }];
}

/** A front with the flags that another medium gives it, and with the switches live that are so there. */
export function withModesOf(medium: WaveMedium, front: Front): Front {
  const { switches } = medium.system;
  let before = medium.modeAhead;
  const zones = front.zones.map((zone) => {
    const mode = before.map((held, index) =>
      index < switches && held !== live && zone.mode[index] !== live ? zone.mode[index] : held,
    );
    before = medium.updated(mode, front.values, zone.first * degreeOf(front) * medium.size);
    return { ...zone, mode: before };
  });
  return { ...front, zones };
}

/** A zone that a change would shrink to less than nothing; or 0. */
export function vanishingZone({ stretches }: Change): number {
  const least = Math.min(...stretches);
  return least < -1 ? 1 + stretches.indexOf(least) : 0;
}

/**
 * The front once the borders of a zone have met. If the profile only visited that zone, it is gone; if they are
 * different switches, they pass each other. Nothing, if it is the only one that burns.
 */
export function pastMeeting(front: Front, zone: number): Front | undefined {
  const { zones } = front;
  const [before, inside, after] = zones.slice(zone - 1);
  if (before.mode.every((truth, index) => truth === after.mode[index])) {
    if (zones.length === 3) return undefined;
    return { ...front, zones: zones.toSpliced(zone - 1, 3, { ...after, first: before.first }) };
  }
  if (before.trigger === inside.trigger) return undefined;
  const mode = before.mode.map((truth, index) => truth + after.mode[index] - inside.mode[index]);
  const swapped = [
    { ...before, trigger: inside.trigger },
    { ...inside, trigger: before.trigger, mode },
  ];
  return { ...front, zones: zones.toSpliced(zone - 1, 2, ...swapped) };
}

/** A switch holds the front in place if the fuel burns there at this share of its highest rate or more. */
const firmHold = 0.1;

/** Adds a border where the fuel burns fastest, unless a switch is near. It returns nothing if no fuel burns. */
export function withAnchor(
  medium: WaveMedium,
  pieces: readonly Piece[],
  borders: readonly ZoneEnd[],
): { borders: readonly ZoneEnd[]; anchor: number } | undefined {
  const { size, system } = medium;
  const burning = (mode: ZoneMode, values: Float64Array, from: number): number =>
    medium.termsAt(mode, values, from)[system.layout.balance + fuel];
  const best = { rate: 0, piece: 0, node: 0, zone: 0 };
  let zone = 0;
  pieces.forEach(({ basis: { nodes }, values }, piece) => {
    for (let node = 1; node < nodes.length; node++) {
      while (
        borders[zone].piece < piece ||
        (borders[zone].piece === piece && borders[zone].share < nodes[node])
      )
        zone++;
      const rate = burning(borders[zone].mode, values, node * size);
      if (rate > best.rate) Object.assign(best, { rate, piece, node, zone });
    }
  });
  if (best.rate === 0) return undefined;
  const rateAt = ({ piece, share }: ZoneEnd, index: number): number =>
    burning(borders[index + 1].mode, pieces[piece].at(share), 0);
  const earlier = borders.slice(0, Math.min(best.zone, borders.length - 1));
  const isHeld = earlier.some((border, index) => rateAt(border, index) >= firmHold * best.rate);
  if (isHeld) return { borders, anchor: NaN };
  // The node before the fastest, which is neither a border nor the far end.
  const { basis } = pieces[best.piece];
  const share = (basis.nodes[best.node - 1] + basis.nodes[best.node]) / 2;
  const before = borders[best.zone - 1] as ZoneEnd | undefined;
  const place =
    before?.piece === best.piece ? Math.max(share, (before.share + basis.nodes[best.node]) / 2) : share;
  const border = { piece: best.piece, share: place, mode: borders[best.zone].mode, trigger: byAnchor };
  return { borders: borders.toSpliced(best.zone, 0, border), anchor: pieces[best.piece].at(place)[fuel] };
}
