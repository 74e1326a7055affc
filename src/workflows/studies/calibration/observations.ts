/** Measured spread rates, and how well some predictions meet them. */
import { checkNumber, checkOptions, isRecord } from '../../../core/checks.js';
import { describe, type ErrorCode, invalid, type Warning, WildfireError } from '../../../core/errors.js';
import type { ParameterValue } from '../../../core/parameter.js';
import type { JobFailure } from '../../../execution/job.js';
import type { FrontOptions } from '../../../analysis/waves/travelling-wave.js';
import { checkList } from '../designs.js';

/** A measured spread rate, and the conditions under which it was measured. */
export interface Observation extends FrontOptions {
  /** For tables and messages. */
  readonly name?: string;
  /** In m/s. 0 if the fire did not spread. */
  readonly speed: number;
  /** Its standard deviation, in m/s. Give it for all observations or for none. */
  readonly uncertainty?: number;
  /** Parameters of the model, such as `{ wind: 0.1 }`. */
  readonly conditions?: Readonly<Record<string, ParameterValue>>;
}

/** An observation beside its prediction, in m/s. */
export type SpeedRow = {
  /** Present if the observations have names. */
  readonly name?: string;
  observed: number;
  /** 0 if the model's fire does not spread, and `NaN` if it could not be solved. */
  predicted: number;
  /** Predicted − observed. */
  residual: number;
};

/** An observation for which there is no prediction. */
export interface FailedObservation {
  /** Its index. */
  readonly observation: number;
  readonly name?: string;
  readonly code: string;
  readonly message: string;
}

/** How well a model meets some measured spread rates. One that has no prediction counts as wholly wrong. */
export interface SpreadScores {
  /** The median of |predicted/observed − 1|. */
  readonly medianError: number;
  /** The share of the predictions that lie between half and twice the observed speed. */
  readonly withinFactorOfTwo: number;
  /** The median of predicted/observed, over those that have a prediction. Above 1, the model is too fast. */
  readonly medianRatio: number;
}

/** Predictions beside observations. */
export interface SpreadComparison {
  /** A row for each observation, for `plotPredictions` and `encodeCsv`. */
  readonly table: readonly SpeedRow[];
  readonly scores: SpreadScores;
  readonly failures: readonly FailedObservation[];
}

/** A speed in m/s, and what else was asked of its wave. */
export interface Prediction {
  readonly speed: number;
  /** By parameter, in m/s for each of its units. */
  readonly derivatives?: Readonly<Record<string, number>>;
  readonly warnings?: readonly Warning[];
}

export type PredictionOutcome = Prediction | JobFailure;

export function speedOf(outcome: PredictionOutcome): number {
  return 'error' in outcome ? NaN : outcome.speed;
}

/** How many observations stand for all, where a rough look is enough and each is costly. */
export const sampleSize = 12;

/** Evenly spaced among them. */
export function sampleOf<Item>(items: readonly Item[]): Item[] {
  const length = Math.min(sampleSize, items.length);
  return Array.from({ length }, (_, index) => items[Math.floor(((index + 0.5) * items.length) / length)]);
}

export function titleOf(observations: readonly Observation[], index: number): string {
  const name = observations[index]?.name;
  return `observations[${index}]${name === undefined ? '' : ` (${describe(name)})`}`;
}

export function checkObservations(label: string, observations: readonly Observation[]): void {
  checkList(`${label}: observations`, 'an array of at least one { speed, conditions }', observations);
  const weighted = observations.some((observation) => observation?.uncertainty !== undefined);
  for (const [index, observation] of observations.entries()) {
    const title = `${label}: ${titleOf(observations, index)}`;
    checkOptions(title, observation, ['name', 'speed', 'uncertainty', 'conditions', 'biomass', 'direction']);
    const { name = '', speed, uncertainty, conditions = {} } = observation;
    if (typeof name !== 'string') throw invalid(`${title}.name`, 'text', name);
    checkNumber(`${title}.speed (in m/s)`, speed, { minimum: 0 });
    if (weighted) checkNumber(`${title}.uncertainty (in m/s)`, uncertainty, { positive: true });
    if (!isRecord(conditions)) throw invalid(`${title}.conditions`, 'an object { name: value }', conditions);
  }
}

function median(values: readonly number[]): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function compare(
  observations: readonly Observation[],
  outcomes: readonly PredictionOutcome[],
): SpreadComparison {
  const isNamed = observations.some(({ name }) => name !== undefined);
  const table = observations.map(({ name = '', speed: observed }, index) => {
    const predicted = speedOf(outcomes[index]);
    return { ...(isNamed && { name }), observed, predicted, residual: predicted - observed };
  });
  // No spread where there was none is exactly right.
  const ratios = table.map(({ observed, predicted }) => (predicted === observed ? 1 : predicted / observed));
  return {
    table,
    scores: {
      medianError: median(ratios.map((ratio) => (Number.isNaN(ratio) ? Infinity : Math.abs(ratio - 1)))),
      withinFactorOfTwo: ratios.filter((ratio) => ratio >= 0.5 && ratio <= 2).length / ratios.length,
      medianRatio: median(ratios.filter((ratio) => !Number.isNaN(ratio))),
    },
    failures: outcomes.flatMap((outcome, index) =>
      'error' in outcome
        ? [{ observation: index, ...(isNamed && { name: table[index].name }), ...outcome.error }]
        : [],
    ),
  };
}

/** One warning for each code that any prediction had, and for those that failed or did not spread. */
export function comparisonWarnings(
  observations: readonly Observation[],
  outcomes: readonly PredictionOutcome[],
): Warning[] {
  const byCode = new Map<string, { first: number; message: string; indices: Set<number> }>();
  const add = (index: number, { code, message }: Warning): void => {
    const known = byCode.get(code) ?? { first: index, message, indices: new Set() };
    byCode.set(code, { ...known, indices: known.indices.add(index) });
  };
  outcomes.forEach((outcome, index) => {
    if ('error' in outcome)
      return add(index, {
        code: 'failed-observations',
        message: `there is no prediction. ${outcome.error.message}`,
      });
    if (outcome.speed === 0 && observations[index].speed > 0)
      add(index, { code: 'no-spread', message: 'the model does not spread, and the fire did.' });
    for (const warning of outcome.warnings ?? []) add(index, warning);
  });
  return [...byCode].map(([code, { first, message, indices }]) => ({
    code,
    message: `In ${indices.size} of ${outcomes.length} observations, first in ${titleOf(observations, first)}: ${message}`,
  }));
}

/** The error for observations of which none has a prediction. */
export function firstFailure(
  label: string,
  observations: readonly Observation[],
  outcomes: readonly PredictionOutcome[],
): WildfireError {
  const { code, message } = (outcomes[0] as JobFailure).error;
  return new WildfireError(
    (code === 'crashed' ? 'not-applicable' : code) as ErrorCode,
    `${label}: every observation failed. The first was ${titleOf(observations, 0)}: ${message}`,
  );
}
