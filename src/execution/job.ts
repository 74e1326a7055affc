import { WildfireError } from '../core/errors.js';

/** A job that gave no result. */
export interface JobFailure {
  readonly error: { readonly code: string; readonly message: string };
}

/** One kind of work, as executors see it. Its results are data that JSON holds exactly. */
export interface JobKind<Task, Result> {
  /** Equal tasks give equal text. Throws `'not-serialisable'` if the task holds code. */
  write(task: Task): string;
  /** Adds to that text what asks for more of the same result, and so is no part of the job's name. */
  amend?(job: string, task: Task): string;
  /** The text that an earlier release wrote for the same task, where that differs. Its stored result still counts. */
  formerText?(job: string): string | undefined;
  /** On this thread. It never rejects. */
  run(task: Task, signal?: AbortSignal): Promise<Result | JobFailure>;
  /** Accepts what came from a file or another machine only if it answers the task. */
  check(outcome: unknown, task: Task): Result | JobFailure;
}

export function failureOf(error: unknown): JobFailure {
  const message = error instanceof Error ? error.message : String(error);
  return { error: { code: error instanceof WildfireError ? error.code : 'crashed', message } };
}

/** Names a job by its contents. */
export async function digest(job: string): Promise<string> {
  const hash = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(job));
  return Array.from(new Uint8Array(hash, 0, 16), (byte) => byte.toString(16).padStart(2, '0')).join('');
}
