/** Gets each member's outcome: from the state folder, from a worker, or from this thread. */
import { type Warning, WildfireError } from '../core/errors.js';
import { type Executor, inProcess, type Session } from './executor.js';
import { digest, failureOf, type JobFailure, type JobKind } from './job.js';
import { coreCount, localPool } from './pool.js';
import { openStore, type Store } from './state-folder.js';

/** Where jobs run, and what cancels them. */
export interface DispatchOptions {
  readonly executor?: Executor;
  readonly stateFolder?: string;
  readonly signal?: AbortSignal;
}

/** The members to run, and what to do with each outcome. */
export interface Plan<Task, Result> {
  readonly kind: JobKind<Task, Result>;
  readonly count: number;
  /** If it throws, that member fails. */
  taskAt(index: number): Task;
  receive(index: number, outcome: Result | JobFailure, resumed: boolean): void;
}

class Dispatcher<Task, Result extends object> {
  readonly warnings = new Map<string, Warning>();
  readonly executor: Executor;
  readonly #stop = new AbortController();
  #session?: Promise<Session | undefined>;

  constructor(
    private readonly label: string,
    private readonly plan: Plan<Task, Result>,
    private readonly chosen?: Executor,
    private readonly store?: Store,
  ) {
    this.executor = chosen ?? (plan.count > 1 && coreCount() > 1 ? localPool() : inProcess());
  }

  get stopped(): boolean {
    return this.#stop.signal.aborted;
  }

  async close(): Promise<void> {
    this.#stop.abort();
    await (await this.#session?.catch(() => undefined))?.close();
  }

  #warn(code: string, message: string): undefined {
    this.warnings.set(code, { code, message });
  }

  /** The task as JSON, if anything needs that and it holds no code. */
  #jobOf(task: Task): string | undefined {
    if (!this.executor.open && !this.store) return undefined;
    try {
      return this.plan.kind.write(task);
    } catch (cause) {
      if (!(cause instanceof WildfireError && cause.code === 'not-serialisable')) throw cause;
      if (!this.store && !this.chosen)
        return this.#warn('in-process', `Members that hold code ran on one core. ${cause.message}`);
      const [problem, remedy] = this.store
        ? ['recognised in a state folder', 'leave out stateFolder']
        : ['sent to a worker', 'pass executor: inProcess()'];
      const message = `${this.label}: code cannot be ${problem}. ${cause.message} Or ${remedy}.`;
      throw new WildfireError('not-serialisable', message, { cause });
    }
  }

  /** Workers start when the first job needs them, so a finished study opens without any. */
  #workers(): Promise<Session | undefined> | undefined {
    return (this.#session ??= this.executor.open?.(this.plan.count).catch((error: Error) => {
      if (this.chosen) throw error;
      return this.#warn('in-process', `The study ran on one core. ${error.message}`);
    }));
  }

  async #compute(task: Task, job?: string): Promise<Result | JobFailure> {
    const session = job === undefined || this.stopped ? undefined : await this.#workers();
    if (job !== undefined && session && !this.stopped)
      return this.plan.kind.check(JSON.parse(await session.run(job)), task);
    // Short runs never yield by themselves, and timers must be able to cancel.
    await new Promise((resolve) => setTimeout(resolve));
    return this.stopped ? failureOf('Cancelled.') : this.plan.kind.run(task, this.#stop.signal);
  }

  async outcomeAt(index: number): Promise<[outcome: Result | JobFailure, resumed: boolean]> {
    let task: Task, job: string | undefined;
    try {
      task = this.plan.taskAt(index);
      job = this.#jobOf(task);
    } catch (error) {
      return [failureOf(error), false];
    }
    if (!this.store) return [await this.#compute(task, job), false];
    const key = await digest(job as string);
    const saved = await this.store.read(key, (outcome) => this.plan.kind.check(outcome, task));
    if (typeof saved === 'object') return [saved, true];
    if (saved) this.#warn('damaged-state', 'Members whose files in stateFolder were damaged were run again.');
    const outcome = await this.#compute(task, job);
    if (!('error' in outcome)) await this.store.write(key, outcome);
    return [outcome, false];
  }
}

/** Runs a plan, a few members at a time, so that memory does not depend on how many there are. */
export async function dispatch<Task, Result extends object>(
  label: string,
  plan: Plan<Task, Result>,
  running: DispatchOptions,
): Promise<Warning[]> {
  const { executor, stateFolder, signal } = running;
  const store = stateFolder === undefined ? undefined : await openStore(label, stateFolder);
  const dispatcher = new Dispatcher(label, plan, executor, store);
  let [next, ended] = [0, 0];
  const halted = (): boolean => dispatcher.stopped || signal?.aborted === true;
  const lane = async (): Promise<void> => {
    while (next < plan.count && !halted()) {
      const index = next++;
      const [outcome, resumed] = await dispatcher.outcomeAt(index);
      if (halted()) return;
      ended++;
      plan.receive(index, outcome, resumed);
    }
  };
  let cancel = (): void => undefined;
  const cancelled = new Promise<void>((resolve) => (cancel = resolve));
  signal?.addEventListener('abort', cancel);
  try {
    await Promise.race([cancelled, Promise.all(Array.from({ length: dispatcher.executor.lanes }, lane))]);
  } finally {
    signal?.removeEventListener('abort', cancel);
    await dispatcher.close();
  }
  if (ended === plan.count) return [...dispatcher.warnings.values()];
  const remedy = store ? 'Run it again to go on from there.' : 'With stateFolder, they would have been kept.';
  const message = `${label} was cancelled after ${ended} of ${plan.count} members. ${remedy}`;
  throw new WildfireError('aborted', message, { cause: signal?.reason });
}
