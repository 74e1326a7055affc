/** `npx wildfire-pde worker`: runs the members of studies that others queue. */
import { parseArgs } from 'node:util';
import { checkInteger, checkNumber } from '../../core/checks.js';
import { coreCount, loadNodeModule } from '../../core/host.js';
import { openPool } from '../pool.js';
import { checkAddress, checkQueue, defaultQueue } from './address.js';
import { connect, heartbeat, redisError } from './connection.js';

const usage = `Usage: wildfire-pde worker --redis URL [options]

  --redis URL     redis://[:password@]host[:port]; or set REDIS_URL
  --queue NAME    ${defaultQueue} by default
  --workers N     how many members at once; one for each core by default
  --lease S       seconds of silence after which others take over its members; 30 by default`;

const text = { type: 'string' } as const;
const options = { redis: text, queue: text, workers: text, lease: text, help: { type: 'boolean' } } as const;

/** Text that is no number stays text, for the message. */
const numeric = (value?: string): unknown => (Number.isNaN(Number(value)) ? value : Number(value));

/** npx passes on a Ctrl-C that the terminal has also sent to us. Signals closer than this, in ms, count as one. */
const repeatWindow = 1000;

/** Resolves at the first interrupt. A later one ends the process. */
function interrupted(): Promise<void> {
  let first: number | undefined;
  return new Promise((resolve) => {
    for (const [signal, status] of Object.entries({ SIGINT: 130, SIGTERM: 143 })) {
      process.on(signal, () => {
        first ??= performance.now();
        if (performance.now() - first > repeatWindow) process.exit(status);
        resolve();
      });
    }
  });
}

export async function workerCommand(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  if (values.help) return console.log(usage);
  if (positionals.join() !== 'worker') throw new Error(usage);
  const address = checkAddress('--redis', values.redis ?? process.env.REDIS_URL);
  const queue = checkQueue('--queue', values.queue);
  await loadNodeModule('os');
  const threads = checkInteger('--workers', numeric(values.workers) ?? coreCount(), 1, 1024);
  const lease = Math.round(
    1000 * checkNumber('--lease', numeric(values.lease) ?? 30, { minimum: 1, maximum: 1e6 }),
  );

  const { bullmq, client, evictionPolicy } = await connect(address, 10);
  // Members run on threads, so that this one is always free to renew their leases.
  const pool = await openPool(threads);
  const stop = interrupted();
  const worker = new bullmq.Worker<unknown, string>(
    queue,
    // The study sends such a job again.
    ({ data }) =>
      typeof data === 'string' ? pool.run(data) : Promise.reject(new Error('Redis lost the job')),
    {
      connection: client,
      concurrency: threads,
      lockDuration: lease,
      stalledInterval: lease,
      // A member that has outlived this many workers is probably what kills them.
      maxStalledCount: 3,
      // The check fails where INFO is denied.
      skipVersionCheck: evictionPolicy === undefined,
    },
  );
  let lastProblem = '';
  const report = (error: Error): void => {
    const problem =
      error.name === 'ReplyError'
        ? redisError(address, error).message
        : `${address.host}: ${address.redact(error.message)}`;
    if (problem !== lastProblem) console.error(problem);
    lastProblem = problem;
  };
  worker.on('error', report);
  worker.on('active', ({ id }) => console.log(`Started ${id}`));
  worker.on('completed', ({ id }) => console.log(`Finished ${id}`));
  const beat = async (): Promise<void> => {
    if (client.status === 'ready')
      await client.set(worker.toKey(heartbeat.key), '', 'PX', heartbeat.lifetime).catch(report);
  };
  const beating = setInterval(() => void beat(), heartbeat.interval);
  await Promise.race([stop, worker.waitUntilReady().then(beat)]);
  console.log(`Serving the queue '${queue}' at ${address.host}, ${threads} at a time.`);

  await stop;
  console.log('Stopping once the members that are running have finished. Interrupt again to stop now.');
  // Without Redis, no result could be handed in.
  if (client.status === 'ready') await worker.close();
  clearInterval(beating);
}
