import { checkedLater, readOptions } from '../../core/options.js';
import type { Executor } from '../executor.js';
import { checkAddress, checkQueue } from './address.js';
import { openQueue } from './session.js';

/** Options of {@link cluster}. */
export interface ClusterOptions {
  /** Such as `'redis://:password@host:6379'`, or `rediss://…` for TLS. */
  readonly redis: string;
  /** The workers must have the same. `'wildfire-pde'` by default. */
  readonly queue?: string;
  /** How many members are in Redis at once. Keep it above the number of cores in the cluster. 128 by default. */
  readonly backlog?: number;
  /** How long Redis may be silent before the study fails, in s. 10 by default. */
  readonly timeout?: number;
  /** How long the queue may be without any worker before the study fails, in s. 60 by default. */
  readonly workerTimeout?: number;
}

const optionTable = {
  redis: checkedLater,
  queue: checkedLater,
  backlog: { default: 128, integer: true, minimum: 1, maximum: 100_000 },
  timeout: { default: 10, unit: 's', positive: true, maximum: 1e6 },
  workerTimeout: { default: 60, unit: 's', positive: true },
} as const;

/**
 * The `executor` of a study whose members run wherever `npx wildfire-pde worker --redis URL` does. It connects when a
 * study starts, and disconnects when that ends.
 */
export function cluster(options: ClusterOptions): Executor {
  const { backlog, timeout, workerTimeout } = readOptions('cluster', options, optionTable);
  const address = checkAddress('cluster: redis', options.redis);
  const settings = { address, name: checkQueue('cluster: queue', options.queue), timeout, workerTimeout };
  return Object.freeze({
    kind: 'cluster',
    concurrency: () => backlog,
    open: (_: number, signal: AbortSignal) => openQueue(settings, signal),
  });
}
