import { describe, expect, test } from 'vitest';
import {
  box,
  createField,
  createGrid,
  createOperator,
  disc,
  formula,
  imex,
  lumpedBurn,
  mandel2008,
  navasMontilla2024,
  reisch2024,
  simulate,
  symbol,
} from 'wildfire-pde';
import { simulateSystem, twoPhaseGas } from 'wildfire-pde/gas';
import { encodeCheckpoint, readCheckpoint } from 'wildfire-pde/io';
import { distance, expectRejection, expectWithin, largest, run, warningCodes } from '../../support.js';

const line = (length, spacing) => createGrid({ size: [length], cells: [length / spacing] });
const lit = { temperature: box({ from: [0], to: [6], inside: 900, outside: 300 }) };
const model = reisch2024();
const quietly = { accuracy: false };
/** Changes the cells whose centres lie between two places. */
const edit = ({ grid }, { data }, from, to, change) =>
  data.forEach((value, cell) => {
    const x = (cell + 0.5) * grid.spacing[0];
    if (x > from && x < to) data[cell] = change(value);
  });

describe.each([
  ['a uniform grid', { grid: line(64, 0.25) }],
  ['a refined grid', { grid: line(64, 2), tolerance: 0.03 }],
])('on %s', (_, place) => {
  // Its front is near 12.5 m.
  const begun = (options, own = model) =>
    run(own, { ...place, initial: lit, until: 40, ...quietly, ...options });
  const goOn = (resume, until = 120) => run(resume.model, { resume, until, ...quietly });
  const reach = ({ burntArea }) => burntArea;

  test('a break that is cut just ahead of the front stops it, also through a checkpoint', () => {
    const early = begun();
    expect(reach(goOn(early))).toBeGreaterThan(23);
    edit(early, early.biomass, 14, 18, () => 0);
    const stored = readCheckpoint(encodeCheckpoint(begun()));
    edit(stored, stored.biomass, 14, 18, () => 0);
    for (const resume of [early, readCheckpoint(encodeCheckpoint(early)), stored])
      expect(reach(goOn(resume))).toBe(14);
  });

  test('a fire that is quenched stays out, by whichever name its field is replaced', () => {
    const cold = createField(place.grid, 300);
    for (const owner of [(state) => state, (state) => state.fields]) {
      const early = begun();
      owner(early).temperature = cold;
      const late = goOn(early);
      expect(late.burntFraction).toBeCloseTo(early.burntFraction, 12);
      expect(largest(late.temperature.data)).toBeCloseTo(300, 9);
    }
  });

  test('the fields at the moment of resuming are those that were given', () => {
    const early = begun({}, navasMontilla2024({ moisture: 0.1 }));
    edit(early, early.biomass, 0, 64, (fuel) => 0.8 * fuel);
    edit(early, early.temperature, 8, 64, (temperature) => temperature + 15);
    edit(early, early.arrivalTime, 0, 4, () => 7);
    const next = goOn(early, 40 + 1e-9);
    expect(distance(next.biomass.data, early.biomass.data)).toBeLessThan(1e-9);
    expect(next.temperature.data.at(-1)).toBeCloseTo(315, 6);
    expect(next.arrivalTime.get(1)).toBe(7);
  });

  test('a slight edit has a slight effect', () => {
    const early = begun();
    const plain = goOn(early);
    edit(early, early.biomass, 0, 64, (fuel) => fuel * (1 - 1e-6));
    edit(early, early.temperature, 0, 64, (temperature) => temperature + 1e-4);
    expectWithin(goOn(early).burntFraction, plain.burntFraction, 1e-4);
  });

  test('a road that is planted again burns, and so does a new hot spot', () => {
    const initial = { ...lit, biomass: box({ from: [20.5], to: [23.5], inside: 0, outside: 1 }) };
    const early = begun({ initial });
    edit(early, early.biomass, 20, 24, () => 1);
    edit(early, early.temperature, 54, 58, () => 900);
    const late = goOn(early, 140);
    const cell = (x) => x / place.grid.spacing[0];
    expectWithin(late.arrivalTime.get(cell(26)), goOn(begun(), 140).arrivalTime.get(cell(26)), 0.01);
    expect(late.arrivalTime.get(cell(44))).toBeLessThan(140);
  });

  test('a run starts from a snapshot at its time, with the arrivals until then', () => {
    const whole = begun({ until: 120, saveAt: [40] });
    const initial = { ...whole.snapshots[0].fields, arrivalTime: whole.arrivalTime };
    const rest = begun({ initial, startTime: 40, until: 120, saveAt: { every: 50 } });
    expect(rest.snapshots.map(({ time }) => time)).toEqual([50, 100]);
    whole.arrivalTime.data.forEach((time, cell) => {
      if (time <= 40) expect(rest.arrivalTime.get(cell)).toBe(time);
      // The fields of a refined run are means over cells that are far wider than its front.
      else if (time < 100)
        expect(Math.abs(rest.arrivalTime.get(cell) - time)).toBeLessThan(place.tolerance ? 8 : 1e-6);
    });
  });

  test('rounding at a bound is forgiven, and more is not', async () => {
    const { grid } = place;
    for (const biomass of [
      1 + 1e-15,
      createField(grid, (x) => (x < 30 ? 1 + 1e-7 : -1e-17)),
      () => 1 + 1e-12,
    ])
      expect(largest(begun({ initial: { ...lit, biomass }, until: 0 }).biomass.data)).toBe(1);
    const early = begun();
    early.biomass.set(30, 1 + 1e-12);
    expect(largest(goOn(early, 41).biomass.data)).toBeLessThanOrEqual(1);
    early.biomass.set(30, 1.001);
    await expectRejection(
      simulate(model, { resume: early, until: 41 }),
      'invalid-value',
      /biomass in cell \(30\)/,
    );
  });
});

test('in two dimensions, a cleared ring holds a refined fire', { tags: 'slow' }, () => {
  const grid = createGrid({ size: [40, 48], cells: [20, 24] });
  const initial = { temperature: disc({ center: [18, 26], radius: 4, inside: 900, outside: 300 }) };
  const early = run(model, { grid, initial, until: 10, tolerance: 0.05, ...quietly });
  const kept = createField(
    grid,
    (x, y) => +(Math.hypot(x - 18, y - 26) < 8 || Math.hypot(x - 18, y - 26) > 13),
  );
  kept.data.forEach((share, cell) => (early.biomass.data[cell] *= share));
  const late = run(model, { resume: early, until: 70, ...quietly });
  const inner = createField(grid, disc({ center: [18, 26], radius: 8, inside: 1, outside: 0 }));
  expect([...late.arrivalTime.data].map((time) => +(time < Infinity))).toEqual([...inner.data]);
});

test('fuel that is thinned by hand has not been reached by the fire', () => {
  const early = run(mandel2008(), { grid: line(200, 1), initial: lit, until: 20, ...quietly });
  edit(early, early.biomass, 30, 200, () => 0.3);
  early.temperature.data.fill(400, 30);
  expect(run(early.model, { resume: early, until: 21, ...quietly }).burntArea).toBeLessThan(30);
});

describe('startTime', () => {
  const fire = { grid: line(40, 0.25), ignition: { center: [20], radius: 3 } };

  test.each([{}, { integrator: imex() }])('only shifts the clock of a steady model', (solver) => {
    const plain = run(model, { ...fire, ...solver, until: 30 });
    const shifted = run(model, { ...fire, ...solver, startTime: 3600, until: 3630 });
    expect(distance(shifted.temperature.data, plain.temperature.data)).toBeLessThan(1e-4);
    expect(shifted.arrivalTime.get(100) - 3600).toBeCloseTo(plain.arrivalTime.get(100), 6);
    expect(shifted.accuracy.speedError).toBeCloseTo(plain.accuracy.speedError, 3);
    expect(warningCodes(shifted)).toEqual(warningCodes(plain));
  });

  test('is the time that the weather is read at', () => {
    const windy = model.set({ wind: { times: [0, 100], values: [0, 0.1] } });
    const late = run(windy, { ...fire, startTime: 200, until: 230, ...quietly });
    const steady = run(model.set({ wind: 0.1 }), { ...fire, until: 30, ...quietly });
    expectWithin(late.burntFraction, steady.burntFraction, 1e-3);
  });

  test('is refused where it contradicts another option', async () => {
    const resume = run(model, { ...fire, until: 1, ...quietly });
    await expectRejection(
      simulate(model, { resume, startTime: 5, until: 9 }),
      'invalid-value',
      /left out beside/,
    );
    await expectRejection(
      simulate(model, { ...fire, startTime: 5, until: 4 }),
      'invalid-value',
      /until.*at least 5/,
    );
    await expectRejection(
      simulate(model, { resume: { ...resume }, until: 9 }),
      'invalid-value',
      /and startTime/,
    );
  });
});

test('the default of a field may read that of a later one, but not its own', async () => {
  const withFields = (fields) => model.with(createOperator({ name: 'own', kind: 'own', fields }));
  const chained = withFields({
    first: { initial: symbol('second') },
    second: { initial: formula`2 * ambientTemperature` },
  });
  for (const tolerance of [undefined, 0.05]) {
    const start = run(chained, { grid: line(32, 2), initial: lit, until: 0, tolerance, ...quietly });
    expect(start.fields.first.get(9)).toBe(600);
  }
  expect(lumpedBurn(chained, { temperature: 300 }).trajectory.fields.first[0]).toBe(600);
  const circular = withFields({ first: { initial: symbol('first').plus(1) } });
  await expectRejection(
    simulate(circular, { grid: line(8, 1), initial: {}, until: 1 }),
    'invalid-value',
    /circle/,
  );
});

test('the gas takes an edit of a field that it holds, and refuses one of a field that it derives', async () => {
  const gas = twoPhaseGas();
  const resume = await simulateSystem(gas, { grid: line(8, 1), initial: {}, until: 0.01 });
  resume.fields.fuel.set(3, 0.4);
  expect((await simulateSystem(gas, { resume, until: 0.02 })).fields.fuel.get(3)).toBeCloseTo(0.4, 6);
  resume.temperature.set(3, 900);
  await expectRejection(
    simulateSystem(gas, { resume, until: 0.02 }),
    'not-applicable',
    /temperature has been changed/,
  );
});
