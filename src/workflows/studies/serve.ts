import { isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { failureOf } from '../../execution/job.js';
import { runWaveJob } from './calibration/wave-job.js';
import { readFrontJob, runFrontTask } from './front-subject.js';
import { readJob } from './job.js';
import { cycleJobFormat, frontJobFormat, jobFormat, waveJobFormat } from './job-format.js';
import { runTask } from './task.js';

async function run(job: unknown): Promise<object> {
  if (isRecord(job) && job.format === waveJobFormat) return runWaveJob(job);
  if (isRecord(job) && job.format === jobFormat) {
    const task = readJob(job);
    // The other cores have members of their own.
    return runTask({ ...task, solver: { ...task.solver, threads: 1 } });
  }
  if (isRecord(job) && job.format === frontJobFormat) return runFrontTask(readFrontJob(job));
  if (isRecord(job) && job.format === cycleJobFormat)
    return (await import('../fire-cycle/job.js')).runCycleJob(job);
  throw invalid(
    'A job',
    'of a format that this release knows',
    job,
    'Install the same release on every machine.',
  );
}

/** From a job to its outcome, both as JSON. */
export async function serve(job: string): Promise<string> {
  try {
    return JSON.stringify(await run(JSON.parse(job)));
  } catch (error) {
    return JSON.stringify(failureOf(error));
  }
}

/** Shows that the thread has loaded. */
export function greet(): void {}
