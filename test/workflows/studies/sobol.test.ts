import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createGrid, inProcess, localPool, reisch2024, sobolIndices } from 'wildfire-pde';
import { exponentialLaw } from 'wildfire-pde/fronts';
import { encodeCsv } from 'wildfire-pde/io';
import { analyseOutcome } from '../../../src/workflows/studies/sobol/analysis.js';
import { saltelliDesign } from '../../../src/workflows/studies/sobol/design.js';
import { here } from './support.js';

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** The indices of a function on the unit cube. */
function analyse(f, inputs, count, { seed = 0, confidence = 0.95 } = {}) {
  const names = Array.from({ length: inputs }, (_, index) => `u${index}`);
  return analyseOutcome('f', names, saltelliDesign(inputs, count, seed).map(f), confidence);
}

function ishigami() {
  const a = 7;
  const b = 0.1;
  const alone = [(1 + (b * Math.PI ** 4) / 5) ** 2 / 2, a ** 2 / 8, 0];
  const joint = (8 * b ** 2 * Math.PI ** 8) / 225;
  const variance = alone[0] + alone[1] + joint;
  return {
    name: "Ishigami's function",
    f(point) {
      const [x, y, z] = point.map((u) => Math.PI * (2 * u - 1));
      return Math.sin(x) * (1 + b * z ** 4) + a * Math.sin(y) ** 2;
    },
    variance,
    first: alone.map((part) => part / variance),
    total: [alone[0] + joint, alone[1], joint].map((part) => part / variance),
  };
}

function gFunction() {
  const weights = [0, 1, 4.5, 9, 99];
  const alone = weights.map((weight) => 1 / (3 * (1 + weight) ** 2));
  const product = alone.reduce((all, part) => all * (1 + part), 1);
  return {
    name: 'the g-function',
    f: (point) =>
      point.reduce((all, u, i) => (all * (Math.abs(4 * u - 2) + weights[i])) / (1 + weights[i]), 1),
    variance: product - 1,
    first: alone.map((part) => part / (product - 1)),
    total: alone.map((part) => (part * product) / (1 + part) / (product - 1)),
  };
}

describe.each([ishigami(), gFunction()])('$name', ({ f, variance, first, total }) => {
  test('has its exact indices', () => {
    const { indices, summary, warnings } = analyse(f, first.length, 8192);
    indices.forEach((row, input) => {
      expect(Math.abs(row.first - first[input])).toBeLessThan(0.015);
      expect(Math.abs(row.total - total[input])).toBeLessThan(0.015);
    });
    expect(summary.variance / variance).toBeCloseTo(1, 1);
    expect(warnings).toEqual([]);
  });

  test.each([
    [64, 0.95],
    [512, 0.95],
    [256, 0.8],
  ])('with %i samples, intervals of %f cover at about that rate', { tags: 'slow' }, (count, confidence) => {
    const hits = Array.from({ length: 200 }, (_, seed) =>
      analyse(f, first.length, count, { seed, confidence }).indices.flatMap((row, input) => [
        row.firstLow <= first[input] && first[input] <= row.firstHigh,
        row.totalLow <= total[input] && total[input] <= row.totalHigh,
      ]),
    ).flat();
    const rate = hits.filter(Boolean).length / hits.length;
    expect(Math.abs(rate - confidence)).toBeLessThan(0.04);
  });
});

describe('the analysis', () => {
  const linear = ([u, v]) => u + 2 * v;

  test('does not depend on the mean or the unit of an outcome', () => {
    const plain = analyse(linear, 2, 64).indices[0];
    const shifted = analyse((point) => 1e-9 * (1e6 + linear(point)), 2, 64).indices[0];
    for (const name of ['first', 'firstLow', 'total', 'totalHigh'])
      expect(shifted[name]).toBeCloseTo(plain[name], 6);
  });

  test('gives exactly 0 to an input without effect', () => {
    expect(analyse(linear, 3, 64).indices[2]).toMatchObject({
      first: 0,
      firstHigh: 0,
      total: 0,
      totalHigh: 0,
    });
  });

  test.each([
    ['a constant', () => 3, 'no-variance', /f is 3 in every sample/],
    ['zero', () => 0, 'no-variance', /f is 0 in every/],
    ['rounding', ([u]) => 0.1 + u - u, 'no-variance', /f is 0.1/],
    ['one infinity', ([u], index) => (index === 7 ? Infinity : u), 'incomplete-outcomes', /infinite in 1 of/],
    ['many gaps', ([u]) => (u > 0.8 ? NaN : u), 'incomplete-outcomes', /would mislead/],
  ])('gives no indices for %s', (_, f, code, message) => {
    const { indices, warnings } = analyse(f, 2, 128);
    expect(indices[0]).toMatchObject({ first: NaN, firstLow: NaN, total: NaN, totalHigh: NaN });
    expect(warnings).toEqual([{ code, message: expect.stringMatching(message) }]);
  });

  test('leaves out a few spoilt samples, and says so', () => {
    const result = analyse((point, index) => (index % 401 === 0 ? NaN : linear(point)), 2, 1024);
    expect(result.summary.samples).toBe(1024 - 11);
    expect(result.indices[1].first).toBeCloseTo(0.8, 1);
    expect(codesOf(result)).toEqual(['incomplete-outcomes']);
  });

  test('warns of too few samples, and of an outcome that is rare', () => {
    expect(codesOf(analyse(ishigami().f, 3, 32))).toEqual(['wide-intervals']);
    const rare = analyse(([u]) => Number(u > 0.99), 2, 256);
    expect(rare.warnings[0].message).toMatch(/comes from a few of the runs/);
  });
});

describe('sobolIndices', () => {
  const inputs = { wind: [0, 0.1], cooling: [3500, 4500] };
  const study = (options) =>
    sobolIndices(reisch2024(), { ...here, until: 5, accuracy: false, inputs, count: 16, ...options });

  test('shares out the distance that a front covers as its formula says', { tags: 'slow' }, async () => {
    const grid = createGrid({ size: [24, 24], cells: [24, 24] });
    const { indices, outcomes } = await sobolIndices(exponentialLaw({ rate: 1 }), {
      grid,
      until: 1,
      executor: inProcess(),
      inputs: { rate: [2, 6], radius: [3, 5] },
      derive: ({ radius }) => ({ ignition: { center: [12, 12], radius } }),
      measure: ({ burntArea }) => ({ reach: Math.sqrt(burntArea / Math.PI) }),
      count: 256,
    });
    // The reach is the sum of the two, whose variances are 16/12 and 4/12.
    expect(outcomes.reach.mean).toBeCloseTo(8, 1);
    [0.8, 0.2].forEach((exact, input) => {
      expect(Math.abs(indices[input].first - exact)).toBeLessThan(0.06);
      expect(Math.abs(indices[input].total - exact)).toBeLessThan(0.06);
    });
  });

  test('explains the columns that were asked for, and keeps the table', async () => {
    const result = await study({ measure: (_, { wind }) => ({ twice: 2 * wind }) });
    expect(result.table).toHaveLength(64);
    expect(result.indices.map(({ outcome, input }) => `${outcome} ${input}`)).toEqual([
      'twice wind',
      'twice cooling',
    ]);
    expect(result.indices[1].total).toBe(0);
    expect(String(encodeCsv(result.indices))).toMatch(/^outcome,input,first,/);
  });

  test('says when a share never burns', async () => {
    const { indices, warnings } = await study({ burntFraction: 0.99 });
    expect(indices[0]).toMatchObject({ outcome: 'burnTime', first: NaN });
    expect(warnings.at(-1).message).toMatch(/burnTime is infinite in 64 of 64/);
  });

  test('lists members that fail', async () => {
    const result = await study({ inputs: { cooling: [-4000, 4000] } });
    expect(codesOf(result)).toEqual(expect.arrayContaining(['failed-members', 'incomplete-outcomes']));
    expect(result.indices[0]).toMatchObject({ outcome: 'burntArea', total: NaN });
  });

  test('can be cancelled, and a larger count goes on from a state folder', { tags: 'slow' }, async () => {
    const stateFolder = mkdtempSync(join(tmpdir(), 'sobol-'));
    onTestFinished(() => rmSync(stateFolder, { recursive: true }));
    const stop = new AbortController();
    const onProgress = ({ finished }) => finished === 20 && stop.abort();
    await expect(study({ stateFolder, signal: stop.signal, onProgress })).rejects.toMatchObject({
      code: 'aborted',
    });
    let last;
    const options = { count: 20, outcomes: ['burntFraction'] };
    const resumed = await study({ ...options, stateFolder, onProgress: (progress) => (last = progress) });
    expect(last).toMatchObject({ resumed: 20, finished: 80, fraction: 1 });
    expect(resumed.indices).toEqual((await study(options)).indices);
  });

  test('gives the same on a pool, and another sample with another seed', { tags: 'slow' }, async () => {
    const outcomes = ['burntFraction'];
    const { indices } = await study({ outcomes });
    expect((await study({ outcomes, executor: localPool({ workers: 2 }) })).indices).toEqual(indices);
    expect((await study({ outcomes, seed: 1 })).indices).not.toEqual(indices);
  });

  test.each([
    [{ count: 8 }, /count must be .*16/],
    [{ count: 300000 }, /1200000 runs, above the limit/],
    [{ inputs: {} }, /inputs must be an object such as/],
    [{ inputs: { wind: [1, 0] } }, /inputs.wind must be \[low, high\]/],
    [{ inputs: { wind: () => NaN } }, /quantile function of wind/],
    [{ inputs: { wnd: [0, 1] } }, /'wnd'.*'wind'/],
    [{ outcomes: 'burntArea' }, /an array of columns/],
    [{ outcomes: ['burntAre'] }, /'burntAre', which the runs do not measure.*burntArea/],
    [{ confidence: 95 }, /confidence/],
    [{ members: [{}] }, /no option 'members'/],
  ])('refuses %o', async (options, message) => {
    await expect(study(options)).rejects.toThrow(message);
  });
});
