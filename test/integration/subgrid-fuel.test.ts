// The tables of Marshall et al.
import { expect, test } from 'vitest';
import { createGrid, createModel } from 'wildfire-pde';
import { burnSubgridCell, subgridFuel } from 'wildfire-pde/fuel';
import { expectWithin, run } from '../support.js';

test.each([
  ['high', 4, 0.05, 1.8, 9, 0.495, 1221],
  ['high', 4, 1, 3.2, 12, 0.164, 1087],
  ['high', 4, 2, 4.3, 13, 0.085, 1073],
  ['oscillating', 1, 0.05, 5, 19, 0.496, 915],
  ['oscillating', 1, 1, 8, 25, 0.169, 850],
  ['oscillating', 1, 2, 11, 26, 0.089, 821],
  ['oscillating', 2, 0.05, 4, 16, 0.496, 1061],
  ['oscillating', 2, 1, 7, 20, 0.165, 939],
  ['oscillating', 2, 2, 9, 21, 0.085, 923],
])(
  'the %s fire at %d m/s burns fuel of moisture %d as published',
  async (upwind, wind, moisture, evaporation, ignition, dry, peak) => {
    const burn = await burnSubgridCell({ upwind, wind, moisture });
    expectWithin(burn.evaporationTime, evaporation, 0.25);
    expect(Math.abs(burn.ignitionTime - ignition)).toBeLessThan(2);
    expectWithin(burn.dryDensityAtIgnition, dry, 0.06);
    expectWithin(burn.peakTemperature, peak, 0.15);
    expect(burn.final.dryDensity + burn.final.wetDensity).toBeLessThan(0.012);
  },
);

test.each(['low', 'oscillating'])('the %s fire lights nothing at 0.1 m/s', async (upwind) => {
  for (const moisture of [0.05, 1, 2])
    expect((await burnSubgridCell({ upwind, wind: 0.1, moisture })).ignitionTime).toBe(Infinity);
});

test.each([
  [1, 430],
  [2, 426],
])('the low fire at 1 m/s only warms fuel of moisture %d, to about %d K', async (moisture, peak) => {
  const burn = await burnSubgridCell({ upwind: 'low', wind: 1, moisture });
  expect([burn.ignitionTime, burn.dryDensityAtIgnition]).toEqual([Infinity, null]);
  expectWithin(burn.peakTemperature, peak, 0.02);
});

test("a front's speed does not depend on the grid or on the step", () => {
  const model = createModel(
    { density: 0.5, specificHeat: 2500, ambientTemperature: 300 },
    subgridFuel({ moisture: 0.05, wind: 2 }),
  );
  const [coarse, fine] = [
    [1, 0.005],
    [2, undefined],
  ].map(([perMetre, timeStep]) => {
    const grid = createGrid({ size: [40], cells: [40 * perMetre], boundary: { west: 1000 } });
    const { arrivalTime } = run(model, { grid, initial: {}, until: 70, timeStep });
    return 15 / (arrivalTime.get(20 * perMetre) - arrivalTime.get(5 * perMetre));
  });
  expectWithin(coarse, fine, 0.005);
});
