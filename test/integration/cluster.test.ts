import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { Redis } from 'ioredis';
import { afterEach, expect, test, vi } from 'vitest';
import { fullGrid, localPool, reisch2024, sweep } from 'wildfire-pde';
import { cluster } from 'wildfire-pde/cluster';
import { freePort, here, small } from '../analysis/studies/support.js';
import { expectRefusal, expectRejection } from '../support.js';

const model = reisch2024();
const members = fullGrid({ wind: [0, 0.05, 0.1], biomass: [0.8, 1] });
/** Steps so short that a member takes long enough to be interrupted. */
const slow = { ...small, members, timeStep: 5e-4 };
const children = [];
const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 5 });

function start(command, ...args) {
  const child = Object.assign(spawn(command, args.map(String)), { output: '' });
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (child.output += text));
  children.push(child);
  return child;
}

async function kill(child) {
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
  child.kill('SIGKILL');
  await once(child, 'exit');
}

async function startRedis(port, ...more) {
  const server = start(
    'redis-server',
    '--bind',
    '127.0.0.1',
    '--port',
    port,
    '--save',
    '',
    '--dir',
    tmpdir(),
    ...more,
  );
  await once(server, 'spawn');
  await until(() => server.output.includes('Ready to accept'));
  return server;
}

const command = (...args) => start(process.execPath, '--import', 'tsx', 'src/entries/command.ts', ...args);

async function startWorker(redis) {
  const worker = command('worker', '--redis', redis, '--workers', 1, '--lease', 2);
  await until(() => worker.output.includes('Serving'));
  return worker;
}

async function freeAddress() {
  const port = await freePort();
  return { port, redis: `redis://127.0.0.1:${port}` };
}

const logged = ({ output }, word) =>
  [...output.matchAll(new RegExp(`${word} (\\w+)`, 'g'))].map(([, id]) => id);

afterEach(() => Promise.all(children.splice(0).map(kill)));

test('a worker is killed in mid-job, and the table is that of the local pool', async () => {
  const { port, redis } = await freeAddress();
  await startRedis(port);
  const [victim, survivor] = await Promise.all([startWorker(redis), startWorker(redis)]);
  const options = { ...slow, members: [...members, members[0], { timeStep: 20 }] };
  const ended = [];
  const onProgress = ({ row }) => ended.push(row.member);
  const study = sweep(model, { ...options, executor: cluster({ redis }), onProgress });
  await until(() => logged(victim, 'Started').length > 0);
  await kill(victim);
  const { table, failures, burnProbability } = await study;

  const local = await sweep(model, { ...options, executor: localPool({ workers: 2 }) });
  expect(table).toEqual(local.table);
  expect(failures).toEqual(local.failures);
  expect(failures).toHaveLength(1);
  expect(burnProbability.values.data).toEqual(local.burnProbability.values.data);
  expect(ended.sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  expect(logged(victim, 'Finished')).toEqual([]);
  // Equal members share a job.
  expect(logged(survivor, 'Finished')).toHaveLength(7);
  expect(logged(survivor, 'Finished')).toContain(logged(victim, 'Started')[0]);

  const client = new Redis(redis);
  expect((await client.keys('*')).filter((key) => /[0-9a-f]{32}/.test(key))).toEqual([]);
  client.disconnect();
  survivor.kill('SIGTERM');
  expect(await once(survivor, 'exit')).toEqual([0, null]);
});

test('a study outlives a restart of Redis that loses its jobs, and fails when Redis stays away', async () => {
  const { port, redis } = await freeAddress();
  let server = await startRedis(port);
  const worker = await startWorker(redis);
  const options = { members: members.slice(0, 3), timeStep: slow.timeStep };
  const study = sweep(model, { ...small, ...options, executor: cluster({ redis }) });
  await until(() => logged(worker, 'Started').length > 0);
  await kill(server);
  server = await startRedis(port);
  expect((await study).table).toEqual((await sweep(model, { ...here, ...options })).table);

  const before = logged(worker, 'Started').length;
  const doomed = sweep(model, { ...slow, executor: cluster({ redis, timeout: 1 }) });
  await until(() => logged(worker, 'Started').length > before);
  await kill(server);
  await expectRejection(doomed, 'not-applicable', /Cannot reach Redis/);
});

test('without workers a study says how to start one, and a cancelled one withdraws its jobs', async () => {
  const { port, redis } = await freeAddress();
  await startRedis(port);
  const lonely = sweep(model, { ...slow, executor: cluster({ redis, queue: 'mine', workerTimeout: 0.3 }) });
  await expectRejection(lonely, 'not-applicable', /npx wildfire-pde worker --redis URL --queue mine/);
  const cancelled = sweep(model, { ...slow, executor: cluster({ redis }), signal: AbortSignal.timeout(500) });
  await expectRejection(cancelled, 'aborted', /0 of 6/);
  const client = new Redis(redis);
  expect(await client.llen('bull:wildfire-pde:wait')).toBe(0);
  expect(await client.get('bull:wildfire-pde:id')).toBe('6');
  client.disconnect();
});

test('a closed port, a silent one and a wrong password give errors that do not show the password', async () => {
  const { port } = await freeAddress();
  const redis = `redis://:hush@127.0.0.1:${port}`;
  const attempt = async (message) => {
    const study = sweep(model, { ...slow, executor: cluster({ redis, timeout: 0.5 }) });
    expect((await expectRejection(study, 'not-applicable', message)).message).not.toContain('hush');
  };
  await attempt(new RegExp(`Cannot reach Redis at 127.0.0.1:${port} .*ECONNREFUSED`));
  const worker = command('worker', '--redis', redis);
  expect(await once(worker, 'close')).toEqual([1, null]);
  expect(worker.output).toMatch(/^Cannot reach Redis/);

  const silent = createServer((socket) => socket.resume()).listen(port, '127.0.0.1');
  await attempt(/no answer in 0.5 s|timed out/);
  await new Promise((resolve) => silent.close(resolve));
  await startRedis(port, '--requirepass', 'other');
  await attempt(/WRONGPASS/);
  expectRefusal(() => cluster({ redis: 'http://:hush@host' }), 'invalid-value', /got "…@host"/);
});
