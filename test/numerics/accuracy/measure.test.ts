import { describe, expect, test } from 'vitest';
import {
  box,
  createField,
  createGrid,
  createOperator,
  disc,
  formula,
  imex,
  montenegro1997,
  navasMontilla2024,
  phyFire,
  reisch2024,
  semiLagrangian,
  simulate,
  symbol,
  travellingWave,
} from 'wildfire-pde';
import { encodeCheckpoint, readCheckpoint } from 'wildfire-pde/io';
import { expectWithin, lineFire, run, warningCodes } from '../../support.js';
import { agrees, randomFront, timedFront } from './support.js';

const steep = reisch2024({ activationTemperature: 5000, preExponential: 10, ignitionTemperature: 550 });

/** The run, and its true error: against the exact wave, which the measurement knows nothing of. */
function against(model, options) {
  const wave = travellingWave(model);
  const { run, speed } = timedFront(model, wave, { until: (3 * options.length) / wave.speed, ...options });
  // A long step can light the last of the fuel behind the wave, all the way to the edge.
  const warnings = run.warnings.filter(({ code }) => code !== 'reached-edge');
  return { ...run, warnings, stated: run.accuracy.speedError, error: speed / wave.speed - 1 };
}

describe('a run states its true error', () => {
  test.each([
    ['steep chemistry', steep, { spacing: 1, length: 200 }, ['coarse-grid']],
    [
      'a stiff model',
      montenegro1997({ ignitionTemperature: 400 }),
      { spacing: 0.05, length: 8 },
      ['coarse-grid'],
    ],
    ['a head wind', reisch2024({ wind: -0.1 }), { spacing: 0.5, length: 80 }, ['coarse-grid']],
    [
      'long steps',
      reisch2024(),
      { spacing: 0.25, length: 150, integrator: imex(), timeStep: 10 },
      ['coarse-step'],
    ],
    [
      'a pointwise switch',
      reisch2024(),
      { spacing: 0.25, length: 80, ignition: 'pointwise' },
      ['coarse-grid'],
    ],
    ['a resolved front', reisch2024(), { spacing: 0.25, length: 80 }, []],
    ['a resolved tailwind', reisch2024({ wind: 0.3 }), { spacing: 0.125, length: 80 }, []],
  ])('for %s', (_, model, options, codes) => {
    const result = against(model, options);
    expect(agrees(result.stated, result.error), `${result.stated} for ${result.error}`).toBe(true);
    expect(warningCodes(result)).toEqual(codes);
  });

  // The last two are wet fuel that is close to going out, and a smooth front with burnt ground behind it.
  test.each([1, 2, 3, 1384, 1439])('for random model %i', (seed) => {
    const { model, options } = randomFront(seed);
    const { stated, error } = against(model, options);
    expect(agrees(stated, error), `${stated} for ${error}`).toBe(true);
  });

  test('for flames that heat from a distance', { tags: 'slow' }, () => {
    const model = phyFire({ radiation: 'thin', wind: 3 });
    const timed = (cells, timeStep, accuracy) => {
      const result = run(model, {
        grid: createGrid({ size: [600], cells: [cells] }),
        initial: { temperature: box({ from: [0], to: [60], inside: 500, outside: 303.15 }) },
        integrator: semiLagrangian(),
        timeStep,
        accuracy,
        until: 2200,
      });
      const [from, to] = [0.4, 0.7].map((share) => result.arrivalTime.get(share * cells));
      return { speed: 180 / (to - from), result };
    };
    const coarse = timed(80, 30, true);
    const fine = timed(1200, 0.5, false);
    expect(agrees(coarse.result.accuracy.speedError, coarse.speed / fine.speed - 1)).toBe(true);
  });
});

describe('a warning', () => {
  test('gives the size and the sign, and a spacing that cures it', () => {
    const [{ message }] = against(steep, { spacing: 0.5, length: 100 }).warnings;
    expect(message).toMatch(/23% too slow.*The cause is the grid/);
    const spacing = Number(/spacing of ([\d.]+) m/.exec(message)[1]);
    const cured = against(steep, { spacing, length: 30 });
    expect([Math.abs(cured.error) < 0.02, cured.warnings]).toEqual([true, []]);
  });

  test('blames the step, and gives one that cures it', () => {
    const options = { spacing: 0.25, length: 150, integrator: imex() };
    const [{ message }] = against(reisch2024(), { ...options, timeStep: 10 }).warnings;
    const timeStep = Number(/timeStep of ([\d.]+) s/.exec(message)[1]);
    expect(Math.abs(against(reisch2024(), { ...options, timeStep }).error)).toBeLessThan(0.02);
  });

  const lit = (cells, size, until) => ({
    grid: createGrid({ size: [size], cells: [cells] }),
    initial: { temperature: box({ from: [0], to: [size / 10], inside: 1200, outside: 300 }) },
    until,
  });

  test('says that a fire dies only on its grid', () => {
    const model = navasMontilla2024({ moisture: 0.54 });
    const result = run(model, lit(100, 40, 3000));
    expect(travellingWave(model).speed).toBeGreaterThan(0);
    expect([result.accuracy.speedError, result.warnings[0].code]).toEqual([-1, 'spurious-extinction']);
  });

  test('says that a fire spreads only on its grid', () => {
    const model = reisch2024({ wind: -0.098, cooling: 5300 });
    const setup = lit(400, 200, 400);
    const result = run(model, { ...setup, initial: { ...setup.initial, biomass: 0.97 } });
    expect(travellingWave(model, { biomass: 0.97 })).toBeNull();
    expect([result.accuracy.speedError, result.warnings[0].code]).toEqual([Infinity, 'spurious-spread']);
  });

  test('says that a front without diffusion has no limit', () => {
    const result = run(reisch2024({ wind: 0.3 }).without('diffusion'), lit(200, 100, 100));
    expect([result.accuracy.speedError, warningCodes(result)]).toEqual([NaN, ['no-grid-limit']]);
  });

  test('says so if the error cannot be measured', () => {
    const picky = createOperator({
      name: 'picky',
      kind: 'source',
      fields: { glow: {} },
      heating: 0,
      events: [
        {
          reads: {},
          run({ grid }) {
            if (grid.cells[0] !== 201) throw new Error('Wrong grid.');
          },
        },
      ],
    });
    const { warnings } = run(reisch2024().with(picky), lit(201, 50, 100));
    expect(warnings).toEqual([{ code: 'unknown-accuracy', message: expect.stringContaining('Wrong grid') }]);
  });
});

describe('in 2D', () => {
  const grid = createGrid({ size: [80, 80], cells: [80, 80] });
  const temperature = disc({ center: [30, 30], radius: 10, inside: 470, outside: 300 });

  test('the head and the flanks are measured, and the worst counts', () => {
    const model = reisch2024({ conductivity: 3000, wind: [0.5, 0.5] });
    const { accuracy, warnings } = run(model, { grid, initial: { temperature }, until: 30 });
    expect(accuracy.fronts.length).toBeGreaterThan(1);
    for (const { direction, exactSpeed } of accuracy.fronts)
      expectWithin(exactSpeed, travellingWave(model, { direction }).speed, 0.005);
    expect(accuracy.speedError).toBe(Math.max(...accuracy.fronts.map(({ speedError }) => speedError)));
    expect(warnings[0].message).toMatch(/too fast/);
  });

  test('only the fuel that the fire met counts', () => {
    const met = (edge) => {
      const biomass = createField(grid, (x) => (x < edge ? 1 : 0.7));
      const { accuracy } = run(reisch2024(), { grid, initial: { temperature, biomass }, until: 60 });
      return new Set(accuracy.fronts.map(({ biomass }) => biomass));
    };
    expect([met(75), met(35)]).toEqual([new Set([1]), new Set([1, 0.7])]);
  });
});

test('there is no error without a front, or when it is turned off', async () => {
  const coarse = lineFire(250, 200);
  const runs = [
    await simulate(reisch2024().without('reaction'), coarse),
    await simulate(reisch2024(), { ...coarse, initial: {} }),
    await simulate(reisch2024(), { ...coarse, accuracy: false }),
  ];
  for (const { accuracy } of runs) expect(accuracy).toBeNull();
  expect(runs[2].warnings).toEqual([]);
  expect(warningCodes(await simulate(reisch2024(), coarse))).toContain('coarse-grid');
});

test('smoke that does not act back on the fire leaves its error as it is', { tags: 'slow' }, () => {
  const smoke = createOperator({
    name: 'smoke',
    kind: 'smoke',
    fields: { smoke: { initial: 0 } },
    sources: { smoke: formula`onceIgnited(400, biomass)` },
    transport: { smoke: { velocity: [2], diffusivity: 1 } },
  });
  const [plain, smoky] = [reisch2024(), reisch2024().with(smoke)].map((model) =>
    run(model, lineFire(500, 50)),
  );
  expect(smoky.accuracy).toEqual(plain.accuracy);
  const conducting = createOperator({
    name: 'soot',
    kind: 'soot',
    conductivity: formula`1e4 * ${symbol('smoke')}^2`,
  });
  const [{ exactSpeed }] = run(reisch2024().with(smoke, conducting), lineFire(500, 50)).accuracy.fronts;
  expect(exactSpeed).toBeGreaterThan(1.1 * plain.accuracy.fronts[0].exactSpeed);
});

test('a checkpoint keeps the error, even one that is no number', () => {
  for (const model of [reisch2024(), reisch2024({ wind: 0.3 }).without('diffusion')]) {
    const result = run(model, lineFire(500, 100));
    expect(readCheckpoint(encodeCheckpoint(result)).accuracy).toEqual(result.accuracy);
  }
});
