import { expect, test } from 'vitest';
import { box, createField, createGrid, frontSpeed, fuelBed, simulate, travellingWave } from 'wildfire-pde';
import { expectWithin } from '../support.js';

const shavings = {
  surfaceToVolume: 7000,
  depth: 0.15,
  packingRatio: 0.006,
  particleDensity: 400,
  moisture: 0.06,
};
const needles = {
  surfaceToVolume: 5700,
  depth: 0.05,
  packingRatio: 0.04,
  particleDensity: 510,
  moisture: 0.1,
};

function burn(model, length, cells, until, options = {}) {
  const temperature = box({ from: [0], to: [length / 16], inside: 900, outside: 300 });
  return simulate(model, {
    grid: createGrid({ size: [length], cells: [cells] }),
    initial: { temperature },
    until,
    ...options,
  });
}

test.each([
  [shavings, 2, 12],
  [needles, 2, 6],
  [needles, 0, 3],
])('the bed %j in a wind of %d keeps to its wave on 600 cells over %d m', async (bed, wind, length) => {
  const model = fuelBed({ ...bed, wind });
  const { speed } = travellingWave(model);
  expectWithin(frontSpeed(await burn(model, length, 600, (0.8 * length) / speed)).speed, speed, 0.02);
});

const outdoors = { particleDensity: 512, packingRatio: 0.002, wind: 4, width: 60 };

test.each([
  ['grass', { surfaceToVolume: 10_000, depth: 0.3, moisture: 0.06 }],
  ['shrubs', { surfaceToVolume: 5000, depth: 1, moisture: 0.12, liveLoad: 1, liveMoisture: 0.9 }],
])('a wide fire in %s keeps to its wave on cells of 3 cm', async (_, bed) => {
  const model = fuelBed({ ...outdoors, ...bed });
  const { speed } = travellingWave(model);
  const run = await burn(model, 90, 3000, 72 / speed, { accuracy: false });
  expectWithin(frontSpeed(run).speed, speed, 0.02);
});

test('a fire stops where a map makes the bed wet', async () => {
  const moisture = createField(createGrid({ size: [10], cells: [250] }), (x) => (x < 3 ? 0.06 : 0.45));
  const { arrivalTime } = await burn(fuelBed({ ...shavings, moisture, wind: 2 }), 10, 250, 200);
  expect([70, 125].map((cell) => arrivalTime.get(cell) < Infinity)).toEqual([true, false]);
});
