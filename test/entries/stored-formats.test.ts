// What users stored with commit d0d84e0 must open whole. The numbers are those that it went on to compute.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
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
import { readCheckpoint } from 'wildfire-pde/io';
import { expectWithin, run } from '../support.js';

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
  const resume = readCheckpoint(readFileSync(stored(`checkpoints/${name}.npz`)));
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
