import { describe, expect, test } from 'vitest';
import {
  box,
  createField,
  createGrid,
  inProcess,
  localPool,
  reisch2024,
  simulate,
  sweep,
} from 'wildfire-pde';
import { createRandom } from '../../../src/core/random.js';
import { functionOf, tabulate } from '../../../src/workflows/studies/function-table.js';
import { finenessFor } from '../../../src/workflows/studies/initial-detail.js';
import { memberJobs } from '../../../src/workflows/studies/job.js';
import { serve } from '../../../src/workflows/studies/serve.js';
import { warningCodes } from '../../support.js';

const model = reisch2024();
const grid = createGrid({ size: [48], cells: [24] });
const temperature = box({ from: [0], to: [6], inside: 900, outside: 300 });
const executors = [inProcess(), localPool({ workers: 1 })];

/** Expects the rows of a study to be those of single runs, with every executor, and gives the runs. */
async function expectLikeSimulate(options, members, digits = 12) {
  const runs = [];
  for (const { biomass = options.initial.biomass, tolerance = options.tolerance, ...values } of members)
    runs.push(
      await simulate(model.set(values), { ...options, tolerance, initial: { ...options.initial, biomass } }),
    );
  for (const executor of executors) {
    const { table } = await sweep(model, { ...options, members, executor });
    table.forEach((row, member) => {
      expect(row.burntFraction).toBeCloseTo(runs[member].burntFraction, digits);
      expect(row.burntArea).toBe(runs[member].burntArea);
      expect(row.warnings).toBe([...new Set(warningCodes(runs[member]))].join(' '));
    });
  }
  return runs;
}

describe('a study gives what simulate gives', { tags: 'slow' }, () => {
  const road = (x) => (x > 21.1 && x < 22.9 ? 0 : 1);

  test('for a road that lies between two centres, however it is drawn', async () => {
    const drawn = (outside) => box({ from: [21.1], to: [22.9], inside: 0, outside });
    const fuels = [
      road,
      drawn(1),
      drawn(createField(grid, 1)),
      drawn((x) => (x > 21 && x < 23 ? road(x) || NaN : 1)),
    ];
    const options = { grid, initial: { temperature }, until: 200, tolerance: 0.02 };
    const runs = await expectLikeSimulate(
      options,
      fuels.map((biomass) => ({ biomass })),
    );
    // From an explicit solver on cells of 0.025 m.
    for (const { burntFraction } of runs) expect(burntFraction).toBeCloseTo(0.4116, 2);
  });

  test("for a member's own tolerance, and for smooth fields", async () => {
    const initial = {
      temperature: (x) => 300 + 900 * Math.exp(-((x / 4) ** 2)),
      biomass: (x) => 0.9 + 0.1 * Math.sin(x),
    };
    await expectLikeSimulate({ grid, initial, until: 60 }, [{ tolerance: 0.05 }, {}], 6);
  });

  test('from a later state', async () => {
    const fine = createGrid({ size: [48], cells: [192] });
    const early = await simulate(model, { grid: fine, initial: { temperature }, until: 60 });
    const initial = { ...early.fields, arrivalTime: early.arrivalTime };
    const ignition = { center: [30], radius: 2 };
    const [late] = await expectLikeSimulate({ grid: fine, initial, ignition, startTime: 60, until: 70 }, [
      {},
    ]);
    expect(late.burntArea).toBeGreaterThan(early.burntArea + 4);
  });
});

test(
  'a member whose error is not measured still has its outcome judged, also by a worker',
  { tags: 'slow' },
  async () => {
    // The cells make this road of 0.86 m one of 0.6 m, which the fire crosses.
    const initial = { temperature, biomass: (x) => (x > 12.17 && x < 13.03 ? 0 : 1) };
    const fire = { grid: createGrid({ size: [24], cells: [80] }), initial, until: 120 };
    const cooled = model.set({ cooling: 4800 });
    expect(warningCodes(await simulate(cooled, fire))).toEqual(['wrong-outcome']);
    const task = { ...fire, model: cooled, solver: {}, keepFields: false, accuracy: false };
    const outcome = await memberJobs.run(task);
    expect(outcome.speedError).toBeUndefined();
    expect(warningCodes(outcome)).toEqual(['wrong-outcome']);
    expect(JSON.parse(await serve(memberJobs.amend(memberJobs.write(task), task)))).toEqual(outcome);
  },
);

test('a function that draws random numbers gives all members one field', async () => {
  const random = createRandom(3);
  const initial = { temperature, biomass: (x) => (x < 30 ? 0.8 + 0.2 * random() : 1) };
  const options = { grid, initial, until: 20, accuracy: false, executor: inProcess() };
  const { table } = await sweep(model, { ...options, members: [{}, {}] });
  expect(table[1].burntFraction).toBe(table[0].burntFraction);
});

test.each([
  ['roads along both axes', (x, y) => +(Math.abs(x - 7.13) > 0.4 && Math.abs(y - 4.77) > 0.2), 0],
  ['a slope with a step', (x, y) => x / 50 + y / 90 + (x > 11.3 ? 0.3 : 0), 1e-3],
  ['a bell', (x, y) => Math.exp(-((x - 9) ** 2 + (y - 5) ** 2) / 8), 2e-3],
])('%s reach a worker as a table', (_, given, tolerance) => {
  const plane = createGrid({ size: [20, 10], cells: [10, 8], origin: [1, 0] });
  const table = tabulate(given, plane, finenessFor.trials);
  const read = functionOf(table);
  const random = createRandom(1);
  const errors = Array.from({ length: 20_000 }, () => {
    const place = [1 + 20 * random(), 10 * random()];
    return Math.abs(read(...place) - given(...place));
  });
  expect(Math.max(...errors)).toBeLessThanOrEqual(tolerance);
  expect(table.rows.flatMap(({ places }) => places).length).toBeLessThanOrEqual(finenessFor.trials.corners);
});
