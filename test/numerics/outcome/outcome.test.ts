import { describe, expect, test } from 'vitest';
import { box, createGrid, createOperator, disc, formula, navasMontilla2024, reisch2024 } from 'wildfire-pde';
import { expectWithin, run, warningCodes } from '../../support.js';
import { band, line } from './support.js';

// The right burnt shares are those of an independent explicit solver on cells of 0.025 m, with exact means of the initial data.
// The base model crosses a bare break of up to 0.91 m.

const lit = band(0, 6, 900, 300);
const withBreak = (from, width, spacing, more) =>
  run(reisch2024(), {
    grid: line(30, spacing),
    initial: { temperature: lit, biomass: band(from, from + width, 0, 1) },
    until: 200,
    ...more,
  });
const torched = (model, heating) => model.with(createOperator({ name: 'torch', kind: 'ignition', heating }));

describe('on a uniform grid, a run says that its outcome is wrong', () => {
  test('if a narrow break fills a cell', () => {
    const { burntFraction, warnings } = withBreak(14.75, 0.37, 1.2);
    expect(burntFraction).toBeLessThan(0.5);
    expect(warningCodes({ warnings })).toEqual(['wrong-outcome']);
    expect(warnings[0].message).toMatch(
      /burns 45% of the fuel here, but burns (89|90)% of the fuel on cells of/,
    );
  });

  test('if a wide break lies between the centres', () => {
    const result = withBreak(14.33, 1.1, 1.5);
    expect(result.burntFraction).toBeGreaterThan(0.85);
    expect(warningCodes(result)).toEqual(['wrong-outcome']);
  });

  test('if that break is wet ground that a function draws', () => {
    const model = reisch2024({ cooling: (x) => (x > 14.3 && x < 15.7 ? 60000 : 4000) });
    const options = { initial: { temperature: lit }, until: 200 };
    const [coarse, fine] = [1.5, 0.1].map((spacing) => run(model, { ...options, grid: line(30, spacing) }));
    expect(coarse.burntFraction).toBeGreaterThan(1.5 * fine.burntFraction);
    expect([coarse, fine].map(warningCodes)).toEqual([['wrong-outcome'], []]);
  });

  test('if it is resumed before the break, which its own fields have lost', () => {
    const first = withBreak(14.33, 1.1, 1.5, { until: 10 });
    expect(warningCodes(run(first.model, { resume: first, until: 200 }))).toEqual(['wrong-outcome']);
  });

  test('if a fire that cannot spread dies in the wrong place', () => {
    const options = { initial: { temperature: band(0, 4, 1200, 300) }, until: 200 };
    const [coarse, fine] = [2, 0.1].map((spacing) =>
      run(reisch2024({ cooling: 12000 }), { ...options, grid: line(24, spacing) }),
    );
    expectWithin(fine.burntFraction, 0.1555, 0.03);
    expect(coarse.burntFraction).toBeLessThan(0.12);
    expect([coarse, fine].map(warningCodes)).toEqual([['wrong-outcome'], []]);
    expect(fine.accuracy).toMatchObject({ speedError: 0, fronts: [{ speed: 0, exactSpeed: 0 }] });
  });

  test('if a torch lies between the centres', () => {
    const model = torched(reisch2024(), formula`time < 10 && x > 20 && x < 20.8 ? 8e6 : 0`);
    const result = run(model, { grid: line(48, 1.2), initial: {}, until: 60 });
    expect(result.burntFraction).toBeLessThan(1e-9);
    expect(warningCodes(result)).toEqual(['no-ignition', 'wrong-outcome']);
  });
});

test('a break that is clearly narrow or clearly wide draws no warning', () => {
  const [narrow, wide] = [0.5, 1.5].map((width) => withBreak(14, width, 0.25));
  expect(narrow.burntFraction).toBeGreaterThan(0.85);
  expect(wide.burntFraction).toBeLessThan(0.5);
  expect([narrow, wide].map(warningCodes)).toEqual([[], []]);
});

test('a break of the critical width is too close to call', { tags: 'slow' }, () => {
  const { warnings } = withBreak(14, 0.905, 1, { tolerance: 0.05 });
  expect(warningCodes({ warnings })).toEqual(['uncertain-outcome']);
  expect(warnings[0].message).toMatch(/too close to call.*Treat both outcomes as possible/);
});

test('a model without a fire warns of a shape that its cells lose', () => {
  const heated = (from) =>
    run(reisch2024().without('reaction'), {
      grid: line(30, 1),
      initial: { temperature: band(from, from + 0.9, 900, 300) },
      until: 1,
    });
  expect(heated(9.55).warnings).toMatchObject([
    {
      code: 'narrow-shape',
      message: expect.stringMatching(/initial.temperature at x = 10 is 0.9 wide, but covers/),
    },
  ]);
  expect(heated(10.05).warnings).toEqual([]);
});

describe('with a tolerance, the outcome is right', () => {
  test('for a break that is a little too wide', () => {
    const result = withBreak(14.14, 0.98, 2, { tolerance: 0.02 });
    expectWithin(result.burntFraction, 0.4386, 0.01);
    expect(result.warnings).toEqual([]);
  });

  test.each([
    [13.39, 0.48, 540, 0.2713, 0.02],
    [15.05, 0.12, 700, 6.337e-5, 0.3],
  ])('for an ignition at %f of %f m and %i K', (from, width, hot, right, within) => {
    const initial = { temperature: band(from, from + width, hot, 300) };
    const result = run(reisch2024(), { grid: line(30, 2), initial, until: 50, tolerance: 0.02 });
    expectWithin(result.burntFraction, right, within);
  });

  test('for a torch between two centres, which is lit later', { tags: 'slow' }, () => {
    const model = torched(reisch2024(), formula`time > 20 && time < 30 && x > 29.1 && x < 30.9 ? 4e6 : 0`);
    const options = { initial: {}, until: 70 };
    const refined = run(model, { ...options, grid: line(64, 2), tolerance: 0.02 });
    const fine = run(model, { ...options, grid: line(64, 0.1), accuracy: false });
    expect(fine.burntFraction).toBeGreaterThan(0.05);
    expectWithin(refined.burntFraction, fine.burntFraction, 0.04);
  });

  test.for([
    [12.5, 1.08, true],
    [12.55, 1.7, false],
  ])('for wet fuel and a break at %f of %f m', { tags: 'slow' }, ([from, width, crosses]) => {
    const initial = { temperature: band(0, 6, 1100, 300), biomass: band(from, from + width, 0, 1) };
    const model = navasMontilla2024({ moisture: 0.1 });
    const result = run(model, { grid: line(24, 2), initial, until: 700, tolerance: 0.02 });
    expect([result.arrivalTime.get(9) < Infinity, result.warnings]).toEqual([crosses, []]);
  });

  test("if the grid's own cells serve, since shapes have their share of those too", () => {
    const result = withBreak(14.02, 0.05, 0.1, { tolerance: 0.1, until: 0.01 });
    expect(result.stats.finestSpacing).toBe(0.1);
    expect(result.biomass.get(140)).toBeCloseTo(0.5, 10);
  });
});

test('a tolerance that has no front to hold to says so', () => {
  const options = { grid: line(30, 2), initial: { temperature: lit }, until: 5, tolerance: 0.01 };
  expect(warningCodes(run(reisch2024().without('reaction'), options))).toEqual(['tolerance-not-met']);
});

describe('in 2D', { tags: 'slow' }, () => {
  const grid = createGrid({ size: [90, 90], cells: [75, 75] });
  const outcomeOf = ({ warnings }) => warnings.filter(({ code }) => code.endsWith('-outcome'));
  const temperature = disc({ center: [45, 45], radius: 6, inside: 900, outside: 300 });
  const strip = createGrid({
    size: [120, 48],
    cells: [100, 40],
    boundary: { south: 'periodic', north: 'periodic' },
  });
  const road = (from, to, more) =>
    run(reisch2024(), {
      grid: strip,
      initial: {
        temperature: box({ from: [0, 0], to: [6, 48], inside: 900, outside: 300 }),
        biomass: box({ from: [from, 0], to: [to, 48], inside: 0, outside: 1 }),
      },
      until: 200,
      ...more,
    });

  test('a road that stops the fire only on these cells is named', () => {
    const [warning] = outcomeOf(road(19.6, 20));
    expect(warning.code).toBe('wrong-outcome');
    expect(warning.message).toMatch(/break or poor fuel at \(19.8, .*stops there here, but crosses/);
  });

  test('a road that stops it on any cells is not', () => {
    expect(road(19.2, 21.6).warnings).toEqual([]);
  });

  test('a tolerance settles a road that is a little too wide', () => {
    const result = road(19.3, 20.3, { tolerance: 0.1, until: 130 });
    expect([result.arrivalTime.get(19, 20), result.warnings]).toEqual([Infinity, []]);
  });

  test('a tolerance lights a second fire between the centres', () => {
    const both = disc({ center: [72, 72], radius: 0.8, inside: 900, outside: temperature });
    const result = run(reisch2024(), { grid, initial: { temperature: both }, until: 60, tolerance: 0.1 });
    expect(result.arrivalTime.get(61, 60)).toBeLessThan(Infinity);
    expect(outcomeOf(result)).toEqual([]);
  });
});
