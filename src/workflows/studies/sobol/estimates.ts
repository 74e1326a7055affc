/** Sobol's indices from the outcomes of Saltelli's design, and their intervals. */
import { createRandom } from '../../../core/random.js';
import { sequenceCount } from './design.js';

/** The outcomes of one sample of the design. */
export interface SobolSample {
  readonly sequence: number;
  readonly a: number;
  readonly b: number;
  /** At A, with each input in turn from B. */
  readonly mixed: readonly number[];
}

/** A share of the variance, and the ends of its interval. */
export interface VarianceShare {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

export interface SobolEstimates {
  readonly mean: number;
  readonly variance: number;
  /** How many runs the variance rests on, in effect: (Σ d²)² / Σ d⁴ of their deviations d. */
  readonly effectiveRuns: number;
  readonly inputs: readonly { readonly first: VarianceShare; readonly total: VarianceShare }[];
}

/** With so many, the bootstrap's own noise is about 3% of an interval's width. */
const resampleCount = 1000;

function sum<Each>(list: readonly Each[], term: (each: Each) => number): number {
  return list.reduce((total, each) => total + term(each), 0);
}

/** The ratio of two sums over some of the sequences, and its standard error up to a constant factor. */
function ratioOver(
  chosen: readonly number[],
  parts: readonly number[],
  wholes: readonly number[],
): { ratio: number; error: number } {
  const whole = sum(chosen, (sequence) => wholes[sequence]);
  const ratio = sum(chosen, (sequence) => parts[sequence]) / whole;
  const squares = sum(chosen, (sequence) => (parts[sequence] - ratio * wholes[sequence]) ** 2);
  return { ratio, error: Math.sqrt(squares) / whole };
}

/** The studentised bootstrap. Plain percentiles of so few sequences would cover too seldom. */
function shareOf(
  parts: readonly number[],
  wholes: readonly number[],
  resamples: readonly (readonly number[])[],
  confidence: number,
): VarianceShare {
  const { ratio, error } = ratioOver([...parts.keys()], parts, wholes);
  const pivots = Float64Array.from(resamples, (chosen) => {
    const again = ratioOver(chosen, parts, wholes);
    return (again.ratio - ratio) / again.error || 0;
  }).sort();
  const tail = Math.floor(((1 - confidence) / 2) * (pivots.length - 1));
  const shifted = (pivot: number): number => Math.min(1, Math.max(0, ratio - (pivot * error || 0)));
  return { value: shifted(0), low: shifted(pivots[pivots.length - 1 - tail]), high: shifted(pivots[tail]) };
}

/**
 * The first-order estimator is that of Saltelli et al. (2010), on outcomes less their mean, without which its error
 * grows with the mean. The total one is Jansen's (1999). Both give exactly 0 for an input that has no effect.
 */
export function estimateIndices(samples: readonly SobolSample[], confidence: number): SobolEstimates {
  const runs = samples.flatMap(({ a, b }) => [a, b]);
  const mean = sum(runs, (run) => run) / runs.length;
  const sequences = Array.from({ length: sequenceCount }, (_, index) =>
    samples.filter(({ sequence }) => sequence === index),
  ).filter(({ length }) => length > 0);
  const random = createRandom(0);
  const resamples = Array.from({ length: resampleCount }, () =>
    sequences.map(() => Math.floor(random() * sequences.length)),
  );
  const sums = (term: (sample: SobolSample) => number): number[] => sequences.map((each) => sum(each, term));
  const wholes = sums(({ a, b }) => ((a - mean) ** 2 + (b - mean) ** 2) / 2);
  const share = (term: (sample: SobolSample) => number): VarianceShare =>
    shareOf(sums(term), wholes, resamples, confidence);
  const squares = sum(runs, (run) => (run - mean) ** 2);
  return {
    mean,
    variance: squares / (runs.length - 1),
    effectiveRuns: 1 / sum(runs, (run) => ((run - mean) ** 2 / squares) ** 2),
    inputs: samples[0].mixed.map((_, input) => ({
      first: share(({ a, b, mixed }) => (b - mean) * (mixed[input] - a)),
      total: share(({ a, mixed }) => (mixed[input] - a) ** 2 / 2),
    })),
  };
}
