import type { Redis } from 'ioredis';
import { WildfireError } from '../../core/errors.js';
import type { Address } from './address.js';

/** A key of the queue that exists while some worker is awake. Unlike CLIENT LIST, it needs no rights and knows the database. */
export const heartbeat = {
  key: 'heartbeat',
  /** In ms. Five beats may be late or lost before a worker counts as gone. */
  interval: 500,
  lifetime: 3000,
};

/** How often a wait is counted, in ms. Any value well below the timeouts would do. */
const tick = 50;

export interface Connection {
  readonly bullmq: typeof import('bullmq');
  readonly client: Redis;
  /** The server's maxmemory-policy, unless it will not say. */
  readonly evictionPolicy?: string;
}

/**
 * Rejects if there is no answer in `timeout` seconds. It counts only time in which this thread was listening: a plain
 * timer would blame Redis for a slow callback of the user's.
 */
export async function answerWithin<Answer>(
  timeout: number,
  request: Promise<Answer>,
  signal?: AbortSignal,
): Promise<Answer> {
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<never>((_, reject) => {
    let waited = 0;
    timer = setInterval(() => {
      waited += tick;
      if (waited > 1000 * timeout || signal?.aborted) reject(new Error(`no answer in ${timeout} s`));
    }, tick);
  });
  return Promise.race([request, silence]).finally(() => clearInterval(timer));
}

/** Names the cause of an error of the client. */
export function redisError({ host, redact }: Address, error: unknown): WildfireError {
  const { name, code, message: raw } = error as NodeJS.ErrnoException;
  const message = redact(raw) || code;
  const isRefusal = name === 'ReplyError' && !/^(WRONGPASS|NOAUTH)/.test(raw);
  const explained = /\bOOM\b/.test(raw)
    ? `Redis at ${host} is out of memory. Raise its maxmemory, or lower the cluster's backlog.`
    : isRefusal
      ? `Redis at ${host} refused a command: ${message}`
      : `Cannot reach Redis at ${host} (${message}). Check that it is running, and its address and password.`;
  // Not the error itself, which quotes the command that sent the password.
  return new WildfireError('not-applicable', explained, { cause: new Error(message) });
}

async function loadPackages(): Promise<{
  bullmq: typeof import('bullmq');
  ioredis: typeof import('ioredis');
}> {
  try {
    return { bullmq: await import('bullmq'), ioredis: await import('ioredis') };
  } catch (cause) {
    const message = 'A cluster needs two optional packages. Run: npm install bullmq ioredis';
    throw new WildfireError('not-applicable', message, { cause });
  }
}

/** Connects within `timeout` seconds, or fails. Afterwards the client reconnects by itself, for ever. */
export async function connect(address: Address, timeout: number, signal?: AbortSignal): Promise<Connection> {
  const { bullmq, ioredis } = await loadPackages();
  const client = new ioredis.Redis(address.url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    // In ms: soon enough that a restart is hardly noticed, and that a script ends without lingering.
    retryStrategy: () => 250,
    disconnectTimeout: 100,
  });
  const connected = new Promise((resolve, reject) => {
    // It stays on, or the client would print each failed reconnection.
    client.on('error', reject);
    client.connect().then(resolve, reject);
  });
  try {
    const memory = connected.then(() => client.info('memory').catch(() => ''));
    const policy = /^maxmemory_policy:(\S+)/m.exec(await answerWithin(timeout, memory, signal));
    return { bullmq, client, evictionPolicy: policy?.[1] };
  } catch (cause) {
    client.disconnect();
    throw redisError(address, cause);
  }
}
