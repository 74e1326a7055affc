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
  /** @internal How many members to hand over at once. */
  readonly lanes: number;
  /** @internal Absent if members run on the calling thread. */
  readonly open?: (members: number) => Promise<Session>;
}

/** Runs one member after another on the calling thread. It works everywhere, and takes models that hold functions. */
export function inProcess(): Executor {
  return Object.freeze({ kind: 'in-process', lanes: 1 });
}
