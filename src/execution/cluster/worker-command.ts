/** `npx wildfire-pde worker`: runs the members of studies that others queue. */
import { parseArgs } from 'node:util';
import { checkInteger, checkNumber } from '../../core/checks.js';
import { coreCount, openPool } from '../pool.js';
import { checkAddress, checkQueue, connect, defaultQueue } from './connection.js';

const usage = `Usage: wildfire-pde worker --redis URL [options]

  --redis URL     redis://[:password@]host[:port]; or set REDIS_URL
  --queue NAME    ${defaultQueue} by default
  --workers N     how many members at once; one for each core by default
  --lease S       seconds of silence after which others take over its members; 30 by default`;

const text = { type: 'string' } as const;
const options = { redis: text, queue: text, workers: text, lease: text, help: { type: 'boolean' } } as const;

/** Text that is no number stays text, for the message. */
const numeric = (value?: string): unknown => (Number.isNaN(Number(value)) ? value : Number(value));

export async function workerCommand(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  if (values.help) return console.log(usage);
  if (positionals.join() !== 'worker') throw new Error(usage);
  const address = checkAddress('--redis', values.redis ?? process.env.REDIS_URL);
  const queue = checkQueue('--queue', values.queue);
  const threads = checkInteger('--workers', numeric(values.workers) ?? coreCount(), 1, 1024);
  const lease = Math.round(
    1000 * checkNumber('--lease', numeric(values.lease) ?? 30, { minimum: 1, maximum: 1e6 }),
  );

  const { bullmq, client } = await connect(address, 10, true);
  // Members run on threads, so that this one is always free to renew their leases.
  const pool = await openPool(threads);
  const worker = new bullmq.Worker<string, string>(queue, (job) => pool.run(job.data), {
    connection: client,
    concurrency: threads,
    lockDuration: lease,
    stalledInterval: lease,
    // A member that has outlived this many workers is probably what kills them.
    maxStalledCount: 3,
  });
  let lastProblem = '';
  worker.on('error', ({ message }) => {
    if (message !== lastProblem) console.error(`${address.host}: ${(lastProblem = message)}`);
  });
  worker.on('active', ({ id }) => console.log(`Started ${id}`));
  worker.on('completed', ({ id }) => console.log(`Finished ${id}`));
  await worker.waitUntilReady();
  console.log(`Serving the queue '${queue}' at ${address.host}, ${threads} at a time.`);

  await new Promise<void>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, resolve);
  });
  console.log('Stopping once the members that are running have finished. Interrupt again to stop now.');
  // Without Redis, no result could be handed in.
  if (client.status === 'ready') await worker.close();
}
