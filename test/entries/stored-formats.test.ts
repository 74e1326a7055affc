// What users stored with a release must open whole. The numbers are those that the release went on to compute.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import * as fire from 'wildfire-pde';
import {
  box,
  burger2020,
  createGrid,
  inProcess,
  modelFromJSON,
  moisture,
  montenegro1997,
  navasMontilla2024,
  phyFire,
  reisch2024,
  spotting,
  sweep,
} from 'wildfire-pde';
import * as fronts from 'wildfire-pde/fronts';
import * as fuel from 'wildfire-pde/fuel';
import * as gas from 'wildfire-pde/gas';
import * as io from 'wildfire-pde/io';
import * as vegetation from 'wildfire-pde/vegetation';
import { expectWithin, run } from '../support.js';
import { storedCases } from './stored-cases.js';

const fixtures = fileURLToPath(new URL('../fixtures', import.meta.url));
const library = { fire, fronts, fuel, gas, io, vegetation };

const filesIn = (folder, pattern) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));

/** The files of an archive by name, with its header read. A file of JSON is all header. */
function contentsOf(stored) {
  if (!(stored instanceof Uint8Array)) return { header: JSON.parse(JSON.stringify(stored)), arrays: {} };
  if (strFromU8(stored.subarray(0, 2)) !== 'PK') return contentsOf(JSON.parse(strFromU8(stored)));
  const files = Object.entries(unzipSync(stored));
  const [, header] = files.find(([name]) => name.endsWith('.json') && name !== 'checksums.json');
  const arrays = files.filter(([name]) => name.endsWith('.npy'));
  return {
    header: JSON.parse(strFromU8(header)),
    arrays: Object.fromEntries(arrays.map(([name, bytes]) => [name, Buffer.from(bytes).toString('base64')])),
  };
}

const formatOf = ({ header }) => `${header.format} ${header.version}`;

describe('the fixtures', () => {
  const kept = new Set(
    filesIn(fixtures, /\.(json|npz|zip)$/).map((path) => formatOf(contentsOf(readFileSync(path)))),
  );

  test.each([
    'model 1',
    'checkpoint 1',
    'study-member 1',
    'checkpoint 2',
    'study-member 2',
    'front-checkpoint 1',
    'system-checkpoint 1',
    'law 1',
    'wind-basis 1',
    'vegetation 1',
  ])('have the released format %s', (format) => {
    expect(kept).toContain(`wildfire-pde/${format}`);
  });

  test('have every format that the source names', () => {
    const source = fileURLToPath(new URL('../../src', import.meta.url));
    const named = filesIn(source, /\.ts$/).flatMap(
      (path) => readFileSync(path, 'utf8').match(/(?<=')wildfire-pde\/[\w-]+(?=')/g) ?? [],
    );
    const subpaths = Object.keys(JSON.parse(readFileSync(join(source, '../package.json'), 'utf8')).exports);
    // Jobs are not stored. Their text names the files of a state folder, so the studies below guard it.
    const stored = named.filter(
      (name) => !name.endsWith('job') && !subpaths.includes(name.replace('wildfire-pde', '.')),
    );
    expect(stored).toContain('wildfire-pde/model');
    const names = [...kept].map((format) => format.split(' ')[0]);
    expect([...new Set(stored)].filter((name) => !names.includes(name))).toEqual([]);
  });

  test('have every version that is written today', { tags: 'slow' }, async () => {
    const folder = mkdtempSync(join(tmpdir(), 'written-'));
    const cases = Object.values(storedCases).flatMap((casesOf) => casesOf(library));
    for (const [index, { path, write }] of cases.entries())
      await write?.(join(folder, index + path.replace('/', '-')));
    const written = filesIn(folder, /\.(json|npz)$/).map((path) => formatOf(contentsOf(readFileSync(path))));
    rmSync(folder, { recursive: true });
    expect(written.length).toBeGreaterThan(cases.length);
    expect([...new Set(written)].filter((format) => !kept.has(format))).toEqual([]);
  });
});

/** Numbers agree to a tolerance, and all else exactly. */
function expectSame(actual, expected, tolerance) {
  expect(Object.keys(actual)).toEqual(expect.arrayContaining(Object.keys(expected)));
  for (const [name, value] of Object.entries(expected)) {
    if (typeof value !== 'number') expect(actual[name], name).toEqual(value);
    else expect(Math.abs(actual[name] - value), name).toBeLessThanOrEqual(tolerance * Math.abs(value));
  }
}

describe.each(Object.keys(storedCases))('in %s', (name) => {
  const cases = storedCases[name](library);
  const folder = join(fixtures, name);
  const numbers = JSON.parse(readFileSync(join(folder, 'numbers.json'), 'utf8'));

  test('every fixture has its case', () => {
    expect(cases.map(({ path }) => path)).toEqual(expect.arrayContaining(Object.keys(numbers)));
  });

  test.each(cases.filter(({ reopen }) => reopen))('$path opens whole', async ({ path, reopen }) => {
    const stored = contentsOf(readFileSync(join(folder, path)));
    expect(contentsOf(await reopen(join(folder, path)))).toMatchObject(stored);
  });

  test.each(cases)('$path goes on as it did', async ({ path, goOn, tolerance = 1e-9 }) => {
    expectSame(await goOn(join(folder, path)), numbers[path], tolerance);
  });
});

describe('from d0d84e0', () => {
  const stored = (path) => new URL(`../fixtures/released/${path}`, import.meta.url);

  test.each(readdirSync(stored('models')))('the model %s keeps every parameter and operator', (name) => {
    const saved = JSON.parse(readFileSync(stored(`models/${name}`), 'utf8'));
    const { parameters, operators } = modelFromJSON(saved).toJSON();
    expect({ parameters, operators }).toEqual({ parameters: saved.parameters, operators: saved.operators });
  });

  test.each([
    ['wet', 0.0491574632481675],
    ['switchless', 0.25000000002715483],
    ['flames', 0.01668596822951296],
  ])('the checkpoint %s resumes as it did', (name, burntFraction) => {
    const resume = io.readCheckpoint(readFileSync(stored(`checkpoints/${name}.npz`)));
    expectWithin(run(resume.model, { resume, until: 2 * resume.time }).burntFraction, burntFraction, 1e-9);
  });

  test.each([
    ['reisch2024', reisch2024(), 5, 1384.1133082042777],
    ['moisture', reisch2024().with(moisture({ moisture: 0.02 })), 5, 1384.1133081987798],
    ['navasMontilla2024', navasMontilla2024({ moisture: 0.1 }), 5, 1409.567896719201],
    ['montenegro1997', montenegro1997(), 0.05, 2722.7979970088827],
    ['burger2020', burger2020(), 0.05, 55.71150070899826],
    ['phyFire', phyFire(), 5, 500],
    ['spotting', phyFire({ wind: 3 }).with(spotting({})), 5, 500],
  ])('a study of %s finds its finished member', async (name, model, until, first) => {
    const stateFolder = mkdtempSync(join(tmpdir(), 'study-'));
    cpSync(stored('study'), stateFolder, { recursive: true });
    const [inside, outside] = name === 'burger2020' ? [30, 0] : [1300, 300];
    let resumed;
    const { table } = await sweep(model, {
      grid: createGrid({ size: [24], cells: [48] }),
      initial: { temperature: box({ from: [0], to: [6], inside, outside }) },
      until,
      members: [{ biomass: 0.9 }],
      measure: ({ temperature }) => ({ first: temperature.get(0) }),
      executor: inProcess(),
      stateFolder,
      // Radiation's is slow to measure.
      accuracy: !['phyFire', 'spotting'].includes(name),
      onProgress: (progress) => ({ resumed } = progress),
    });
    rmSync(stateFolder, { recursive: true });
    expect([resumed, table[0].first]).toEqual([1, first]);
  });
});
