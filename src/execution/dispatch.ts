/** Gets each job's outcome: from the state folder, from a worker, or from this thread. */
import { type Warning, WildfireError } from '../core/errors.js';
import { coreCount, loadNodeModule } from '../core/host.js';
import { yieldToEventLoop } from '../core/steps.js';
import { type Executor, inProcess, type Session } from './executor.js';
import { digest, failureOf, type JobFailure, type JobKind } from './job.js';
import { localPool } from './pool.js';
import { openStateFolder, type StateFolder } from './state-folder.js';

/** Where jobs run, and what cancels them. */
export interface DispatchOptions {
  readonly executor?: Executor;
  readonly stateFolder?: string;
  readonly signal?: AbortSignal;
}

/** Some jobs to run, and what to do with each outcome. */
export interface Batch<Task, Result> {
  readonly kind: JobKind<Task, Result>;
  readonly count: number;
  /** The jobs in groups, of which each is asked for once those before it have ended. By default there is one. */
  readonly stages?: Iterable<readonly number[]>;
  /** If it throws, that job fails. */
  taskAt(index: number): Task | Promise<Task>;
  /** Adds to a result on this thread, after it has been saved. If it throws, that job fails. */
  complete?(index: number, result: Result, task: Task): Promise<Result>;
  /** If it throws, the batch does. There is no task if `taskAt` threw. */
  receive(index: number, outcome: Result | JobFailure, resumed: boolean, task?: Task): void;
}

interface FoundOutcome<Task, Result> {
  readonly outcome: Result | JobFailure;
  /** Whether it came from the state folder. */
  readonly resumed: boolean;
  readonly task?: Task;
}

/** Runs batches on one set of workers, until it is closed. */
export class Dispatcher {
  private readonly collected = new Map<string, Warning>();
  private readonly stop = new AbortController();
  private readonly writes = new Set<Promise<void>>();
  private session?: Promise<Session | undefined>;

  private constructor(
    private readonly label: string,
    private readonly options: DispatchOptions,
    private readonly executor: Executor,
    private readonly folder?: StateFolder,
  ) {}

  /** For batches of `size` jobs, which decides whether threads are worth starting. */
  static async open(label: string, size: number, options: DispatchOptions): Promise<Dispatcher> {
    const { executor, stateFolder } = options;
    await loadNodeModule('os');
    const folder = stateFolder === undefined ? undefined : await openStateFolder(label, stateFolder);
    const usual = size > 1 && coreCount() > 1 ? localPool : inProcess;
    return new Dispatcher(label, options, executor ?? usual(), folder);
  }

  get warnings(): Warning[] {
    return [...this.collected.values()];
  }

  /** Takes a few jobs at a time, so that memory does not depend on their number. Gives how many ended: all, unless it was cancelled. */
  async run<Task, Result extends object>(batch: Batch<Task, Result>): Promise<number> {
    const { signal } = this.options;
    let ended = 0;
    const runInTurn = async (queue: Iterator<number>): Promise<void> => {
      for (let next = queue.next(); !next.done && !this.stopped; next = queue.next()) {
        const index = next.value;
        const { outcome: found, resumed, task } = await this.outcomeAt(batch, index);
        if (this.stopped) return;
        const outcome =
          'error' in found
            ? found
            : ((await batch.complete?.(index, found, task as Task).catch(failureOf)) ?? found);
        if (this.stopped) return;
        ended++;
        batch.receive(index, outcome, resumed, task);
      }
    };
    let cancel = (): void => undefined;
    const cancelled = new Promise<void>((resolve) => (cancel = resolve));
    signal?.addEventListener('abort', cancel);
    try {
      for (const stage of batch.stages ?? [Array(batch.count).keys()]) {
        const queue = stage[Symbol.iterator]();
        const lanes = Array.from({ length: this.executor.concurrency() }, () => runInTurn(queue));
        await Promise.race([cancelled, Promise.all(lanes)]);
        if (this.stopped) break;
      }
    } finally {
      signal?.removeEventListener('abort', cancel);
    }
    return ended;
  }

  async close(): Promise<void> {
    this.stop.abort();
    // The caller may end the process next, which would leave temporary files.
    await Promise.allSettled(this.writes);
    await (await this.session?.catch(() => undefined))?.close();
  }

  private get stopped(): boolean {
    return this.stop.signal.aborted || this.options.signal?.aborted === true;
  }

  private warn(code: string, message: string): undefined {
    this.collected.set(code, { code, message });
  }

  /** The task as JSON, if anything needs that and it holds no code. */
  private jobOf<Task>(kind: JobKind<Task, unknown>, task: Task): string | undefined {
    if (!this.executor.open && !this.folder) return undefined;
    try {
      return kind.write(task);
    } catch (cause) {
      if (!(cause instanceof WildfireError && cause.code === 'not-serialisable')) throw cause;
      if (!this.folder && !this.options.executor)
        return this.warn('in-process', `Members that hold code ran on one core. ${cause.message}`);
      const problem = this.folder ? 'recognised in a state folder' : 'sent to a worker';
      const remedy = this.folder ? 'leave out stateFolder' : 'pass executor: inProcess()';
      const message = `${this.label}: code cannot be ${problem}. ${cause.message} Or ${remedy}.`;
      throw new WildfireError('not-serialisable', message, { cause });
    }
  }

  /** Workers start when the first job needs them, so a finished study opens without any. */
  private workers(jobs: number): Promise<Session | undefined> | undefined {
    this.session ??= this.executor.open?.(jobs, this.stop.signal).catch((error: Error) => {
      if (this.options.executor) throw error;
      return this.warn('in-process', `The study ran on one core. ${error.message}`);
    });
    return this.session;
  }

  private async compute<Task, Result>(
    { kind, count }: Batch<Task, Result>,
    task: Task,
    job?: string,
  ): Promise<Result | JobFailure> {
    const session = job === undefined || this.stopped ? undefined : await this.workers(count);
    if (job !== undefined && session && !this.stopped)
      return kind.check(JSON.parse(await session.run(kind.amend?.(job, task) ?? job)), task);
    // Short jobs never yield by themselves, and timers must be able to cancel.
    await yieldToEventLoop();
    return this.stopped ? failureOf('Cancelled.') : kind.run(task, this.stop.signal);
  }

  private async outcomeAt<Task, Result extends object>(
    batch: Batch<Task, Result>,
    index: number,
  ): Promise<FoundOutcome<Task, Result>> {
    let made: Task | undefined;
    let job: string | undefined;
    try {
      made = await batch.taskAt(index);
      job = this.jobOf(batch.kind, made);
    } catch (error) {
      return { outcome: failureOf(error), resumed: false, task: made };
    }
    const task: Task = made;
    if (!this.folder) return { outcome: await this.compute(batch, task, job), resumed: false, task };
    const key = await digest(job as string);
    const check = (outcome: unknown): Result | JobFailure => batch.kind.check(outcome, task);
    let saved = await this.folder.read(key, check);
    const former = saved === undefined ? batch.kind.formerText?.(job as string) : undefined;
    if (former !== undefined) saved = await this.folder.read(await digest(former), check);
    if (typeof saved === 'object') return { outcome: saved, resumed: true, task };
    if (saved) this.warn('damaged-state', 'Members whose files in stateFolder were damaged were run again.');
    const outcome = await this.compute(batch, task, job);
    if (!('error' in outcome) && !this.stop.signal.aborted) {
      const write = this.folder.write(key, outcome);
      this.writes.add(write);
      await write.finally(() => this.writes.delete(write));
    }
    return { outcome, resumed: false, task };
  }
}

/** Runs one batch, and gives the warnings about how it was run. */
export async function dispatch<Task, Result extends object>(
  label: string,
  batch: Batch<Task, Result>,
  options: DispatchOptions,
): Promise<Warning[]> {
  const dispatcher = await Dispatcher.open(label, batch.count, options);
  const ended = await dispatcher.run(batch).finally(() => dispatcher.close());
  if (ended === batch.count) return dispatcher.warnings;
  const remedy =
    options.stateFolder === undefined
      ? 'With stateFolder, they would have been kept.'
      : 'Run it again to go on from there.';
  const message = `${label} was cancelled after ${ended} of ${batch.count} members. ${remedy}`;
  throw new WildfireError('aborted', message, { cause: options.signal?.reason });
}
