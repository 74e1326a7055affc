/** The one driver of long work: it reports progress, lets the event loop run, and can be cancelled. */
import { checkFunction } from '../../core/checks.js';
import { checkSignal, inSlices, type Steps } from '../../core/steps.js';
import { CallbackMonitor } from './callbacks.js';
import type { Progress, RunLoop } from './loop.js';

/** What only a run in the background takes. */
export interface Supervision {
  /** When to end, in s. */
  readonly until: number;
  /** Called at the start, about twenty times a second, and at the end. */
  readonly onProgress?: (progress: Progress) => void;
  /** Cancels the run: the promise rejects with a `RunError` of code `'aborted'`. */
  readonly signal?: AbortSignal;
}

/** Who watches some work, and what they are told. */
export interface Supervisor<Report = Progress> {
  readonly onProgress?: (report: Report) => unknown;
  readonly signal?: AbortSignal;
}

/** Long work, and how to tell how far it has come. */
export interface SupervisedWork<Result, Report> {
  readonly work: Steps<Result>;
  report(isDone: boolean): Report;
  /** The work's own, if it calls users' code too. */
  readonly callbacks?: CallbackMonitor;
}

export const supervisionNames = ['onProgress', 'signal'] as const;

export function checkSupervision(label: string, { onProgress, signal }: Supervisor<never>): void {
  if (onProgress !== undefined) checkFunction(`${label}: onProgress`, onProgress);
  checkSignal(label, signal);
}

/** Does work in slices, and reports before each and at the end. If it is cancelled it gives nothing. */
export async function supervise<Result, Report>(
  job: SupervisedWork<Result, Report>,
  { onProgress, signal }: Supervisor<Report>,
): Promise<{ value: Result } | undefined> {
  const { work, callbacks = new CallbackMonitor() } = job;
  const tell = (isDone: boolean): void => {
    callbacks.rethrow();
    callbacks.watch(onProgress?.(job.report(isDone)));
  };
  const finished = await inSlices(work, signal, () => tell(false));
  if (!finished) return undefined;
  tell(true);
  await callbacks.settle(signal);
  return finished;
}

/** Steps a run to its end. It returns true there, and false if it was cancelled. */
export async function runToEnd<State, Snapshot extends { readonly time: number }>(
  loop: RunLoop<State, Snapshot>,
  supervisor: Supervisor,
): Promise<boolean> {
  const { callbacks } = loop;
  if (!loop.done) {
    const job = { work: loop.run(), report: () => loop.progress(), callbacks };
    return (await supervise(job, supervisor)) !== undefined;
  }
  // A run that ends where it starts is over before it can be cancelled.
  callbacks.watch(supervisor.onProgress?.(loop.progress()));
  await callbacks.settle(supervisor.signal);
  return true;
}
