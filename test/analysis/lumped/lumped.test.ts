import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  constant,
  createGrid,
  createModel,
  createOperator,
  fixedPoints,
  heaviside,
  implicitEuler,
  implicitRk2,
  lumpedBounds,
  lumpedBurn,
  lumpedSensitivity,
  newtonCooling,
  parameter,
  phasePortrait,
  reisch2024,
  reisch2024Estimates,
  symbol,
  symbols,
  terminalBiomassMap,
  tippingLine,
  where,
} from 'wildfire-pde';
import { arbitraryParameters } from 'wildfire-pde/testing';
import { distance, expectRefusal, expectWithin, run, table } from '../../support.js';

const { temperature, biomass, time } = symbols;
const material = { density: 40, specificHeat: 1000, ambientTemperature: 300 };
const start = { temperature: 470, biomass: 1 };
const own = (parts) => createOperator({ name: 'own', kind: 'own', ...parts });

describe('lumpedBurn', () => {
  test.each(table('lumped.csv'))('meets the reference from Y = $biomass', (row) => {
    const { temperature, biomass, peakTemperature, extinctionTime, terminalBiomass, ...parameters } = row;
    const burn = lumpedBurn(reisch2024(parameters), { temperature, biomass });
    for (const [name, value] of Object.entries({ peakTemperature, extinctionTime, terminalBiomass }))
      expectWithin(burn[name], value, 1e-8);
  });

  test('locates the peak of an exact burn', () => {
    const model = createModel(material, [
      newtonCooling({ cooling: 4000 }),
      heaviside({ reactionRate: 0.04, heatingValue: 4e6, ignitionTemperature: 400 }),
    ]);
    // T − T∞ = a exp(−0.04 t) − (a − 170) exp(−0.1 t).
    const a = 160 / 0.06;
    expectWithin(lumpedBurn(model, start).peakTime, Math.log((0.1 * (a - 170)) / (0.04 * a)) / 0.06, 1e-8);
  });

  test('locates ignition under a heater, through latent heat that ignition removes', () => {
    const wet = own({
      heating: where(constant(50).above(time), 8e5, 0),
      fields: { wet: { initial: 1 } },
      latentHeat: [{ from: 373, to: 373, heat: symbol('wet').times(parameter('water', 1e6)) }],
      updates: { wet: where(temperature.atLeast(400), 0, symbol('wet')) },
    });
    const model = reisch2024().with(wet);
    const burn = lumpedBurn(model, { temperature: 300 });
    expectWithin(burn.ignitionTime, 10 * Math.log(2) + 1e6 / (8e5 - 4000 * 73), 1e-7);
    expect(burn.trajectory.fields.wet.at(-1)).toBe(0);
    const difference =
      (lumpedBurn(model.set({ water: 1.001e6 }), { temperature: 300 }).extinctionTime -
        lumpedBurn(model.set({ water: 0.999e6 }), { temperature: 300 }).extinctionTime) /
      2e3;
    expectWithin(lumpedSensitivity(model, 'water', { temperature: 300 }).extinctionTime, difference, 1e-4);
  });

  test('gets through stiff chemistry, which is adiabatic', () => {
    const burn = lumpedBurn(reisch2024({ preExponential: 1e20, activationTemperature: 1e4 }), start);
    expectWithin(burn.peakTemperature, 4470, 1e-9);
    expectWithin(burn.extinctionTime, 10 * Math.log(41.7), 1e-8);
    expect(burn.terminalBiomass).toBeLessThan(1e-12);
  });

  test('without cooling it never goes out; below ignition it never starts', () => {
    expect(lumpedBurn(reisch2024({ cooling: 0 }), start)).toMatchObject({
      extinctionTime: Infinity,
      peakTemperature: expect.closeTo(4470, 6),
    });
    expect(lumpedBurn(reisch2024(), { temperature: 390 })).toMatchObject({
      ignitionTime: Infinity,
      terminalBiomass: 1,
      peakTemperature: 390,
    });
    expect(lumpedBurn(reisch2024(), { temperature: 300 }).trajectory.temperature).toEqual([300]);
  });

  test('takes a source that is a plain function', () => {
    const model = reisch2024()
      .without('cooling')
      .with(own({ heating: (cell) => 4000 * (300 - cell.temperature) }));
    expectWithin(lumpedBurn(model, start).terminalBiomass, 0.09377672123, 1e-8);
  });

  test.each([
    [reisch2024({ cooling: (x) => x }), /cooling varies in space/],
    [reisch2024().with(own({ heating: ({ x }) => (x > 5 ? 1 : 0) })), /uses x/],
    [reisch2024().with(own({ events: [{ run() {} }] })), /own is a non-local source or an event/],
    [createModel(material, [own({ heating: 1 })]), /never comes to rest/],
  ])('says why it does not apply (%#)', (model, reason) => {
    expectRefusal(() => lumpedBurn(model, start), 'not-applicable', reason);
  });

  test('does not mind a wind that varies', () => {
    expectWithin(
      lumpedBurn(reisch2024({ wind: (x, y) => [x, y] }), start).terminalBiomass,
      0.09377672123,
      1e-8,
    );
  });
});

describe('Tables 5 and 6 of Reisch et al. (2024) are met or bettered', () => {
  test.each([
    [implicitEuler(), 150, [32.71, 3.38, 0.33], [1.79e-2, 1.79e-3, 1.78e-4]],
    [implicitRk2(), 150, [14.61, 0.955, 0.0848], [4.4e-3, 2.44e-4, 2.14e-5]],
    [implicitEuler(), 75, [32.71, 3.38, 0.33], [1.79e-2, 1.79e-3, 1.78e-4]],
    [implicitRk2(), 75, [0.974, 1.29e-2, 2.35e-4], [7.81e-4, 8.29e-6, 9.03e-8]],
  ])('$name up to $1 s', (integrator, until, temperatureErrors, biomassErrors) => {
    [1, 0.1, 0.01].forEach((timeStep, index) => {
      const grid = createGrid({ size: [1], cells: [1] });
      const { snapshots } = run(reisch2024().without('advection', 'diffusion'), {
        grid,
        initial: start,
        until,
        timeStep,
        integrator,
        saveAt: { every: timeStep },
      });
      const { trajectory } = lumpedBurn(reisch2024(), start, { saveAt: snapshots.map(({ time }) => time) });
      const error = (name) =>
        distance(
          snapshots.map((snapshot) => snapshot[name].get(0)),
          trajectory[name],
        );
      expect(error('temperature')).toBeLessThanOrEqual(temperatureErrors[index]);
      expect(error('biomass')).toBeLessThanOrEqual(biomassErrors[index]);
    });
  });
});

describe('the phase plane', () => {
  test('the base model rests on a line', () => {
    expect(fixedPoints(reisch2024())).toEqual([
      {
        shape: 'line',
        from: { temperature: 300, biomass: 0 },
        to: { temperature: 300, biomass: 1 },
        eigenvalues: [
          { real: -0.1, imaginary: 0 },
          { real: 0, imaginary: 0 },
        ],
        stability: 'neutral',
      },
    ]);
  });

  test('without cooling, on all that is cold or burnt out', () => {
    expect(fixedPoints(reisch2024({ cooling: 0 }))).toMatchObject([
      { shape: 'line', to: { temperature: Infinity, biomass: 0 } },
      { shape: 'region', to: { temperature: 400, biomass: 1 } },
    ]);
  });

  test('fuel that is replenished rests cold, or burning steadily', () => {
    const model = createModel(material, [
      newtonCooling({ cooling: 4000 }),
      heaviside({ reactionRate: 0.04, heatingValue: 4e6, ignitionTemperature: 400 }),
      own({ sources: { biomass: constant(1).minus(biomass).times(0.03) } }),
    ]);
    const point = (temperature, biomass) => ({
      shape: 'point',
      stability: 'stable',
      from: { temperature: expect.closeTo(temperature, 8), biomass: expect.closeTo(biomass, 10) },
    });
    expect(fixedPoints(model)).toMatchObject([point(300, 1), point(300 + (1600 * 3) / 7, 3 / 7)]);
  });

  test('the tipping line is equation (20), and every burn peaks on it', () => {
    const tipping = tippingLine(reisch2024());
    expectWithin(tipping(400), 0.135914, 1e-6);
    expectWithin(tipping(900), (4000 * 600 * Math.exp(400 / 900)) / (40 * 4e6 * 0.05), 1e-13);
    expect(tipping(350)).toBe(Infinity);
    const { peakTime, peakTemperature } = lumpedBurn(reisch2024(), start);
    expectWithin(
      lumpedBurn(reisch2024(), start, { saveAt: [peakTime] }).trajectory.biomass[0],
      tipping(peakTemperature),
      1e-8,
    );
  });

  test('a portrait holds its trajectories, and its flow turns at the tipping line', () => {
    const {
      burns,
      flow,
      temperatureRange,
      tippingLine: line,
    } = phasePortrait(reisch2024(), [start, { temperature: 470, biomass: 0.4 }]);
    const tipping = tippingLine(reisch2024());
    expect(temperatureRange[1]).toBeGreaterThan(burns[0].peakTemperature);
    expect(line[0]).toEqual({ temperature: 400, biomass: tipping(400) });
    for (const point of flow.filter(({ temperature }) => temperature > 300))
      expect(point.temperatureRate > 0).toBe(point.biomass > tipping(point.temperature));
  });

  test('the map of terminal biomass', () => {
    const { terminalBiomass } = terminalBiomassMap(reisch2024(), {
      temperature: [350, 470],
      biomass: [0.2, 0.6, 1],
    });
    expect(terminalBiomass.get(0, 1)).toBe(0.6);
    expectWithin(terminalBiomass.get(1, 1), 0.0964846099, 1e-8);
  });

  test("the bounds sharpen the paper's 2300 K", () => {
    const [low, high] = lumpedBounds(reisch2024(), start).temperature;
    expect(low).toBe(300);
    expectWithin(high, 300 + 2000 * Math.exp(-400 / high), 1e-12);
    expect(reisch2024Estimates(reisch2024()).maximumTemperature).toBe(2300);
  });

  test('any burn stays within its bounds, and ends below the tipping line', () => {
    const property = fc.property(
      arbitraryParameters(),
      fc.integer({ min: 501, max: 900 }),
      (parameters, temperature) => {
        const model = reisch2024(parameters);
        const burn = lumpedBurn(model, { temperature });
        expect(burn.terminalBiomass).toBeLessThan(tippingLine(model)(parameters.ignitionTemperature));
        expect(burn.peakTemperature).toBeLessThanOrEqual(lumpedBounds(model, { temperature }).temperature[1]);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe('sensitivities', () => {
  const base = reisch2024();

  test.each([
    'density',
    'specificHeat',
    'ambientTemperature',
    'cooling',
    'preExponential',
    'heatingValue',
    'activationTemperature',
    'ignitionTemperature',
    'temperature',
    'biomass',
  ])('to %s agree with differences', (name) => {
    const from = { temperature: 470, biomass: 0.8 };
    const value = from[name] ?? base.parameters[name];
    const [less, more] = [0.999, 1.001].map((factor) =>
      name in from
        ? lumpedBurn(base, { ...from, [name]: factor * value })
        : lumpedBurn(base.set({ [name]: factor * value }), from),
    );
    const exact = lumpedSensitivity(base, name, from);
    for (const key of ['peakTemperature', 'terminalBiomass', 'extinctionTime'])
      expect(Math.abs(exact[key] * value - (more[key] - less[key]) / 0.002)).toBeLessThan(2e-5 * more[key]);
  });

  test('of the tipping line are the closed forms, with T where the paper misprints T∞', () => {
    const height = tippingLine(base)(700);
    expectWithin(lumpedSensitivity(base, 'density', start).tippingLine(700), -height / 40, 1e-12);
    expectWithin(
      lumpedSensitivity(base, 'activationTemperature', start).tippingLine(700),
      height / 700,
      1e-12,
    );
  });
});

test('a map of terminal biomass takes a signal', async () => {
  const starts = { temperature: [450, 600], biomass: [0.5, 1] };
  const map = (signal) => terminalBiomassMap(reisch2024(), { ...starts, signal });
  expect(await map(new AbortController().signal)).toEqual(map(undefined));
  await expect(map(AbortSignal.abort())).rejects.toMatchObject({ code: 'aborted' });
});

test('a start in the place of a name is refused', () => {
  const swapped = () => lumpedSensitivity(reisch2024(), { temperature: 470 }, 'cooling');
  expectRefusal(swapped, 'invalid-value', /name must be a parameter's name/);
});
