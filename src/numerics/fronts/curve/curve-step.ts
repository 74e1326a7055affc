import { solveCyclic } from '../../linear/tridiagonal.js';
import { type Loop, segmentLengths } from '../polygon.js';

/** How nodes slide along the curve: as printed in (2.13), which shrinks it a little, or corrected so as not to. */
export type CurveScheme = 'corrected' | 'printed';

/** The terms of x_t = ε x_ss + α x_s + F n at each node. */
export interface Motion {
  /** F, in m/s. */
  readonly outward: readonly number[];
  /** ε, in m²/s. */
  readonly smoothing: readonly number[];
}

/**
 * α, the speed along the curve that evens out its segments at the rate ω, after (2.6). Nodes that are held stay in
 * place, and the stretches between them are evened out one by one.
 */
export function tangentialSpeeds(
  loop: Loop,
  { outward, smoothing }: Motion,
  held: readonly boolean[],
  relaxation: number,
): number[] {
  const { x, y } = loop;
  const count = x.length;
  const lengths = segmentLengths(loop);
  // h k β: how fast the segment that ends in each node would shorten.
  const shortening = lengths.map((length, node) => {
    const first = (node + count - 2) % count;
    const before = (node || count) - 1;
    const after = (node + 1) % count;
    const inX = x[before] - x[first];
    const inY = y[before] - y[first];
    const outX = x[after] - x[node];
    const outY = y[after] - y[node];
    const turn = Math.atan2(inX * outY - inY * outX, inX * outX + inY * outY) / 2;
    const bending = ((smoothing[before] + smoothing[node]) * turn) / length;
    return (turn * (bending - outward[before] - outward[node])) / 2;
  });
  const speeds = lengths.map(() => 0);
  const anchor = Math.max(0, held.indexOf(true));
  for (let from = anchor, to = anchor; from < anchor + count; from = to) {
    let length = 0;
    let loss = 0;
    do {
      length += lengths[++to % count];
      loss += shortening[to % count];
    } while (to < anchor + count && !held[to % count]);
    for (let index = from + 1; index < to; index++) {
      const node = index % count;
      const uneven = length / (to - from) - lengths[node];
      speeds[node] =
        speeds[(index - 1) % count] +
        shortening[node] -
        (loss * lengths[node]) / length +
        relaxation * uneven;
    }
  }
  // A free curve need not turn as a whole.
  const drift = held[anchor] ? 0 : speeds.reduce((total, speed) => total + speed, 0) / count;
  return speeds.map((speed) => speed - drift);
}

/** One step of the inflow-implicit, outflow-explicit scheme (2.13) of Balažovjech et al. (2012). */
export function advanceLoop(
  loop: Loop,
  { outward, smoothing }: Motion,
  tangential: readonly number[],
  step: number,
  scheme: CurveScheme,
): Loop {
  const count = loop.x.length;
  const lengths = segmentLengths(loop);
  const next = (node: number): number => (node + 1) % count;
  const inertia = lengths.map((length, node) => (length + lengths[next(node)]) / (2 * step));
  const below = lengths.map((length, node) => smoothing[node] / length + Math.max(-tangential[node], 0) / 2);
  const above = lengths.map(
    (_, node) => smoothing[node] / lengths[next(node)] + Math.max(tangential[node], 0) / 2,
  );
  const diagonal = inertia.map((weight, node) => weight + below[node] + above[node]);
  // Solved for the change in each coordinate, because map coordinates are large.
  const side = (own: number[], other: number[], sign: number): number[] =>
    own.map((here, node) => {
      const before = (node || count) - 1;
      const after = next(node);
      const along = tangential[node];
      const back = here - own[before];
      const ahead = own[after] - here;
      const outflow = scheme === 'printed' ? (back + ahead) / 2 : along > 0 ? back : ahead;
      const push = sign * outward[node] * (other[after] - other[before]);
      return above[node] * ahead - below[node] * back + (along * outflow + push) / 2;
    });
  const [east, north] = solveCyclic(below, diagonal, above, [
    side(loop.x, loop.y, 1),
    side(loop.y, loop.x, -1),
  ]);
  return { x: loop.x.map((x, node) => x + east[node]), y: loop.y.map((y, node) => y + north[node]) };
}
