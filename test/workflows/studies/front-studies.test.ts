import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createField, createGrid, fullGrid, inProcess, localPool, riskMap, sweep } from 'wildfire-pde';
import { exponentialLaw, levelSetFront, rothermelLaw } from 'wildfire-pde/fronts';
import { expectRejection, expectWithin } from '../../support.js';

const grid = createGrid({ size: [100, 100], cells: [50, 50] });
const setup = { grid, ignition: { center: [50, 50], radius: 5 }, until: 60, executor: inProcess() };
const steady = exponentialLaw({ rate: 0.5 });

test('a sweep of a law grows discs at the rate of each member', async () => {
  const { table, burnProbability } = await sweep(steady, {
    ...setup,
    grid: createGrid({ size: [100, 100], cells: [100, 100] }),
    members: [{ rate: 0.35 }, { rate: 0.5, x: 55 }],
    direction: [0, 1],
    measure: ({ arrivalTime }) => ({ probe: arrivalTime.get(64, 50) }),
  });
  expect(Object.keys(table[0]).join()).toBe(
    'member,rate,speed,time,burntFraction,burntArea,probe,warnings,error',
  );
  table.forEach(({ rate, x = 50, speed, burntArea, probe }) => {
    expectWithin(speed, rate, 0.02);
    expectWithin(burntArea, Math.PI * (5 + 60 * rate) ** 2, 0.02);
    expectWithin(probe, (Math.hypot(64.5 - x, 0.5) - 5) / rate, 0.02);
  });
  expect([50, 80, 98].map((cell) => burnProbability.values.get(cell, 50))).toEqual([1, 0.5, 0]);
});

test('a member is what the solver gives by itself, and a bad one fails alone', async () => {
  const fuelModel = createField(grid, (x) => (x < 60 ? 1 : 3));
  const law = rothermelLaw({ fuelModel, moisture: { dead1h: 0.06 }, wind: [1, 0] });
  const members = [...fullGrid({ 'wind.y': [0, 1], dead1h: [0.05, 0.1] }), { dead1h: -1 }, { x: 900 }];
  const options = { ...setup, members, burntFraction: 0.5 };
  const study = await sweep(law, options);
  expect(study.failures.map(({ member }) => member)).toEqual([4, 5]);
  const alone = await levelSetFront(law.set(members[3]), { grid, ignition: setup.ignition, until: 60 });
  expect(study.table[3].burntArea).toBe(alone.burntArea);
});

test('a risk map of a law has the times of a growing disc and half disc', async () => {
  const ignitions = [50, 0].map((x) => ({ center: [x, 50], radius: 5 }));
  const map = await riskMap(steady, {
    grid,
    until: 100,
    ignitions,
    burntFraction: 0.2,
    executor: inProcess(),
  });
  map.times.forEach((time, index) =>
    expectWithin(time, (Math.sqrt((2000 * (index + 1)) / Math.PI) - 5) / 0.5, 0.02),
  );
  expect(map.table.map(({ x, y }) => [x, y])).toEqual([
    [50, 50],
    [0, 50],
  ]);
});

test('stored members of a law are found again', async () => {
  const stateFolder = mkdtempSync(join(tmpdir(), 'wildfire-fronts-'));
  cpSync(new URL('../../fixtures/front-study-v2', import.meta.url), stateFolder, { recursive: true });
  const found = [];
  const options = { ...setup, members: [{ rate: 0.25 }, { rate: 0.3 }], stateFolder };
  const onProgress = ({ resumed }) => found.push(resumed);
  const first = await sweep(steady, { ...options, onProgress });
  expect((await sweep(steady, { ...options, onProgress })).table).toEqual(first.table);
  rmSync(stateFolder, { recursive: true });
  expect(found).toEqual([1, 1, 1, 2]);
});

test("a law of the user's own runs here, and is refused elsewhere", async () => {
  const own = { ...steady };
  const members = [{ x: 40 }];
  expect((await sweep(own, { ...setup, members })).table).toEqual(
    (await sweep(steady, { ...setup, members })).table,
  );
  await expectRejection(
    sweep(own, { ...setup, members, executor: localPool() }),
    'not-serialisable',
    /inProcess/,
  );
});

test.each([
  [{ members: [{ rat: 1 }] }, 'unknown-parameter', /Did you mean 'rate'/],
  [{ initial: {} }, 'unknown-option', /initial/],
  [{ ignition: undefined }, 'invalid-value', /for the study or for each member/],
  [{ ignition: { center: [1, 1] } }, 'invalid-value', /radius/],
])('refuses %j', (options, code, message) =>
  expectRejection(sweep(steady, { ...setup, members: [{}], ...options }), code, message),
);
