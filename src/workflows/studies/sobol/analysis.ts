/** From a column of a study's table to its indices, and to what must be said of them. */
import { finiteRange } from '../../../core/display.js';
import { brief, type Warning } from '../../../core/errors.js';
import { sequenceCount } from './design.js';
import { estimateIndices, type SobolEstimates, type SobolSample } from './estimates.js';

/** How much of the variance of one outcome is due to one input. Each number lies in [0, 1], or is `NaN` with a warning. */
export interface SobolIndex {
  readonly outcome: string;
  readonly input: string;
  /** The first-order index S: the share of the variance that the input causes alone. */
  readonly first: number;
  /** The ends of its confidence interval. */
  readonly firstLow: number;
  readonly firstHigh: number;
  /** The total index S_T: the share in which the input has any part, alone or with others. */
  readonly total: number;
  /** The ends of its confidence interval. */
  readonly totalLow: number;
  readonly totalHigh: number;
  readonly [column: string]: number | string;
}

/** How an outcome varies over all the inputs. */
export interface SobolOutcome {
  readonly mean: number;
  /** What the indices are shares of. */
  readonly variance: number;
  /** How many of the `count` samples had this outcome in all their members. */
  readonly samples: number;
}

/** What {@link sobolIndices} adds to the result of a sweep. */
export interface SobolResult {
  /** A row for each outcome and input, in their order. It goes straight into `console.table` and `encodeCsv`. */
  readonly indices: readonly SobolIndex[];
  /** By name. */
  readonly outcomes: Readonly<Record<string, SobolOutcome>>;
}

export interface OutcomeAnalysis {
  readonly indices: readonly SobolIndex[];
  readonly summary: SobolOutcome;
  readonly warnings: readonly Warning[];
}

/** Members seldom fail at random, so the samples that are left have other distributions than were asked for. */
const mostLostShare = 0.1;
/** An outcome whose range is below this share of its size varies only by rounding. */
const rounding = 1e-12;
/** An interval wider than this cannot tell a leading input from a minor one. */
const widestInterval = 0.5;
/** The usual least count of events for an interval of their rate. */
const leastEffectiveRuns = 10;

function samplesOf(values: readonly number[], inputs: number): SobolSample[] {
  const length = inputs + 2;
  return Array.from({ length: values.length / length }, (_, sample) => {
    const own = values.slice(sample * length, (sample + 1) * length);
    const [a, b, ...mixed] = own;
    return own.every(Number.isFinite) ? [{ sequence: sample % sequenceCount, a, b, mixed }] : [];
  }).flat();
}

function rowsOf(outcome: string, inputs: readonly string[], estimates?: SobolEstimates): SobolIndex[] {
  const none = { value: NaN, low: NaN, high: NaN };
  return inputs.map((input, index) => {
    const { first, total } = estimates?.inputs[index] ?? { first: none, total: none };
    return {
      outcome,
      input,
      first: first.value,
      firstLow: first.low,
      firstHigh: first.high,
      total: total.value,
      totalLow: total.low,
      totalHigh: total.high,
    };
  });
}

function tooFewSamples(outcome: string, inputs: readonly string[], estimates: SobolEstimates): Warning[] {
  const code = 'wide-intervals';
  const remedy = 'Raise count. With a stateFolder, the members so far are used again.';
  if (!(estimates.effectiveRuns >= leastEffectiveRuns)) {
    const message =
      `The variance of ${outcome} comes from a few of the runs, ` +
      `so neither its indices nor their intervals can be trusted. ${remedy}`;
    return [{ code, message }];
  }
  const vague = inputs.filter((_, index) => {
    const { first, total } = estimates.inputs[index];
    return [first, total].some(({ low, high }) => high - low > widestInterval);
  });
  if (vague.length === 0) return [];
  const message =
    `The indices of ${outcome} say little about ${vague.join(', ')}: ` +
    `an interval is more than ${widestInterval} wide. ${remedy}`;
  return [{ code, message }];
}

/** `values` has the outcome of each member of the design, and `NaN` for one that failed. */
export function analyseOutcome(
  outcome: string,
  inputs: readonly string[],
  values: readonly number[],
  confidence: number,
): OutcomeAnalysis {
  const count = values.length / (inputs.length + 2);
  const samples = samplesOf(values, inputs.length);
  const without = (code: string, message: string, mean = NaN, variance = NaN): OutcomeAnalysis => ({
    indices: rowsOf(outcome, inputs),
    summary: { mean, variance, samples: samples.length },
    warnings: [{ code, message }],
  });
  const infinite = values.filter((value) => Math.abs(value) === Infinity).length;
  if (infinite > 0)
    return without(
      'incomplete-outcomes',
      `${outcome} is infinite in ${infinite} of ${values.length} members, as when a fire never arrives, so it has ` +
        'no variance and its indices are NaN. Raise until, or measure something finite, such as the reciprocal of a time.',
    );
  const lost = count - samples.length;
  const missing =
    `${outcome} is missing or NaN in ${values.filter(Number.isNaN).length} of ${values.length} members, ` +
    `which spoils ${lost} of the ${count} samples.`;
  const remedy = 'Narrow the inputs to where every run has that outcome.';
  if (lost > mostLostShare * count)
    return without(
      'incomplete-outcomes',
      `${missing} The rest would mislead, so its indices are NaN. ${remedy}`,
    );
  const [least, most] = finiteRange(Float64Array.from(samples.flatMap(({ a, b }) => [a, b])));
  if (most - least <= rounding * Math.abs(most))
    return without(
      'no-variance',
      `${outcome} is ${brief(most, 4)} in every sample, so there is no variance to share out and its indices are NaN. ` +
        'Widen the inputs, or choose another outcome.',
      most,
      0,
    );
  const estimates = estimateIndices(samples, confidence);
  const incomplete = {
    code: 'incomplete-outcomes',
    message: `${missing} They are left out, which may bias its indices by more than their intervals show. ${remedy}`,
  };
  return {
    indices: rowsOf(outcome, inputs, estimates),
    summary: { mean: estimates.mean, variance: estimates.variance, samples: samples.length },
    warnings: [...(lost > 0 ? [incomplete] : []), ...tooFewSamples(outcome, inputs, estimates)],
  };
}
