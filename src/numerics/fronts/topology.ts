import { orient2d } from 'robust-predicates';
import { type Loop, segmentLengths, signedArea, windingNumber } from './polygon.js';

/** A loop of fewer nodes is too small to follow. */
export const fewestNodes = 5;

/** The nodes of all loops, each with the one that follows it. A segment has the index of its first node. */
export interface Chain {
  readonly x: number[];
  readonly y: number[];
  readonly next: number[];
}

/** Two segments that cross, and how far along each, from 0 to 1. */
export interface Crossing {
  readonly segments: readonly [number, number];
  readonly shares: readonly [number, number];
}

export function chainOf(loops: readonly Loop[]): Chain {
  const chain: Chain = { x: [], y: [], next: [] };
  for (const { x, y } of loops) {
    const first = chain.x.length;
    for (let node = 0; node < x.length; node++) {
      chain.x.push(x[node]);
      chain.y.push(y[node]);
      chain.next.push(first + ((node + 1) % x.length));
    }
  }
  return chain;
}

/** Twice the area between a segment and a node: positive if the node is on its left. Its sign is exact. */
function leftOf({ x, y, next }: Chain, from: number, node: number): number {
  return -orient2d(x[from], y[from], x[next[from]], y[next[from]], x[node], y[node]);
}

/**
 * Whether a node that lies on the line of a segment counts as on its left. Symmetric fires are full of such ties. They
 * are broken as if every node were moved by an infinitesimal that falls with its index, and so never contradict each
 * other (Edelsbrunner and Mücke, 1990).
 */
function breakTie({ x, y, next }: Chain, from: number, node: number): boolean {
  const to = next[from];
  const swaps = Number(from > to) + Number(from > node) + Number(to > node);
  const [first, second, third] = [from, to, node].sort((a, b) => a - b);
  const sign = x[third] - x[second] || y[second] - y[third] || x[first] - x[third] || 1;
  return sign > 0 === (swaps % 2 === 0);
}

/** How far along a segment the line of another cuts it, if it does. */
function cutShare(chain: Chain, segment: number, other: number): number | undefined {
  const end = chain.next[segment];
  const atStart = leftOf(chain, other, segment);
  const atEnd = leftOf(chain, other, end);
  const startsLeft = atStart === 0 ? breakTie(chain, other, segment) : atStart > 0;
  const endsLeft = atEnd === 0 ? breakTie(chain, other, end) : atEnd > 0;
  if (startsLeft === endsLeft) return undefined;
  if (atStart !== atEnd) return atStart / (atStart - atEnd);
  // They lie on one line, and the middle of their overlap stands for the crossing.
  const { x, y, next } = chain;
  const alongX = x[end] - x[segment];
  const alongY = y[end] - y[segment];
  const shareOf = (node: number): number =>
    ((x[node] - x[segment]) * alongX + (y[node] - y[segment]) * alongY) / (alongX ** 2 + alongY ** 2) || 0;
  const first = shareOf(other);
  const second = shareOf(next[other]);
  return (Math.max(0, Math.min(first, second)) + Math.min(1, Math.max(first, second))) / 2;
}

export function crossingOf(chain: Chain, first: number, second: number): Crossing | undefined {
  const { next } = chain;
  if (next[first] === second || next[second] === first) return undefined;
  const alongFirst = cutShare(chain, first, second);
  if (alongFirst === undefined) return undefined;
  const alongSecond = cutShare(chain, second, first);
  return alongSecond === undefined
    ? undefined
    : { segments: [first, second], shares: [alongFirst, alongSecond] };
}

/** What a row of squares adds to a square's key. Any nine neighbours get different ones. */
const rowKey = 40_503;

/** Every crossing. Only segments in neighbouring squares are compared, so the cost is linear. */
export function findCrossings(chain: Chain, test: typeof crossingOf = crossingOf): Crossing[] {
  const { x, y, next } = chain;
  const size = next.reduce(
    (most, to, from) => Math.max(most, Math.abs(x[to] - x[from]), Math.abs(y[to] - y[from])),
    1e-6,
  );
  const mask = 2 ** Math.ceil(Math.log2(8 * x.length + 1024)) - 1;
  const newest = new Int32Array(mask + 1).fill(-1);
  const older = new Int32Array(x.length);
  const crossings: Crossing[] = [];
  next.forEach((to, segment) => {
    const column = Math.floor(((x[segment] + x[to]) / 2 - x[0]) / size);
    const row = Math.floor(((y[segment] + y[to]) / 2 - y[0]) / size);
    // Squares that share a key cost a comparison, and no more.
    const key = row * rowKey + column;
    for (let around = 0; around < 9; around++) {
      const square = key + (Math.floor(around / 3) - 1) * rowKey + (around % 3) - 1;
      for (let other = newest[square & mask]; other >= 0; other = older[other]) {
        const crossing = test(chain, other, segment);
        if (crossing) crossings.push(crossing);
      }
    }
    older[segment] = newest[key & mask];
    newest[key & mask] = segment;
  });
  return crossings;
}

/** Makes each of two crossing segments go on as the other did, through two new nodes at the crossing. */
function reconnect({ x, y, next }: Chain, crossings: readonly Crossing[]): void {
  const cuts = new Map<number, { share: number; node: number }[]>();
  const count = x.length;
  for (const { segments, shares } of crossings) {
    segments.forEach((segment, index) => {
      const share = shares[index];
      cuts.set(segment, [...(cuts.get(segment) ?? []), { share, node: x.length }]);
      x.push(x[segment] + share * (x[next[segment]] - x[segment]));
      y.push(y[segment] + share * (y[next[segment]] - y[segment]));
      next.push(-1);
    });
  }
  for (const [segment, along] of cuts) {
    const nodes = [
      segment,
      ...along.sort((a, b) => a.share - b.share).map(({ node }) => node),
      next[segment],
    ];
    nodes.slice(1).forEach((node, index) => (next[nodes[index]] = node));
  }
  for (let node = count; node < x.length; node += 2)
    [next[node], next[node + 1]] = [next[node + 1], next[node]];
}

/** Whether a loop has fire on its left and none on its right, given all loops, none of which cross. */
function bordersFire(loop: Loop, loops: readonly Loop[]): boolean {
  // Loops touch at their crossings, but not in the middle of a segment.
  const lengths = segmentLengths(loop);
  const to = lengths.reduce((longest, length, node) => (length > lengths[longest] ? node : longest), 0);
  const from = (to || lengths.length) - 1;
  const x = (loop.x[to] + loop.x[from]) / 2;
  const y = (loop.y[to] + loop.y[from]) / 2;
  const around = loops.reduce((turns, other) => turns + (other === loop ? 0 : windingNumber(other, x, y)), 0);
  return around === (signedArea(loop) > 0 ? 0 : 1);
}

/** The loops that remain once all are cut and joined where they cross, and whether each was. */
export function splitAtCrossings(
  loops: readonly Loop[],
  chain = chainOf(loops),
  crossings = findCrossings(chain),
): { loop: Loop; wasCut: boolean }[] {
  const original = chain.x.length;
  reconnect(chain, crossings);
  const seen = new Uint8Array(chain.x.length);
  const parts: { loop: Loop; wasCut: boolean }[] = [];
  for (let first = 0; first < seen.length; first++) {
    if (seen[first]) continue;
    const part = { loop: { x: [], y: [] } as Loop, wasCut: false };
    for (let node = first; !seen[node]; node = chain.next[node]) {
      seen[node] = 1;
      part.loop.x.push(chain.x[node]);
      part.loop.y.push(chain.y[node]);
      part.wasCut ||= node >= original;
    }
    parts.push(part);
  }
  return parts;
}

/**
 * Splits and merges loops where they cross, and drops the parts that lie in burnt ground. With `nested`, it also drops
 * whole loops that do, which only ignitions can.
 */
export function untangle(loops: Loop[], nested = false): Loop[] {
  const chain = chainOf(loops);
  const crossings = findCrossings(chain);
  if (crossings.length === 0 && !nested) return loops;
  const parts = splitAtCrossings(loops, chain, crossings).filter(({ loop }) => loop.x.length >= fewestNodes);
  const all = parts.map(({ loop }) => loop);
  return all.filter((loop, index) => !(nested || parts[index].wasCut) || bordersFire(loop, all));
}
