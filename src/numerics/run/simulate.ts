import { checkNumber, checkOptions } from '../../core/checks.js';
import { brief } from '../../core/errors.js';
import { canStartThreads, prepareThreads } from '../../core/host.js';
import type { FieldName } from '../../core/library-names.js';
import { checkModel, type Model } from '../../core/model.js';
import { finishInSlices, inSlices } from '../../core/steps.js';
import type { SpeltInitial } from '../pde/initial.js';
import { RunError } from './error.js';
import { joined, measureRun, withMeasurement } from './measured-run.js';
import { simulationOptionNames, type SimulationOptions } from './options.js';
import { refinedPlan, uniformPlan } from './refined-run.js';
import { createRun, type Run } from './result.js';
import { PdeRun, problemOf } from './simulation.js';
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
export function simulate<Parameter extends string, Key extends string>(
  model: Model<Parameter>,
  options: SimulateOptions & SpeltInitial<Key, FieldName, Parameter>,
): Promise<Run<Parameter>> {
  return simulateWith(measureRun, model, options);
}

/** The same, with another measurement of its error. */
export async function simulateWith(
  measure: typeof measureRun,
  model: Model,
  options: SimulateOptions,
): Promise<Run> {
  checkModel('simulate', model);
  checkOptions('simulate', options, [...simulationOptionNames, ...supervisionNames]);
  const { onProgress, signal, ...rest } = options;
  checkNumber('simulate: until (in s)', options.until, { minimum: 0 });
  checkSupervision('simulate', options);
  if (!canStartThreads()) await prepareThreads();
  const problem = problemOf('simulate', model, rest);
  const { tolerance } = problem.settings;
  const plan = tolerance
    ? await finishInSlices('simulate', refinedPlan(problem, tolerance), signal)
    : uniformPlan(problem);
  const simulation = new PdeRun(problem, plan, rest);
  const ended = await runToEnd(simulation.loop, { onProgress, signal });
  const [run, work] = simulation.unmeasured(measure);
  // A run that has reached its end is not cancelled any more. Its error is then measured when it is read.
  const measurement = ended ? await inSlices(work, signal) : undefined;
  if (ended) return measurement ? createRun(joined(run, measurement.value)) : withMeasurement(run, work);
  const message = `The run was cancelled at time ${brief(simulation.time, 7)} s.`;
  throw new RunError('aborted', message, { run: withMeasurement(run, work), cause: signal?.reason });
}
