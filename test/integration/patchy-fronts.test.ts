import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { createGrid } from 'wildfire-pde';
import { levelSetFront } from 'wildfire-pde/fronts';
import { compareWithDijkstra, moisture, mosaic } from '../numerics/fronts/patchy.js';
import { circle } from '../numerics/fronts/support.js';
import { expectWithin } from '../support.js';

// Dijkstra's paths have only so many directions, which makes them late in a long, narrow fire.
test.each([
  { fuels: [1, 8, 8], wind: [0, 0], until: 40_000, points: 19, within: 0.002 },
  { fuels: [1, 9], wind: [1, 0], until: 9000, points: 19, within: 0.002 },
  { fuels: [102, 183, 145, 98, 122], wind: [1.8, 1], until: 8000, points: 25, within: 0.004 },
  { fuels: [1, 3, 3, 98], wind: [3.8, 1.2], until: 1500, points: 31, within: 0.005 },
  { fuels: [2, 8, 10, 5], wind: [3.7, 4.7], until: 4000, points: 37, within: 0.015 },
  { fuels: [104, 9, 165, 4], wind: [8.3, 3.5], until: 1500, points: 49, within: 0.035 },
])('the front through $fuels in a wind of $wind is that of least time', async ({ within, ...setting }) => {
  const { cells, meanError, areaError } = await compareWithDijkstra({ ...setting, cells: [50, 40] });
  expect(cells).toBeGreaterThan(150);
  expect(meanError).toBeLessThan(within);
  expect(Math.abs(areaError)).toBeLessThan(2 * within + 2 / cells);
});

test('splitting each cell in nine changes little, in a wind that turns and a moisture that stops the grass for a while', async () => {
  const times = Array.from({ length: 13 }, (_, hour) => 3600 * hour);
  const { law } = mosaic({
    fuels: [102, 183, 183, 165, 122, 98],
    wind: { times, values: times.map((_, hour) => [1 + 2 * Math.sin(hour), 1 + 2 * Math.cos(1.7 * hour)]) },
    moisture: {
      ...moisture,
      dead1h: { times, values: times.map((_, hour) => 0.11 - 0.07 * Math.cos(hour / 1.5)) },
    },
  });
  const [coarse, fine] = await Promise.all(
    [60, 180].map((count) =>
      levelSetFront(law, {
        grid: createGrid({ size: [1800, 1800], cells: [count, count] }),
        ignition: circle(45, 210, 210),
        until: 43_200,
      }),
    ),
  );
  expect(coarse.burntArea).toBeGreaterThan(300 * 900);
  expectWithin(coarse.burntArea, fine.burntArea, 0.015);
});

test('two million snapshots of ten cells are refused under a heap of 1 GB, and what is accepted fits', () => {
  const program = `
    import { createGrid, reisch2024, simulate } from 'wildfire-pde';
    const run = (count) => simulate(reisch2024(), {
      grid: createGrid({ size: [10], cells: [10] }), initial: { temperature: 300 }, until: 1, saveAt: { every: 1 / count },
    }).then(({ snapshots }) => snapshots.length, ({ code }) => code);
    console.log([await run(2e6), await run(4e5)].join(' '));`;
  const output = execFileSync(process.execPath, [
    '--max-old-space-size=1024',
    '--input-type=module',
    '-e',
    program,
  ]);
  expect(String(output).trim()).toBe('too-large 400001');
});
