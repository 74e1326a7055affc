import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readRaster } from 'wildfire-pde/io';
import { expectWithin } from '../support.js';

const example = (name) =>
  execFileSync('npx', ['tsx', `examples/${name}.ts`], { encoding: 'utf8', stdio: 'pipe' });
const figures = (text, pattern) => [...text.matchAll(pattern)].map(([, value]) => Number(value));

test('npm start burns its fire with compiled kernels', () => {
  const output = execFileSync('npm', ['start'], { encoding: 'utf8', stdio: 'pipe' });
  expect(figures(output, /Burnt ([\d.]+) ha/g)[0]).toBeGreaterThan(1);
  expect(output).toMatch(/\((wasm|native)\)/);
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
