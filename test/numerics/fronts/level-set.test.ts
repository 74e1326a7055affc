import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createField, createGrid, reisch2024 } from 'wildfire-pde';
import {
  exponentialLaw,
  lagrangianFront,
  levelSetFront,
  randomisedFront,
  rothermelLaw,
  surfaceSpread,
} from 'wildfire-pde/fronts';
import { createRandom } from '../../../src/core/random.js';
import { expectRefusal, expectRejection, expectWithin, largest, total, warningCodes } from '../../support.js';
import { burntCells, circle, grass, plain, reach, rectangle, valueAt } from './support.js';

const calm = exponentialLaw({ rate: 1 });

describe('levelSetFront', () => {
  test('a grass fire is the ellipse, offset by its first radius', async () => {
    const areas = [];
    const observers = [{ at: { every: 100 }, observe: ({ burntArea }) => areas.push(burntArea) }];
    const run = await levelSetFront(rothermelLaw(grass), {
      grid: plain(-40, 150, 70),
      ignition: circle(10),
      until: 330,
      observers,
    });
    expect(reach(run, [1, 0], 300)).toBeCloseTo(136.466, 2);
    expect(reach(run, [-1, 0], 300)).toBeCloseTo(28.289, 2);
    expect(reach(run, [0, 1], 300, [54, 0])).toBeCloseTo(58.093, 2);
    expectWithin(areas[3], 15_072.7, 3e-3);
    expect(run.warnings).toEqual([]);
  });

  test('is of second order', async () => {
    const errors = [];
    for (const spacing of [1, 0.5]) {
      const cells = burntCells(
        await levelSetFront(calm, { grid: plain(-30, 30, 30, spacing), ignition: circle(8), until: 20 }),
      );
      errors.push(
        total(cells.map(([x, y, time]) => Math.abs(time - Math.max(0, Math.hypot(x, y) - 8)))) / cells.length,
      );
    }
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.8);
  });

  test('takes cells that are not square', async () => {
    const grid = createGrid({ size: [60, 60], cells: [120, 45], origin: [-30, -30] });
    const cells = burntCells(await levelSetFront(calm, { grid, ignition: circle(8), until: 20 }));
    expect(
      largest(cells.map(([x, y, time]) => Math.abs(time - Math.max(0, Math.hypot(x, y) - 8)))),
    ).toBeLessThan(0.1);
  });

  test('slows a curved front', async () => {
    const law = exponentialLaw({ rate: 1, curvatureLength: 3 });
    const run = await levelSetFront(law, { grid: plain(-32, 32, 32), ignition: circle(10), until: 22 });
    expect(reach(run, [1, 0], 20)).toBeCloseTo(26.38185, 1);
  });

  test('sees an edge as a mirror when curvature counts', { tags: 'slow' }, async () => {
    const law = exponentialLaw({ rate: 1, wind: [3, 0], curvatureLength: 3 });
    const [whole, half] = await Promise.all(
      [-30, 0].map((south) => {
        const grid = createGrid({ origin: [-20, south], size: [70, 30 - south], cells: [70, 30 - south] });
        return levelSetFront(law, { grid, ignition: circle(10), until: 20 });
      }),
    );
    expectWithin(valueAt(half, 35, 0.5), valueAt(whole, 35, 0.5), 0.02);
  });

  test('finds the corner of a law that is not convex', { tags: 'slow' }, async () => {
    const law = exponentialLaw({ rate: 1, wind: [6, 0] });
    const run = await levelSetFront(law, { grid: plain(-24, 200, 60), ignition: circle(10), until: 42 });
    expectWithin((reach(run, [1, 0], 40) - reach(run, [1, 0], 25)) / 15, Math.E * 1.56, 0.015);
  });

  test.each([0.5, 0.1, 0.02])('waits for strips of one cell that burn at %d of the speed', async (slow) => {
    const rate = (x) => (x > 0 && x % 5 === 0 ? slow : 1);
    const run = await levelSetFront(exponentialLaw({ rate }), {
      grid: plain(-5, 60, 3),
      ignition: rectangle(-9, -9, 0.5, 9),
      until: 1000,
    });
    expectWithin(valueAt(run, 53, 0), 42.5 + 10 / slow, 0.05);
  });

  test('follows a wind that turns', { tags: 'slow' }, async () => {
    const law = rothermelLaw({ ...grass, wind: { atTime: (time) => [time < 64 ? 2 : -2, 0] } });
    const run = await levelSetFront(law, { grid: plain(-50, 50, 40), ignition: circle(8), until: 150 });
    const { headRate, backRate } = surfaceSpread(grass);
    for (const east of [1, -1])
      expectWithin(reach(run, [east, 0], 128), 8 + 64 * (headRate + backRate), 0.01);
  });

  test('turns with the wind and the slope', async () => {
    const fire = ([east, north]) => {
      const law = rothermelLaw({
        ...grass,
        wind: [2 * east, 2 * north],
        terrain: (x, y) => 0.4 * (east * y - north * x),
      });
      return levelSetFront(law, { grid: plain(-60, 60, 60), ignition: circle(6), until: 100 });
    };
    const straight = await fire([1, 0]);
    const turned = await fire([0.6, 0.8]);
    const shared = burntCells(straight).filter(([x, y, time]) => x % 5 === 0 && y % 5 === 0 && time < 90);
    expect(shared.length).toBeGreaterThan(40);
    for (const [x, y, time] of shared)
      expect(Math.abs(valueAt(turned, 0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y) - time)).toBeLessThan(1.5);
  });

  test('an observer does not change the fire', async () => {
    const options = { grid: plain(-20, 20, 20), ignition: circle(3), until: 10 };
    const watched = await levelSetFront(calm, {
      ...options,
      observers: [{ at: { every: 0.3 }, observe() {} }],
    });
    const alone = burntCells(await levelSetFront(calm, options));
    expect(largest(alone.map(([x, y, time]) => Math.abs(valueAt(watched, x, y) - time)))).toBeLessThan(0.02);
  });
});

describe.each([
  ['levelSetFront', levelSetFront],
  ['lagrangianFront', lagrangianFront],
])('%s, like every solver', (_, solve) => {
  const options = { grid: plain(-15, 15, 15), ignition: circle(3), until: 5 };

  test('fills a closed firebreak one cell thick, never leaves it, and never shrinks', async () => {
    const part = fc.double({ min: -2, max: 2, noNaN: true });
    const property = fc.asyncProperty(
      part,
      part,
      fc.integer({ min: 7, max: 11 }),
      async (east, north, size) => {
        const rate = (x, y) => (Math.abs(x) + Math.abs(y) === size ? 0 : 1 + 0.5 * Math.sin(x * y));
        const areas = [];
        const observers = [{ observe: ({ burntArea }) => areas.push(burntArea) }];
        const run = await solve(exponentialLaw({ rate, wind: [east, north] }), {
          ...options,
          until: 60,
          observers,
        });
        expect(largest(burntCells(run).map(([x, y]) => Math.abs(x) + Math.abs(y)))).toBe(size - 1);
        expect(run.burntArea).toBeGreaterThanOrEqual(2 * size * (size - 1) - 3);
        expect(areas).toEqual(areas.toSorted((a, b) => a - b));
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 6 });
  });

  test('finds its way through a maze', async () => {
    const random = createRandom(5);
    const rate = createField(options.grid, (x, y) => (Math.hypot(x, y) < 4 || random() > 0.25 ? 1 : 0));
    const reachable = new Set([15 * 31 + 15]);
    for (const cell of reachable) {
      const sideways = [cell % 31 > 0 ? cell - 1 : -1, cell % 31 < 30 ? cell + 1 : -1];
      for (const next of [...sideways, cell - 31, cell + 31]) if (rate.data[next] > 0) reachable.add(next);
    }
    const run = await solve(exponentialLaw({ rate, wind: [1, 0.5] }), { ...options, until: 90 });
    expect(run.arrivalTime.data.some((time, cell) => time < Infinity && !reachable.has(cell))).toBe(false);
    expect(run.burntArea).toBe(reachable.size);
  });

  test('moves a straight front at the speed of the law', async () => {
    const law = exponentialLaw({ rate: 0.5, wind: [2, 1] });
    const run = await solve(law, {
      grid: plain(-10, 30, 40),
      ignition: rectangle(-5, -35, 0, 35),
      until: 25,
    });
    expectWithin(20 / valueAt(run, 20, 0), 0.5 * Math.exp(0.52), 0.01);
  });

  test('says when nothing burns, and when it meets the edge', async () => {
    const wet = rothermelLaw({ ...grass, moisture: { dead1h: 0.12 } });
    expect(warningCodes(await solve(wet, options))).toEqual(['no-ignition']);
    expect(warningCodes(await solve(calm, { ...options, until: 14 }))).toEqual(['reached-edge']);
  });

  test('refuses to read a state that has passed', async () => {
    const states = [];
    await solve(calm, { ...options, observers: [{ at: [1], observe: (state) => states.push(state) }] });
    expectRefusal(() => states[0].arrivalTime, 'not-applicable', /moved on/);
  });

  test('stops when asked', async () => {
    const run = await solve(calm, { ...options, stopWhen: ({ burntArea }) => burntArea > 80 });
    expect([run.endedBy, Math.round(run.time)]).toEqual(['stopWhen', 2]);
    await expectRejection(
      solve(calm, { ...options, signal: globalThis.AbortSignal.abort() }),
      'aborted',
      /cancelled/,
    );
  });

  test.each([
    [reisch2024(), {}, 'invalid-value', /modelLaw\(model\)/],
    [calm, { untill: 1 }, 'unknown-option', /Did you mean 'until'/],
    [calm, { grid: createGrid({ size: [9], cells: [9] }) }, 'not-applicable', /2D grid/],
    [
      calm,
      {
        ignition: {
          polygon: [
            [0, 0],
            [1, 1],
          ],
        },
      },
      'invalid-value',
      /enclose an area/,
    ],
    [calm, { ignition: circle(3, 500) }, 'invalid-value', /ignition.*grid/],
    [calm, { ignition: [] }, 'invalid-value', /ignition must be/],
    [exponentialLaw({ rate: 1e9 }), {}, 'too-large', /in m\/s/],
    [{ on: () => () => () => NaN }, {}, 'invalid-value', /law's speed in cell/],
  ])('refuses bad input %#', (law, change, code, message) =>
    expectRejection(solve(law, { ...options, ...change }), code, message),
  );
});

describe('randomisedFront', () => {
  const diffusivity = 0.4238;
  // Fuel only where it has burnt, so that the region stays as it is.
  const halfPlane = { grid: plain(-200, 200, 200, 8), ignition: rectangle(-300, -300, 4, 300) };
  const west = exponentialLaw({ rate: (x) => (x < 4 ? 1 : 0) });

  test('is the level set without turbulence or firebrands', async () => {
    const run = await randomisedFront(calm, {
      grid: plain(-30, 30, 30),
      ignition: circle(8),
      until: 20,
      diffusivity: 0,
    });
    expect(reach(run, [0, 1], 15)).toBeCloseTo(23, 1);
  });

  test('heats the ground beside a half-plane', async () => {
    const options = { ...halfPlane, diffusivity, ignitionDelay: 60 };
    const [early, late] = await Promise.all(
      [600, 611.6].map((until) => randomisedFront(west, { ...options, until })),
    );
    expect(valueAt(early, 24, 0, early.probability)).toBeCloseTo(0.18758, 5);
    expect(valueAt(late, 24, 0, late.dose)).toBeCloseTo(1, 3);
  });

  test('blurs a disc', async () => {
    const law = exponentialLaw({ rate: (x, y) => (Math.hypot(x, y) <= 30.3 ? 1 : 0) });
    const run = await randomisedFront(law, {
      grid: plain(-35, 35, 35),
      ignition: circle(30.3),
      until: 600,
      diffusivity,
    });
    expectWithin(
      valueAt(run, 0, 0, run.probability),
      1 - Math.exp(-(30.3 ** 2) / (4 * diffusivity * 600)),
      3e-3,
    );
  });

  test('lands firebrands by the lognormal law, and only downwind', async () => {
    const firebrands = { median: 20, sigma: 0.5, direction: [0.8, 0.6] };
    const run = await randomisedFront(west, { ...halfPlane, until: 1, diffusivity: 0, firebrands });
    // They must fly 20 m / 0.8 to get here, and 1 − Φ(ln(25/20) / 0.5) of them do.
    expect(valueAt(run, 24, 0, run.probability)).toBeCloseTo(0.32769, 4);
    const upwind = await randomisedFront(west, {
      ...halfPlane,
      until: 1,
      diffusivity: 0,
      firebrands: { ...firebrands, direction: [-1, 0] },
    });
    expect(valueAt(upwind, 8, 0, upwind.probability)).toBe(0);
  });

  test('leaps a firebreak, while P stays a probability and the dose never falls', async () => {
    const law = exponentialLaw({ rate: (x) => (Math.abs(x - 50) < 12 ? 0 : 0.05) });
    const options = { grid: plain(-100, 200, 100, 5), ignition: circle(25), until: 900, diffusivity: 0.01 };
    let earlier = new Float64Array(61 * 41);
    const observe = ({ probability, dose }) => {
      expect(probability.data.every((chance) => chance >= 0 && chance <= 1)).toBe(true);
      expect(dose.data.every((value, cell) => value >= earlier[cell])).toBe(true);
      earlier = dose.data;
    };
    const firebrands = { median: 15, sigma: 1, direction: [1, 0] };
    const held = await randomisedFront(law, options);
    const leapt = await randomisedFront(law, { ...options, firebrands, observers: [{ observe }] });
    expect([valueAt(held, 80, 0), valueAt(leapt, 50, 0)]).toEqual([Infinity, Infinity]);
    expect(valueAt(leapt, 80, 0)).toBeLessThan(900);
    expect(valueAt(leapt, -60, 0)).toBeCloseTo(valueAt(held, -60, 0), 0);
  });
});
