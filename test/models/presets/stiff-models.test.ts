import { describe, expect, test } from 'vitest';
import {
  box,
  burger2020,
  burger2020Scales,
  burger2020Terrain,
  createGrid,
  fixedPoints,
  frontSpeed,
  imex,
  lumpedBurn,
  montenegro1997,
  reisch2024,
  travellingWave,
} from 'wildfire-pde';
import { expectWithin, run, stiffSpot, total, warningCodes } from '../../support.js';

describe('Bürger et al. (2020)', () => {
  const risk = {
    grid: createGrid({ size: [100, 100], cells: [100, 100], boundary: 'insulated' }),
    initial: { temperature: box({ from: [29, 29], to: [42, 42], inside: 21, outside: 0 }), biomass: 0.6 },
    ignition: 'pointwise',
    until: 20,
    // 5% of the paper's 200² cells.
    stopWhen: ({ burntFraction }) => burntFraction >= 0.2,
  };

  test.each([{}, { timeStep: 0.05 }, { timeStep: 0.05, integrator: imex() }])(
    'the flat risk time is 6.45 with %j',
    { tags: 'slow' },
    (solver) => {
      const result = run(burger2020({ epsilon: 0.02, wind: [2.5, 2.5] }), { ...risk, ...solver });
      expectWithin(result.time, 6.45, 0.02);
      expect(result.stats.steps).toBeLessThan(1000);
    },
  );

  test("the paper's cells are far too wide for its front", { tags: 'slow' }, () => {
    const { warnings } = run(burger2020({ epsilon: 0.02, wind: [2.5, 2.5] }), { ...risk, until: 2 });
    expect(warnings).toEqual([
      { code: 'coarse-grid', message: expect.stringMatching(/at least \d+% too slow/) },
    ]);
  });

  test('the constant diffusivity is 2.3816', () => {
    const speed = (options) => travellingWave(burger2020(options)).speed;
    expectWithin((speed({ diffusivity: 'constant' }) / speed({ kappa: 0 })) ** 2, 2.3816, 2e-5);
  });

  test('on terrain, the reaction conserves u + (q/ε) v', () => {
    const model = burger2020({ epsilon: 0.02, wind: [2.5, 2.5], terrain: burger2020Terrain(2), cooling: 0 });
    const { temperature, biomass, burntFraction } = run(model, { ...risk, until: 3 });
    expect(burntFraction).toBeGreaterThan(0.03);
    expectWithin(total(temperature.data) + 50 * total(biomass.data), 169 * 21 + 50 * 6000, 1e-12);
  });

  test('converted to SI, it is the base model', () => {
    const model = burger2020({ epsilon: 0.03, kappa: 0 });
    const scales = burger2020Scales(model);
    expectWithin(scales.time, 8986.8, 1e-5);
    expectWithin(scales.length, 0.2998, 1e-4);
    const dimensional = travellingWave(
      reisch2024({
        density: 100,
        conductivity: 1,
        ambientTemperature: 303,
        preExponential: 1e9,
        activationTemperature: 303 / 0.03,
        heatingValue: 1000 * 303,
        ignitionTemperature: scales.toKelvin(20),
        cooling: (1e-3 * 1e5) / scales.time,
      }),
    );
    const wave = travellingWave(model);
    expectWithin(wave.speed * scales.speed, dimensional.speed, 1e-7);
    expectWithin(wave.peakTemperature, scales.fromKelvin(dimensional.peakTemperature), 1e-7);
  });

  test('its lumped burn is adiabatic', () => {
    const { peakTemperature, extinctionTime } = lumpedBurn(burger2020({ epsilon: 0.02 }), {
      temperature: 21,
      biomass: 0.6,
    });
    expectWithin(peakTemperature, 51, 1e-7);
    expectWithin(extinctionTime, 1000 * Math.log(51 / 20), 1e-7);
  });
});

describe('Montenegro et al. (1997)', () => {
  const start = { temperature: 700 };
  const atMinute = (model) => lumpedBurn(model, start, { saveAt: [60] });

  test('the lumped values', () => {
    const { peakTemperature, trajectory } = atMinute(montenegro1997());
    expectWithin(peakTemperature, 2281.35, 1e-5);
    expectWithin(trajectory.temperature[0], 1092.694, 1e-5);
  });

  test.each(['oneStep', 'twoStep'])('the default integrator gets through %s chemistry', (chemistry) => {
    const model = montenegro1997({ chemistry });
    const { temperature, stats } = run(model, {
      grid: createGrid({ size: [40], cells: [4] }),
      initial: start,
      until: 60,
    });
    expectWithin(temperature.get(0), atMinute(model).trajectory.temperature[0], 2e-3);
    expect(stats.steps).toBeLessThan(2000);
  });

  test('the steps do not depend on when the run is to end', () => {
    const options = {
      grid: createGrid({ size: [4], cells: [4] }),
      initial: { temperature: 550 },
      stopWhen: ({ time }) => time > 40,
    };
    const [soon, late] = [50, 5000].map((until) =>
      run(montenegro1997(), { ...options, until }).peakTemperature.get(0),
    );
    expect(late).toBe(soon);
    expectWithin(soon, lumpedBurn(montenegro1997(), { temperature: 550 }).peakTemperature, 0.01);
  });

  test('a front on coarse cells is measured, with a warning', () => {
    const result = run(montenegro1997(), {
      grid: createGrid({ size: [40], cells: [200] }),
      initial: { temperature: (x) => (x < 2 ? 1500 : 300) },
      until: 30,
    });
    expect(frontSpeed(result).died).toBe(false);
    expect(warningCodes(result)).toEqual(['coarse-grid']);
  });

  test('two steps tend to one as the second quickens', () => {
    const during = (model) => lumpedBurn(model, start, { saveAt: [0.4] }).trajectory.temperature[0];
    const gaps = [1, 10, 100].map(
      (factor) =>
        during(montenegro1997()) -
        during(montenegro1997({ chemistry: 'twoStep', gasPreExponential: 7500 * factor })),
    );
    expect(gaps[0] / gaps[1]).toBeCloseTo(10, 0);
    expect(gaps[1] / gaps[2]).toBeCloseTo(10, 0);
  });

  test.each([[[1, 1]], [[2, 1.5]]])('two steps of orders %j conserve energy', (orders) => {
    const model = montenegro1997({ chemistry: 'twoStep', orders, cooling: 0 });
    const [before, after] = [0, 1.2].map((until) => run(model, { ...stiffSpot(), until }));
    const energy = ({ fields }) =>
      total(fields.temperature.data) + 1583.3 * total(fields.biomass.data) + 1683.3 * total(fields.gas.data);
    expect(after.burntFraction).toBeGreaterThan(0.06);
    expect(after.stats.backend).toBe('wasm');
    expectWithin(energy(after), energy(before), 1e-10);
  });

  test('it rests only when burnt out, and a cut-off at 400 K leaves its front as it is', () => {
    expect(fixedPoints(montenegro1997())).toMatchObject([
      { shape: 'point', from: { temperature: 300, biomass: 0 } },
    ]);
    expectWithin(
      travellingWave(montenegro1997()).speed,
      travellingWave(montenegro1997({ ignitionTemperature: 400 })).speed,
      1e-5,
    );
  });

  test.each(['oneStep', 'twoStep'])('a resolved %s front runs at the speed of its wave', (chemistry) => {
    const model = montenegro1997({ chemistry, ignitionTemperature: 450 });
    const wave = travellingWave(model);
    const result = run(model, {
      grid: createGrid({ size: [0.6], cells: [600] }),
      initial: wave.initialAt(0.2),
      until: 0.3 / wave.speed,
    });
    expectWithin(frontSpeed(result).speed, wave.speed, 0.01);
  });
});
