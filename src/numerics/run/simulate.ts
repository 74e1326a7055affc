import { checkNumber, checkOptions } from '../../core/checks.js';
import { brief } from '../../core/errors.js';
import { checkModel, type Model } from '../../core/model.js';
import { simulationOptionNames, type SimulationOptions } from './options.js';
import { type Run, RunError } from './result.js';
import { PdeRun } from './simulation.js';
import { checkSupervision, runToEnd, type Supervision, supervisionNames } from './supervision.js';

/** Options of {@link simulate}. */
export type SimulateOptions = SimulationOptions & Supervision;

/**
 * Solves a model on a grid.
 *
 * @example
 * ```ts
 * const run = await simulate(reisch2024(), {
 *   grid: createGrid({ size: [500], cells: [2000] }),
 *   initial: { temperature: box({ from: [225], to: [275], inside: 470, outside: 300 }) },
 *   until: 800,
 * });
 * ```
 */
export async function simulate(model: Model, options: SimulateOptions): Promise<Run> {
  checkModel('simulate', model);
  checkOptions('simulate', options, [...simulationOptionNames, ...supervisionNames]);
  const { onProgress, signal, ...rest } = options;
  checkNumber('simulate: until (in s)', options.until, { minimum: 0 });
  checkSupervision('simulate', options);
  const simulation = new PdeRun('simulate', model, rest);
  if (await runToEnd(simulation.loop, { onProgress, signal })) return simulation.result();
  const message = `The run was cancelled at time ${brief(simulation.time, 7)} s. Its state is in error.run.`;
  throw new RunError('aborted', message, simulation.result(), signal?.reason);
}
