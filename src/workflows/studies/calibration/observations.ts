/** Measured spread rates, and what came of predicting them. */
import { checkChoice, checkNumber, checkOptions, isRecord } from '../../../core/checks.js';
import { describe, type ErrorCode, invalid, type Warning, WildfireError } from '../../../core/errors.js';
import type { ParameterValue } from '../../../core/parameter.js';
import type { JobFailure } from '../../../execution/job.js';
import type { FrontOptions } from '../../../analysis/waves/travelling-wave.js';
import { checkList } from '../designs.js';

/** A measured spread rate, and the conditions under which it was measured. */
export interface Observation extends FrontOptions {
  /** For tables and messages. */
  readonly name?: string;
  /** The set of burns to which it belongs. Sets weigh alike in scores and fits. Give it for all observations or for none. */
  readonly set?: string;
  /** In m/s. 0 if the fire did not spread. */
  readonly speed: number;
  /** False if the fire went out, and its speed of 0 is not to be scored or fitted. It still counts in `spreadAgreement`. */
  readonly spread?: boolean;
  /** The names of values that are needed and not known. With any, it is not predicted, scored or fitted. */
  readonly missing?: readonly string[];
  /** Its standard deviation, in m/s. Give it for all observations or for none. */
  readonly uncertainty?: number;
  /** Parameters of the model, such as `{ wind: 0.1 }`. */
  readonly conditions?: Readonly<Record<string, ParameterValue>>;
}

/** A speed in m/s, and what else was asked of its wave. */
export interface Prediction {
  readonly speed: number;
  /** By parameter, in m/s for each of its units. */
  readonly derivatives?: Readonly<Record<string, number>>;
  readonly warnings?: readonly Warning[];
}

export type PredictionOutcome = Prediction | JobFailure;

/** Stands for the prediction of an incomplete observation. */
export const unpredicted: Prediction = { speed: NaN };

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

const observationNames = [
  'name',
  'set',
  'speed',
  'spread',
  'missing',
  'uncertainty',
  'conditions',
  'biomass',
  'direction',
];

export function checkObservations(label: string, observations: readonly Observation[]): void {
  checkList(`${label}: observations`, 'an array of at least one { speed, conditions }', observations);
  const weighted = observations.some((observation) => observation?.uncertainty !== undefined);
  const isInSets = observations.some((observation) => observation?.set !== undefined);
  for (const [index, observation] of observations.entries()) {
    const title = `${label}: ${titleOf(observations, index)}`;
    checkOptions(title, observation, observationNames);
    const { name = '', set, speed, spread = true, missing = [], uncertainty, conditions = {} } = observation;
    if (typeof name !== 'string') throw invalid(`${title}.name`, 'text', name);
    if (isInSets && typeof set !== 'string')
      throw invalid(`${title}.set`, 'text', set, 'Give it for all observations or for none.');
    if (!Array.isArray(missing) || !missing.every((each) => typeof each === 'string'))
      throw invalid(`${title}.missing`, 'an array of names', missing);
    if (!isRecord(conditions)) throw invalid(`${title}.conditions`, 'an object { name: value }', conditions);
    checkChoice(`${title}.spread`, spread, [true, false]);
    if (missing.length > 0) continue;
    checkNumber(`${title}.speed (in m/s)`, speed, { minimum: 0 });
    if (!spread && speed > 0) throw invalid(`${title}.speed`, '0, since spread is false', speed);
    if (weighted && spread) checkNumber(`${title}.uncertainty (in m/s)`, uncertainty, { positive: true });
  }
}

/** One warning for each code that any prediction had, and for those that were incomplete, failed or did not spread. */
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
    const { missing = [] } = observations[index];
    if (missing.length > 0)
      return add(index, {
        code: 'incomplete-observations',
        message: `it lacks ${missing.join(' and ')}, so it is not scored.`,
      });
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

/** The error for observations that all failed, or were incomplete. */
export function firstFailure(
  label: string,
  observations: readonly Observation[],
  outcomes: readonly PredictionOutcome[],
): WildfireError {
  const first = outcomes.findIndex((outcome) => 'error' in outcome);
  const { code, message } = (outcomes[first] as JobFailure).error;
  return new WildfireError(
    (code === 'crashed' ? 'not-applicable' : code) as ErrorCode,
    `${label}: every observation failed. The first was ${titleOf(observations, first)}: ${message}`,
  );
}
