import { describe, expect, test } from 'vitest';
import {
  advection,
  createField,
  createGrid,
  createModel,
  diffusion,
  euler,
  heaviside,
  implicitEuler,
  implicitRk2,
  newtonCooling,
  positiveReaction,
  reisch2024,
  rk4,
  sspRk3,
  strang,
  symbols,
} from 'wildfire-pde';
import { distance, expectWithin, run, total } from '../../support.js';

const material = { density: 1, specificHeat: 1000, ambientTemperature: 300 };

describe('case A.2 of Reisch et al. (2024)', () => {
  const model = createModel(material, [
    advection({ wind: 5 }),
    diffusion({ conductivity: 10000 }),
    newtonCooling({ cooling: 10 }),
  ]);
  const exact = (time) => (x) => {
    const spread = 1 + 0.04 * time;
    const image = (turn) => Math.exp((-0.001 * (x - 250 - 5 * time + 1000 * turn) ** 2) / spread);
    return 300 + (100 / Math.sqrt(spread)) * Math.exp(-0.01 * time) * (image(-1) + image(0) + image(1));
  };
  const error = (cells, scheme) => {
    const grid = createGrid({ size: [1000], cells: [cells], boundary: 'periodic' });
    const { temperature } = run(model, { grid, initial: { temperature: exact(0) }, until: 100, scheme });
    return distance(temperature.data, createField(grid, exact(100)).data);
  };

  test("meets the exact solution on the paper's 100 cells, whose peak is 16.4 K", () => {
    expect(error(100, 'weno5')).toBeLessThan(0.1);
    expect(error(100, 'weno7')).toBeLessThan(0.1);
  });

  test('converges at the second order of the diffusion term', () => {
    expect(Math.log2(error(400, 'weno7') / error(800, 'weno7'))).toBeCloseTo(2, 1);
  });
});

describe('the order of each scheme', () => {
  // At an extreme, WENO3 and WENO7 keep their full order only once ε outweighs the indicators: in a small wave.
  test.each([
    ['upwind', 1, 200, 50],
    ['weno3', 3, 200, 1e-3],
    ['weno5', 5, 40, 50],
    ['weno7', 7, 20, 1e-4],
  ])('%s is %i', (scheme, order, cells, amplitude) => {
    for (const wind of [1, -1]) {
      const wave = (time) => (x) => amplitude * Math.sin(2 * Math.PI * (x - wind * time));
      const model = createModel({ ...material, ambientTemperature: 0 }, [advection({ wind })], {
        dimensionless: true,
      });
      const [coarse, fine] = [cells, 2 * cells].map((count) => {
        const grid = createGrid({ size: [1], cells: [count], boundary: 'periodic' });
        const options = { grid, initial: { temperature: wave(0) }, until: 0.3, timeStep: 2e-4 };
        const { temperature } = run(model, { ...options, scheme, integrator: rk4() });
        return (
          total(
            createField(grid, wave(0.3)).data.map((value, cell) => Math.abs(value - temperature.data[cell])),
          ) / count
        );
      });
      expect(Math.abs(Math.log2(coarse / fine) - order)).toBeLessThan(0.3);
    }
  });
});

test.each(['weno3', 'weno5', 'weno7'])('%s carries a jump without ringing', (scheme) => {
  const { temperature } = run(createModel(material, [advection({ wind: 1 })]), {
    grid: createGrid({ size: [100], cells: [100] }),
    initial: { temperature: (x) => (x > 10 && x < 40 ? 400 : 300) },
    until: 40,
    scheme,
  });
  expect(Math.max(...temperature.data)).toBeCloseTo(400, 0);
  expect(Math.min(...temperature.data)).toBeCloseTo(300, 0);
});

describe('the order of each integrator', () => {
  const burning = reisch2024().without('advection', 'diffusion').set({ cooling: 4000 });
  const linear = createModel({ density: 40, specificHeat: 1000, ambientTemperature: 300 }, [
    newtonCooling({ cooling: 4000 }),
    heaviside({ reactionRate: 0.04, heatingValue: 4e6, ignitionTemperature: 400 }),
  ]);
  const cell = { grid: createGrid({ size: [1], cells: [1] }), initial: { temperature: 470 }, until: 20 };
  const integrators = [euler(), implicitEuler(), implicitRk2(), positiveReaction(), sspRk3(), rk4()];

  test.each(integrators)('$name is $order against an exact burn', (integrator) => {
    const exact = 300 + 170 * Math.exp(-2) + (160 / 0.06) * (Math.exp(-0.8) - Math.exp(-2));
    const [coarse, fine] = [0.2, 0.1].map(
      (timeStep) => run(linear, { ...cell, integrator, timeStep }).temperature.get(0) - exact,
    );
    expect(Math.log2(coarse / fine)).toBeCloseTo(integrator.order, 1);
  });

  test.each(integrators)('$name is $order with the Arrhenius rate', (integrator) => {
    const [a, b, c] = (integrator.order < 3 ? [0.02, 0.01, 0.005] : [0.2, 0.1, 0.05]).map((timeStep) =>
      run(burning, { ...cell, integrator, timeStep }).temperature.get(0),
    );
    expect(Math.abs(Math.log2((a - b) / (b - c)) - integrator.order)).toBeLessThan(0.15);
  });

  test('Strang splitting is 2 where transport and reaction do not commute', () => {
    const options = {
      grid: createGrid({ size: [10], cells: [20], boundary: 'periodic' }),
      initial: { temperature: (x) => 700 + 200 * Math.sin(0.2 * Math.PI * x) },
      until: 8,
    };
    const model = reisch2024({ wind: 0.3 });
    const reference = run(model, { ...options, integrator: rk4(), timeStep: 0.005 }).temperature.data;
    const [coarse, fine] = [0.2, 0.1].map((timeStep) =>
      distance(
        run(model, { ...options, integrator: strang({ local: rk4(), transport: rk4() }), timeStep })
          .temperature.data,
        reference,
      ),
    );
    expect(Math.log2(coarse / fine)).toBeCloseTo(2, 1);
  });
});

test.each([[[0, 0]], [[0.5, -0.3]]])('heat decays as exp(−βt) in the wind %j', (wind) => {
  const { snapshots } = run(reisch2024({ wind }).without('reaction'), {
    grid: createGrid({ size: [40, 30], cells: [40, 45], boundary: 'periodic' }),
    initial: { temperature: (x, y) => 300 + 170 * Math.exp(-((x - 20) ** 2 + (y - 15) ** 2) / 20) },
    until: 30,
    saveAt: [0, 10, 30],
  });
  const [start, ...later] = snapshots.map(({ temperature }) =>
    total(temperature.data.map((value) => value - 300)),
  );
  expectWithin(later[0], start * Math.exp(-1), 2e-5);
  expectWithin(later[1], start * Math.exp(-3), 5e-5);
});

describe('boundaries and coefficients', () => {
  const steady = (conductivity) => {
    const grid = createGrid({ size: [1], cells: [40], boundary: { west: 300, east: 500 } });
    const { temperature } = run(createModel(material, [diffusion({ conductivity })]), {
      grid,
      initial: {},
      until: 3,
    });
    return (exact) => distance(temperature.data, createField(grid, exact).data);
  };

  test('fixed edges give a straight profile', () => {
    expect(steady(1000)((x) => 300 + 200 * x)).toBeLessThan(1e-8);
  });

  test('two materials conduct in series', () => {
    const error = steady((x) => (x < 0.5 ? 1000 : 3000));
    expect(error((x) => (x < 0.5 ? 300 + 300 * x : 400 + 100 * x))).toBeLessThan(1e-8);
  });

  test('a conductivity in T gives the profile of the Kirchhoff transform', () => {
    const error = steady(symbols.temperature.times(3));
    expect(error((x) => Math.sqrt(300 ** 2 + (500 ** 2 - 300 ** 2) * x))).toBeLessThan(1e-8);
  });

  const pulse = (center) => (x) => 300 + 100 * Math.exp(-((x - center) ** 2) / 8);
  const grid = createGrid({ size: [60], cells: [300] });
  const carried = (options, until) =>
    run(createModel(material, [advection(options)]), { grid, initial: { temperature: pulse(15) }, until })
      .temperature.data;

  test.each([
    ['a series', { times: [0, 10], values: [0, 4] }],
    ['a function of time', { atTime: (time) => 0.4 * time }],
    ['a function of place and time', (_x, _y, time) => [0.4 * time]],
  ])('a wind that rises from calm, as %s, carries heat by its integral', (_, wind) => {
    expect(distance(carried({ wind }, 10), createField(grid, pulse(35)).data)).toBeLessThan(0.1);
  });

  test.each([
    [{ times: [0, 5.1, 5.3, 5.5], values: [0, 0, 10, 0] }, 17],
    [{ atTime: (time) => 5 * Math.sin(Math.PI * time) ** 2 }, 40],
  ])('a gust between two calm moments is not missed (%#)', (wind, center) => {
    expect(distance(carried({ wind }, 10), createField(grid, pulse(center)).data)).toBeLessThan(0.5);
  });

  test('a uniform slope acts as a wind', () => {
    const uphill = carried({ terrain: (x) => 0.25 * x, slopeFactor: 2 }, 20);
    expect(distance(uphill, createField(grid, pulse(25)).data)).toBeLessThan(0.1);
  });

  test('heat leaves through an open edge without reflection', () => {
    expect(distance(carried({ wind: 1 }, 70), createField(grid, 300).data)).toBeLessThan(1e-6);
  });

  test('a Gaussian spreads evenly on cells that are not square', () => {
    const plane = createGrid({ size: [40, 40], cells: [160, 100] });
    const gaussian = (time) => (x, y) =>
      300 +
      (400 / (4 + 4 * time)) * Math.exp(-((x - 18 - time) ** 2 + (y - 22 + time) ** 2) / (4 + 4 * time));
    const model = createModel(material, [advection({ wind: [1, -1] }), diffusion({ conductivity: 1000 })]);
    const { temperature } = run(model, { grid: plane, initial: { temperature: gaussian(0) }, until: 3 });
    expect(distance(temperature.data, createField(plane, gaussian(3)).data)).toBeLessThan(0.1);
  });
});
