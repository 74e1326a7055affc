import { expect, test } from 'vitest';
import { createGrid, frontSpeed, lumpedBurn, mandel2008, modelFromJSON, weber1997 } from 'wildfire-pde';
import { expectRefusal, expectWithin, largest, run } from '../../support.js';

// The speeds and Mandel's peak are from an independent finite-difference solver, extrapolated to no spacing.
test.each([
  ['mandel2008', mandel2008(), { hot: 1100, cold: 300, speed: 0.171947, peak: 1115.4 }],
  ["Weber's solid", weber1997(), { hot: 1, cold: 0, speed: 0.57073, peak: 1 }],
  ["Weber's gas", weber1997({ consumption: 2, fuelDiffusivity: 1 }), { hot: 1, cold: 0, speed: 0.2372 }],
])('a fire in %s, saved and reopened, runs at its known speed', (_, model, { hot, cold, speed, peak }) => {
  const result = run(modelFromJSON(JSON.stringify(model)), {
    grid: createGrid({ size: [200], cells: [800] }),
    initial: { temperature: (x) => (x < 10 ? hot : cold), biomass: (x) => +(x > 10) },
    until: 150 / speed,
  });
  expectWithin(frontSpeed(result).speed, speed, 0.005);
  if (peak) expectWithin(largest(result.temperature.data), peak, 0.005);
});

test("without losses, Weber's fuel raises the temperature by 1/β", () => {
  const { peakTemperature } = lumpedBurn(weber1997({ consumption: 2 }), { temperature: 0.5 });
  expectWithin(peakTemperature, 1, 1e-6);
});

test('a parameter that a preset lacks is refused', () => {
  expect(() => mandel2008({ heatloss: 1 })).toThrow(/'heatLoss'/);
  expectRefusal(() => weber1997({ fuelDiffusivity: -1 }), 'invalid-value', /fuelDiffusivity/);
});
