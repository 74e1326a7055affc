import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { fuelBed } from 'wildfire-pde';
import { readRaster } from 'wildfire-pde/io';
import { readPage } from '../../tools/samples/page.js';
import { copyInstalled, copySources, install, shellIn } from '../integration/support.js';
import { exactSpeed } from '../models/fuel/exact-bed.js';
import { expectWithin } from '../support.js';
import { isFull } from './support.js';

const scratch = mkdtempSync(join(tmpdir(), 'wildfire-examples-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const example = (name, ...args) =>
  execFileSync('npx', ['tsx', `examples/${name}.ts`, ...args], { encoding: 'utf8', stdio: 'pipe' });
const figures = (text, pattern) => [...text.matchAll(pattern)].map(([, value]) => Number(value));

test('npm start burns its fire with compiled kernels, and draws no warning', () => {
  const output = execFileSync('npm', ['start'], { encoding: 'utf8', stdio: 'pipe' });
  expect(figures(output, /Burnt ([\d.]+) ha/g)[0]).toBeGreaterThan(1);
  expect(output).toMatch(/\((wasm|native)\)/);
  expect(figures(output, /off by ([\d.]+)%/g)[0]).toBeLessThanOrEqual(3);
  expect(output).not.toMatch(/Warning/);
});

test('a firebreak holds, but not against firebrands', () => {
  const [plain, spotted] = figures(example('firebreak'), /(\d+) m² burnt beyond/g);
  expect(plain).toBe(0);
  expect(spotted).toBeGreaterThan(500);
});

test.runIf(isFull)('without wind, the front keeps up with the PDE', () => {
  const [resolved, front] = figures(example('front-and-pde'), /(\d+) m²/g);
  expectWithin(front, resolved, 0.05);
});

test.runIf(isFull)('real conditions lead to a GeoTIFF of the area that is reported', async () => {
  const [hectares] = figures(example('real-conditions'), /Burnt ([\d.]+) ha/g);
  const { grid, values } = await readRaster(readFileSync('output/arrival-time.tif'));
  expect(hectares).toBeGreaterThan(0.2);
  expect((values.data.filter(Number.isFinite).length * grid.spacing[0] ** 2) / 1e4).toBeCloseTo(hectares, 2);
});

/** Takes all but the named scripts out of the gallery of a copy of the project, and out of its page and pictures. */
function trimGallery(project, names) {
  const path = (name) => join(project, name);
  const sections = JSON.parse(readFileSync(path('examples/gallery/sections.json'), 'utf8'));
  let page = readFileSync(path('docs/gallery.md'), 'utf8');
  for (const [heading, listed] of Object.entries(sections)) {
    sections[heading] = listed.filter((name) => names.includes(name));
    for (const name of listed.filter((each) => !names.includes(each))) {
      rmSync(path(`examples/gallery/${name}.ts`));
      rmSync(path(`docs/pictures/${name}.png`));
      const parts = page.split(/(?=\n#)/);
      page = parts.filter((part) => !part.includes(`(pictures/${name}.png)`)).join('');
    }
  }
  writeFileSync(path('examples/gallery/sections.json'), JSON.stringify(sections));
  writeFileSync(path('docs/gallery.md'), page);
}

test('the gallery is drawn, with the captions and the warnings that its page shows', () => {
  const project = copyInstalled(join(scratch, 'gallery'));
  if (!isFull)
    trimGallery(project, ['spotting', 'headwind', 'phase-portrait', 'degradation', 'fire-weather']);
  shellIn(project)('npm', ['run', 'gallery', '--', '--into', 'drawn']);
  const pageIn = (folder) => readFileSync(join(project, folder, 'gallery.md'), 'utf8');
  const picturesIn = (folder) => readdirSync(join(project, folder, 'pictures'));
  expect(pageIn('drawn')).toBe(pageIn('docs'));
  expect(picturesIn('drawn')).toEqual(expect.arrayContaining(picturesIn('docs')));
});

test('burns that a bed would have given are met by it, and not by Rothermel', () => {
  const bed = {
    surfaceToVolume: 5700,
    depth: 0.05,
    packingRatio: 0.03,
    particleDensity: 510,
    moisture: 0.07,
  };
  const rows = [0, 1, 2].map((wind) => [
    ...Object.values(bed),
    wind,
    exactSpeed(fuelBed({ ...bed, wind }).parameters),
  ]);
  mkdirSync('output', { recursive: true });
  writeFileSync('output/burns.csv', [[...Object.keys(bed), 'wind', 'speed'], ...rows].join('\n'));
  const [ours, rothermel] = figures(example('measured-burns', 'output/burns.csv'), /median error ([\d.]+)%/g);
  expect([ours < 1, rothermel > 20]).toEqual([true, true]);
});

test('the script finds again the constant with which a folder of burns was made', () => {
  const grass = { surfaceToVolume: 10_000, packingRatio: 0.002, particleDensity: 512, moisture: 0.05 };
  const folder = join(scratch, 'burns');
  mkdirSync(folder);
  for (const [set, depth] of Object.entries({ short: 0.15, tall: 0.5 })) {
    const burns = [10, 40, 150].flatMap((width) => [2, 5].map((wind) => ({ ...grass, depth, width, wind })));
    const rows = burns.map((burn) => [
      ...Object.values(burn),
      exactSpeed(fuelBed({ ...burn, lifetimeGain: 1 }).parameters),
    ]);
    writeFileSync(join(folder, `${set}.csv`), [[...Object.keys(burns[0]), 'speed'], ...rows].join('\n'));
  }
  const printed = example('measured-burns', folder, '--fit');
  expect(figures(printed, /lifetimeGain: ([\d.]+)/g)[0]).toBeCloseTo(1, 1);
  expect(printed).toMatch(/tall, 6 burns/);
});

test.runIf(isFull)("installed from a git URL, the README's first example runs", () => {
  const repository = copySources(join(scratch, 'repository'));
  const git = (...args) => shellIn(repository)('git', args);
  git('init');
  git('add', '.');
  git('-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-m', 'Copy');
  const folder = install(join(scratch, 'cloned'), `git+${pathToFileURL(repository)}`);
  const [first] = readPage(readFileSync('README.md', 'utf8')).samples;
  writeFileSync(join(folder, 'first.mjs'), first.code);
  expect(shellIn(folder)(process.execPath, ['first.mjs'])).toMatch(/0\.\d+/);
});
