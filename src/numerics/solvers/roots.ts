/** A place, and a function's value there. */
export type Sample = readonly [at: number, value: number];

export function sampleOf(f: (x: number) => number, at: number): Sample {
  return [at, f(at)];
}

const placeOf = (sample: Sample): number => sample[0];
const heightOf = (sample: Sample): number => sample[1];

/** A root between two samples of opposite sign, by the method of Chandrupatla (1997). It copes with jumps. */
export function findRoot(f: (x: number) => number, first: Sample, second: Sample, tolerance = 0): number {
  const search = rootSearch(first, second, tolerance);
  let next = search.next();
  while (!next.done) next = search.next(f(next.value));
  return next.value;
}

/** The same for a caller that may pause: it yields each place, and is sent the value there. */
export function* rootSearch(first: Sample, second: Sample, tolerance = 0): Generator<number, number, number> {
  let [a, fa] = first;
  let [b, fb] = second;
  let share = Number.isFinite(fa - fb) ? fa / (fa - fb) : 0.5;
  for (let round = 0; round < 200 && fa !== 0 && fb !== 0; round++) {
    const least = (tolerance + 2 * Number.EPSILON * Math.max(Math.abs(a), Math.abs(b))) / Math.abs(b - a);
    if (least > 0.5) break;
    const x = a + Math.min(1 - least, Math.max(least, share)) * (b - a);
    const fx = yield x;
    const isBesideA = fx > 0 === fa > 0;
    // The end that the new place replaces.
    const c = isBesideA ? a : b;
    const fc = isBesideA ? fa : fb;
    if (!isBesideA) {
      b = a;
      fb = fa;
    }
    a = x;
    fa = fx;
    const along = (a - b) / (c - b);
    const up = (fa - fb) / (fc - fb);
    const parabolic = up * up < along && (1 - up) ** 2 < 1 - along;
    share = parabolic
      ? (fa / (fb - fa)) * (fc / (fb - fc)) + ((c - a) / (b - a)) * (fa / (fc - fa)) * (fb / (fc - fb))
      : 0.5;
  }
  return Math.abs(fa) <= Math.abs(fb) ? a : b;
}

/** The root between two places, if the function changes sign there. */
export function rootBetween(f: (x: number) => number, from: number, to: number): number | undefined {
  const first = sampleOf(f, from);
  const second = sampleOf(f, to);
  return heightOf(first) * heightOf(second) <= 0 ? findRoot(f, first, second) : undefined;
}

const golden = (3 - Math.sqrt(5)) / 2;

/**
 * The maximum within three samples of which the middle one is highest, by parabolas and golden sections. It stops
 * early at a value above `enough`.
 */
export function findMaximum(
  f: (x: number) => number,
  bracket: readonly Sample[],
  tolerance: number,
  enough = Infinity,
): Sample {
  let [low, best, high] = bracket;
  const widths = [Infinity, Infinity];
  while (placeOf(high) - placeOf(low) > 3 * tolerance && !(heightOf(best) > enough)) {
    const left = placeOf(low) - placeOf(best);
    const right = placeOf(high) - placeOf(best);
    const fallLeft = heightOf(best) - heightOf(low);
    const fallRight = heightOf(best) - heightOf(high);
    const wider = right > -left ? right : left;
    let move =
      (right * right * fallLeft - left * left * fallRight) / (2 * (right * fallLeft - left * fallRight));
    if (!(move > left && move < right) || right - left > widths[widths.length - 2] / 2) move = golden * wider;
    if (Math.abs(move) < tolerance) move = Math.sign(wider) * tolerance;
    widths.push(right - left);
    const trial = sampleOf(f, placeOf(best) + move);
    if (heightOf(trial) > heightOf(best)) {
      if (move > 0) low = best;
      else high = best;
      best = trial;
    } else if (move > 0) high = trial;
    else low = trial;
  }
  return best;
}
