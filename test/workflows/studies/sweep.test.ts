import { describe, expect, test } from 'vitest';
import {
  box,
  burnProbability,
  createGrid,
  disc,
  frontSpeed,
  fullGrid,
  inProcess,
  latinHypercube,
  monteCarlo,
  reisch2024,
  riskMap,
  sweep,
} from 'wildfire-pde';
import { encodeCsv } from 'wildfire-pde/io';
import { plotRiskMap, plotTable } from 'wildfire-pde/plot';
import {
  expectRefusal,
  expectRejection,
  expectWithin,
  largest,
  run,
  total,
  warningCodes,
} from '../../support.js';
import { here, small } from './support.js';

const model = reisch2024();

describe('designs', () => {
  test('a full grid has every combination, and refuses too many at once', () => {
    expect(fullGrid({ a: [1, 2], b: [3, 4] }).map(({ a, b }) => 10 * a + b)).toEqual([13, 14, 23, 24]);
    const many = new Float64Array(1e4);
    expectRefusal(() => fullGrid({ a: many, b: many, c: many }), 'too-large', /million/);
    expectRefusal(() => fullGrid({ a: [] }), 'invalid-value', /fullGrid: a/);
  });

  test('a Latin hypercube has one value in each interval, paired at random', () => {
    const members = latinHypercube({ a: [0, 200], b: (p) => 200 * p }, { count: 200, seed: 3 });
    for (const name of ['a', 'b'])
      expect(members.map((member) => Math.floor(member[name])).sort((a, b) => a - b)).toEqual([
        ...members.keys(),
      ]);
    const correlation = total(members.map(({ a, b }) => (a - 100) * (b - 100))) / (200 ** 3 / 12);
    expect(Math.abs(correlation)).toBeLessThan(0.2);
  });

  test('Monte Carlo follows its distribution and its seed', () => {
    const draw = (count, seed) => monteCarlo({ a: (p) => -Math.log(p), b: [2, 4] }, { count, seed });
    const members = draw(10_000, 1);
    expectWithin(total(members.map(({ a }) => a)), 10_000, 0.03);
    expectWithin(total(members.map(({ b }) => b)), 30_000, 0.01);
    expect(draw(3, 1)).toEqual(members.slice(0, 3));
    expect(draw(3, 2)).not.toEqual(members.slice(0, 3));
    expectRefusal(() => monteCarlo({ a: [1, 0] }, { count: 1 }), 'invalid-value', /\[low, high\]/);
  });
});

describe('sweep', () => {
  test('each row is the run that its member describes', async () => {
    const members = [{ wind: 0.1, biomass: 0.9, x: 14, scheme: 'upwind' }, { 'wind.x': 0.1 }];
    const measure = ({ temperature }) => ({ hottest: largest(temperature.data) });
    const { table } = await sweep(model, { ...here, until: 80, members, direction: [1], measure });
    const initial = { biomass: 0.9, temperature: box({ from: [12], to: [16], inside: 700, outside: 300 }) };
    const alone = run(model.set({ wind: 0.1 }), { ...small, until: 80, initial, scheme: 'upwind' });
    expect(table[0]).toEqual({
      member: 0,
      ...members[0],
      time: 80,
      warnings: warningCodes(alone).join(' '),
      error: '',
      speed: frontSpeed(alone).speed,
      speedError: alone.accuracy.speedError,
      burntFraction: alone.burntFraction,
      burntArea: 0.5 * alone.arrivalTime.data.filter(Number.isFinite).length,
      peakTemperature: largest(alone.peakTemperature.data),
      hottest: largest(alone.temperature.data),
    });
    expect(table[1].burntFraction).toBe(run(model.set({ wind: 0.1 }), { ...small, until: 80 }).burntFraction);
  });

  test('its table goes into a plot and into CSV, and its map is that of its runs', async () => {
    const members = fullGrid({ place: [10, 20], load: [0.6, 1] });
    const derive = ({ place, load }) => ({ x: place, biomass: load });
    const study = await sweep(model, { ...here, members, derive });
    expect(encodeCsv(study.table)).toMatch(/^member,place,load,time,burntFraction,.*\r\n0,10,0.6,30,0\.\d+,/);
    expect(plotTable(study.table, { x: 'load', y: 'burntArea', by: 'place' }).svg).toContain('place = 20');
    const runs = members.map(({ place, load }) => {
      const temperature = box({ from: [place - 2], to: [place + 2], inside: 700, outside: 300 });
      return run(model, { ...small, initial: { temperature, biomass: load } });
    });
    expect(study.burnProbability.values.data).toEqual((await burnProbability(runs)).values.data);
    expect(study.burnProbability.values.get(20)).toBe(0.5);
  });

  test('a failed member is reported with its values, and the rest go on', async () => {
    const members = [{ cooling: -1 }, { cooling: 3000 }, { timeStep: 20 }, { cooling: 1 }];
    const measure = (_, { cooling }) => ({ own: cooling === 1 ? cooling.no.such : 1 });
    const study = await sweep(model, { ...here, members, measure });
    expect(study.failures).toMatchObject([
      { member: 0, values: { cooling: -1 }, code: 'invalid-value' },
      { member: 2, values: { timeStep: 20 }, code: 'unstable-time-step' },
      { member: 3, code: 'crashed' },
    ]);
    expect(study.table.map(({ own }) => own)).toEqual([NaN, 1, NaN, NaN]);
    expect(Object.keys(study.table[0])).toEqual(Object.keys(study.table[1]));
    expect(study.warnings[0].message).toMatch(/3 of 4 members failed.*member 0 \(cooling: -1\)/);
    expect(study.burnProbability.count).toBe(1);
  });

  test.each([
    [{ members: [{ coolng: 1 }] }, 'unknown-parameter', /Did you mean 'cooling'/],
    [{ members: [{ y: 1 }] }, 'unknown-parameter', /'y'/],
    [{ members: [] }, 'invalid-value', /members/],
    [{ members: [3] }, 'invalid-value', /members\[0\]/],
    [{ members: [{ cooling: -1 }, { cooling: -2 }] }, 'invalid-value', /every member failed.*cooling/],
    [{ members: [{ x: 1 }], initial: {} }, 'invalid-value', /a disc or a box/],
    [{ members: [{ time: 1 }], derive: () => ({}) }, 'invalid-value', /a column already/],
    [{ initial: { biomass: 2 } }, 'invalid-value', /sweep: initial.biomass/],
    [{ burntFraction: 5 }, 'invalid-value', /at most 1/],
    [{ executor: inProcess }, 'invalid-value', /localPool\(\)/],
    [{ scheme: 'weno' }, 'invalid-value', /sweep: scheme/],
    [{ workers: 2 }, 'unknown-option', /workers/],
  ])('refuses %j', (options, code, message) =>
    expectRejection(sweep(model, { ...here, members: [{}], ...options }), code, message),
  );
});

describe('riskMap', () => {
  test('gives the exact time of a uniform burn, and Infinity for none', async () => {
    // At a rate that does not depend on the temperature, Y = exp(−At).
    const steady = reisch2024({ activationTemperature: 0, cooling: 0 });
    const options = { ...here, ignitions: [500, 300], burntFraction: 0.5, timeStep: 0.5 };
    const { times, table } = await riskMap(steady, options);
    expectWithin(times[0], Math.LN2 / 0.05, 2e-4);
    expect(times[1]).toBe(Infinity);
    expect(table.map(({ x, time }) => [x, time]).flat()).toEqual([20, 14, 20, 30]);
  });

  test('places and draws shapes, functions and failures', async () => {
    const spot = (x, y, inside = 700) => disc({ center: [x, y], radius: 2, inside, outside: 300 });
    const hump = (x, y) => (Math.hypot(x - 12, y - 12) < 2 ? 700 : 300);
    const map = await riskMap(model, {
      grid: createGrid({ size: [16, 16], cells: [16, 16] }),
      until: 30,
      executor: inProcess(),
      ignitions: [spot(4, 4), spot(12, 4, 310), spot(4, 12, -5), hump],
      burntFraction: 0.02,
    });
    expect(map.table.map(({ x, y }) => `${x},${y}`)).toEqual(['4,4', '12,4', '4,12', '12,12']);
    expect(map.times.slice(1, 3)).toEqual([Infinity, NaN]);
    expectWithin(map.times[3], map.times[0], 1e-9);
    expect(map.warnings[0].message).toContain('a disc at [4, 12]');
    expect(plotRiskMap(map, { terrain: (x) => x }).svg).toMatch(/>∞<.*>\?<.*Time to burn 2% \(s\)/s);
    expectRefusal(() => plotRiskMap(map.times), 'invalid-value', /riskMap/);
  });
});

test('beside derive, the names that the model knows still hold', async () => {
  const burnt = async (options) =>
    (await sweep(model, { ...here, ...options })).table.map((row) => row.burntFraction);
  const cooling = [2000, 8000];
  expect(
    await burnt({ members: fullGrid({ gust: [0.1], cooling }), derive: ({ gust }) => ({ wind: gust }) }),
  ).toEqual(await burnt({ members: fullGrid({ wind: [0.1], cooling }) }));
});

test('x moves a nested ignition as a whole', async () => {
  const at = (x) =>
    disc({
      center: [x],
      radius: 3,
      inside: disc({ center: [x], radius: 1, inside: 1500, outside: 500 }),
      outside: 300,
    });
  const { table } = await sweep(model, {
    ...here,
    until: 0,
    initial: { temperature: at(10) },
    members: [{ x: 25 }],
  });
  expect(table[0].peakTemperature).toBe(1500);
});

test('serial numbers cannot be taken for values', async () => {
  const members = [{ biomass: 1 }, { biomass: () => 0.5 }, { biomass: () => 0.9 }];
  const { table } = await sweep(model, { ...here, until: 0, members });
  expect(table.map(({ biomass }) => biomass)).toEqual([1, '#0', '#1']);
});
