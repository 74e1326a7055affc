import type { Redis } from 'ioredis';
import { invalid, WildfireError } from '../../core/errors.js';

export const defaultQueue = 'wildfire-pde';

/** A Redis server. Messages name it by `host`, since its URL may hold a password. */
export interface Address {
  readonly url: string;
  readonly host: string;
}

export function checkAddress(label: string, url: unknown): Address {
  const parsed = typeof url === 'string' && URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.host && ['redis:', 'rediss:'].includes(parsed.protocol))
    return { url: url as string, host: parsed.host };
  const shown = typeof url === 'string' ? url.replace(/^.*@/s, '…@') : url;
  throw invalid(label, 'a URL such as "redis://host:6379"', shown);
}

export function checkQueue(label: string, name: unknown = defaultQueue): string {
  if (typeof name === 'string' && /^[\w.-]+$/.test(name)) return name;
  throw invalid(label, 'a name of letters, digits, dots and dashes', name);
}

export function unreachable({ host }: Address, cause: unknown): WildfireError {
  const { message, code } = cause as NodeJS.ErrnoException;
  return new WildfireError(
    'not-applicable',
    `Cannot reach Redis at ${host} (${message || code}). Check that it is running, and its address and password.`,
    // Not the error itself, which quotes the command that sent the password.
    { cause: new Error(message) },
  );
}

async function loadPackages(): Promise<[typeof import('bullmq'), typeof import('ioredis')]> {
  try {
    return [await import('bullmq'), await import('ioredis')];
  } catch (cause) {
    const message = 'A cluster needs two optional packages. Run: npm install bullmq ioredis';
    throw new WildfireError('not-applicable', message, { cause });
  }
}

/**
 * Connects within `timeout` seconds, or fails. Afterwards the client reconnects by itself: a patient one for ever, and
 * any other until a command has waited that long.
 */
export async function connect(
  address: Address,
  timeout: number,
  patient: boolean,
): Promise<{ bullmq: typeof import('bullmq'); client: Redis }> {
  const [bullmq, ioredis] = await loadPackages();
  const client = new ioredis.Redis(address.url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => 250,
    disconnectTimeout: 100,
    commandTimeout: patient ? undefined : 1000 * timeout,
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer in ${timeout} s`)), 1000 * timeout);
      // It stays on, or the client would print each failed reconnection.
      client.on('error', reject);
      client.connect().then(resolve, reject);
    });
    return { bullmq, client };
  } catch (cause) {
    client.disconnect();
    throw unreachable(address, cause);
  } finally {
    clearTimeout(timer);
  }
}
