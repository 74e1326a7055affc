import { checkFunction, isRecord } from '../../core/checks.js';
import { invalid } from '../../core/errors.js';
import { checkSignal } from '../../core/steps.js';
import type { Executor } from '../../execution/executor.js';
import type { FrontStudyRow, StudyProgress } from './results.js';

/** Where a study runs, and how it is watched. None of it changes a result. */
export interface Running {
  /** `localPool()` by default, or `inProcess()` where threads cannot be used. */
  readonly executor?: Executor;
  /** A folder in which each finished member is kept. Members that are there already are not run again. */
  readonly stateFolder?: string;
  /** Called as each member ends, in whatever order they do. If it throws, or is async and rejects, the study does. */
  readonly onProgress?: (progress: StudyProgress) => void;
  /** Cancels the study: the promise rejects with the code `'aborted'`. */
  readonly signal?: AbortSignal;
}

/** The same for a study of a front law or of the gas. */
export interface FrontRunning extends Omit<Running, 'onProgress'> {
  readonly onProgress?: (progress: Omit<StudyProgress, 'row'> & { readonly row: FrontStudyRow }) => void;
}

export const runningNames = ['executor', 'stateFolder', 'onProgress', 'signal'] as const;

export function checkRunning(
  label: string,
  { executor, onProgress, signal }: Omit<Running, 'onProgress'> & { onProgress?: unknown },
): void {
  if (executor !== undefined && !(isRecord(executor) && typeof executor.concurrency === 'function'))
    throw invalid(`${label}: executor`, 'the result of localPool(), inProcess() or cluster()', executor);
  if (onProgress !== undefined) checkFunction(`${label}: onProgress`, onProgress);
  checkSignal(label, signal);
}
