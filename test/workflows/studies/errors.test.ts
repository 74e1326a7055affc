import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { box, createGrid, inProcess, reisch2024, simulate, sweep, symbols } from 'wildfire-pde';
import { ErrorEstimates } from '../../../src/workflows/studies/error-estimates.js';
import { agrees } from '../../numerics/accuracy/support.js';

const base = {
  grid: createGrid({ size: [60], cells: [120] }),
  initial: { temperature: box({ from: [0], to: [10], inside: 900, outside: 300 }) },
  until: 60,
};
const setup = { ...base, executor: inProcess() };
const range = (count, from, to) =>
  Array.from({ length: count }, (_, index) => from + ((to - from) * index) / (count - 1));

test(
  "a study's column has the error of each member, and its warnings follow from it",
  { tags: 'slow' },
  async () => {
    const { table } = await sweep(reisch2024(), {
      ...setup,
      members: range(30, 0, 0.3).map((wind) => ({ wind })),
    });
    for (const { wind, speedError } of table.filter(({ member }) => member % 4 === 1))
      expect(agrees(speedError, (await simulate(reisch2024({ wind }), base)).accuracy.speedError)).toBe(true);
    expect(new Set(table.map(({ warnings }) => warnings))).toEqual(new Set(['', 'coarse-grid']));
    for (const { speedError, warnings } of table) expect(warnings !== '').toBe(speedError > 0.033);
  },
);

test('members that were stored without an error get one, and a column of that name stays its own', async () => {
  const stateFolder = mkdtempSync(join(tmpdir(), 'errors-'));
  const options = { ...setup, members: [{ wind: 0 }], stateFolder };
  const without = await sweep(reisch2024(), { ...options, accuracy: false });
  let resumed;
  const { table } = await sweep(reisch2024(), { ...options, onProgress: (each) => (resumed = each.resumed) });
  rmSync(stateFolder, { recursive: true });
  expect([without.table[0].speedError, without.warnings, resumed]).toEqual([undefined, [], 1]);
  expect(table[0].speedError).toBe((await simulate(reisch2024(), base)).accuracy.speedError);
  const own = await sweep(reisch2024(), { ...setup, members: [{}], measure: () => ({ speedError: 7 }) });
  expect(own.table[0].speedError).toBe(7);
});

/** Plans a study whose errors are known, and gives what it made of them. */
function planned(members, errorOf, hasMaps = false) {
  const estimates = new ErrorEstimates(members, hasMaps);
  const order = [];
  for (const stage of estimates.stages()) {
    order.push(...stage);
    for (const index of stage.filter((each) => !estimates.estimated.has(each)))
      estimates.measured.set(index, { speedError: errorOf(members[index]), warnings: [] });
  }
  expect(order.sort((a, b) => a - b)).toEqual([...members.keys()]);
  for (const [index, { speedError }] of estimates.estimated)
    expect(agrees(speedError, errorOf(members[index])), JSON.stringify(members[index])).toBe(true);
  return estimates.measured.size;
}

const square = range(15, 0, 1).flatMap((x) => range(15, 1, 4).map((cooling) => ({ x, cooling })));

test('few members are measured where the error is smooth, and more where it is not', () => {
  expect(planned(square, ({ x, cooling }) => 0.03 * cooling * (1 + x))).toBeLessThan(20);
  const edged = planned(square, ({ cooling }) => (cooling > 3 ? NaN : 0.03 * cooling));
  expect(edged).toBeGreaterThan(75);
  expect(planned(square, ({ x, cooling }) => 0.2 * Math.sin(1e3 * x * cooling + 500 * cooling))).toBe(225);
});

test('nothing is interpolated between places on a map, or between members that differ in more than numbers', () => {
  expect(
    planned(
      range(50, 0, 1).map((x) => ({ x })),
      () => 0.1,
      true,
    ),
  ).toBe(50);
  expect(
    planned(
      range(50, 1, 2).map((cooling) => ({ cooling: symbols.x.times(cooling) })),
      () => 0.1,
    ),
  ).toBe(50);
});
