import { checkOptions } from '../../../core/checks.js';
import { summarised } from '../../../core/display.js';
import { brief, invalid, type Warning } from '../../../core/errors.js';
import { Model } from '../../../core/model.js';
import { withParameters } from '../members.js';
import { checkRunning, type Running } from '../running.js';
import { compare, type SpreadComparison, type SpreadScores } from './comparison.js';
import {
  checkObservations,
  comparisonWarnings,
  firstFailure,
  type Observation,
  type PredictionOutcome,
  sampleOf,
  unpredicted,
} from './observations.js';
import { givenSpeed, Predictor } from './predictor.js';
import { countedRows, isComplete } from './sets.js';
import type { WaveTask } from './wave-job.js';

/** The result of {@link scoreSpread}. */
export interface SpreadScore extends SpreadComparison {
  /** Those of the models and their waves, and `'no-spread'`, `'failed-observations'` and `'incomplete-observations'`. */
  readonly warnings: readonly Warning[];
}

function lineOf(count: number, { medianError, withinFactorOfTwo, medianRatio }: SpreadScores): string {
  return (
    `${count} burns: median error ${brief(100 * medianError, 3)}%, ` +
    `${brief(100 * withinFactorOfTwo, 3)}% within a factor of two, median ratio ${brief(medianRatio, 3)}`
  );
}

/**
 * Sets a model's spread rates beside measured ones.
 *
 * @param model - A model, in which each observation's conditions are set. Or a function of those conditions that gives
 * a model, or a speed in m/s. A model's speed is that of its {@link travellingWave}.
 * @param options - `leaveOut` names a set, or several, that are scored in `sets` and do not count in `scores`.
 * @example
 * ```ts
 * const { scores } = await scoreSpread(fuelBed, readBurns(await readFile('burns.csv')));
 * ```
 */
export async function scoreSpread<Conditions = Record<string, number>>(
  model: Model | ((conditions: Conditions) => Model | number),
  observations: readonly Observation[],
  options: Pick<Running, 'executor' | 'signal'> & { readonly leaveOut?: string | readonly string[] } = {},
): Promise<SpreadScore> {
  const label = 'scoreSpread';
  if (!(model instanceof Model) && typeof model !== 'function')
    throw invalid(
      `${label}: the first argument`,
      'a model, or a function that gives a model or a speed',
      model,
    );
  checkObservations(label, observations);
  checkOptions(label, options, ['executor', 'signal', 'leaveOut']);
  checkRunning(label, options);
  const counted = countedRows(label, observations, options.leaveOut);
  const modelWarnings: (readonly Warning[])[] = [];
  // The stability of a wave takes ten times as long as its speed.
  const sample = sampleOf(counted);
  const taskOf = (index: number): WaveTask | PredictionOutcome => {
    if (!isComplete(observations[index])) return unpredicted;
    const { conditions = {}, biomass, direction } = observations[index];
    const made = model instanceof Model ? withParameters(model, conditions) : model(conditions as Conditions);
    if (!(made instanceof Model)) return givenSpeed('What the function returns, if not a model,', made);
    modelWarnings[index] = made.warnings;
    const source = model instanceof Model ? { model, values: conditions } : { model: made, values: {} };
    return { ...source, front: { biomass, direction }, derivatives: [], checked: sample.includes(index) };
  };
  const solved = await Predictor.use(label, observations.length, options, async (predictor) =>
    predictor.solve(await predictor.each([...observations.keys()], taskOf)),
  );
  if (counted.every((row) => 'error' in solved[row])) throw firstFailure(label, observations, solved);
  const outcomes = solved.map((outcome, index) =>
    'error' in outcome
      ? outcome
      : { ...outcome, warnings: [...(modelWarnings[index] ?? []), ...(outcome.warnings ?? [])] },
  );
  const score = {
    ...compare(observations, outcomes, counted),
    warnings: comparisonWarnings(observations, outcomes),
  };
  return summarised(score, () =>
    [
      lineOf(counted.length, score.scores),
      ...Object.entries(score.sets ?? {}).map(([name, set]) => `  ${name}, ${lineOf(set.count, set)}`),
      ...score.warnings.map(({ message }) => `  Warning: ${message}`),
    ].join('\n'),
  );
}
