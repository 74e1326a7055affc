import { describe, expect, test } from 'vitest';
import {
  createGrid,
  createModel,
  createOperator,
  fixedPoints,
  lumpedBounds,
  lumpedBurn,
  lumpedSensitivity,
  newtonCooling,
  parameter,
  phasePortrait,
  reisch2024,
  symbol,
  symbols,
  terminalBiomassMap,
  tippingLine,
  travellingWave,
  vectorParameter,
  where,
} from 'wildfire-pde';
import { degradation, degradeFuel, subgridFuel } from 'wildfire-pde/fuel';
import { expectRefusal, expectWithin, run } from '../../support.js';

const material = { density: 40, specificHeat: 1000, ambientTemperature: 300 };
const own = (parts) => createOperator({ name: 'own', kind: 'heater', ...parts });
const heater = (power, more = {}) => own({ heating: parameter('power', power), ...more });
const cold = { temperature: 300 };
const hot = { temperature: 470 };
const finalOf = ({ trajectory }) => trajectory.temperature.at(-1);
/** A triangle of some energy, in J/m³. */
const pulse = (start, width, energy) => ({
  times: [start, start + width / 2, start + width],
  values: [0, (2 * energy) / width, 0],
});

describe('a series', () => {
  test('of equal values gives what the constant does', () => {
    const steady = lumpedBurn(reisch2024(), hot);
    const burn = lumpedBurn(reisch2024({ cooling: { times: [0, 1000], values: [4000, 4000] } }), hot);
    for (const name of ['peakTemperature', 'peakTime', 'extinctionTime', 'terminalBiomass'])
      expectWithin(burn[name], steady[name], 1e-8);
    expect(burn.trajectory.time.at(-1)).toBeLessThan(1000);
  });

  test.each([
    ['a series', { times: [0, 100], values: [300, 500] }],
    ['a law', { atTime: (time) => 300 + 2 * Math.min(100, time) }],
  ])('as the ambient temperature, %s is followed with a lag of ρC/h', (_, ambientTemperature) => {
    const model = createModel({ ...material, ambientTemperature }, [newtonCooling({ cooling: 4000 })]);
    const saveAt = [3, 40, 100, 125];
    const ramp = (time) => (time > 0 ? 2 * (time + 10 * Math.expm1(-time / 10)) : 0);
    const { trajectory } = lumpedBurn(model, cold, { until: 125, saveAt });
    saveAt.forEach((time, index) =>
      expectWithin(trajectory.temperature[index], 300 + ramp(time) - ramp(time - 100), 1e-9),
    );
  });

  test('heats through latent heat', () => {
    // The enthalpy is 300 + t²/2 K, and the water takes 100 K of it.
    const latentHeat = [{ from: 373, to: 373, heat: 4e6 }];
    const model = createModel(material, [heater({ times: [0, 30], values: [0, 1.2e6] }, { latentHeat })]);
    const { trajectory } = lumpedBurn(model, cold, { until: 30, saveAt: [10, 13, 18, 20, 30] });
    [350, 373, 373, 400, 650].forEach((exact, index) =>
      expectWithin(trajectory.temperature[index], exact, 1e-9),
    );
  });

  test.each([
    [1e3, 0.01],
    [1e6, 1],
    [1e7, 0.01],
  ])('with a pulse at %d s that lasts %d s is waited for', (start, width) => {
    const warmed = lumpedBurn(createModel(material, [heater(pulse(start, width, 4e6))]), cold);
    expectWithin(finalOf(warmed), 400, 1e-6);
    const lit = lumpedBurn(reisch2024().with(heater(pulse(start, width, 1.2e7))), cold);
    expect(lit.ignitionTime).toBeGreaterThan(start);
    expect(lit.ignitionTime).toBeLessThan(start + width / 2);
    expect(lit.terminalBiomass).toBeLessThan(0.1);
    expect(lit.extinctionTime - start).toBeLessThan(100);
  });

  test('as a threshold is met at the exact time', () => {
    const ignitionTemperature = { times: [1e5, 1e5 + 10], values: [400, 280] };
    expectWithin(lumpedBurn(reisch2024({ ignitionTemperature }), cold).ignitionTime, 1e5 + 100 / 12, 1e-12);
  });

  test.each([
    ['a series', { times: [77.7, 80, 87.7], values: [0, 1, 0] }],
    ['a law', { atTime: (time) => Math.max(0, 5 - Math.abs(time - 82.7)) }],
  ])('turns a switch on where %s leaves zero, and off where it comes back', (_, course) => {
    const signal = parameter('signal', course);
    for (const heating of [where(signal.above(0), 4e5, 0), where(signal.negate().atLeast(0), 0, 4e5)])
      expectWithin(
        finalOf(lumpedBurn(createModel(material, [own({ heating })]), cold, { until: 200 })),
        400,
        1e-9,
      );
  });

  test.each([
    [
      'a series of pairs',
      {
        times: [0, 10],
        values: [
          [0, 1],
          [4, 1],
        ],
      },
    ],
    ['a pair with a series', [{ times: [0, 10], values: [0, 4] }, 1]],
    ['a law', { atTime: (time) => [0.4 * time, 1] }],
  ])('may be a vector, as %s', (_, wind) => {
    const [east, north] = vectorParameter('breeze', wind);
    const model = createModel(material, [own({ heating: east.plus(north.times(10)).times(4e4) })]);
    expectWithin(finalOf(lumpedBurn(model, cold, { until: 10 })), 300 + 20 + 100, 1e-9);
  });

  test('has the sensitivity of a shift of all its values, also at a switch that it moves', () => {
    const shifted = (by) =>
      reisch2024({ ignitionTemperature: { times: [0, 200], values: [400 + by, 600 + by] } });
    const exact = lumpedSensitivity(shifted(0), 'ignitionTemperature', hot);
    const above = lumpedBurn(shifted(0.01), hot);
    const below = lumpedBurn(shifted(-0.01), hot);
    for (const name of ['extinctionTime', 'terminalBiomass'])
      expectWithin(exact[name], (above[name] - below[name]) / 0.02, 1e-5);
    expectRefusal(() => exact.tippingLine(600), 'not-applicable', /varies in time/);
  });

  test('is refused by the analyses that need a steady model', () => {
    const model = reisch2024({ cooling: { times: [0, 1000], values: [4000, 5000] } });
    for (const analyse of [
      () => fixedPoints(model),
      () => tippingLine(model),
      () => lumpedBounds(model, hot),
      () => phasePortrait(model, [hot]),
      () => travellingWave(model),
    ])
      expectRefusal(analyse, 'not-applicable', /cooling varies in time/);
  });

  test('is refused if it holds maps, or outlasts the search for rest', () => {
    const burn = (cooling) => () => lumpedBurn(reisch2024({ cooling }), hot);
    expectRefusal(burn({ times: [0, 1], values: [4000, (x) => x] }), 'not-applicable', /varies in space/);
    expectRefusal(burn({ times: [2e12, 3e12], values: [4000, 0] }), 'not-applicable', /Pass until/);
  });
});

describe('a law in time', () => {
  test('needs an end, unless the point does not feel it', () => {
    const model = reisch2024({ cooling: { atTime: () => 4000 } });
    const reason = /cooling is a law in time.*until/;
    expectRefusal(() => lumpedBurn(model, hot), 'not-applicable', reason);
    expectRefusal(
      () => terminalBiomassMap(model, { temperature: [470], biomass: [1] }),
      'not-applicable',
      reason,
    );
    expectWithin(lumpedBurn(model, hot, { until: 200 }).terminalBiomass, 0.09377672123, 1e-8);
    const gusty = reisch2024({ wind: { atTime: (time) => [Math.sin(time), 0] } });
    expectWithin(lumpedBurn(gusty, hot).terminalBiomass, 0.09377672123, 1e-8);
  });

  test.each([
    ['square', (time) => (time > 7003.3 && time < 7003.8 ? 8e6 : 0)],
    ['smooth', (time) => (4e6 / (0.1 * Math.sqrt(Math.PI))) * Math.exp(-(((time - 7003.5) / 0.1) ** 2))],
  ])('has its %s pulse found, which lasts a 20,000th of the run', (_, atTime) => {
    const model = createModel(material, [heater({ atTime })]);
    expectWithin(finalOf(lumpedBurn(model, cold, { until: 1e4 })), 400, 1e-7);
  });

  test('is held to the range of its parameter', () => {
    const model = reisch2024({ cooling: { atTime: (time) => 4000 - 100 * time } });
    expectRefusal(() => lumpedBurn(model, hot, { until: 100 }), 'invalid-value', /lumpedBurn: cooling/);
  });
});

describe('the models of wildfire-pde/fuel', () => {
  test('degradation in a passing flame burns as degradeFuel has it', () => {
    const gasTemperature = { times: [0, 2, 5], values: [400, 1100, 700] };
    const grass = { surfaceToVolume: 9770, moisture: 0.063, heatTransfer: 100, gasTemperature };
    const model = createModel(
      { density: 1.3, specificHeat: 1500, ambientTemperature: 305.15 },
      degradation({ ...grass, particleDensity: 512 }),
    );
    const burn = lumpedBurn(model, { temperature: 305.15 });
    expectWithin(burn.peakTemperature, degradeFuel(grass).peakTemperature, 1e-6);
    expectWithin(burn.trajectory.fields.ash.at(-1), 0.25 * 0.04, 0.01);
  });

  const subgrid = createModel(
    { density: 0.5, specificHeat: 2500, ambientTemperature: 300 },
    subgridFuel({ moisture: 0.05, wind: 2 }),
  );

  test('sub-grid fuel dries as it does in one cell of a grid', () => {
    const start = { temperature: 500 };
    const { fields } = lumpedBurn(subgrid, start, { until: 10 }).trajectory;
    const grid = createGrid({ size: [1e9], cells: [1] });
    const cell = run(subgrid, { grid, initial: start, until: 10, timeStep: 0.002 });
    expect(cell.fields.dryFuel.get(0)).toBeGreaterThan(0.05);
    for (const name of ['dryFuel', 'wetTemperature', 'dryTemperature'])
      expectWithin(fields[name].at(-1), cell.fields[name].get(0), 1e-3);
    expectRefusal(
      () => lumpedSensitivity(subgrid, 'moisture', start, { until: 10 }),
      'not-applicable',
      /acts all the time/,
    );
  });
});

test('an update that acts all the time is applied all the time', () => {
  // The heater is the largest temperature so far, which while it rises gives T′ = T/10.
  const { temperature } = symbols;
  const hottest = symbol('hottest');
  const model = createModel(material, [
    own({
      fields: { hottest: { initial: temperature } },
      heating: hottest.times(4000),
      updates: { hottest: hottest.max(temperature) },
    }),
  ]);
  expectWithin(finalOf(lumpedBurn(model, cold, { until: 10 })), 300 * Math.E, 2e-3);
});
