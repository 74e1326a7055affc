/** What each thread of a pool runs, on this machine or in a cluster. It is built as dist/study-worker. */
import { readJob } from './job.js';
import { faultOf, runTask } from './task.js';

/** From a job to its outcome, both as JSON. */
export async function serve(job: string): Promise<string> {
  try {
    const task = readJob(job);
    // The other cores have members of their own.
    return JSON.stringify(await runTask({ ...task, solver: { ...task.solver, threads: 1 } }));
  } catch (error) {
    return JSON.stringify(faultOf(error));
  }
}

/** Shows that the thread has loaded. */
export function greet(): void {}
