import { describe, expect, test } from 'vitest';
import {
  createGrid,
  createModel,
  createOperator,
  diffusion,
  equilibriumMoisture,
  frontSpeed,
  lumpedBurn,
  modelFromJSON,
  moisture,
  montenegro1997,
  navasMontilla2024,
  reisch2024,
  spreadThreshold,
  travellingWave,
} from 'wildfire-pde';
import { distance, expectRefusal, expectWithin, run, total } from '../../support.js';

/** The heat that removes 1 kg of water, in J. */
const removal = 4190 * 73 + 2.257e6;
const line = {
  grid: createGrid({ size: [40], cells: [160], boundary: 'insulated' }),
  initial: { temperature: (x) => (x < 8 ? 900 : 300) },
  until: 300,
};
const oneCell = createGrid({ size: [1], cells: [1] });
const heater = (heating) => createOperator({ name: 'heater', kind: 'source', heating });

describe('invariants', () => {
  test.each(['S2M', 'S3M'])('dry %s is the base model', (variant) => {
    const base = reisch2024({
      density: 4,
      conductivity: 0.1,
      opticalLength: 1,
      emissivity: 0.9,
      cooling: 50,
      preExponential: 0.0173,
      activationTemperature: 600,
      ignitionTemperature: 600,
    });
    const [dry, expected] = [navasMontilla2024({ variant, rate: 'arrhenius' }), base].map((model) =>
      run(model, line),
    );
    expect(expected.burntFraction).toBeGreaterThan(0.2);
    expect(distance(dry.temperature.data, expected.temperature.data)).toBeLessThan(1e-7);
  });

  test.each([{}, { variant: 'S3M' }, { variant: 'S3M', boilingWidth: 0 }])(
    'ignition takes 812 574 J/kg with %j, in steps of any size',
    (options) => {
      const model = navasMontilla2024({ moisture: 0.2, ...options })
        .without('cooling', 'diffusion')
        .with(heater(4000));
      expectWithin(lumpedBurn(model, { temperature: 300 }, { until: 1000 }).ignitionTime, 812.574, 1e-8);
      const { temperature } = run(model.without('reaction'), {
        grid: oneCell,
        initial: {},
        until: 900,
        timeStep: 900,
      });
      expectWithin(temperature.get(0), 600 + 900 - 812.574, 1e-12);
    },
  );

  test.each([
    ['S2M', 450, 2708.58],
    ['S3M', 330, 1838],
    ['S3M', 370, 23_989],
    ['S3M', 500, 1000],
  ])('%s at %i K has a specific heat of %f', (variant, temperature, specificHeat) => {
    const model = navasMontilla2024({ moisture: 0.2, variant }).without('cooling').with(heater(4000));
    const after = run(model, { grid: oneCell, initial: { temperature }, until: 1 }).temperature.get(0);
    expectWithin(1000 / (after - temperature), specificHeat, 1e-8);
  });

  test.each([
    ['fuelOnly', 4000],
    ['frozen', 4990],
  ])('with %s, heat and fuel add up to a constant', (mixture, capacity) => {
    const model = navasMontilla2024({ moisture: 0.2, mixture }).without('cooling');
    const [before, after] = [0, 100].map((until) => {
      const { temperature, biomass } = run(model, { ...line, until });
      const water = (value) => 4 * 0.2 * removal * Math.min(1, (value - 300) / 300);
      return total(
        temperature.data.map(
          (value, cell) => capacity * (value - 300) + water(value) + 1.6e7 * biomass.data[cell],
        ),
      );
    });
    expectWithin(after, before, 1e-12);
  });

  test.each([
    ['fuelOnly', 4000],
    ['frozen', 3206.41],
    ['evolving', 6445.9],
  ])('with %s, a complete burn adds %f K', (mixture, rise) => {
    const model = navasMontilla2024({ moisture: 0.3, mixture }).without('cooling');
    expectWithin(lumpedBurn(model, { temperature: 650 }).peakTemperature - 650, rise, 1e-5);
    expectWithin(
      run(model, { grid: oneCell, initial: { temperature: 650 }, until: 2500 }).temperature.get(0) - 650,
      rise,
      1e-3,
    );
  });

  test('a front loses the heat of its fuel less that of its water', () => {
    const {
      speed,
      terminalBiomass,
      profile: { position, temperature },
    } = travellingWave(navasMontilla2024({ moisture: 0.2 }));
    const excess = total(
      position
        .slice(1)
        .map((place, i) => (place - position[i]) * ((temperature[i] + temperature[i + 1]) / 2 - 300)),
    );
    expectWithin(50 * excess, speed * 4 * (4e6 * (1 - terminalBiomass) - 0.2 * removal), 1e-3);
  });

  test('four times the conductivity doubles the speed', () => {
    const speed = (options) => travellingWave(navasMontilla2024({ moisture: 0.2, ...options })).speed;
    expectWithin(speed({ conductivity: 0.4, opticalLength: 4 }), 2 * speed({}), 1e-7);
  });

  test('a unit slope is a wind of 2 m/s', () => {
    const [slope, wind] = [{ terrain: (x) => 0.25 * x }, { wind: 0.5 }].map((each) =>
      run(navasMontilla2024({ moisture: 0.1, ...each }), line),
    );
    expect(distance(slope.temperature.data, wind.temperature.data)).toBeLessThan(1e-6);
  });

  test('dead fuel follows the humidity', () => {
    expect(equilibriumMoisture({ humidity: 0.5, temperature: 293.15 })).toBeCloseTo(0.0927114, 7);
    expect(equilibriumMoisture({ humidity: 0.3, temperature: 300 })).toBeCloseTo(0.060574, 7);
    const speed = (options) => travellingWave(navasMontilla2024(options)).speed;
    expectWithin(
      speed({ humidity: 0.3, liveMoisture: 0.8, liveShare: 0.25 }),
      speed({ moisture: 0.2 + 0.75 * 0.060574 }),
      1e-6,
    );
  });

  test('thin fuel is wet too, and drying is undone by cooling', () => {
    const model = navasMontilla2024({ moisture: 0.2 });
    const { temperature, fields } = run(model, {
      grid: oneCell,
      initial: { temperature: 500, biomass: 0.5 },
      until: 100,
    });
    expectWithin(temperature.get(0) - 300, 200 * Math.exp((-50 * 100) / (4 * 2708.58)), 1e-4);
    expect(fields.wet.get(0)).toBe(1);
  });
});

describe('steady fronts', () => {
  test.each([
    [0, [0.05726, 0.03941, 0.02793, 0.01985, 0.01387, undefined]],
    [0.5, [0.06966, 0.05309, 0.04278, 0.03578, 0.03082, 0.02449]],
    [1, [0.08155, 0.0657, 0.05586, 0.04913, 0.04429, 0.03792]],
  ])('in a wind of %f m/s meet the reference', (wind, speeds) => {
    [0, 0.1, 0.2, 0.3, 0.4, 0.6].forEach((moisture, index) => {
      const wave = travellingWave(navasMontilla2024({ moisture, wind }));
      if (speeds[index]) expectWithin(wave.speed, speeds[index], 5e-4);
      else expect(wave).toBeNull();
    });
  });

  test.each([
    ['fuelOnly', 0.05692],
    ['frozen', 0.042718],
    ['evolving', 0.04505],
  ])("with %s meet the authors' speed", (mixture, speed) => {
    expectWithin(travellingWave(navasMontilla2024({ mixture })).speed, speed, 0.01);
  });

  test('the moisture of extinction', () => {
    const { value } = spreadThreshold(navasMontilla2024(), 'moisture', [0, 1]);
    expect(value).toBeGreaterThan(0.56);
    expect(value).toBeLessThan(0.58);
  });

  test.each([{}, { variant: 'S3M' }, { mixture: 'evolving', wind: 0.5 }])(
    'a simulation of %j on 0.1 m cells agrees',
    (options) => {
      const model = navasMontilla2024({ moisture: 0.2, ...options });
      const wave = travellingWave(model);
      const result = run(model, {
        grid: createGrid({ size: [60], cells: [600] }),
        initial: wave.initialAt(25),
        until: 500,
      });
      expect(result.stats.backend).toBe('wasm');
      expectWithin(frontSpeed(result).speed, wave.speed, 0.015);
    },
  );
});

describe('composition', () => {
  test('it slows the base model, and survives being saved', () => {
    const wet = modelFromJSON(JSON.stringify(reisch2024().with(moisture({ moisture: 0.05 }))));
    const { speed } = travellingWave(wet);
    const result = run(wet, { ...line, grid: createGrid({ size: [40], cells: [800] }), until: 250 });
    expect(speed).toBeLessThan(0.12);
    expectWithin(frontSpeed(result).speed, speed, 0.015);
  });

  test('it needs no ignition switch', () => {
    const inert = createModel({ density: 4, specificHeat: 1000, ambientTemperature: 300 }, [
      diffusion({ conductivity: 50 }),
      moisture({ moisture: 0.2 }),
    ]);
    expect(run(inert, line).fields.wet.get(159)).toBe(1);
    const burn = (model) =>
      lumpedBurn(model.with(heater(1e4)), { temperature: 300 }, { until: 300 }).peakTime;
    expect(burn(montenegro1997().with(moisture({ moisture: 0.2 })))).toBeGreaterThan(
      burn(montenegro1997()) + 50,
    );
  });

  test('wet ground stops a fire, and so does bare ground', () => {
    for (const options of [
      { moisture: (x) => (x > 15 ? 1 : 0) },
      { mixture: 'frozen', cover: (x) => (x > 15 ? 0 : 1) },
    ]) {
      const { arrivalTime } = run(navasMontilla2024(options), { ...line, until: 800 });
      expect([arrivalTime.get(55) < Infinity, arrivalTime.get(100)]).toEqual([true, Infinity]);
    }
  });

  test.each([
    [() => moisture({ moisture: 20 }), /from 0 to 4, but got 20/],
    [() => moisture({ humidity: 30 }), /humidity.*from 0 to 1/],
    [() => moisture({ moisture: 0.1, humidity: 0.3 }), /just one/],
    [() => moisture({ deadMoisture: 0.1, liveMoisture: 1 }), /liveShare.*missing/],
    [() => navasMontilla2024({ cover: 0 }), /cover.*above 0/],
    [
      () => run(navasMontilla2024({ ignitionTemperature: 360 }), line),
      /gap from boiling up to the ignition temperature is -13/,
    ],
  ])('refuses %s', (action, message) => {
    expectRefusal(action, 'invalid-value', message);
  });
});
