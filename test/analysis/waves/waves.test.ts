import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  createGrid,
  createOperator,
  disc,
  frontSpeed,
  gridConvergence,
  hierarchy,
  parameter,
  reisch2024,
  reisch2024Estimates,
  speedCurve,
  spreadThreshold,
  symbol,
  symbols,
  terminalBiomass,
  travellingWave,
} from 'wildfire-pde';
import { arbitraryParameters } from 'wildfire-pde/testing';
import {
  distance,
  expectRefusal,
  expectWithin,
  largest,
  lineFire,
  run,
  table,
  total,
} from '../../support.js';

const { temperature, ambientTemperature, biomass, x } = symbols;
const own = (parts) => createOperator({ name: 'own', kind: 'own', ...parts });
const speedOf = (parameters, options) => travellingWave(reisch2024(parameters), options)?.speed ?? 0;

/** Runs a wave on from its own profile. */
function continued(model, wave, spacing, until) {
  const behind = Math.ceil(-wave.profile.position[0]);
  const size = behind + Math.ceil(wave.speed * until) + 5;
  return run(model, {
    grid: createGrid({ size: [size], cells: [size / spacing] }),
    initial: wave.initialAt(behind),
    until,
  });
}

describe('travellingWave', () => {
  test.each(table('waves.csv'))(
    'h = $cooling, k = $conductivity, v = $wind, δ = $opticalLength, Y = $biomass',
    (row) => {
      const { biomass, speed, slowSpeed, peakTemperature, terminalBiomass, ...parameters } = row;
      const [fast, slow] = ['fast', 'slow'].map((branch) =>
        travellingWave(reisch2024(parameters), { biomass, branch }),
      );
      if (speed === undefined) return expect([fast, slow]).toEqual([null, null]);
      expectWithin(fast.speed, speed, 1e-9);
      if (peakTemperature) expectWithin(fast.peakTemperature, peakTemperature, 1e-7);
      if (terminalBiomass) expectWithin(fast.terminalBiomass, terminalBiomass, 1e-7);
      // The table lists a slow speed without cooling, but there is no such wave: see docs/validation.md.
      if (parameters.cooling === 0) expect(slow).toBeNull();
      else if (slowSpeed) expectWithin(slow.speed, slowSpeed, 1e-9);
    },
  );

  test('without cooling it burns all, to the adiabatic temperature', () => {
    expect(travellingWave(reisch2024({ cooling: 0 }))).toMatchObject({
      peakTemperature: expect.closeTo(4300, 5),
      terminalBiomass: expect.closeTo(0, 8),
      burningLength: Infinity,
    });
  });

  test('without conduction it can only ride on the wind', () => {
    expect(speedOf({ conductivity: 0 })).toBe(0);
    expectWithin(speedOf({ conductivity: 0, wind: 0.5 }), 0.5, 1e-6);
  });

  test('only the wind and the slope along its direction count', () => {
    expectWithin(speedOf({ wind: [0.3, 0.04] }, { direction: [0, -2] }), 0.125788358, 1e-8);
    expectWithin(speedOf({ terrain: x.times(0.04) }), 0.208675185, 1e-8);
  });

  test('its profile starts a simulation that keeps its shape', () => {
    const wave = travellingWave(reisch2024());
    const result = continued(reisch2024(), wave, 0.05, 100);
    const moved = wave.initialAt(Math.ceil(-wave.profile.position[0]) + 100 * wave.speed).temperature;
    expect(
      distance(
        result.temperature.data,
        result.temperature.data.map((_, cell) => moved(0.05 * (cell + 0.5), 0)),
      ),
    ).toBeLessThan(3);
    expectWithin(terminalBiomass(result).median, wave.terminalBiomass, 2e-3);
  });

  test.each([
    [
      'radiative loss',
      reisch2024().with(
        own({ heating: parameter('loss', 3e-6).times(ambientTemperature.pow(4).minus(temperature.pow(4))) }),
      ),
    ],
    [
      'a plain function',
      reisch2024({ wind: 0.05 }).with(own({ heating: (cell) => -5 * (cell.temperature - 300) ** 2 })),
    ],
    ['sunshine', reisch2024().with(own({ heating: 1e5 }))],
    ['a sharp phase change', reisch2024().with(own({ latentHeat: [{ from: 350, to: 350, heat: 2e6 }] }))],
    [
      'a capacity that falls as the fuel burns',
      reisch2024({ wind: 0.05 }).with(own({ heatCapacity: biomass.times(3e4).plus(1e4) })),
    ],
  ])("with a user's operator, %s, it agrees with a fine simulation", { tags: 'slow' }, (_, model) => {
    const wave = travellingWave(model);
    const result = continued(model, wave, 1 / 16, 30);
    expect(Math.abs(wave.speed / 0.16759464 - 1)).toBeGreaterThan(0.01);
    expectWithin(frontSpeed(result).speed, wave.speed, 0.005);
    expectWithin(largest(result.temperature.data), wave.peakTemperature, 0.005);
  });

  test.each([
    [reisch2024().without('reaction'), /no reaction/],
    [reisch2024({ density: (x) => 40 + x }), /density varies in space/],
    [reisch2024({ wind: { atTime: () => 0 } }), /wind varies in time/],
    [reisch2024({ ignitionTemperature: 290 }), /does not rest/],
    [reisch2024().with(own({ events: [{ run() {} }] })), /non-local/],
    [reisch2024().with(own({ sources: { biomass: -1e-3 } })), /biomass changes below/],
    [
      reisch2024().with(
        own({ fields: { out: {} }, updates: { out: symbol('out').max(temperature.minus(350)) } }),
      ),
      /update changes out/,
    ],
  ])('says why it does not apply (%#)', (model, reason) => {
    expectRefusal(() => travellingWave(model), 'not-applicable', reason);
  });

  const check = (predicate, ...more) =>
    fc.assert(fc.property(arbitraryParameters(), ...more, predicate), { seed: 1, numRuns: 25 });

  test("anywhere in the paper's ranges, the heat released is the heat lost", () => {
    check(
      (parameters, wind) => {
        const wave = travellingWave(reisch2024({ ...parameters, wind: wind / 10 }));
        fc.pre(wave !== null);
        const { position, temperature } = wave.profile;
        const excess = total(
          position
            .slice(1)
            .map(
              (place, i) =>
                (place - position[i]) *
                ((temperature[i] + temperature[i + 1]) / 2 - parameters.ambientTemperature),
            ),
        );
        expectWithin(
          parameters.cooling * excess,
          wave.speed * parameters.density * parameters.heatingValue * (1 - wave.terminalBiomass),
          1e-3,
        );
      },
      fc.integer({ min: 0, max: 10 }),
    );
  });

  test('the speed scales as √k, falls with cooling and rises with fuel', { tags: 'slow' }, () => {
    check((parameters) => {
      const speed = speedOf(parameters);
      fc.pre(speed > 0);
      expectWithin(speedOf({ ...parameters, conductivity: 4 * parameters.conductivity }), 2 * speed, 1e-8);
      expect(speedOf({ ...parameters, cooling: 1.1 * parameters.cooling })).toBeLessThan(speed);
      expect(speedOf(parameters, { biomass: 0.9 })).toBeLessThan(speed);
    });
  });
});

test("the paper's estimates", () => {
  const { lowerSpeed, upperSpeed, linearisedSpeed } = reisch2024Estimates(reisch2024());
  expect([lowerSpeed, upperSpeed, linearisedSpeed]).toEqual(
    [0.189389, 0.298059, 0.163895].map((speed) => expect.closeTo(speed, 6)),
  );
  expect(reisch2024Estimates(reisch2024(), { biomass: 0.426 }).linearisedSpeed).toBeNull();
});

describe('thresholds', () => {
  test.each([
    ['wind', [-1, 0], -0.1143885, 0.02815],
    ['cooling', [0, 1e5], 11364.52, 0.0482],
    ['biomass', [0, 1], 0.4356605, 0.0412],
  ])('of %s', (name, range, value, speed) => {
    const threshold = spreadThreshold(reisch2024(), name, range);
    expectWithin(threshold.value, value, 1e-6);
    expectWithin(threshold.speed, speed, 2e-4);
  });

  test('a range without one is refused', () => {
    expectRefusal(() => spreadThreshold(reisch2024(), 'cooling', [0, 100]), 'invalid-value', /both ends/);
  });

  test('the curve of speed goes round the fold', () => {
    const { fast, slow, folds } = speedCurve(reisch2024(), 'wind', [-0.2, 0.1], { points: 8 });
    expect(folds).toEqual([{ value: expect.closeTo(-0.1143885, 6), speed: expect.closeTo(0.02815, 4) }]);
    expect([fast.length, slow.length]).toEqual([8, 8]);
    expectWithin(fast.at(-1).speed, 0.269679634, 1e-8);
    expectWithin(slow.at(-1).speed, 0.1010375655, 1e-8);
    expect(fast[0].speed).toBeGreaterThan(folds[0].speed);
    expect(slow[0].speed).toBeLessThan(folds[0].speed);
  });
});

describe('frontSpeed', () => {
  test.each([
    [0.09, 'pointwise', false],
    [0.093, 'pointwise', true],
    [0.1, 'subcell', false],
    [0.13, 'subcell', true],
  ])('against %f m/s with the %s switch, died is %s', (wind, ignition, died) => {
    const result = run(reisch2024({ wind }), { ...lineFire(2000), ignition });
    expect(frontSpeed(result, { direction: [-1] }).died).toBe(died);
    expect(frontSpeed(result).speed).toBeGreaterThan(0.24);
  });

  test('leaves out the time after the front has left the grid', () => {
    const { speed, died, uncertainty } = frontSpeed(run(reisch2024(), lineFire(2000, 2000)));
    expect(died).toBe(false);
    expectWithin(speed, 0.16863, 1e-4);
    expect(uncertainty).toBeLessThan(1e-5);
  });

  test(
    'in 2D it is the speed of the plane wave that faces the direction, less that lost to curvature',
    { tags: 'slow' },
    () => {
      const model = reisch2024({ wind: [0.04, 0] });
      const result = run(model, {
        grid: createGrid({ size: [84, 40], cells: [336, 160], boundary: 'insulated' }),
        initial: { temperature: disc({ center: [38, 0], radius: 20, inside: 600, outside: 300 }) },
        until: 100,
      });
      for (const direction of [
        [1, 0],
        [-1, 0],
        [0, 1],
        [2, 1],
      ])
        expectWithin(
          frontSpeed(result, { direction }).speed,
          travellingWave(model, { direction }).speed,
          0.02,
        );
    },
  );

  test('a fire that never started has died, and one that just has cannot be measured', () => {
    expect(frontSpeed(run(reisch2024(), { ...lineFire(100, 1), initial: {} }))).toMatchObject({
      speed: 0,
      died: true,
    });
    expectRefusal(() => frontSpeed(run(reisch2024(), lineFire(2000, 5))), 'not-applicable', /Run for longer/);
  });
});

test('a convergence study finds second order, and the exact speed', async () => {
  const { order, extrapolated, levels } = await gridConvergence(reisch2024(), {
    grid: createGrid({ size: [60], cells: [480] }),
    initial: { temperature: (x) => (x < 5 ? 700 : 300) },
    until: 280,
    refinements: [1, 1.5, 3],
    measure: (result) => frontSpeed(result).speed,
  });
  expect(order).toBeCloseTo(2, 0);
  expect(Math.abs(extrapolated - 0.16759464)).toBeLessThan(Math.abs(levels[2].value - 0.16759464) / 2);
});

test('the hierarchy tabulates each mechanism', { tags: 'slow' }, () => {
  const near = (value) => expect.closeTo(value, 6);
  expect(hierarchy(reisch2024({ wind: 0.04 }), { temperature: 470 })).toMatchObject([
    { name: 'lumped', speed: null, terminalBiomass: near(0.09377672) },
    { name: 'combustion-free', peakTemperature: 470, terminalBiomass: 1 },
    { name: 'advection-free', speed: near(0.16759464) },
    { name: 'full', speed: near(0.20867519) },
    { name: 'full, towards −x', speed: near(0.12578836) },
    { name: 'without diffusion', speed: near(0.04) },
    { name: 'without newtonCooling', terminalBiomass: near(0) },
  ]);
});

test('a wave repeats the warnings of its model', () => {
  const { warnings } = travellingWave(reisch2024({ cooling: 4, conductivity: 2 }));
  expect(warnings[0].code).toBe('suspicious-units');
});
