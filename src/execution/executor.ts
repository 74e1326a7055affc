/** Workers that are ready for jobs. */
export interface Session {
  /** From a job to its outcome, both as JSON. It rejects only if no job can be run any more. */
  run(job: string): Promise<string>;
  /** Drops the jobs that are left, and releases everything. */
  close(): Promise<void>;
}

/** Where the members of a study run: {@link localPool}, {@link inProcess}, or `cluster` of `wildfire-pde/cluster`. */
export interface Executor {
  readonly kind: 'in-process' | 'local-pool' | 'cluster';
  /** @internal How many jobs to hand over at once. */
  readonly concurrency: () => number;
  /** @internal Starts no more workers than there are jobs. Absent if jobs run on the calling thread. */
  readonly open?: (jobs: number, signal: AbortSignal) => Promise<Session>;
}

/** Runs one member after another on the calling thread. It works everywhere, and takes models that hold functions. */
export function inProcess(): Executor {
  return Object.freeze({ kind: 'in-process', concurrency: () => 1 });
}
