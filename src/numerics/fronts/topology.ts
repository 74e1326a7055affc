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

/** Breaks ties, as if each node were moved by a jitter that is its own. Symmetric fires are full of them. */
function jitter(node: number, scramble: number): number {
  return 1e-16 * Math.imul(Math.imul(node, node + 1) ^ node, scramble);
}

/** Positive if a node is on the left of a segment. */
function leftOf({ x, y, next }: Chain, from: number, node: number): number {
  const to = next[from];
  const alongX = x[to] - x[from] + jitter(to, 0x9e3779b1) - jitter(from, 0x9e3779b1);
  const alongY = y[to] - y[from] + jitter(to, 0x85ebca6b) - jitter(from, 0x85ebca6b);
  const awayX = x[node] - x[from] + jitter(node, 0x9e3779b1) - jitter(from, 0x9e3779b1);
  const awayY = y[node] - y[from] + jitter(node, 0x85ebca6b) - jitter(from, 0x85ebca6b);
  return alongX * awayY - alongY * awayX;
}

export function crossingOf(chain: Chain, first: number, second: number): Crossing | undefined {
  const { next } = chain;
  if (next[first] === second || next[second] === first) return undefined;
  const firstFrom = leftOf(chain, second, first);
  const firstTo = leftOf(chain, second, next[first]);
  if (firstFrom > 0 === firstTo > 0) return undefined;
  const secondFrom = leftOf(chain, first, second);
  const secondTo = leftOf(chain, first, next[second]);
  if (secondFrom > 0 === secondTo > 0) return undefined;
  return {
    segments: [first, second],
    shares: [firstFrom / (firstFrom - firstTo), secondFrom / (secondFrom - secondTo)],
  };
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
  const [x, y] = [loop.x, loop.y].map((values) => (values[to] + values[(to || values.length) - 1]) / 2);
  const around = loops.reduce((turns, other) => turns + (other === loop ? 0 : windingNumber(other, x, y)), 0);
  return around === (signedArea(loop) > 0 ? 0 : 1);
}

/**
 * Splits and merges loops where they cross, and drops the parts that lie in burnt ground. With `nested`, it also drops
 * whole loops that do, which only ignitions can.
 */
export function untangle(loops: Loop[], nested = false): Loop[] {
  const chain = chainOf(loops);
  const crossings = findCrossings(chain);
  if (crossings.length === 0 && !nested) return loops;
  const original = chain.x.length;
  reconnect(chain, crossings);
  const seen = new Uint8Array(chain.x.length);
  const parts: Loop[] = [];
  const changed = new Set<Loop>();
  for (let first = 0; first < seen.length; first++) {
    if (seen[first]) continue;
    const loop: Loop = { x: [], y: [] };
    for (let node = first; !seen[node]; node = chain.next[node]) {
      seen[node] = 1;
      loop.x.push(chain.x[node]);
      loop.y.push(chain.y[node]);
      if (nested || node >= original) changed.add(loop);
    }
    if (loop.x.length >= fewestNodes) parts.push(loop);
  }
  return parts.filter((loop) => !changed.has(loop) || bordersFire(loop, parts));
}
