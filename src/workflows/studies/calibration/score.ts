import { checkOptions } from '../../../core/checks.js';
import { summarised } from '../../../core/display.js';
import { brief, invalid, type Warning } from '../../../core/errors.js';
import { Model } from '../../../core/model.js';
import { withParameters } from '../members.js';
import { checkRunning, type Running } from '../running.js';
import {
  checkObservations,
  compare,
  comparisonWarnings,
  firstFailure,
  type Observation,
  type PredictionOutcome,
  sampleOf,
  type SpreadComparison,
} from './observations.js';
import { givenSpeed, Predictor } from './predictor.js';
import type { WaveTask } from './wave-job.js';

/** The result of {@link scoreSpread}. */
export interface SpreadScore extends SpreadComparison {
  /** Those of the models and their waves, and `'no-spread'` and `'failed-observations'`. */
  readonly warnings: readonly Warning[];
}

/**
 * Sets a model's spread rates beside measured ones.
 *
 * @param model - A model, in which each observation's conditions are set. Or a function of those conditions that gives
 * a model, or a speed in m/s. A model's speed is that of its {@link travellingWave}.
 * @example
 * ```ts
 * const { scores } = await scoreSpread(fuelBed, readBurns(await readFile('burns.csv')));
 * ```
 */
export async function scoreSpread<Conditions = Record<string, number>>(
  model: Model | ((conditions: Conditions) => Model | number),
  observations: readonly Observation[],
  options: Pick<Running, 'executor' | 'signal'> = {},
): Promise<SpreadScore> {
  const label = 'scoreSpread';
  if (!(model instanceof Model) && typeof model !== 'function')
    throw invalid(
      `${label}: the first argument`,
      'a model, or a function that gives a model or a speed',
      model,
    );
  checkObservations(label, observations);
  checkOptions(label, options, ['executor', 'signal']);
  checkRunning(label, options);
  const modelWarnings: (readonly Warning[])[] = [];
  // The stability of a wave takes ten times as long as its speed.
  const sample = sampleOf([...observations.keys()]);
  const taskOf = (index: number): WaveTask | PredictionOutcome => {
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
  if (solved.every((outcome) => 'error' in outcome)) throw firstFailure(label, observations, solved);
  const outcomes = solved.map((outcome, index) =>
    'error' in outcome
      ? outcome
      : { ...outcome, warnings: [...(modelWarnings[index] ?? []), ...(outcome.warnings ?? [])] },
  );
  const score = { ...compare(observations, outcomes), warnings: comparisonWarnings(observations, outcomes) };
  const { medianError, withinFactorOfTwo, medianRatio } = score.scores;
  return summarised(score, () =>
    [
      `${observations.length} burns: median error ${brief(100 * medianError, 3)}%, ` +
        `${brief(100 * withinFactorOfTwo, 3)}% within a factor of two, median ratio ${brief(medianRatio, 3)}`,
      ...score.warnings.map(({ message }) => `  Warning: ${message}`),
    ].join('\n'),
  );
}
