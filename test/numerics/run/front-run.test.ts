import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createGrid, frontSpeed, reisch2024, simulate } from 'wildfire-pde';
import {
  exponentialLaw,
  FrontRunError,
  lagrangianFront,
  levelSetFront,
  randomisedFront,
} from 'wildfire-pde/fronts';
import { encodeCheckpoint, readCheckpoint } from 'wildfire-pde/io';
import { expectRefusal, expectRejection, expectWithin, lineFire } from '../../support.js';
import { circle, plain, rectangle, valueAt } from '../fronts/support.js';
import { patches, storedFronts, turning } from './stored-fronts.js';

const calm = exponentialLaw({ rate: 1 });
const options = {
  grid: plain(-12, 16, 12),
  ignition: [circle(3), { ...circle(2, 9, 6), time: 4.1 }],
  until: 6,
};
const stored = (front) => readCheckpoint(encodeCheckpoint(front), { front: true });
const plainly = (state) =>
  Object.fromEntries(
    Object.entries(state).flatMap(([name, value]) =>
      name === 'stats' ? [] : [[name, name === 'snapshots' ? value.map(plainly) : (value.data ?? value)]],
    ),
  );

describe('a resumed front is the uninterrupted one, bit for bit', () => {
  test.each([
    ['smooth ground', { rate: 1, wind: [1, 1] }],
    ['a turning wind', { rate: 1, wind: turning }],
    ['curvature', { rate: 1, curvatureLength: 1 }],
    ['patches', { rate: patches, wind: [1, 1] }],
    ['patches in a turning wind', { rate: patches, wind: turning }],
    [
      'a pond that it meets later',
      { rate: (x, y) => (x === -10 && y === 0 ? 0 : 1), wind: { atTime: (time) => [0, time / 4] } },
    ],
  ])('by levelSetFront with %s, wherever it stopped', async (_, parameters) => {
    const law = exponentialLaw(parameters);
    let front = await levelSetFront(law, { ...options, until: 0 });
    for (const until of [1.234, 2, 4.1, 6])
      front = await levelSetFront(law, { resume: stored(front), until });
    expect(plainly(front)).toEqual(plainly(await levelSetFront(law, options)));
  });

  test.each([
    ['lagrangianFront', lagrangianFront, { spacing: 0.8 }],
    [
      'randomisedFront',
      randomisedFront,
      {
        diffusivity: 0.1,
        ignitionDelay: 3,
        firebrands: { median: 1, sigma: 0.5, direction: [1, 0], ignitionDelay: 2 },
      },
    ],
  ])('by %s, with its options, law and snapshots', async (_, solve, own) => {
    const law = exponentialLaw({ rate: 1, wind: turning });
    const saveAt = { every: 1.3 };
    const resume = stored(await solve(law, { ...options, ...own, saveAt, until: 2.6 }));
    const whole = await solve(law, { ...options, ...own, saveAt });
    const resumed = await solve(resume.law, { resume, saveAt, until: 6 });
    expect(whole.snapshots.map(({ time }) => time)).toEqual([0, 1.3, 2.6, 3.9, 5.2]);
    expect(plainly(resumed)).toEqual(plainly(whole));
    expect(resumed.snapshots[1].burntFraction).toBe(whole.snapshots[1].burntArea / (29 * 25));
  });

  test('after it was cancelled', async () => {
    const controller = new globalThis.AbortController();
    const observers = [{ observe: ({ time }) => time > 2 && controller.abort() }];
    const error = await expectRejection(
      levelSetFront(calm, { ...options, observers, signal: controller.signal }),
      'aborted',
      /error\.run/,
    );
    expect([error instanceof FrontRunError, error.run.endedBy, error.run.time < 3]).toEqual([
      true,
      null,
      true,
    ]);
    expect(plainly(await levelSetFront(calm, { resume: error.run, until: 6 }))).toEqual(
      plainly(await levelSetFront(calm, options)),
    );
  });
});

describe.each([
  ['the level set', levelSetFront, 1, 0.02],
  ['the method of least time', levelSetFront, (x, y) => (x === -5 && y === 0 ? 0 : 1), 0.02],
  ['the curve', lagrangianFront, 1, 0.4],
])('%s, when resumed', (_, solve, rate, within) => {
  const first = () =>
    solve(exponentialLaw({ rate }), {
      grid: plain(-6, 20, 14),
      ignition: rectangle(-4, -13, 0, 13),
      until: 3.3,
    });

  test('takes up another law at once', async () => {
    const run = await solve(exponentialLaw({ rate: 0.25 }), { resume: await first(), until: 20 });
    for (const x of [4, 7])
      expect(Math.abs(valueAt(run, x, 0) - 3.3 - 4 * (x - 3.3))).toBeLessThan(within + 0.1);
  });

  test('holds at a new firebreak, and takes new fires', async () => {
    const law = exponentialLaw({ rate: (x) => (x === 5 ? 0 : 1) });
    const run = await solve(law, { resume: await first(), ignition: circle(1.5, 18, 0), until: 9 });
    expect([4, 5, 6].map((x) => valueAt(run, x, 0) < Infinity)).toEqual([true, false, false]);
    expect(valueAt(run, 18, 0)).toBe(3.3);
  });
});

test.each(Object.keys(storedFronts))('the stored front %s goes on as a fresh one does', async (name) => {
  const { solve, law, options } = storedFronts[name];
  const resume = readCheckpoint(
    readFileSync(new URL(`../../fixtures/fronts-v1/${name}.npz`, import.meta.url)),
  );
  const resumed = await solve(resume.law, { resume, until: 5 });
  const fresh = await solve(law, { ...options, until: 5 });
  expect([resume.time, resume.snapshots.length]).toEqual([2.5, 1]);
  expect(resumed.burntArea).toBeGreaterThan(1.5 * resume.burntArea);
  expectWithin(resumed.burntArea, fresh.burntArea, 0.01);
});

test('refuses to resume what it cannot', async () => {
  const resume = await levelSetFront(calm, { ...options, until: 1 });
  const run = await simulate(reisch2024(), lineFire(50, 0));
  await expectRejection(
    lagrangianFront(calm, { resume, until: 2 }),
    'invalid-value',
    /front of levelSetFront/,
  );
  await expectRejection(levelSetFront(calm, { resume, until: 0.5 }), 'invalid-value', /at least 1/);
  await expectRejection(levelSetFront(calm, { ...options, resume }), 'invalid-value', /Leave out grid/);
  await expectRejection(
    levelSetFront(calm, { resume: run, until: 2 }),
    'invalid-value',
    /result of a front solver/,
  );
  expectRefusal(() => readCheckpoint(encodeCheckpoint(run), { front: true }), 'invalid-file', /not a front/);
});

test('a checkpoint leaves out what is code', async () => {
  expect(
    stored(await levelSetFront(exponentialLaw({ rate: (x) => 20 + x }), { ...options, until: 0 })).law,
  ).toBeUndefined();
  const boundary = { west: (x, y, time) => 300 + time };
  const grid = createGrid({ size: [10], cells: [10], boundary });
  const bytes = encodeCheckpoint(
    await simulate(reisch2024(), { grid, initial: { temperature: 300 }, until: 1 }),
  );
  expectRefusal(() => readCheckpoint(bytes), 'invalid-value', /Pass it as \{ boundary \}/);
  expect(readCheckpoint(bytes, { boundary }).grid.boundary.west).toBe(boundary.west);
});

test('frontSpeed measures a front, and sees one stop', async () => {
  const setting = { grid: plain(-5, 60, 6), ignition: circle(3), until: 45 };
  const run = await levelSetFront(exponentialLaw({ rate: 0.5, wind: [2, 0] }), setting);
  expectWithin(frontSpeed(run).speed, 0.5 * Math.exp(0.52), 1e-3);
  expect(frontSpeed(await levelSetFront(exponentialLaw({ rate: (x) => Number(x < 25) }), setting)).died).toBe(
    true,
  );
});

describe.each([
  ['a PDE run', (more) => simulate(reisch2024(), { ...lineFire(10, 1), ...more })],
  [
    'a front',
    (more) => levelSetFront(calm, { grid: plain(-1, 1, 1), ignition: circle(1), until: 1, ...more }),
  ],
])('%s', (_, solve) => {
  const fail = async () => {
    await new Promise((resolve) => globalThis.setTimeout(resolve));
    throw new Error('The disk is full.');
  };

  test.each([
    ['observer', { observers: [{ at: [1], observe: fail }] }],
    ['onProgress', { onProgress: fail }],
  ])('fails if an async %s throws', (_, more) => expect(solve(more)).rejects.toThrow('The disk is full.'));

  test('refuses more snapshots than any heap holds', () =>
    expectRejection(solve({ saveAt: { every: 1e-7 } }), 'too-large', /10000001 snapshots/));
});
