/** A study's side of the queue. It polls, because a list of jobs cannot be missed as an event can. */
import type { Queue } from 'bullmq';
import { WildfireError } from '../../core/errors.js';
import type { Session } from '../executor.js';
import { digest, failureOf } from '../job.js';
import { type Address, defaultQueue } from './address.js';
import { answerWithin, connect, type Connection, heartbeat, redisError } from './connection.js';

interface Settings {
  readonly address: Address;
  readonly name: string;
  readonly timeout: number;
  readonly workerTimeout: number;
}

interface PendingJob {
  readonly job: string;
  /** Several, if equal jobs were asked for. */
  readonly callers: { resolve(outcome: string): void; reject(error: Error): void }[];
  timesSent: number;
}

/** In ms. Ten polls a second cost Redis little, and delay a study by less than a worker takes to start. */
const pollInterval = 100;
/** For how long results that no study collects are kept, in s: long enough to restart a study after a holiday. */
const keep = { age: 7 * 24 * 3600 };
/** A restart loses a job once, and so does another study that collects it. More losses than this are evictions. */
const mostLosses = 3;
/** How long a study that is ending waits for each answer, in s, so that cancelling is prompt. */
const closingTimeout = 0.15;

class QueueSession implements Session {
  /** By digest, which is also the job's id: a study that starts again finds the jobs that it left behind. */
  private readonly pending = new Map<string, PendingJob>();
  private readonly closing = new AbortController();
  private readonly polling: Promise<void>;
  private failure?: WildfireError;
  private lastWorker = performance.now();

  constructor(
    private readonly queue: Queue<string, string>,
    private readonly connection: Connection,
    private readonly settings: Settings,
  ) {
    this.polling = this.poll();
  }

  async run(job: string): Promise<string> {
    const id = await digest(job);
    if (this.failure) throw this.failure;
    const entry = this.pending.get(id) ?? { job, callers: [], timesSent: 0 };
    this.pending.set(id, entry);
    return new Promise((resolve, reject) => entry.callers.push({ resolve, reject }));
  }

  async close(): Promise<void> {
    const { client } = this.connection;
    this.closing.abort();
    await this.polling;
    if (client.status === 'ready') {
      // A job that is running cannot be removed. Its result waits for the study's next start.
      const removals = [...this.pending.keys()].map((id) => this.queue.remove(id).catch(() => 0));
      for (const removal of removals)
        if ((await answerWithin(closingTimeout, removal).catch(() => 'silent')) === 'silent') break;
    }
    client.disconnect();
    await answerWithin(closingTimeout, this.queue.close()).catch(() => undefined);
  }

  private ask<Answer>(request: Promise<Answer>): Promise<Answer> {
    return answerWithin(this.settings.timeout, request, this.closing.signal);
  }

  private async poll(): Promise<void> {
    try {
      while (!this.closing.signal.aborted) {
        await this.collect();
        await this.submit();
        await this.checkWorkers();
        await new Promise((resolve) => setTimeout(resolve, pollInterval));
      }
    } catch (error) {
      if (this.closing.signal.aborted) return;
      this.failure = error instanceof WildfireError ? error : redisError(this.settings.address, error);
      for (const { callers } of this.pending.values())
        for (const caller of callers) caller.reject(this.failure);
    }
  }

  /** A sentence on the server's eviction policy, if that may be to blame for a loss. */
  private get evictionNote(): string {
    const { evictionPolicy = 'not known' } = this.connection;
    return evictionPolicy === 'noeviction'
      ? ''
      : ` Redis may be evicting keys to save memory: its maxmemory-policy is ${evictionPolicy}, and must be noeviction.`;
  }

  /** Adds the jobs that Redis lacks: new ones, and those that it lost or that another study collected. */
  private async submit(): Promise<void> {
    const { queue } = this;
    const known = new Set(
      await this.ask(queue.getRanges(['waiting', 'active', 'completed', 'failed'], 0, -1)),
    );
    // Events are not read, and each keeps a copy of a result. The limit is set anew, since a restart forgets it.
    await this.ask(this.connection.client.hset(queue.toKey('meta'), 'opts.maxLenEvents', 1));
    for (const [jobId, entry] of [...this.pending]) {
      if (known.has(jobId) || this.closing.signal.aborted) continue;
      if (entry.timesSent > mostLosses && this.evictionNote) {
        const message = `Redis at ${this.settings.address.host} keeps losing jobs.${this.evictionNote}`;
        throw new WildfireError('not-applicable', message);
      }
      // What is left of a lost job would keep it from being queued again.
      if (entry.timesSent++ > 0) await this.ask(queue.remove(jobId));
      await this.ask(queue.add('member', entry.job, { jobId, removeOnComplete: keep, removeOnFail: keep }));
    }
  }

  private async collect(): Promise<void> {
    for (const id of await this.ask(this.queue.getRanges(['completed', 'failed'], 0, -1))) {
      const entry = this.pending.get(id);
      if (!entry) continue;
      const ended = await this.ask(this.queue.getJob(id));
      const isWhole = ended?.data === entry.job;
      // Another study has collected it and queued it again.
      if (isWhole && !ended.finishedOn) continue;
      await this.ask(this.queue.remove(id));
      if (!isWhole) continue;
      this.pending.delete(id);
      const reason = `Its workers failed: ${ended.failedReason}.${this.evictionNote}`;
      for (const caller of entry.callers)
        caller.resolve(ended.returnvalue ?? JSON.stringify(failureOf(reason)));
    }
  }

  private async checkWorkers(): Promise<void> {
    const { address, name, workerTimeout } = this.settings;
    const now = performance.now();
    if (await this.ask(this.connection.client.exists(this.queue.toKey(heartbeat.key)))) this.lastWorker = now;
    if (now - this.lastWorker < 1000 * workerTimeout) return;
    throw new WildfireError(
      'not-applicable',
      `The queue '${name}' at ${address.host} has had no worker for ${workerTimeout} s.${this.evictionNote} ` +
        'On each machine, with this release and the same URL, run: ' +
        `npx wildfire-pde worker --redis URL${name === defaultQueue ? '' : ` --queue ${name}`}`,
    );
  }
}

export async function openQueue(settings: Settings, signal: AbortSignal): Promise<Session> {
  const connection = await connect(settings.address, settings.timeout, signal);
  const queue = new connection.bullmq.Queue<string, string>(settings.name, {
    connection: connection.client,
    skipMetasUpdate: true,
    // The check prints about other policies, and fails where INFO is denied.
    skipVersionCheck: connection.evictionPolicy !== 'noeviction',
  });
  // Errors also reject the commands that they affect.
  queue.on('error', () => undefined);
  return new QueueSession(queue, connection, settings);
}
