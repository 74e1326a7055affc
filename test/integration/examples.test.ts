import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fuelBed } from 'wildfire-pde';
import { readRaster } from 'wildfire-pde/io';
import { exactSpeed } from '../models/fuel/exact-bed.js';
import { expectWithin } from '../support.js';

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

test('without wind, the front keeps up with the PDE', () => {
  const [resolved, front] = figures(example('front-and-pde'), /(\d+) m²/g);
  expectWithin(front, resolved, 0.05);
});

test('real conditions lead to a GeoTIFF of the area that is reported', async () => {
  const [hectares] = figures(example('real-conditions'), /Burnt ([\d.]+) ha/g);
  const { grid, values } = await readRaster(readFileSync('output/arrival-time.tif'));
  expect(hectares).toBeGreaterThan(0.2);
  expect((values.data.filter(Number.isFinite).length * grid.spacing[0] ** 2) / 1e4).toBeCloseTo(hectares, 2);
});

test('the gallery is drawn, with the captions and the warnings that its page shows', () => {
  execFileSync('npm', ['run', 'gallery', '--', '--into', 'output/gallery'], { stdio: 'pipe' });
  expect(readFileSync('output/gallery/gallery.md', 'utf8')).toBe(readFileSync('docs/gallery.md', 'utf8'));
  expect(readdirSync('output/gallery/pictures')).toEqual(
    expect.arrayContaining(readdirSync('docs/pictures')),
  );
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
