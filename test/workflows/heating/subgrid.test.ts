import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createGrid, createModel, modelFromJSON, moisture, reisch2024 } from 'wildfire-pde';
import { burnSubgridCell, subgridFuel } from 'wildfire-pde/fuel';
import { derivative, evaluate } from '../../../src/core/algebra.js';
import { convectionOf } from '../../../src/models/fuel/subgrid/operators.js';
import { expectRefusal, expectRejection, expectWithin, run } from '../../support.js';

const material = { density: 0.5, specificHeat: 2500, ambientTemperature: 300 };
const between = (min, max) => fc.double({ min, max, noNaN: true });
const convection = (temperature, speed) => evaluate(convectionOf(speed, 0.0006), () => temperature);

test.each([
  [300, 1, 40.3098, -0.108418],
  [500, 2, 47.0344, -0.0038919],
])(
  'at %d K and %d m/s, h and its slope are those of equations (25) and (27)',
  (temperature, speed, value, slope) => {
    expect(convection(temperature, speed)).toBeCloseTo(value, 4);
    expectWithin(
      evaluate(derivative(convectionOf(speed, 0.0006), 'temperature'), () => temperature),
      slope,
      2e-5,
    );
  },
);

/** A trace of fuel, which leaves the gas as it comes, and does not radiate. */
const inSteadyGas = (temperature, options) =>
  burnSubgridCell({
    wind: 2,
    moisture: 1,
    density: 1e-4,
    fuelEmissivity: 0,
    cellSize: 0.01,
    gasDeviation: 0,
    upwind: { temperature },
    ...options,
  });

test('in steady gas, wet fuel warms exponentially and then dries exponentially', async () => {
  const { trajectory, evaporationTime } = await inSteadyGas(500, { until: 40 });
  const h = convection(500, 2);
  const constant = (6700 * 0.0006 * 500) / (2 * h);
  expectWithin(
    (500 - trajectory.wetTemperature[400]) / (500 - trajectory.wetTemperature[100]),
    Math.exp(-6 / constant),
    1e-4,
  );
  expectWithin(evaporationTime, constant * Math.log(200 / 127), 1e-3);
  const rate = (2 * h * 127) / (2.257e6 * 0.0006 * 500);
  expectWithin(Math.log(trajectory.wetDensity[1000] / trajectory.wetDensity[2000]) / 20, rate, 1e-4);
});

test('without evaporation, the variance settles at b V_g / (2 − b)', async () => {
  const { final } = await inSteadyGas(300, {
    wind: 0.1,
    moisture: 0.05,
    gasDeviation: 10,
    until: 400,
    timeStep: 0.02,
  });
  const b = 1 - Math.exp(-convection(300, 0.1) / 5);
  expectWithin(final.wetDeviation ** 2, (b * 100) / (2 - b), 1e-4);
  expect(final.evaporated).toBe(0);
});

test('fuel and water are conserved, wet fuel never passes boiling, and nothing turns negative', async () => {
  const cells = fc.record({
    moisture: between(0.01, 3),
    wind: between(0.1, 4),
    density: between(0.1, 2),
    upwind: fc.constantFrom('high', 'low', 'oscillating', { temperature: 1200 }),
  });
  const property = fc.asyncProperty(cells, async (cell) => {
    const { trajectory, final } = await burnSubgridCell({ ...cell, until: 40, timeStep: 0.002 });
    expectWithin(final.wetDensity + final.dryDensity + final.burnt, cell.density, 1e-10);
    expect(final.evaporated).toBeCloseTo(cell.moisture * (cell.density - final.wetDensity), 9);
    expect(Math.max(...trajectory.wetTemperature)).toBeLessThanOrEqual(373);
    expect(Math.min(...Object.values(trajectory).flat())).toBeGreaterThanOrEqual(0);
  });
  await fc.assert(property, { seed: 3, numRuns: 6 });
});

test('the water costs what it does as an apparent heat capacity: r [4200 (373 − T₀) + L]', async () => {
  const { trajectory, final } = await inSteadyGas(900, {
    moisture: 0.3,
    density: 1e-3,
    until: 60,
    reactionConstant: 0,
  });
  const { gasTemperature, wetTemperature, wetDensity } = trajectory;
  const perArea = gasTemperature.map(
    (gas, at) => convection(gas, 2) * (gas - wetTemperature[at]) * wetDensity[at],
  );
  const supplied = (0.03 * perArea.reduce((a, b) => a + b) * 2) / (0.0006 * 500);
  expectWithin(final.dryDensity, 1e-3, 0.002);
  expectWithin(supplied / 1e-3 - 2500 * 73, 0.3 * (4200 * 73 + 2.257e6), 0.004);
});

test('on a grid, the gas carries a fire downwind, later through wetter fuel, and leaves the fuel ahead wet', () => {
  const grid = createGrid({ size: [60], cells: [30], boundary: { west: 1000 } });
  const model = modelFromJSON(createModel(material, subgridFuel({ moisture: 0.05, wind: 2 })).toJSON());
  const [dry, wet] = [0.05, 0.5].map((r) =>
    run(model.set({ moisture: r }), { grid, initial: {}, until: 40, timeStep: 0.01 }),
  );
  expect(dry.arrivalTime.get(2)).toBeLessThan(wet.arrivalTime.get(2) - 3);
  expect(wet.arrivalTime.get(2)).toBeLessThan(40);
  expect(dry.fields.dryFuel.get(29)).toBe(0);
  expect(Math.max(...wet.fields.wetTemperature.data)).toBeLessThanOrEqual(373);
});

test('it does not go with the apparent heat capacity, in either order, or with another reaction', () => {
  const operators = subgridFuel({ moisture: 0.1, wind: 1 });
  const water = moisture({ moisture: 0.1 });
  for (const both of [
    [...operators, water],
    [water, ...operators],
  ])
    expectRefusal(() => createModel(material, both), 'operator-clash', /latent heat twice/);
  expectRefusal(() => reisch2024().with(...operators), 'operator-clash', /both burn the fuel/);
  expect(
    reisch2024()
      .without('reaction', 'advection')
      .with(...operators).parameters.moisture,
  ).toBe(0.1);
});

test('bad input is refused, and a run can be cancelled', async () => {
  const cell = { moisture: 1, wind: 2, upwind: 'high' };
  await expectRejection(
    burnSubgridCell({ ...cell, moisture: 0 }),
    'invalid-value',
    /moisture must be .*above 0/,
  );
  await expectRejection(
    burnSubgridCell({ ...cell, upwind: { temperature: 200 } }),
    'invalid-value',
    /from 204/,
  );
  await expectRejection(
    burnSubgridCell({ ...cell, timeStep: 1 }),
    'unstable-time-step',
    /Make timeStep below/,
  );
  const cold = { grid: createGrid({ size: [2], cells: [2] }), initial: { temperature: 195 }, until: 1 };
  expectRefusal(
    () => run(createModel(material, subgridFuel({ moisture: 1, wind: 1 })), cold),
    'invalid-value',
    /203 K/,
  );
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0 && controller.abort();
  await expectRejection(
    burnSubgridCell({ ...cell, until: 6000, onProgress, signal: controller.signal }),
    'aborted',
    /cancelled/,
  );
});
