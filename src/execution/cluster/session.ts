/** A study's side of the queue. It polls, because a list of jobs cannot be missed as an event can. */
import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { WildfireError } from '../../core/errors.js';
import type { Session } from '../executor.js';
import { digest, failureOf } from '../job.js';
import { type Address, connect, defaultQueue, unreachable } from './connection.js';

interface Settings {
  readonly address: Address;
  readonly name: string;
  readonly timeout: number;
  readonly workerTimeout: number;
}

interface Pending {
  readonly job: string;
  /** Several, if members are equal. */
  readonly takers: ((outcome: string) => void)[];
}

/** In ms. */
const pollInterval = 100;
/** For how long results that no study collects are kept, in s. */
const keep = { age: 7 * 24 * 3600 };

class QueueSession implements Session {
  /** By digest, which is also the job's id: a study that starts again finds the jobs that it left behind. */
  readonly #pending = new Map<string, Pending>();
  readonly #watching: Promise<void>;
  #closed = false;
  #failure?: WildfireError;
  #lastWorker = performance.now();

  constructor(
    private readonly queue: Queue<string, string>,
    private readonly client: Redis,
    private readonly settings: Settings,
  ) {
    this.#watching = this.#watch();
  }

  async run(job: string): Promise<string> {
    const id = await digest(job);
    const entry = this.#pending.get(id) ?? { job, takers: [] };
    this.#pending.set(id, entry);
    const outcome = await new Promise<string>((resolve) =>
      this.#failure ? resolve('') : entry.takers.push(resolve),
    );
    if (this.#failure && outcome === '') throw this.#failure;
    return outcome;
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#watching;
    // A job that is running cannot be removed. Its result waits for the study's next start.
    if (this.client.status === 'ready')
      await Promise.allSettled([...this.#pending.keys()].map((id) => this.queue.remove(id)));
    this.client.disconnect();
    await this.queue.close().catch(() => undefined);
  }

  async #watch(): Promise<void> {
    try {
      while (!this.#closed) {
        await this.#submit();
        await this.#collect();
        await this.#checkWorkers();
        await new Promise((resolve) => setTimeout(resolve, pollInterval));
      }
    } catch (error) {
      this.#failure = error instanceof WildfireError ? error : unreachable(this.settings.address, error);
      for (const { takers } of this.#pending.values()) for (const take of takers) take('');
    }
  }

  /** Adds the jobs that Redis lacks: new ones, and those that it lost or that another study collected. */
  async #submit(): Promise<void> {
    const known = new Set(await this.queue.getRanges(['waiting', 'active', 'completed', 'failed'], 0, -1));
    for (const [jobId, { job }] of [...this.#pending]) {
      if (known.has(jobId) || this.#closed) continue;
      await this.queue.add('member', job, { jobId, removeOnComplete: keep, removeOnFail: keep });
    }
  }

  async #collect(): Promise<void> {
    for (const id of await this.queue.getRanges(['completed', 'failed'], 0, -1)) {
      const entry = this.#pending.get(id);
      const ended = entry && (await this.queue.getJob(id));
      if (!entry || !ended?.finishedOn) continue;
      await this.queue.remove(id);
      this.#pending.delete(id);
      const outcome =
        ended.returnvalue ?? JSON.stringify(failureOf(`Its workers failed: ${ended.failedReason}.`));
      for (const take of entry.takers) take(outcome);
    }
  }

  async #checkWorkers(): Promise<void> {
    const { address, name, workerTimeout } = this.settings;
    const waited = (performance.now() - this.#lastWorker) / 1000;
    if (waited < Math.min(1, workerTimeout)) return;
    if ((await this.queue.getWorkersCount()) > 0) this.#lastWorker = performance.now();
    else if (waited >= workerTimeout) {
      throw new WildfireError(
        'not-applicable',
        `The queue '${name}' at ${address.host} has had no worker for ${workerTimeout} s. On each machine, run: ` +
          `npx wildfire-pde worker --redis URL${name === defaultQueue ? '' : ` --queue ${name}`}`,
      );
    }
  }
}

export async function openQueue(settings: Settings): Promise<Session> {
  const { bullmq, client } = await connect(settings.address, settings.timeout, false);
  // Events are not read, and each would keep a copy of a result.
  const streams = { events: { maxLen: 1 } };
  const queue = new bullmq.Queue<string, string>(settings.name, { connection: client, streams });
  // Errors also reject the commands that they affect.
  queue.on('error', () => undefined);
  return new QueueSession(queue, client, settings);
}
