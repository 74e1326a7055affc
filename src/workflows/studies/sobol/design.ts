/** Saltelli's design, on independently scrambled copies of Halton's sequence. */
import { createRandom } from '../../../core/random.js';

/**
 * The points of one sequence are not independent, so a bootstrap over them overstates the error. Sample k therefore
 * comes from sequence k mod 16, and whole sequences are resampled. More would each be less even, and fewer would widen
 * the intervals.
 */
export const sequenceCount = 16;

/** Digits are scrambled down to this, which is far below the spacing of a million points. */
const finestDigit = 2 ** -32;

function primes(count: number): number[] {
  const found: number[] = [];
  for (let next = 2; found.length < count; next++)
    if (found.every((prime) => next % prime !== 0)) found.push(next);
  return found;
}

function permutation(length: number, random: () => number): number[] {
  const ranks = Array.from({ length }, random);
  return [...ranks.keys()].sort((a, b) => ranks[a] - ranks[b]);
}

/** The radical inverse of an index, with a random permutation for each digit. It lies strictly between 0 and 1. */
function scrambledAxis(base: number, random: () => number): (index: number) => number {
  const length = Math.ceil(Math.log(finestDigit) / -Math.log(base));
  const permutations = Array.from({ length }, () => permutation(base, random));
  return (index) => {
    let value = 0;
    let scale = 1;
    let rest = index;
    for (const digits of permutations) {
      scale /= base;
      value += scale * digits[rest % base];
      rest = Math.floor(rest / base);
    }
    return value + scale / 2;
  };
}

/**
 * The probabilities of each member. A sample is `inputs + 2` members in a row: a point A, a point B, and then A with
 * each coordinate in turn taken from B. A larger `count` begins with the same members.
 */
export function saltelliDesign(inputs: number, count: number, seed: number): number[][] {
  const random = createRandom(seed);
  const bases = primes(2 * inputs);
  const sequences = Array.from({ length: sequenceCount }, () =>
    bases.map((base) => scrambledAxis(base, random)),
  );
  return Array.from({ length: count }, (_, sample) => {
    const point = sequences[sample % sequenceCount].map((axis) => axis(Math.floor(sample / sequenceCount)));
    const a = point.slice(0, inputs);
    const b = point.slice(inputs);
    return [a, b, ...b.map((value, axis) => a.with(axis, value))];
  }).flat();
}
