import katex from 'katex';
import { describe, expect, test } from 'vitest';
import {
  advection,
  createGrid,
  createModel,
  createOperator,
  diffusion,
  disc,
  euler,
  formula,
  gasHeatExchange,
  imex,
  implicitRk2,
  implicitUpwind,
  modelFromJSON,
  oxygenLimitedReaction,
  parameter,
  reisch2024,
  rk4,
  semiLagrangian,
  sspRk3,
  strang,
  symbol,
  vectorParameter,
} from 'wildfire-pde';
import { encodeCheckpoint, readCheckpoint } from 'wildfire-pde/io';
import { distance, expectRefusal, expectWithin, largest, run, total } from '../../support.js';
import { hasCompiler, setEnvironment } from '../kernel/support.js';

const material = { density: 40, specificHeat: 1000, ambientTemperature: 300 };
const smoke = (transport, parts = {}) =>
  createOperator({
    name: 'smoke',
    kind: 'smoke',
    fields: { smoke: { initial: 0, minimum: 0 } },
    transport: { smoke: transport },
    ...parts,
  });
const alone = (transport, parts) => createModel(material, [smoke(transport, parts)]);
const bitsOf = ({ fields }) =>
  Object.values(fields).map(({ data }) => Buffer.from(data.buffer).toString('base64'));

describe('a puff that is carried, diffuses and decays', () => {
  const model = alone(
    { velocity: [0.5], diffusivity: 0.2 },
    { sources: { smoke: formula`-0.02 * ${symbol('smoke')}` } },
  );
  const puff = (time) => (x) =>
    Math.exp(-0.02 * time - (x - 12 - 0.5 * time) ** 2 / (4 + 0.8 * time)) / Math.sqrt(1 + 0.2 * time);
  const errorOn = (cells, options) => {
    const grid = createGrid({ size: [40], cells: [cells] });
    const timeStep = 4 / cells;
    const { fields } = run(model, { grid, initial: { smoke: puff(0) }, until: 10, timeStep, ...options });
    return distance(
      fields.smoke.data,
      fields.smoke.data.map((_, cell) => puff(10)((40 * (cell + 0.5)) / cells)),
    );
  };

  test.each([
    ['upwind', 1, { scheme: 'upwind' }],
    ['weno5', 2, { scheme: 'weno5' }],
    ['weno7', 2, { scheme: 'weno7' }],
    ...[euler(), sspRk3(), rk4(), strang(), strang({ local: implicitRk2() })]
      .concat(imex(), implicitUpwind(), semiLagrangian())
      .map((integrator) => [integrator.name, Math.min(2, integrator.order), { integrator }]),
  ])('converges with %s at order %i', (_, order, options) => {
    const [coarse, fine] = [160, 320].map((cells) => errorOn(cells, options));
    expect(fine).toBeLessThan(order === 1 ? 0.03 : 3e-4);
    expect(Math.log2(coarse / fine)).toBeGreaterThan(order - 0.25);
  });

  test.each([sspRk3(), imex(), implicitUpwind(), semiLagrangian()])(
    'moves as the temperature does in 2D, with $name',
    (integrator) => {
      const wind = vectorParameter('draught', (x, y) => [0.3 + y / 100, -0.2 + x / 200]);
      const both = createModel(material, [
        advection({ wind: (x, y) => [0.3 + y / 100, -0.2 + x / 200] }),
        diffusion({ conductivity: 4000 }),
        smoke({ velocity: wind, diffusivity: 0.1 }),
      ]);
      const spot = (x, y) => 100 * Math.exp(-((x - 8) ** 2 + (y - 9) ** 2) / 9);
      const { fields } = run(both, {
        grid: createGrid({ size: [20, 16], cells: [25, 32] }),
        initial: { temperature: (x, y) => 300 + spot(x, y), smoke: spot },
        until: 8,
        scheme: 'upwind',
        integrator,
      });
      const excess = fields.temperature.data.map((value) => value - 300);
      expect(largest(excess)).toBeLessThan(80);
      expect(distance(excess, fields.smoke.data)).toBeLessThan(1e-4);
    },
  );
});

describe.each([sspRk3(), imex(), implicitUpwind()])('the edges of a field, with $name', (integrator) => {
  const grid = createGrid({ size: [10], cells: [40] });

  test('hold their own values', () => {
    const model = alone({ diffusivity: 1, boundary: { west: parameter('inlet', 2), east: 1 } });
    const { fields, temperature } = run(model, { grid, initial: {}, until: 200, integrator });
    const line = fields.smoke.data.map((_, cell) => 2 - (cell + 0.5) / 40);
    expect(distance(fields.smoke.data, line)).toBeLessThan(1e-3);
    expect(distance(temperature.data, new Array(40).fill(300))).toBeLessThan(1e-9);
  });

  test('let the wind bring a value in', () => {
    const model = alone({ velocity: [1], boundary: { west: 3 } });
    const { fields } = run(model, { grid, initial: {}, until: 4, integrator });
    expectWithin(0.25 * total(fields.smoke.data), 12, 0.02);
  });

  test.each(['insulated', 'periodic'])('keep an amount in when they are %s', (boundary) => {
    const velocity = [formula`0.5 + 0.3 * sin(2 * pi * x / 10)`];
    const { fields } = run(alone({ velocity, diffusivity: 0.1, form: 'conservative' }), {
      grid: createGrid({ size: [10], cells: [40], boundary }),
      initial: { smoke: 1 },
      until: 30,
      integrator,
    });
    expectWithin(total(fields.smoke.data), 40, 1e-6);
    expect(largest(fields.smoke.data)).toBeGreaterThan(1.2);
  });
});

describe('a fire with oxygen, a hot gas and smoke', () => {
  const model = reisch2024({ wind: [0.2, 0.1] })
    .without('reaction')
    .with(
      oxygenLimitedReaction({
        preExponential: 0.05,
        activationTemperature: 400,
        ignitionTemperature: 400,
        heatingValue: 4e6,
        oxygenDemand: 2,
        oxygenDiffusivity: 0.05,
        oxygenVelocity: [0.3, -0.2],
        ventilation: 0.02,
      }),
      gasHeatExchange({ heatExchange: 1000, gasVelocity: [0.6, 0.3], gasDiffusivity: 0.02 }),
      smoke({ velocity: [0, 1], boundary: { south: 0 } }, { sources: { smoke: formula`1 - biomass` } }),
    );
  const options = {
    grid: createGrid({ size: [80, 50], cells: [163, 101] }),
    initial: { temperature: disc({ center: [8, 8], radius: 3, inside: 900, outside: 300 }) },
    until: 8,
    threads: 1,
  };
  let known;
  const plain = () => (known ??= run(model, options));
  const expectAlike = (result, tolerance) => {
    for (const [name, { data }] of Object.entries(plain().fields))
      expect(distance(result.fields[name].data, data) / largest(data), name).toBeLessThan(tolerance);
  };

  test('is the same in JavaScript', () => expectAlike(run(model, { ...options, backend: 'js' }), 1e-9));

  test.runIf(hasCompiler)('is the same in native code', { tags: 'slow' }, () => {
    setEnvironment({ CC: 'cc' });
    const result = run(model, { ...options, backend: 'native' });
    expect(result.stats.backend).toBe('native');
    expectAlike(result, 1e-9);
  });

  test('is the same when no tile is skipped', () => {
    const whole = run(model, { ...options, quietTolerance: 0 });
    expect(plain().stats.cellSteps).toBeLessThan(0.5 * whole.stats.cellSteps);
    expectAlike(whole, 1e-6);
  });

  test.runIf('getBuiltinModule' in process)('is the same on two threads', () => {
    const result = run(model, { ...options, threads: 2 });
    expect(result.stats.threads).toBe(2);
    expect(bitsOf(result)).toEqual(bitsOf(plain()));
  });

  test('resumes from a checkpoint bit for bit', () => {
    // Saving measures the error of a front, which takes long with so many fields. This one has none.
    const inert = model.without('reaction');
    const initial = {
      ...options.initial,
      biomass: disc({ center: [8, 8], radius: 2, inside: 0, outside: 1 }),
    };
    const saved = readCheckpoint(encodeCheckpoint(run(inert, { ...options, initial, until: 3 })));
    expect(bitsOf(run(saved.model, { resume: saved, until: 8 }))).toEqual(
      bitsOf(run(inert, { ...options, initial, saveAt: [3] })),
    );
  });

  test('is saved as JSON', () => {
    const copy = modelFromJSON(JSON.parse(JSON.stringify(model)));
    expect(bitsOf(run(copy, options))).toEqual(bitsOf(plain()));
  });

  test('is typeset with a balance law for each field', () => {
    const latex = model.toLatex();
    expect(latex).toContain(
      String.raw`\frac{\partial O}{\partial t} + \mathbf{v}_{O}\cdot\nabla O &= \nabla\cdot\left(D_O\,\nabla O\right)`,
    );
    expect(latex).toContain(String.raw`\mathbf{v}_{T_g} &=`);
    expect(() => katex.renderToString(latex, { displayMode: true })).not.toThrow();
  });
});

test.each([
  ['a faint puff', { velocity: [1, 0] }, { smoke: (x, y) => 1e-12 * +(Math.hypot(x - 8, y - 8) < 3) }],
  ['a field that enters at an edge', { velocity: [1, 0], boundary: { west: 1 } }, {}],
])('tiles wake for %s, far from any heat', (_, transport, initial) => {
  const options = { grid: createGrid({ size: [100, 30], cells: [200, 60] }), initial, until: 30 };
  const [skipping, whole] = [undefined, 0].map(
    (quietTolerance) => run(alone(transport), { ...options, quietTolerance }).fields.smoke.data,
  );
  expect(largest(whole)).toBeGreaterThan(0);
  expect(distance(skipping, whole) / largest(whole)).toBeLessThan(1e-6);
});

describe('bad transport is refused before any step', () => {
  const start = (model) =>
    run(model, { grid: createGrid({ size: [10], cells: [10] }), initial: {}, until: 0 });
  const moving = (transport) => reisch2024().with(createOperator({ name: 'own', kind: 'own', transport }));

  test.each([
    ['a negative number', () => smoke({ diffusivity: -1 }), /diffusivity.* -1/],
    [
      'a negative parameter',
      () => start(alone({ diffusivity: parameter('mixing', -1) })),
      /diffusivity of smoke/,
    ],
    [
      'a formula that is negative somewhere',
      () => start(alone({ diffusivity: formula`5 - x` })),
      /diffusivity of smoke/,
    ],
    ['three components', () => smoke({ velocity: [1, 2, 3] }), /\[east, north\]/],
    ['an unknown edge rule', () => smoke({ boundary: 'closed' }), /'insulated'/],
    ['an edge value out of range', () => start(alone({ velocity: [1], boundary: -1 })), /smoke/],
    ['edges for the temperature', () => moving({ temperature: { boundary: 300 } }), /the grid's/],
  ])('%s', (_, action, message) => expectRefusal(action, 'invalid-value', message));

  test('an unknown field', () => {
    expect(() => moving({ biomas: { diffusivity: 1 } })).toThrow(/biomas.*'biomass'/);
  });

  test('an unknown option or side', () => {
    expect(() => smoke({ difusivity: 1 })).toThrow(/'diffusivity'/);
    expect(() => smoke({ boundary: { left: 1 } })).toThrow(/left.*west/);
  });
});
