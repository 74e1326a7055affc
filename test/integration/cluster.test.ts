import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { Redis } from 'ioredis';
import { afterEach, expect, test, vi } from 'vitest';
import {
  calibrate,
  createField,
  createGrid,
  fullGrid,
  inProcess,
  localPool,
  reisch2024,
  riskMap,
  sweep,
} from 'wildfire-pde';
import { cluster } from 'wildfire-pde/cluster';
import { fuelBedLaw, modelLaw, rothermelLaw } from 'wildfire-pde/fronts';
import { conditionLandscape } from 'wildfire-pde/fuel';
import { weatherSeries } from 'wildfire-pde/io';
import { freePort, here, small } from '../workflows/studies/support.js';
import { expectRejection } from '../support.js';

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

  const client = new Redis(redis);
  expect(await client.hget('bull:wildfire-pde:meta', 'opts.maxLenEvents')).toBe('1');
  client.disconnect();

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
});

const quick = { ...small, members };
const expected = async () => (await sweep(model, { ...here, members })).table;
const pause = (time) => new Promise((resolve) => setTimeout(resolve, time));

test('a worker of another database, or a frozen one, does not count', async () => {
  const { port, redis } = await freeAddress();
  await startRedis(port);
  const worker = await startWorker(`${redis}/1`);
  const study = (url) =>
    sweep(model, {
      ...quick,
      executor: cluster({ redis: url, workerTimeout: 1 }),
      signal: AbortSignal.timeout(20_000),
    });
  await expectRejection(study(redis), 'not-applicable', /no worker for 1 s/);
  expect((await study(`${redis}/1`)).table).toEqual(await expected());
  worker.kill('SIGSTOP');
  await expectRejection(study(`${redis}/1`), 'not-applicable', /no worker for 1 s/);
});

test('a study needs no admin commands, takes a bare % in a password, and outlasts a slow measure', async () => {
  const { port } = await freeAddress();
  await startRedis(port, ...'--user default on >50%off ~bull:* +@all -@admin -@dangerous'.split(' '));
  const redis = `REDIS://:50%off@127.0.0.1:${port}`;
  await startWorker(redis);
  const measure = (_, { wind }) => {
    if (wind === 0.05) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500);
    return {};
  };
  const executor = cluster({ redis, timeout: 1, workerTimeout: 1 });
  expect((await sweep(model, { ...quick, measure, executor })).table).toEqual(await expected());
});

test('a Redis that is out of memory, or that evicts, is named as the cause', async () => {
  const { port, redis } = await freeAddress();
  await startRedis(port, '--maxmemory', '3mb');
  const large = {
    grid: createGrid({ size: [200, 200], cells: [200, 200] }),
    initial: { biomass: (x) => x / 200 },
    until: 0.1,
    members: fullGrid({ wind: Array.from({ length: 24 }, (_, index) => index / 100) }),
    executor: cluster({ redis }),
  };
  await expectRejection(sweep(model, large), 'not-applicable', /is out of memory.*backlog/);
  const client = new Redis(redis);
  await client.config('SET', 'maxmemory-policy', 'allkeys-lru');
  client.disconnect();
  await startWorker(redis);
  const outcome = await sweep(model, large).catch((error) => error);
  // Jobs that are sent again may all get through in the end.
  if (outcome instanceof Error)
    expect(outcome.message).toMatch(/allkeys-lru, and must be noeviction|out of memory/);
  else expect(outcome.failures.filter(({ message }) => !message.includes('noeviction'))).toEqual([]);
});

test('a job whose contents are evicted is sent again, and if that goes on the policy is named', async () => {
  const { port, redis } = await freeAddress();
  await startRedis(port, '--maxmemory-policy', 'allkeys-lru');
  const client = new Redis(redis);
  const study = sweep(model, { ...quick, executor: cluster({ redis }) });
  await until(async () => (await client.llen('bull:wildfire-pde:wait')) === members.length);
  await client.del(`bull:wildfire-pde:${await client.lindex('bull:wildfire-pde:wait', 0)}`);
  await startWorker(redis);
  expect((await study).table).toEqual(await expected());

  const evicting = setInterval(() => client.del('bull:other:wait'), 20);
  const doomed = sweep(model, { ...quick, executor: cluster({ redis, queue: 'other' }) });
  await expectRejection(doomed, 'not-applicable', /keeps losing jobs.*allkeys-lru/).finally(() =>
    clearInterval(evicting),
  );
  client.disconnect();
});

test('REDISS:// in capitals speaks TLS, so the password is never sent in the clear', async () => {
  const { port } = await freeAddress();
  let received;
  const server = createServer((socket) =>
    socket.once('data', (data) => ((received ??= data), socket.destroy())),
  );
  server.listen(port, '127.0.0.1');
  const executor = cluster({ redis: `REDISS://:hush@127.0.0.1:${port}`, timeout: 2 });
  await expectRejection(sweep(model, { ...quick, executor }), 'not-applicable', /Cannot reach/);
  server.close();
  const handshake = 22;
  expect([received[0], received.includes('hush')]).toEqual([handshake, false]);
});

test('a Ctrl-C that arrives twice lets the member finish, and a later one does not', async () => {
  const { port, redis } = await freeAddress();
  await startRedis(port);
  const interrupt = async (options, gap) => {
    const worker = await startWorker(redis);
    const stop = new AbortController();
    const study = sweep(model, {
      ...small,
      ...options,
      executor: cluster({ redis }),
      signal: stop.signal,
    }).catch(() => {});
    await until(() => logged(worker, 'Started').length > 0);
    const exit = once(worker, 'close');
    worker.kill('SIGINT');
    await pause(gap);
    worker.kill('SIGINT');
    const [status] = await exit;
    stop.abort();
    await study;
    return [status, logged(worker, 'Finished').length];
  };
  expect(await interrupt({ members: [{}], timeStep: 2e-4 }, 20)).toEqual([0, 1]);
  expect(await interrupt({ members: [{}], timeStep: 1e-7 }, 2000)).toEqual([130, 0]);
});

test('front laws and fits give the same tables on this thread, on the pool and on the cluster', async () => {
  const { port, redis } = await freeAddress();
  await startRedis(port);
  await startWorker(redis);
  const grid = createGrid({ size: [100, 100], cells: [50, 50] });
  const law = rothermelLaw({
    fuelModel: createField(grid, (x) => (x < 60 ? 1 : 3)),
    moisture: { dead1h: 0.06 },
    wind: [1, 0],
  });
  const canopy = { cover: 0.4, height: 15, baseHeight: 0.5, bulkDensity: 0.3 };
  const hours = ['12:00', '13:00'].map((time, row) => ({
    time: `2024-08-01T${time}`,
    temperatureC: 30,
    humidityPercent: 15,
    windKmh: 30 + 5 * row,
    windFromDegrees: 270,
  }));
  const dead = await conditionLandscape(hours, { latitude: 45, longitude: 0, canopy, until: 60 });
  const forest = rothermelLaw({
    ...weatherSeries(hours, { north: 'grid', until: 60 }),
    fuelModel: 'TU5',
    moisture: { ...dead, woody: 0.8 },
    canopy,
    barriers: [[0, 100].map((y) => [70, y])],
    spotsPerHectare: 200,
  });
  const ignitions = [30, 70].map((x) => ({ center: [x, 50], radius: 5 }));
  const setup = { grid, ignition: ignitions[0], until: 60 };
  const observations = [0.17, 0.25].map((speed, index) => ({ speed, conditions: { wind: index / 10 } }));
  const tablesOn = async (executor) =>
    [
      await sweep(law, {
        ...setup,
        members: [...fullGrid({ 'wind.y': [0, 1], y: [40, 60] }), { x: 900 }],
        executor,
      }),
      await sweep(forest, {
        ...setup,
        members: fullGrid({ windTurnDegrees: [0, 90], windScale: [1, 1.5], spottingSeed: [1] }),
        executor,
      }),
      await sweep(fuelBedLaw({ fuelModel: 1, moisture: { dead1h: 0.06 }, wind: [1, 0] }), {
        ...setup,
        members: [{}, { gustiness: 0 }],
        executor,
      }),
      await sweep(modelLaw(model), { ...setup, members: [{ cooling: 3000 }], executor }),
      await riskMap(law, { grid, ignitions, until: 200, burntFraction: 0.05, executor }),
      await calibrate(model, { bounds: { cooling: [1000, 9000] }, observations, loss: 'log', executor }),
    ].map(({ table, warnings }) => ({ table, warnings }));
  const tables = await tablesOn(inProcess());
  expect(tables[0].table.map(({ burntArea }) => burntArea > 200)).toEqual([true, true, true, true, false]);
  expect(await tablesOn(localPool({ workers: 2 }))).toEqual(tables);
  expect(await tablesOn(cluster({ redis }))).toEqual(tables);
});
