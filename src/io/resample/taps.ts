/** Interpolation along one axis. */

export type Interpolation = 'cubic' | 'linear' | 'nearest';

/** The consecutive cells that make up a value, and their weights. It is reused from place to place. */
export class Taps {
  readonly weights = new Float64Array(4);
  first = 0;
  length = 0;

  constructor(
    private readonly count: number,
    private readonly method: Interpolation,
  ) {}

  /** `place` is 0 at the centre of the first cell. */
  moveTo(place: number): void {
    const { count, method, weights } = this;
    if (method === 'nearest' || count === 1) {
      this.first = Math.min(count - 1, Math.max(0, Math.round(place)));
      this.length = 1;
      weights[0] = 1;
      return;
    }
    const low = Math.min(count - 2, Math.max(0, Math.floor(place)));
    const t = method === 'linear' ? Math.min(1, Math.max(0, place - low)) : place - low;
    this.first = low;
    this.length = 0;
    // In the half cell beyond the outermost centres, a cubic goes on as a straight line.
    if (method === 'linear' || t < 0 || t > 1) {
      weights[this.length++] = 1 - t;
      weights[this.length++] = t;
      return;
    }
    // Catmull–Rom. Past an edge, the missing cell continues the last two.
    const before = (-t * (1 - t) ** 2) / 2;
    const after = (-t * t * (1 - t)) / 2;
    const lostBefore = low === 0 ? before : 0;
    const lostAfter = low + 2 === count ? after : 0;
    if (low > 0) {
      this.first--;
      weights[this.length++] = before;
    }
    weights[this.length++] = 1 - (t * t * (5 - 3 * t)) / 2 + 2 * lostBefore - lostAfter;
    weights[this.length++] = (t * (1 + t * (4 - 3 * t))) / 2 + 2 * lostAfter - lostBefore;
    if (low + 2 < count) weights[this.length++] = after;
  }
}

/** Into how many parts a cell is cut that spans some of the raster's. One value would turn fine detail into false slopes. */
export function partsOf(span: number, method: Interpolation): number {
  return method === 'nearest' ? 1 : Math.max(1, Math.round(span));
}
