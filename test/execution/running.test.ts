import { cpSync, mkdtempSync, promises, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { fullGrid, implicitRk2, localPool, reisch2024, rk4, strang, sweep } from 'wildfire-pde';
import { writeJob } from '../../src/workflows/studies/job.js';
import { serve } from '../../src/workflows/studies/serve.js';
import { coreCount } from '../../src/core/host.js';
import { expectRejection, warningCodes } from '../support.js';
import { here, small } from '../workflows/studies/support.js';

const model = reisch2024();
const members = fullGrid({ wind: [0, 0.1], biomass: [0.7, 1] });
const scratch = mkdtempSync(join(tmpdir(), 'wildfire-studies-'));
const newFolder = () => mkdtempSync(join(scratch, 'state-'));
const plain = (study) => ({ ...study, burnProbability: study.burnProbability.values.data });

/** The study, and how many of its members were read from the folder. */
async function resume(stateFolder, options = {}) {
  let resumed;
  const onProgress = (progress) => (resumed = progress.resumed);
  return [await sweep(model, { ...here, members, stateFolder, onProgress, ...options }), resumed];
}

afterAll(() => rmSync(scratch, { recursive: true }));

describe('executors', () => {
  test(
    'the pool gives every bit that this thread does, in whatever order members end',
    { tags: 'slow' },
    async () => {
      const options = {
        members: [{ timeStep: 0.002 }, ...members, { biomass: (x) => 1 - x / 100 }, { timeStep: 20 }],
        integrator: strang({ local: implicitRk2(), transport: rk4() }),
        burntFraction: 0.2,
        measure: ({ arrivalTime, fields }) => ({ last: arrivalTime.get(79), left: fields.biomass.get(20) }),
      };
      const pooled = await sweep(model, { ...small, ...options, executor: localPool({ workers: 2 }) });
      expect(plain(pooled)).toEqual(plain(await sweep(model, { ...here, ...options })));
      expect(pooled.failures.map(({ member }) => member)).toEqual([6]);
      expect(pooled.table[1].last).toBe(Infinity);
    },
  );

  test('a closure runs here by default, and is refused with the remedy elsewhere', async () => {
    const closure = model.set({ cooling: () => 4000 });
    const study = await sweep(closure, { ...small, members });
    expect(study.table).toEqual((await sweep(closure, { ...here, members })).table);
    expect(warningCodes(study).includes('in-process')).toBe(coreCount() > 1);
    const pooled = { ...small, members, executor: localPool() };
    await expectRejection(sweep(closure, pooled), 'not-serialisable', /cooling.*inProcess\(\)/);
    const integrator = { ...rk4(), name: 'mine' };
    await expectRejection(sweep(model, { ...pooled, integrator }), 'not-serialisable', /"mine"/);
    const kept = { ...here, members, stateFolder: newFolder() };
    await expectRejection(sweep(closure, kept), 'not-serialisable', /leave out stateFolder/);
  });

  test('cancelling stops a member in mid-run', async () => {
    const endless = { ...here, members, until: 1e9, signal: AbortSignal.timeout(20) };
    await expectRejection(sweep(model, endless), 'aborted', /after 0 of 4/);
    await expectRejection(
      sweep(model, { ...small, members, signal: AbortSignal.abort() }),
      'aborted',
      /0 of 4/,
    );
  });

  test.each([
    [(job) => (job.version = 2), /same release/],
    [(job) => (job.run.stopWhen = 'true'), /no option 'stopWhen'/],
    [(job) => (job.run.solver.observers = []), /no option 'observers'/],
    [(job) => (job.run.solver.integrator = 'other'), /integrator/],
    [(job) => (job.run.initial.biomass = 'AAAA'), /640 bytes/],
    [(job) => (job.run.until = '30'), /until/],
    [(job) => delete job.model.operators, /modelFromJSON/],
  ])('a worker refuses a job after %s', async (change, message) => {
    const job = JSON.parse(writeJob({ ...small, model, solver: {}, keepFields: false }));
    change(job);
    expect(JSON.parse(await serve(JSON.stringify(job))).error.message).toMatch(message);
  });
});

describe('async callbacks', () => {
  const broken = async () => {
    await new Promise((resolve) => setTimeout(resolve, 5));
    throw new RangeError('Broken.');
  };

  test('an onProgress that rejects fails the study, even after the last member', async () => {
    const onProgress = ({ fraction }) => fraction === 1 && broken();
    await expect(sweep(model, { ...here, members, onProgress })).rejects.toThrow(RangeError);
  });

  test.each([
    ['measure', (_, { wind }) => (wind > 0 ? broken() : Promise.resolve({ mine: 1 })), 'mine', 1],
    ['derive', ({ wind }) => (wind > 0 ? broken() : Promise.resolve({ temperature: 300 })), 'burntArea', 0],
  ])('a %s is awaited, and fails its member if it rejects', async (name, callback, column, value) => {
    const { table, failures } = await sweep(model, { ...here, members, [name]: callback });
    expect(table.map((row) => row[column])).toEqual([value, value, NaN, NaN]);
    expect(failures.map(({ message }) => message)).toEqual(['Broken.', 'Broken.']);
  });
});

describe('a state folder', () => {
  test('lets an interrupted study go on without redoing a member', async () => {
    const stateFolder = newFolder();
    const controller = new AbortController();
    const onProgress = ({ fraction }) => fraction === 0.5 && controller.abort();
    const options = { ...here, members, stateFolder, onProgress, signal: controller.signal };
    await expectRejection(sweep(model, options), 'aborted', /after 2 of 4 members. Run it again/);
    const [study, resumed] = await resume(stateFolder);
    expect(resumed).toBe(2);
    expect(plain(study)).toEqual(plain(await sweep(model, { ...here, members })));
  });

  test('serves only members that are the same in every way', { tags: 'slow' }, async () => {
    const folder = newFolder();
    await resume(folder);
    for (const change of [{ until: 31 }, { scheme: 'upwind' }, { initial: { temperature: 300 } }])
      expect((await resume(folder, change))[1]).toBe(0);
    expect((await resume(folder, { members: [{ wind: 0.2 }, { biomass: 1, wind: 0.1 }] }))[1]).toBe(1);
  });

  test('a damaged file is run again, and one from a later release is left alone', async () => {
    const folder = newFolder();
    const [first] = await resume(folder);
    const paths = readdirSync(folder).map((name) => join(folder, name));
    const edit = (path, change) => writeFileSync(path, change(readFileSync(path, 'utf8')));
    edit(paths[0], (text) => text.slice(0, 100));
    edit(paths[1], (text) => text.replace('"time":30', '"time":"30"'));
    edit(paths[2], (text) => `\uFEFF${JSON.stringify(JSON.parse(text), null, 2).replaceAll('\n', '\r\n')}`);
    const [second, resumed] = await resume(folder);
    expect([second.table, resumed]).toEqual([first.table, 2]);
    expect(warningCodes(second)).toContain('damaged-state');
    edit(paths[0], (text) => text.replace('"version":2', '"version":3'));
    await expectRejection(resume(folder), 'invalid-file', /version 3.*Update/);
    await expectRejection(resume(paths[0]), 'invalid-file', /cannot keep/);
  });

  test('no flipped bit changes a result, and nor does a file under the name of another', async () => {
    const folder = newFolder();
    const one = { members: [{}], until: 2 };
    const [{ table }] = await resume(folder, one);
    const path = join(folder, readdirSync(folder)[0]);
    const bytes = readFileSync(path);
    const start = bytes.indexOf('"checksum"');
    for (let index = start; index < bytes.indexOf('"warnings"'); index += 7) {
      writeFileSync(path, bytes.with(index, bytes[index] ^ 1));
      expect((await resume(folder, one))[0].table).toEqual(table);
    }
    await resume(folder, { ...one, until: 3 });
    const other = readdirSync(folder).find((name) => !path.endsWith(name));
    cpSync(join(folder, other), path);
    const [study] = await resume(folder, one);
    expect([study.table, warningCodes(study).includes('damaged-state')]).toEqual([table, true]);
  });

  test('a write that fails leaves no file behind', async () => {
    const folder = newFolder();
    const { writeFile } = promises;
    const full = vi.spyOn(promises, 'writeFile').mockImplementation(async (path, text) => {
      await writeFile(path, text.slice(0, 10));
      throw new Error('ENOSPC: no space left on device');
    });
    await expectRejection(resume(folder), 'invalid-file', /no space left/).finally(() => full.mockRestore());
    expect(readdirSync(folder)).toEqual([]);
  });

  test.each([
    [1, 882.4907356294714, 19.105718150534518, 992.171179091469],
    [2, 882.4907357083447, 19.10559988266968, 992.3971469038884],
  ])('version %i opens whole', async (version, first, time, second) => {
    const stored = {
      members: [{ wind: 0.1 }, { biomass: (x) => (x < 11 ? 1 : 0), integrator: rk4() }],
      burntFraction: 0.2,
      measure: ({ temperature }) => ({ probe: temperature.get(20) }),
    };
    const folder = newFolder();
    cpSync(new URL(`../fixtures/study-v${version}`, import.meta.url), folder, { recursive: true });
    const [{ table }, resumed] = await resume(folder, stored);
    expect(resumed).toBe(2);
    expect(table.map(({ burnTime, burntArea, probe }) => [burnTime, burntArea, probe])).toEqual([
      [Infinity, 15, first],
      [time, 6.5, second],
    ]);
  });
});
