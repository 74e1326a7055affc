import { expect, test } from 'vitest';
import { RunError } from 'wildfire-pde';
import { burnSubgridCell, degradeColumn, degradeFuel, heatSlab, litterMoisture } from 'wildfire-pde/fuel';
import { expectRefusal, expectRejection, expectWithin } from '../../support.js';

const cell = { wind: 2, moisture: 0.1 };

/** A law that is sound when it is searched for pulses up to 2 s, and afterwards fails beyond 1 s. */
function failingLater(value) {
  let searched = false;
  const atTime = (time) => {
    const result = searched && time > 1.001 ? NaN : value;
    searched ||= time >= 2;
    return result;
  };
  return { atTime };
}

test.each([
  {
    name: 'degradeFuel',
    run: (law, until) => degradeFuel({ gasTemperature: law(600), until }),
    read: ({ final }) => final.temperature,
  },
  {
    name: 'degradeColumn',
    run: (law, until) =>
      degradeColumn({ depth: 0.02, packingRatio: 0.0026, layers: 2, irradiance: law(2e4), until }),
    read: ({ final }) => final.temperature[0],
  },
  {
    name: 'litterMoisture',
    run: (law, until) => litterMoisture({ moisture: 0.3, airTemperature: 293, humidity: law(0.2), until }),
    read: ({ temperature }) => 293 - temperature,
  },
])('if $name fails, its error holds what a shorter run gives', async ({ run, read }) => {
  const failed = (async () => run(failingLater, 2))();
  const error = await expectRejection(failed, 'invalid-value', /NaN.*error\.run/);
  expect(error).toBeInstanceOf(RunError);
  expectWithin(error.run.time, 1, 0.01);
  const shorter = await run((value) => value, error.run.time);
  expect(shorter.time).toBe(error.run.time);
  expectWithin(read(error.run), read(shorter), 1e-3);
});

test('a slab that gets too hot holds its course until then', () => {
  const layers = [{ thickness: 0.01, conductivity: 0.15, density: 605, specificHeat: 1340 }];
  const options = { layers, temperature: 298, heatTransfer: 0, emits: false, externalFlux: 1e5, until: 1000 };
  const { run } = expectRefusal(() => heatSlab(options), 'invalid-value', /from 100 to 3000 K.*error\.run/);
  expectWithin(run.trajectory.front.at(-1), 3000, 0.002);
  expectWithin(run.heatSupplied, 0.9e5 * run.time, 1e-6);
});

test('a cell that fails between two times of its trajectory holds its last step', async () => {
  const temperature = { atTime: (time) => (time > 1.0105 ? NaN : 600) };
  const failed = burnSubgridCell({ ...cell, upwind: { temperature } });
  const { run } = await expectRejection(failed, 'invalid-value', /NaN.*error\.run/);
  const shorter = await burnSubgridCell({ ...cell, upwind: { temperature: 600 }, until: 1.011 });
  expectWithin(run.time, 1.011, 1e-12);
  expectWithin(run.final.wetTemperature, shorter.final.wetTemperature, 1e-12);
});

test('a cancelled cell holds its trajectory so far', async () => {
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0 && controller.abort();
  const options = { ...cell, upwind: 'high', until: 6000, onProgress, signal: controller.signal };
  const error = await expectRejection(burnSubgridCell(options), 'aborted', /burnSubgridCell was cancelled/);
  expect(error).toBeInstanceOf(RunError);
  expect(error.run.time).toBeGreaterThan(0);
  expect(error.run.trajectory.time.at(-1)).toBe(error.run.time);
});
