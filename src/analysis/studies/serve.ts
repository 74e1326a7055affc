import { failureOf } from '../../execution/job.js';
import { readJob } from './job.js';
import { runTask } from './task.js';

/** From a job to its outcome, both as JSON. */
export async function serve(job: string): Promise<string> {
  try {
    const task = readJob(job);
    // The other cores have members of their own.
    return JSON.stringify(await runTask({ ...task, solver: { ...task.solver, threads: 1 } }));
  } catch (error) {
    return JSON.stringify(failureOf(error));
  }
}

/** Shows that the thread has loaded. */
export function greet(): void {}
