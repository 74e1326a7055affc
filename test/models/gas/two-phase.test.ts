import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { box, constant, createGrid, disc, RunError } from 'wildfire-pde';
import { simulateSystem, twoPhaseGas } from 'wildfire-pde/gas';
import { encodeCheckpoint, readCheckpoint } from 'wildfire-pde/io';
import { plotField } from 'wildfire-pde/plot';
import { radiativeConductivity, ventRate } from '../../../src/models/gas/flow.js';
import { Mixture } from '../../../src/models/gas/mixture.js';
import {
  distance,
  expectRefusal,
  expectRejection,
  expectWithin,
  largest,
  total,
  warningCodes,
} from '../../support.js';
import { expectAll, expectDigits } from '../vegetation/support.js';

function only(names, options) {
  const gas = twoPhaseGas(options);
  return { ...gas, stages: gas.stages.filter(({ name }) => names.includes(name)) };
}
const valuesOf = ({ fields }) =>
  Object.fromEntries(Object.entries(fields).map(([name, { data }]) => [name, data[0]]));
const atPoint = async (system, initial, until, timeStep = until) =>
  valuesOf(await simulateSystem(system, { initial, until, timeStep }));
const airConstant = 8.314462618 * (0.23 / 0.032 + 0.77 / 0.028);
const solidCapacity = ({ fuel, char, ash }) => 2000 * fuel + 900 * char + 1000 * ash;
const forms = [
  ['compressible', undefined],
  ['low-Mach', 5],
];

test('drag and wind are exact for any step, and settle together', async () => {
  const start = { velocityX: 3, velocityY: -4 };
  const wind = [2, -2];
  for (const step of [0.01, 1000]) {
    const dragged = await atPoint(only(['drag']), start, step);
    expectWithin(dragged.velocityY, -4 / (1 + 0.04 * 2.5 * 5 * step), 1e-13);
    expectWithin(dragged.temperature, 300, 1e-14);
    const pull = 0.02 * Math.hypot(1, 2) * step;
    expectWithin(
      (await atPoint(only(['wind'], { wind }), start, step)).velocityX,
      (3 + 2 * pull) / (1 + pull),
      1e-13,
    );
  }
  expectAll(await atPoint(only([], { wind }), {}, 1), {
    velocityX: '0.61803',
    velocityY: '-0.61803',
    density: '1.17035',
  });
  const errors = [];
  for (const step of [0.2, 0.1])
    errors.push((await atPoint(only(['drag', 'wind'], { wind }), start, 100, step)).velocityX - 0.618034);
  expectWithin(errors[0] / errors[1], 2, 0.02);
  expect(Math.abs(errors[1])).toBeLessThan(0.005);
});

test.each(forms)(
  'still air stays still across a jump in porosity, in the %s form',
  async (_, soundSlowing) => {
    const gas = twoPhaseGas({ soundSlowing, pyrolysisFactor: 0 });
    const grid = createGrid({ size: [12, 9], cells: [12, 9], boundary: { south: 'insulated' } });
    const fuel = disc({ center: [3, 3], radius: 4, inside: 400, outside: 0 });
    const { fields } = await simulateSystem(gas, { grid, initial: { fuel }, until: 0.1 });
    expect([fields.porosity.get(3, 3), fields.porosity.get(11, 8)]).toEqual([0.5, 1]);
    expectDigits(fields.density.get(11, 8), '1.17108');
    expect(largest([...fields.velocityX.data, ...fields.velocityY.data].map(Math.abs))).toBeLessThan(1e-11);
    expect(largest(fields.temperature.data.map((kelvin) => Math.abs(kelvin - 300)))).toBeLessThan(1e-10);
  },
);

test.each([
  ['Rusanov', undefined],
  ['acoustic', 1],
])("transport by the %s flux solves Sod's tube", async (_, soundSlowing) => {
  const tube = only(['transport'], { gasSpecificHeat: airConstant / 0.4, soundSlowing });
  const halves = (inside, outside) => box({ from: [0], to: [0.5], inside, outside });
  const unit = Math.sqrt(1e5);
  const { fields } = await simulateSystem(tube, {
    grid: createGrid({ size: [1], cells: [400], boundary: 'insulated' }),
    initial: {
      fuel: 0,
      pressure: halves(1e5, 1e4),
      temperature: halves(1e5 / airConstant, 8e4 / airConstant),
    },
    until: 0.2 / unit,
  });
  for (const [cell, density] of [
    [235, 0.42632],
    [310, 0.26557],
  ]) {
    expectWithin(fields.pressure.get(cell), 0.30313e5, 2e-3);
    expectWithin(fields.velocityX.get(cell), 0.92745 * unit, 2e-3);
    expectWithin(fields.density.get(cell), density, 3e-3);
  }
});

// With c_v = 718 and this air's gas constant, γ is 1.4017 and sound makes 348.2 m/s. At 1.4 exactly it makes 347.3.
test.each([
  [undefined, 347.3],
  [5, 347.3 / 5],
])('sound slowed by %s travels at %d m/s', async (soundSlowing, speed) => {
  const { fields } = await simulateSystem(only(['transport'], { soundSlowing }), {
    grid: createGrid({ size: [400], cells: [400], boundary: 'insulated' }),
    initial: { fuel: 0, pressure: (x) => 101_325 + 10 * Math.exp(-((x / 20) ** 2)) },
    until: 300 / speed,
  });
  const excess = [...fields.pressure.data].map((pressure) => pressure - 101_325);
  expectWithin(total(excess.map((each, cell) => each * (cell + 0.5))) / total(excess), 300, 0.004);
});

test.each(forms)('exchanging x and y transposes a %s fire', async (_, soundSlowing) => {
  const burn = (order) =>
    simulateSystem(twoPhaseGas({ soundSlowing, wind: order([2, -1]) }), {
      grid: createGrid({ size: order([16, 9]), cells: order([16, 12]) }),
      initial: { temperature: disc({ center: order([6, 4]), radius: 3, inside: 1000, outside: 300 }) },
      until: 0.05,
    });
  const { fields } = await burn((pair) => pair);
  const { fields: turned } = await burn((pair) => pair.toReversed());
  expect(largest(fields.velocityX.data)).toBeGreaterThan(2);
  for (const [name, other = name] of [['temperature'], ['oxygen'], ['velocityX', 'velocityY']])
    expect(
      distance(
        fields[name].data,
        fields[name].data.map((_, cell) => turned[other].get(cell >> 4, cell % 16)),
      ),
    ).toBeLessThan(1e-8);
});

test('pyrolysis at 700 K has its half-life, and leaves the solid as warm as it was', async () => {
  // At a pressure near 0 the solid does no work on the gas.
  const start = { temperature: 700, oxygen: 0, pressure: 1e-6, fuel: 1e-9 };
  const end = await atPoint(only(['chemistry']), start, 5.9948, 0.01);
  expectAll(
    { ...end, rate: -Math.log(end.biomass) / 5.9948 },
    { biomass: '0.50000', rate: '0.115625', solidTemperature: '700.000000' },
  );
  const printed = await atPoint(only(['chemistry'], { carriesHeat: false }), start, 1e-3);
  expectWithin((printed.solidTemperature * solidCapacity(printed)) / (700 * 2000e-9), 1, 1e-9);
});

const closedBox = only(['chemistry', 'exchange']);
const boxStart = { density: 1, fuel: 0.05, temperature: 800 };

test('in a closed box half of the fuel is gone when it should be', async () => {
  const { time } = await simulateSystem(closedBox, {
    initial: boxStart,
    until: 2,
    timeStep: 1e-4,
    observers: [{ at: [1.12], observe() {} }],
    stopWhen: (state) => state.time > 1.12 && state.fields.fuel.data[0] < 0.025,
  });
  expectDigits(time, '1.121');
});

test.each([{}, { coFactor: 1e13, massTransfer: 1, pyrolysisFactor: 1e5 }])(
  'it burns completely to one state, with the rates %o',
  async (rates) => {
    const end = await atPoint(only(['chemistry', 'exchange'], rates), boxStart, 300, 0.02);
    expectAll(end, {
      temperature: '1995.78',
      solidTemperature: '1995.78',
      density: '1.04835',
      oxygen: '0.15742',
    });
    const heat = end.energy - end.density * 718 * 300 + end.solidHeat - (718 + 0.05 * 2000) * 500;
    const each = {
      heat: heat / 0.05,
      oxygen: (0.23 - end.oxygenDensity) / 0.05,
      co2: end.co2Density / 0.05,
      ash: end.ash / 0.05,
    };
    expectAll(each, { heat: '17.4047e6', oxygen: '1.29935', co2: '2.26635', ash: '0.033000' });
  },
);

test('exchange alone decays at its rate and keeps the heat', async () => {
  const end = await atPoint(
    only(['exchange'], { absorption: 0 }),
    { density: 1, temperature: 400, solidTemperature: 900 },
    3,
    1,
  );
  expectWithin(
    end.solidTemperature - end.temperature,
    500 * Math.exp(-3 * 250 * (1 / 718 + 1 / 1000)),
    1e-12,
  );
  expectWithin(718 * end.temperature + 1000 * end.solidTemperature, 718 * 400 + 1000 * 900, 1e-14);
});

test('the closures have their values', async () => {
  const mixture = new Mixture({
    depth: constant(5),
    ambientTemperature: constant(300),
    radiationLength: constant(1.6),
  });
  expectDigits(5 * ventRate(mixture, constant(1000)).value, '10.698');
  expectDigits(radiativeConductivity(mixture, constant(1000)).value, '483.87');
  // In the shear u = y², μ_t = ρh²·2y, so that ∂u/∂t = ∂(μ_t ∂u/∂y)/∂y / ρ = 8h²y.
  const grid = createGrid({ size: [3, 10], cells: [3, 10] });
  const { fields } = await simulateSystem(only(['diffusion']), {
    grid,
    initial: { velocityX: (x, y) => y * y },
    until: 1e-7,
  });
  expectWithin((fields.velocityX.get(1, 4) - 4.5 ** 2) / 1e-7, 8 * 25 * 4.5, 1e-6);
});

test('a warm inert patch cools, unless it vents as printed', async () => {
  const hottest = async (vented) => {
    const gas = twoPhaseGas({
      vented,
      soundSlowing: 8,
      layerHeatTransfer: 0,
      layerEmissivity: 0,
      mixingLength: 0.5,
      depth: 1,
    });
    const initial = { fuel: 0, temperature: box({ from: [10], to: [20], inside: 600, outside: 300 }) };
    return largest(
      (await simulateSystem(gas, { grid: createGrid({ size: [30], cells: [15] }), initial, until: 30 }))
        .fields.temperature.data,
    );
  };
  expect(await hottest('enthalpy')).toBeLessThan(305);
  expect(await hottest('energy')).toBeGreaterThan(400);
});

test.each(forms)(
  'a periodic %s fire keeps its mass and its energy, and nothing turns negative',
  async (_, soundSlowing) => {
    const { snapshots } = await simulateSystem(
      only(['transport', 'diffusion', 'chemistry', 'exchange'], { soundSlowing }),
      {
        grid: createGrid({ size: [15, 10], cells: [15, 10], boundary: 'periodic' }),
        initial: {
          temperature: disc({ center: [2, 3], radius: 3, inside: 1200, outside: 300 }),
          fuel: box({ from: [4, 0], to: [8, 10], inside: 0, outside: 0.5 }),
          velocityX: 5,
        },
        until: 0.4,
        saveAt: { every: 0.1 },
      },
    );
    const [first, ...later] = snapshots.map(({ fields }) => {
      const sum = (weights) =>
        total(Object.entries(weights).map(([name, weight]) => weight * total(fields[name].data)));
      for (const name of ['fuel', 'char', 'ash', 'co', 'oxygen', 'co2', 'soot'])
        expect(fields[name].data.every((each) => each >= 0)).toBe(true);
      const fuel = 0.4632 * 10.1e6 + 0.388 * 32.8e6;
      return {
        mass: sum({ density: 1, fuel: 1, char: 1, ash: 1 }),
        energy: sum({
          energy: 1,
          density: -718 * 300,
          solidHeat: 1,
          coDensity: 10.1e6,
          sootDensity: 32.8e6,
          char: 32.8e6,
          fuel,
        }),
        carbonDioxide: sum({ co2Density: 1 }),
      };
    });
    for (const { mass, energy } of later)
      [mass / first.mass, energy / first.energy].forEach((ratio) => expectWithin(ratio, 1, 1e-13));
    expect(later.at(-1).carbonDioxide).toBeGreaterThan(2);
  },
);

const spot = {
  grid: createGrid({ size: [5, 4], cells: [5, 4] }),
  initial: { temperature: disc({ center: [2, 2], radius: 1, inside: 900, outside: 300 }) },
  saveAt: { every: 0.01 },
};

test('a checkpoint resumes on the same bits, and the stored one of version 1 still opens', async () => {
  const gas = twoPhaseGas();
  const whole = await simulateSystem(gas, { ...spot, until: 0.02 });
  const resumed = (bytes) =>
    simulateSystem(gas, {
      resume: readCheckpoint(bytes, { system: true }),
      saveAt: spot.saveAt,
      until: 0.02,
    });
  const fresh = await resumed(encodeCheckpoint(await simulateSystem(gas, { ...spot, until: 0.01 })));
  expect(encodeCheckpoint(fresh)).toEqual(encodeCheckpoint(whole));
  const stored = await resumed(readFileSync(new URL('../../fixtures/gas-checkpoint-1.zip', import.meta.url)));
  expect(distance(stored.fields.temperature.data, whole.fields.temperature.data)).toBeLessThan(1e-3);
  expect(plotField(stored, { field: 'temperature' }).svg).toMatch(/Temperature/);
});

test.each([
  ['density', 'density'],
  ['pressure', 'energy'],
])('a negative %s ends the run, and keeps the last good state', async (name, field) => {
  const gas = twoPhaseGas();
  const leak = {
    name: 'leak',
    step: ({ fields, timeStep }) => ({
      [field]: fields[field].minus(timeStep.times(field === 'energy' ? 1e6 : 10)),
    }),
  };
  const failing = simulateSystem(
    { ...gas, stages: [leak] },
    { grid: spot.grid, initial: { oxygen: 0 }, until: 1 },
  );
  const error = await expectRejection(
    failing,
    'non-finite',
    new RegExp(`the ${name} is not above 0 in cell \\(0, 0\\)`),
  );
  expect(error).toBeInstanceOf(RunError);
  expectWithin(error.run.time, field === 'energy' ? 0.24 : 0.11, 1e-9);
  expect(error.run.fields[name].data.every((each) => each > 0)).toBe(true);
});

test('bad input is named, and sound that is too slow is reported', async () => {
  const start = (initial, grid = spot.grid) => simulateSystem(twoPhaseGas(), { grid, initial, until: 1 });
  await expectRejection(start({ pressure: -1 }), 'invalid-value', /initial.pressure/);
  await expectRejection(start({ temperature: 20 }), 'invalid-value', /initial.temperature/);
  await expectRejection(start({ fuel: 900 }), 'invalid-value', /at the start, the share of the volume/);
  await expectRejection(start({ co2: 0.9 }), 'invalid-value', /share of nitrogen/);
  await expectRejection(start({ biomass: 1 }), 'unknown-option', /no option 'biomass'/);
  await expectRejection(
    start({}, createGrid({ size: [4], cells: [4], boundary: 300 })),
    'invalid-value',
    /west boundary/,
  );
  expectRefusal(() => twoPhaseGas({ dept: 3 }), 'unknown-option', /Did you mean 'depth'/);
  const initial = { temperature: box({ from: [10], to: [20], inside: 1200, outside: 300 }) };
  const slow = await simulateSystem(twoPhaseGas({ soundSlowing: 30 }), {
    grid: createGrid({ size: [30], cells: [15] }),
    initial,
    until: 5,
  });
  expect(warningCodes(slow)).toEqual(['slow-sound']);
});
