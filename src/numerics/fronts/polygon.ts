/** A closed polygon, in m; the last node joins the first. Fire is on its left, so unburnt islands run clockwise. */
export interface Loop {
  readonly x: number[];
  readonly y: number[];
}

/** Positive if it runs counter-clockwise. */
export function signedArea({ x, y }: Loop): number {
  let twice = 0;
  // From the first node, because map coordinates are large.
  for (let node = 2; node < x.length; node++)
    twice += (x[node - 1] - x[0]) * (y[node] - y[0]) - (x[node] - x[0]) * (y[node - 1] - y[0]);
  return twice / 2;
}

/** The length of the segment that ends in each node. */
export function segmentLengths({ x, y }: Loop): number[] {
  return x.map((_, node) => {
    const before = (node || x.length) - 1;
    return Math.sqrt((x[node] - x[before]) ** 2 + (y[node] - y[before]) ** 2);
  });
}

/** How many times it runs counter-clockwise around a point. */
export function windingNumber({ x, y }: Loop, pointX: number, pointY: number): number {
  let turns = 0;
  for (let to = 0, from = x.length - 1; to < x.length; from = to++) {
    if (y[from] > pointY === y[to] > pointY) continue;
    const crossing = x[from] + ((x[to] - x[from]) * (pointY - y[from])) / (y[to] - y[from]);
    if (crossing > pointX) turns += y[to] > y[from] ? 1 : -1;
  }
  return turns;
}
