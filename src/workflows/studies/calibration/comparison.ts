/** How well some predictions meet measured spread rates. */
import { type Observation, type PredictionOutcome, speedOf } from './observations.js';
import { hasSpeed, isComplete, rowsBySet, weightsOf } from './sets.js';

/** An observation beside its prediction, in m/s. */
export type SpeedRow = {
  /** Present if the observations have names. */
  readonly name?: string;
  /** Present if they are in sets. */
  readonly set?: string;
  observed: number;
  /** 0 if the model's fire does not spread, and `NaN` if it could not be solved or the observation is incomplete. */
  predicted: number;
  /** Predicted − observed. */
  residual: number;
  /** Present if any observation is incomplete or went out. It is false for those. */
  readonly scored?: boolean;
};

/** An observation for which there is no prediction. */
export interface FailedObservation {
  /** Its index. */
  readonly observation: number;
  readonly name?: string;
  readonly code: string;
  readonly message: string;
}

/**
 * How well a model meets some measured spread rates. One that has no prediction counts as wholly wrong. Each set weighs
 * the same, however many observations it has.
 */
export interface SpreadScores {
  /** The median of |predicted/observed − 1|. */
  readonly medianError: number;
  /** The share of the predictions that lie between half and twice the observed speed. */
  readonly withinFactorOfTwo: number;
  /** The median of predicted/observed, over those that have a prediction. Above 1, the model is too fast. */
  readonly medianRatio: number;
}

/** The scores of one set of observations. They are `NaN` if none of it has a speed. */
export interface SetScores extends SpreadScores {
  /** How many speeds were scored. */
  readonly count: number;
  /** Present if some of its fires went out: the share of all its fires for which the model tells whether they spread. */
  readonly spreadAgreement?: number;
}

/** Predictions beside observations. */
export interface SpreadComparison {
  /** A row for each observation, for `plotPredictions` and `encodeCsv`. */
  readonly table: readonly SpeedRow[];
  readonly scores: SpreadScores;
  /** Present if the observations are in sets. It has those that were left out too. */
  readonly sets?: Readonly<Record<string, SetScores>>;
  readonly failures: readonly FailedObservation[];
}

interface WeightedValue {
  readonly value: number;
  readonly weight: number;
}

const totalWeight = (items: readonly WeightedValue[]): number =>
  items.reduce((sum, { weight }) => sum + weight, 0);

/** Where half of the weight falls between two values, it is their mean. */
function median(items: readonly WeightedValue[]): number {
  const sorted = items.toSorted((a, b) => a.value - b.value || 0);
  const half = totalWeight(sorted) / 2;
  let below = 0;
  for (const [index, { value, weight }] of sorted.entries()) {
    below += weight;
    if (Math.abs(below - half) < 1e-9 * half) return (value + sorted[index + 1].value) / 2;
    if (below > half) return value;
  }
  return NaN;
}

function scoresOf(
  observations: readonly Observation[],
  table: readonly SpeedRow[],
  rows: readonly number[],
): SpreadScores {
  const weights = weightsOf(rows.map((row) => observations[row]));
  const ratios = rows.map((row, index) => {
    const { observed, predicted } = table[row];
    // No spread where there was none is exactly right.
    return { value: predicted === observed ? 1 : predicted / observed, weight: weights[index] };
  });
  const errors = ratios.map(({ value, weight }) => ({
    value: Number.isNaN(value) ? Infinity : Math.abs(value - 1),
    weight,
  }));
  const close = ratios.filter(({ value }) => value >= 0.5 && value <= 2);
  return {
    medianError: median(errors),
    withinFactorOfTwo: totalWeight(close) / totalWeight(ratios),
    medianRatio: median(ratios.filter(({ value }) => !Number.isNaN(value))),
  };
}

function scoresOfSet(
  observations: readonly Observation[],
  table: readonly SpeedRow[],
  rows: readonly number[],
): SetScores {
  const complete = rows.filter((row) => isComplete(observations[row]));
  const scored = rows.filter((row) => hasSpeed(observations[row]));
  const scores = { count: scored.length, ...scoresOf(observations, table, scored) };
  if (complete.every((row) => table[row].observed > 0)) return scores;
  const agreeing = complete.filter(
    (row) => Math.sign(table[row].predicted) === Math.sign(table[row].observed),
  );
  return { ...scores, spreadAgreement: agreeing.length / complete.length };
}

/** `counted` has the indices of the observations that make up the overall scores. */
export function compare(
  observations: readonly Observation[],
  outcomes: readonly PredictionOutcome[],
  counted: readonly number[],
): SpreadComparison {
  const isNamed = observations.some(({ name }) => name !== undefined);
  const isInSets = observations[0].set !== undefined;
  const allScored = observations.every(hasSpeed);
  const table = observations.map((observation, index) => {
    const { name = '', set, speed: observed } = observation;
    const predicted = speedOf(outcomes[index]);
    return {
      ...(isInSets && { set }),
      ...(isNamed && { name }),
      observed,
      predicted,
      residual: predicted - observed,
      ...(!allScored && { scored: hasSpeed(observation) }),
    };
  });
  const sets = isInSets ? [...rowsBySet(observations)] : [];
  return {
    table,
    scores: scoresOf(observations, table, counted),
    ...(isInSets && {
      sets: Object.fromEntries(
        sets.map(([name, rows]) => [name as string, scoresOfSet(observations, table, rows)]),
      ),
    }),
    failures: outcomes.flatMap((outcome, index) =>
      'error' in outcome
        ? [{ observation: index, ...(isNamed && { name: table[index].name }), ...outcome.error }]
        : [],
    ),
  };
}
