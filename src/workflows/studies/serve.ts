import { isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { failureOf } from '../../execution/job.js';
import { runWaveJob } from './calibration/wave-job.js';
import { cycleJobFormat, tableJobFormat, waveJobFormat } from './job-format.js';
import { studyKinds } from './kinds.js';

type JobRunner = (job: Record<string, unknown>) => object | Promise<object>;

/** What runs a job of each format. */
const runners = new Map<unknown, JobRunner>([
  ...studyKinds.map((kind): [string, JobRunner] => [
    kind.jobFormat,
    async (job) => (await kind.load()).runJob(job),
  ]),
  [cycleJobFormat, async (job) => (await import('../fire-cycle/job.js')).runCycleJob(job)],
  [waveJobFormat, runWaveJob],
  [tableJobFormat, async (job) => (await import('./front-subject.js')).runTableJob(job)],
]);

async function run(job: unknown): Promise<object> {
  const runner = isRecord(job) && runners.get(job.format);
  if (runner) return runner(job);
  const remedy = 'Install the same release on every machine.';
  throw invalid('A job', 'of a format that this release knows', job, remedy);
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
