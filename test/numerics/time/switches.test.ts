import { describe, expect, test } from 'vitest';
import {
  box,
  createGrid,
  createOperator,
  euler,
  formula,
  imex,
  implicitUpwind,
  lumpedBurn,
  parameter,
  reisch2024,
  rk4,
  semiLagrangian,
  simulate,
  strang,
  symbol,
} from 'wildfire-pde';
import { createRandom } from '../../../src/core/random.js';
import { boundsOf } from '../../../src/numerics/time/switches/bounds.js';
import { switchTimes } from '../../../src/numerics/time/switches/timeline.js';
import { evaluate } from '../../../src/core/algebra.js';

const line = (options) => createGrid({ size: [40], cells: [40], ...options });
const heated = (heating, model = reisch2024().without('reaction', 'cooling', 'diffusion', 'advection')) =>
  model.with(createOperator({ name: 'torch', kind: 'ignition', heating }));
/** ρC, in J/(m³ K). */
const capacity = 40_000;
/** It warms the fuel by 1000 K in a second. */
const power = 1000 * capacity;
const riseAfter = async (model, options = {}) => {
  const run = await simulate(model, { grid: line(), initial: {}, until: 8, accuracy: false, ...options });
  return run.temperature.get(20) - 300;
};

const on = 5.64;
const off = 5.7;
const isOn = (time) => time > on && time < off;
const switched = (value) => parameter('torch', value).times(power);

describe('a pulse that is shorter than a step gives all of its heat', () => {
  const pulses = {
    'open comparisons': formula`time > ${on} && time < ${off} ? ${power} : 0`,
    'closed comparisons': formula`${power} * (time >= ${on}) * (time <= ${off})`,
    'two steps': formula`${power} * ((time > ${on}) - (time > ${off}))`,
    'a distance in time': formula`abs(time - 5.67) < 0.03 ? ${power} : 0`,
    'a parabola': formula`(time - ${on}) * (${off} - time) > 0 ? ${power} : 0`,
    'times that are parameters': formula`time > ${parameter('from', on)} && time < ${symbol('from')} + 0.06 ? ${power} : 0`,
    'a threshold on a series': formula`${parameter('dial', { times: [4.67, 5.67, 6.67], values: [0, 1, 0] })} > 0.97 ? ${power} : 0`,
    'a threshold on a law': formula`${parameter('dial', { atTime: (time) => 1 - Math.abs(time - on - 0.03) })} > 0.97 ? ${power} : 0`,
    'a series': switched({ times: [on, on + 1e-9, off, off + 1e-9], values: [0, 1, 1, 0] }),
    'a law in time': switched({ atTime: (time) => +isOn(time) }),
    'a law that returns shapes': switched({
      atTime: (time) => box({ from: [20], to: [21], inside: +isOn(time), outside: 0 }),
    }),
    'a function of place and time': switched((x, _, time) => +(isOn(time) && x > 20 && x < 21)),
    'a source function': ({ time }) => (isOn(time) ? power : 0),
  };
  test.each(Object.keys(pulses))('%s', async (name) => {
    expect(await riseAfter(heated(pulses[name]))).toBeCloseTo(60, 4);
    expect(await riseAfter(heated(pulses[name]), { timeStep: 0.5 })).toBeCloseTo(60, 4);
  });

  test.each([euler, rk4, strang, imex, implicitUpwind, semiLagrangian])('with %o', async (integrator) => {
    const model = heated(pulses['open comparisons'], reisch2024().without('reaction', 'cooling'));
    expect(await riseAfter(model, { integrator: integrator() })).toBeCloseTo(60, 6);
  });

  test('however short it is, if its times stand in the text of the function', async () => {
    const flash = ({ time, x }) => (x > 20 && x < 21 && time > 3.30001 && time < 3.30002 ? 1000 * power : 0);
    expect(await riseAfter(heated(flash))).toBeCloseTo(10, 4);
  });

  test('on every level of a refined run', { tags: 'slow' }, async () => {
    const model = heated(formula`time > ${on} && time < ${off} ? ${power} : 0`, reisch2024());
    const run = await simulate(model, {
      grid: createGrid({ size: [128], cells: [64] }),
      initial: { temperature: box({ from: [0], to: [6], inside: 900, outside: 300 }) },
      until: 8,
      tolerance: 0.05,
    });
    expect(run.stats.finestSpacing).toBeLessThan(2);
    // Far from the fire, dT/dt = q/ρC − 0.1 (T − 300).
    const exact = 10_000 * (Math.exp(-0.1 * (8 - off)) - Math.exp(-0.1 * (8 - on)));
    expect(run.temperature.get(60) - 300).toBeCloseTo(exact, 2);
  });
});

test.each([
  ['a bell', formula`${power} * exp(-((time - 5.67) / 0.01)^2)`, 10 * Math.sqrt(Math.PI)],
  [
    'a bell in place and time',
    formula`${power} * exp(-(x - 20.5)^2 - ((time - 5.67) / 0.01)^2)`,
    10 * Math.sqrt(Math.PI),
  ],
  ['a spike', formula`${power} * max(0, 1 - abs(time - 5.67) / 0.003)`, 3],
  [
    'smoothed steps',
    formula`${power} * (tanh((time - ${on}) / 0.001) - tanh((time - ${off}) / 0.001)) / 2`,
    60,
  ],
  [
    'a bell in a function',
    ({ time }) => power * Math.exp(-(((time - on) / 0.02) ** 2)),
    20 * Math.sqrt(Math.PI),
  ],
  ['a train of pulses', formula`sin(2 * pi * time) > cos(0.01 * pi) ? ${power} : 0`, 80],
  ['a train in a function', ({ time }) => (time % 2 > 1.98 ? power : 0), 80],
  ['a torch that flies past', formula`abs(x - 50 * (time - 3)) < 0.5 ? ${power} : 0`, 20],
  ['a source that ends with the run', formula`time < 8 ? ${power / 100} : 0`, 80],
  ['a source that begins with it', formula`time > 0 ? ${power / 100} : 0`, 80],
])('%s gives its integral', async (_, heating, rise) => {
  expect(Math.abs((await riseAfter(heated(heating))) / rise - 1)).toBeLessThan(2e-3);
});

test.each([
  ['a switch', formula`abs(time - 567) < 0.03 ? ${power} : 0`, 60],
  ['a train', formula`time < 80 && sin(pi * time / 5) > cos(0.002 * pi) ? ${power} : 0`, 160],
  ['a bell', formula`${power} * exp(-((time - 567) / 0.01)^2)`, 10 * Math.sqrt(Math.PI)],
  ['a function', ({ time }) => (isOn(time) ? power : 0), 60],
])('a point is given all the heat of %s', (_, heating, rise) => {
  expect(lumpedBurn(heated(heating), { temperature: 300 }, { until: 600 }).peakTemperature).toBeCloseTo(
    300 + rise,
    5,
  );
});

test('an edge that is hot for a moment passes on as much heat as one that is watched', async () => {
  const grid = line({ boundary: { west: formula`time > ${on} && time < ${off} ? 1300 : 300` } });
  const model = reisch2024().without('reaction');
  const run = await simulate(model, { grid, initial: {}, until: 8 });
  const watched = await simulate(model, { grid, initial: {}, until: 8, timeStep: 0.002 });
  expect(watched.temperature.get(0)).toBeGreaterThan(303);
  expect(run.temperature.get(0)).toBeCloseTo(watched.temperature.get(0), 1);
});

test('long fixed steps do not have a law read every moment', async () => {
  let readings = 0;
  const atTime = (time) => (readings++, +(time > 12_345 && time < 12_405));
  expect(await riseAfter(heated(switched({ atTime }).over(1000)), { timeStep: 1e4, until: 1e6 })).toBeCloseTo(
    60,
    4,
  );
  expect(readings).toBeLessThan(1e5);
});

test('an update that acts for a moment is applied', async () => {
  const updates = { biomass: formula`time > ${on} && time < ${off} ? 0.25 : biomass` };
  const model = reisch2024().with(createOperator({ name: 'rake', kind: 'clearing', updates }));
  const run = await simulate(model, { grid: line(), initial: {}, until: 8, timeStep: 0.5, accuracy: false });
  expect(run.biomass.get(3)).toBe(0.25);
});

test('a run that is resumed on a switch is the one that went through', async () => {
  const model = heated(formula`time > ${on} && time < ${off} ? ${power} : 0`, reisch2024());
  const options = { grid: line(), initial: {}, accuracy: false };
  const whole = await simulate(model, { ...options, until: 8 });
  const first = await simulate(model, { ...options, until: on });
  const rest = await simulate(model, { resume: first, until: 8, accuracy: false });
  expect(rest.temperature.data).toEqual(whole.temperature.data);
});

test('the switches of a model are listed in order, and what is smooth has none', () => {
  const timesOf = (heating) => switchTimes(heated(heating).equations, line(), { start: 0, until: 100 });
  expect(timesOf(formula`time < 10 && x > 3 || time >= 70.1 ? 1 : 0`)).toEqual([10, 70.1]);
  expect(timesOf(formula`sin(time) + min(time, 3) + (temperature > time) + (time - time > 1)`)).toEqual([]);
  expect(timesOf(({ time, x }) => 2 + Math.sin(time + x))).toEqual([]);
});

test('bounds hold every value of a formula', () => {
  const random = createRandom(4);
  const formulas = [
    formula`sin(3 * x) * cos(x) - tanh(x)`,
    formula`x^2 - x^3 + abs(x)^0.5 + 2^x`,
    formula`1 / x + x^-2`,
    formula`x > 1 ? log(abs(x)) : max(x, -exp(x)) + min(sqrt(abs(x)), 1)`,
  ];
  for (let trial = 0; trial < 400; trial++) {
    const from = 10 * random() - 5;
    const to = from + 3 * random() ** 2;
    const each = formulas[trial % formulas.length];
    const [low, high] = boundsOf(each, () => [from, to]);
    const value = evaluate(each, () => from + 0.37 * (to - from));
    expect(value).toBeGreaterThanOrEqual(low);
    expect(value).toBeLessThanOrEqual(high);
  }
});
