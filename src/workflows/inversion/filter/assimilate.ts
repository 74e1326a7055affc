import { brief, WildfireError } from '../../../core/errors.js';
import { loadNodeModule, nodeModule } from '../../../core/host.js';
import { checkModel, type Model } from '../../../core/model.js';
import { reasonOf, RunError } from '../../../numerics/run/error.js';
import { supervise } from '../../../numerics/run/supervision.js';
import { EnsembleFilter } from './cycle.js';
import { type AssimilateOptions, label } from './options.js';
import type { Assimilation } from './result.js';

/**
 * Keeps an ensemble of runs on the track of a fire that sensors are watching, by an ensemble Kalman filter with
 * localisation. If it fails or is cancelled, it rejects with a `RunError` whose `run` is the {@link Assimilation} after the
 * last whole analysis.
 *
 * @example
 * ```ts
 * const { mean, spread } = await assimilate(mandel2008(), {
 *   grid,
 *   ignition: { center: [50, 67], radius: 8 },
 *   perturbation: { displacement: 10 },
 *   observations: { sensors: [{ position: [55, 65], times: [20, 40], fields: { temperature: [910, 840] }, uncertainty: 10 }] },
 * });
 * ```
 */
export async function assimilate(model: Model, options: AssimilateOptions): Promise<Assimilation> {
  checkModel(label, model);
  const filter = new EnsembleFilter(model, options);
  // Before Node 20.16, the modules that threads need cannot be had without waiting.
  if (!nodeModule('os') && globalThis.process) await loadNodeModule('os');
  const work = filter.run();
  try {
    if (await supervise({ work, report: (isDone) => filter.progress(isDone) }, options))
      return filter.result()!;
  } catch (error) {
    if (!(error instanceof WildfireError) || !filter.state) throw error;
    throw new RunError(error.code, reasonOf(error), { run: filter.result(), cause: error.cause });
  } finally {
    // A member that is under way gives back its threads.
    work.return();
  }
  const run = filter.result();
  const when = run ? `at time ${brief(run.time, 7)} s` : 'before its members were made';
  throw new RunError('aborted', `${label} was cancelled ${when}.`, { run, cause: options.signal?.reason });
}
